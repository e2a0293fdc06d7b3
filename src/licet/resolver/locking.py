"""Bringing one licet.lock up to date."""

import json
import os
import posixpath
from collections.abc import Mapping, Sequence
from typing import Any

from licet.detection import RULES_VERSION
from licet.ecosystems.common.context import ProjectContext
from licet.fs.disk import write_atomically
from licet.fs.files import Folder
from licet.fs.paths import join
from licet.model.diagnostics import Diagnostic
from licet.model.licenses import Unresolved
from licet.model.packages import Lockfile, Package
from licet.resolver.diagnostics import warnings_by_cause
from licet.resolver.lookup import OFFLINE, Lookup, is_stated_in_full
from licet.resolver.pasted_texts import without_texts
from licet.resolver.records import decode_claims
from licet.resolver.resolver import Resolver
from licet.resolver.snapshot import FIRST_EDITION, Section, Snapshot, SnapshotEntry, key_of, render


class SnapshotUpdate:
    """The changes to the licet.lock at `path` in `folder`, which are kept in memory until `write`.

    Only the sections of the lockfiles that are added change, and a failed lookup keeps the entry that was there.
    """

    def __init__(self, resolver: Resolver, folder: Folder, path: str) -> None:
        self.folder = folder
        self.path = path
        self._resolver = resolver
        self._snapshot = Snapshot(folder, path)
        self.exists = self._snapshot.exists
        self._old_sections = dict(self._snapshot.sections)
        self._new_sections = dict(self._snapshot.sections)
        self._resolutions = dict(self._snapshot.resolutions)
        self._policy_addresses: set[str] = set()  # those that `add_policy` was given
        self._unresolved: list[tuple[Package, Unresolved]] = []
        self._unresolved_optional: list[tuple[Package, Unresolved]] = []  # a check passes without their entries
        self._excused: set[tuple[str, str]] = set()  # by section and key: what an earlier edition need not get right

    @property
    def entry_count(self) -> int:
        """The number of entries that the updated file has."""
        return sum(len(section) for section in self._new_sections.values())

    def add(
        self, lockfile: Lockfile, pinned_files: Mapping[Package, Sequence[str]], threshold: float, *, deep: bool = False
    ) -> None:
        """Replaces a lockfile's section. `pinned_files` has each package, with the files whose digests are needed."""
        name = self._snapshot.section_name(lockfile.path)
        if name not in self._old_sections:  # a lockfile that was moved takes its entries along
            self._snapshot.sections[name] = self._entries_of_removed_lockfiles()
        packages = [
            package for package, files in pinned_files.items() if files or deep or not is_stated_in_full(package)
        ]
        context = ProjectContext(self.folder, lockfile)

        section: Section = {}
        for lookup in self._resolver.look_up(context, packages, threshold, self._snapshot, deep=deep, refresh=True):
            package = lookup.package
            if lookup.declared is None:
                self._add_unresolved(lockfile, package, lookup.failure or OFFLINE)
                continue
            key = self._snapshot.key_for(context, package)
            entry = self._entry_for(lookup, context, threshold)
            files = pinned_files[package]
            if files:
                digests = self._resolver.pinned_digests(self.folder, lockfile, package, files, self._snapshot)
                if not isinstance(digests, Unresolved):
                    entry = entry._replace(digests=digests)
            section[key] = entry.encode()
        self._excuse_differences(context, name, section)

        self._resolutions.pop(name, None)
        if lockfile.resolution is not None:
            self._resolutions[name] = json.loads(json.dumps(lockfile.resolution))  # as it will be read back

        if section:
            self._new_sections[name] = section
        else:
            self._new_sections.pop(name, None)

    def add_policy(self, address: str, text: str) -> None:
        """Records the text of a policy in another repository."""
        self._policy_addresses.add(address)
        self._resolutions[address] = {"text": text}

    def _add_unresolved(self, lockfile: Lockfile, package: Package, cause: Unresolved) -> None:
        if lockfile.gaps_are_unchecked or package.other_platform:
            self._unresolved_optional.append((package, cause))
        else:
            self._unresolved.append((package, cause))

    def _excuse_differences(self, context: ProjectContext, name: str, section: Section) -> None:
        """A file that was current for an earlier release stays so, though licet now reads more and judges less."""
        old = self._old_sections.get(name, {})
        is_first_edition = self._snapshot.edition == FIRST_EDITION
        for package in context.lockfile.packages:
            key = self._snapshot.key_for(context, package)
            if key not in old:
                is_new_to_licet = context.lockfile.gaps_are_unchecked or package.origin.kind in ("bundled", "file")
                is_excused = is_first_edition and is_new_to_licet
            elif key not in section:
                is_excused = is_first_edition  # it has turned out not to ship
            else:
                is_excused = old[key] != section[key] and self._is_only_older(context, package, section[key])
            if is_excused:
                self._excused.add((name, key))

    def _is_only_older(self, context: ProjectContext, package: Package, new: dict[str, Any]) -> bool:
        """Returns whether a package's entry is of an earlier release, and has the statement and pins of the new one."""
        entry = self._snapshot.entry(context, package)
        if entry is None or not (entry.is_outdated or self._snapshot.edition == FIRST_EDITION):
            return False
        claims = without_texts(entry.claims, package.ecosystem)
        has_same_claims = claims == without_texts(decode_claims(new["declared"]), package.ecosystem)
        return has_same_claims and entry.encode().get("sha256") == new.get("sha256")

    def drop_removed(self, searched: Sequence[str]) -> None:
        """Drops the sections of lockfiles that are gone from the searched folders, and the policies that none uses."""
        policy_addresses = {name for name in self._resolutions if "://" in name}
        if any(folder in searched for folder in self.folder.upwards(posixpath.dirname(self.path))):
            for address in policy_addresses - self._policy_addresses:
                del self._resolutions[address]
        for name in {*self._new_sections, *self._resolutions} - policy_addresses:
            folders_above = self.folder.upwards(posixpath.dirname(self._lockfile_path(name)))
            if self._is_removed(name) and any(folder in searched for folder in folders_above):
                self._new_sections.pop(name, None)
                self._resolutions.pop(name, None)

    def changes(self, *, only_required: bool = False) -> list[str]:
        """Returns a line for each entry that the file on disk lacks, has no use for, or has in an outdated form.

        With `only_required`, what an earlier edition of the file did not hold is left out.
        """
        changes = []
        if not only_required or self._snapshot.edition != FIRST_EDITION:
            for name in sorted({*self._snapshot.resolutions, *self._resolutions}):
                if self._snapshot.resolutions.get(name) != self._resolutions.get(name):
                    changes.append(f"outdated: what {name} resolves to")
        for name in sorted({*self._old_sections, *self._new_sections}):
            old = self._old_sections.get(name, {})
            new = self._new_sections.get(name, {})
            for key in sorted({*old, *new}):
                if old.get(key) == new.get(key) or (only_required and (name, key) in self._excused):
                    continue
                if key not in old:
                    changes.append(f"missing: {key} ({name})")
                elif key not in new:
                    changes.append(f"unused: {key} ({name})")
                else:
                    changes.append(f"outdated: {key} ({name})")
        return changes

    def missing(self) -> list[str]:
        """Returns a line like those of `changes` for each package that has no entry and could not get one."""
        return [f"missing: {key_of(package)} ({package.location.path})" for package, _ in self._unresolved]

    def failures(self) -> list[Diagnostic]:
        """Returns a diagnostic for each reason why packages have no entry: an error if a check would fail for it."""
        warnings = warnings_by_cause("unresolved", "no entry for", self._unresolved)
        errors = [warning._replace(level="error") for warning in warnings]
        return [*errors, *warnings_by_cause("unresolved", "no entry for", self._unresolved_optional)]

    def write(self) -> None:
        """Writes the updated file. Raises FileError if it cannot."""
        on_disk = os.path.normpath(os.path.join(self.folder.base, self.path))
        write_atomically(on_disk, render(self._new_sections, self._resolutions))

    def _entry_for(self, lookup: Lookup, context: ProjectContext, threshold: float) -> SnapshotEntry:
        claims = without_texts(lookup.claims, lookup.package.ecosystem)
        earlier = self._snapshot.entry(context, lookup.package)
        if earlier and not lookup.states(earlier.claims):
            earlier = None
        if earlier and (lookup.is_recorded or (not lookup.files_matched and earlier.threshold is not None)):
            return earlier._replace(claims=claims, digests=None)
        if lookup.files_matched and not lookup.is_outdated:
            return SnapshotEntry(claims, threshold, lookup.concluded, rules=RULES_VERSION, unread=lookup.unread)
        if lookup.files_matched or lookup.concluded:  # from an outdated list of files, or from a pasted text alone
            return SnapshotEntry(claims, threshold, lookup.concluded)
        return SnapshotEntry(claims)

    def _entries_of_removed_lockfiles(self) -> Section:
        entries: Section = {}
        for name, section in self._old_sections.items():
            if self._is_removed(name):
                entries.update(section)
        return entries

    def _lockfile_path(self, section: str) -> str:
        return join(posixpath.dirname(self.path), section)

    def _is_removed(self, section: str) -> bool:
        folder, name = posixpath.split(self._lockfile_path(section))
        return name not in self.folder.entries(folder)
