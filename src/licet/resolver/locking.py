"""Bringing one licet.lock up to date."""

import os
import posixpath
from collections.abc import Iterator, Mapping, Sequence

from licet.ecosystems.common.context import ProjectContext
from licet.fs.files import Folder, join, write_atomically
from licet.model.diagnostics import Diagnostic
from licet.model.licenses import Unresolved
from licet.model.packages import Lockfile, Package
from licet.resolver.cross_checks import grouped
from licet.resolver.lookup import OFFLINE, Lookup, is_stated_in_full
from licet.resolver.resolver import Resolver
from licet.resolver.snapshot import Section, Snapshot, SnapshotEntry, key_of, render


class SnapshotUpdate:
    """Only the sections of the lockfiles that are added change, and a failed look-up keeps the entry that was there."""

    def __init__(self, resolver: Resolver, folder: Folder, path: str) -> None:
        self.folder, self.path = folder, path
        self._resolver = resolver
        self._snapshot = Snapshot(folder, path)
        self.exists = self._snapshot.exists
        self._before = dict(self._snapshot.sections)
        self._after = dict(self._before)
        self._unresolved: list[tuple[Package, Unresolved]] = []

    @property
    def size(self) -> int:
        return sum(map(len, self._after.values()))

    def add(self, lockfile: Lockfile, packages: Mapping[Package, Sequence[str]], threshold: float) -> None:
        """`packages` maps each to the files whose digests a check will ask for."""
        name = self._snapshot.section_name(lockfile.path)
        if name not in self._before:  # a lockfile that was moved takes its entries along
            removed = (self._before[other] for other in self._before if self._is_removed(other))
            self._snapshot.sections[name] = {key: entry for section in removed for key, entry in section.items()}
        lacking = [package for package, pins in packages.items() if pins or not is_stated_in_full(package)]
        section: Section = {}
        for lookup in self._resolver.look_up(ProjectContext(self.folder, lockfile), lacking, threshold, self._snapshot):
            if entry := self._entry(name, lookup, threshold):
                if pins := packages[lookup.package]:
                    digests = self._resolver.file_digests(self.folder, lockfile, lookup.package, pins, self._snapshot)
                    entry = entry if isinstance(digests, Unresolved) else entry._replace(digests=digests)
                section[key_of(lookup.package)] = entry.encode()
        self._after.pop(name, None)
        if section:
            self._after[name] = section

    def drop_removed(self, searched: Sequence[str]) -> None:
        """Drops the sections of lockfiles that are gone from the folders that were searched."""
        for name in list(self._after):
            above = self.folder.upwards(posixpath.dirname(self._lockfile(name)))
            if self._is_removed(name) and any(folder in searched for folder in above):
                del self._after[name]

    def changes(self) -> list[str]:
        changes = []
        for name in sorted({*self._before, *self._after}):
            before, after = self._before.get(name, {}), self._after.get(name, {})
            for key in sorted({*before, *after}):
                if before.get(key) != after.get(key):
                    what = "missing" if key not in before else "unused" if key not in after else "outdated"
                    changes.append(f"{what}: {key} ({name})")
        return changes

    def missing(self) -> list[str]:
        """The packages that have no entry and could not get one."""
        return [f"missing: {key_of(package)} ({package.location.path})" for package, _ in self._unresolved]

    def failures(self) -> Iterator[Diagnostic]:
        found = grouped("unresolved", "no entry for {}", self._unresolved)
        return (diagnostic._replace(level="error") for diagnostic in found)

    def write(self) -> None:
        write_atomically(os.path.normpath(os.path.join(self.folder.base, self.path)), render(self._after))

    def _entry(self, section: str, lookup: Lookup, threshold: float) -> SnapshotEntry | None:
        if lookup.declared is None:
            self._unresolved.append((lookup.package, lookup.failure or OFFLINE))
            return None
        claims = lookup.declared.claims
        if lookup.settled:
            return SnapshotEntry(claims, threshold, lookup.concluded)
        earlier = self._snapshot.lookup(section, lookup.package)
        return earlier[0] if earlier and earlier[0].claims == claims else SnapshotEntry(claims)

    def _lockfile(self, section: str) -> str:
        return join(posixpath.dirname(self.path), section)

    def _is_removed(self, section: str) -> bool:
        folder, name = posixpath.split(self._lockfile(section))
        return name not in self.folder.entries(folder)
