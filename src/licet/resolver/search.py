"""Asking the sources that hold a package's own files: the repository, what is installed, the store, registries."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from licet.ecosystems.common.package_files import FoundPackage
from licet.ecosystems.common.source import PackageSource
from licet.ecosystems.declared import read_claims
from licet.errors import LicetError, unresolved
from licet.fs.paths import join
from licet.fs.user_folders import store_path
from licet.model.licenses import Declaration, LicenseFile, Unresolved
from licet.model.packages import Package
from licet.model.purl import format_purl
from licet.resolver.lookup import Answer, Lookup, needs_text
from licet.resolver.records import StoredStatement, StoreKey
from licet.resolver.tracing import trace_answer

if TYPE_CHECKING:
    from licet.network.client import Client
    from licet.resolver.store import Store

_Finder = Callable[[Package], FoundPackage | None]

_COMMIT_THE_ARCHIVE = "check out the archive itself, or state its license under [[clarifications]]"


class Search:
    """The search for the packages of one ecosystem in one lockfile.

    With `always_read_files`, license files are read even where a package's statement does not need them.
    `extra_files` are further paths in each package to read along with them. With `refresh`, what licet.lock records is
    drawn again wherever it may have gone out of date. With `deep`, a folder ships unless it is known not to.
    """

    def __init__(
        self,
        source: PackageSource,
        open_store: Callable[[], Store],
        *,
        always_read_files: bool,
        extra_files: Sequence[str] = (),
        deep: bool = False,
        refresh: bool = False,
    ) -> None:
        self._source = source
        self._open_store = open_store
        self._ecosystem = source.name
        self._always_read_files = always_read_files
        self._extra_files = extra_files
        self._deep = deep
        self._refresh = refresh

    def pending(self, lookups: Sequence[Lookup]) -> list[Lookup]:
        """Returns the lookups for which the next source on this machine must be asked."""
        return [lookup for lookup in lookups if lookup.is_incomplete or self._wants_files(lookup)]

    def pending_for_registry(self, lookups: Sequence[Lookup]) -> list[Lookup]:
        """Returns the lookups that are worth a request. One that licet.lock answers is so only if that is outdated."""
        pending = []
        for lookup in lookups:
            if lookup.is_recorded:
                is_pending = lookup.is_outdated and (self._always_read_files or self._refresh)
            else:
                is_pending = lookup.is_incomplete or lookup.is_outdated or self._wants_files(lookup)
            if is_pending:
                pending.append(lookup)
        return pending

    def drop_unlinked(self, lookups: Sequence[Lookup]) -> None:
        """Leaves out the license files in folders that the project does not import, where an ecosystem has such."""
        if not self._source.links_folders:
            return
        from licet.resolver.linked_files import has_files_in_subfolders, linked_files

        for lookup in lookups:
            if lookup.files and has_files_in_subfolders(lookup.files):
                linked = self._source.linked_folders(lookup.package, self._open_store, deep=self._deep)
                lookup.files = linked_files(lookup.files, linked)

    def _wants_files(self, lookup: Lookup) -> bool:
        if lookup.files is not None:
            return False
        if self._always_read_files:
            return True
        if not lookup.is_recorded:
            return False
        # Which of a Go module's folders are imported can change while its version stays the same.
        may_have_changed = self._source.links_folders and (self._refresh or self._source.lists_folders(lookup.package))
        return lookup.is_outdated or may_have_changed

    def ask_repository(self, lookups: Sequence[Lookup]) -> None:
        """Answers the pending lookups of packages that the lockfile names by a path in the repository."""
        by_path = [lookup for lookup in lookups if lookup.package.origin.kind == "file"]
        self._ask_locally(by_path, "repository", self._source.find_in_repository)

    def ask_installed(self, lookups: Sequence[Lookup]) -> None:
        """Answers the pending lookups of packages that are installed on this machine."""
        self._ask_locally(lookups, "installed", self._source.find_installed)

    def ask_store(self, lookups: Sequence[Lookup]) -> None:
        """Answers the pending lookups from what registries said in earlier runs. Opens the store only if it must."""
        keys = {}
        for lookup in self.pending(lookups):
            key = self._store_key(lookup)
            if key is not None:
                keys[lookup] = key
        statements = {}
        if keys and os.path.exists(store_path()):
            statements = self._open_store().statements(set(keys.values()))
        for lookup, key in keys.items():
            answer = self._stored_answer(lookup, statements.get(key))
            trace_answer(lookup.package, "store", answer)
            lookup.add_answer(answer)

    def confirmed_answers(self, lookups: Sequence[Lookup]) -> dict[Lookup, Answer]:
        """Returns what registries answered in earlier runs to just what `--verify` would ask them now."""
        if not os.path.exists(store_path()):
            return {}
        from licet.resolver.confirmations import confirmed_part

        store = self._open_store()
        keys = {lookup: self._store_key(lookup) for lookup in lookups}
        confirmation_keys = {lookup: self._confirmation_key(lookup, key) for lookup, key in keys.items()}
        records = store.metadata([key for key in confirmation_keys.values() if key])
        statements = store.statements(
            {key for lookup, key in keys.items() if key and confirmation_keys[lookup] in records}
        )
        answers = {}
        for lookup, key in keys.items():
            if key not in statements:
                continue
            stored = confirmed_part(statements[key], records.get(confirmation_keys[lookup] or ""))
            if stored is None:
                continue
            if not self._always_read_files and not needs_text(stored.declared.claims, self._ecosystem):
                answers[lookup] = Answer(stored.declared)
            elif stored.files is not None:
                answers[lookup] = Answer(stored.declared, stored.files, stored.declared, unread=stored.unread)
        for lookup, answer in answers.items():
            trace_answer(lookup.package, "store, as confirmed by the registry", answer)
        return answers

    def fetch(
        self, lookups: Sequence[Lookup], client: Client, store: Store, *, ignore_stated: bool = False
    ) -> list[Answer]:
        """Returns what the registry says of each lookup's package, in order, and adds that to the store.

        With `ignore_stated`, only the registry's own statement decides whether license files are downloaded.
        """
        from licet.network.workers import in_parallel  # an offline check starts no thread
        from licet.resolver.confirmations import encode_confirmation

        find = partial(self._source.fetch, client=client)

        def ask_registry(lookup: Lookup) -> Answer:
            stated = None if ignore_stated else lookup.declared
            answer = self._ask(lookup.package, stated, find, is_local=False)
            trace_answer(lookup.package, "registry", answer)
            return answer

        answers = in_parallel(f"Looking up {self._ecosystem} packages", ask_registry, lookups)
        statements = {}
        confirmations = {}
        for lookup, answer in zip(lookups, answers, strict=True):
            if answer.declared is None or (answer.failure and lookup.is_outdated):  # the old files still serve
                continue
            key = self._store_key(lookup)
            if key is None:
                continue
            statements[key] = StoredStatement(answer.declared, answer.files, answer.unread)
            confirmation_key = self._confirmation_key(lookup, key)
            if confirmation_key and self._is_confirmed(lookup, answer):
                # The repository must have had no say in which files were read.
                is_steered = self._extra_files or (not ignore_stated and self._referenced_files(lookup.declared))
                confirmations[confirmation_key] = encode_confirmation(statements[key], with_files=not is_steered)
        if statements:
            store.add_statements(self._ecosystem, statements)
            store.add_metadata(confirmations)
        return answers

    def _is_confirmed(self, lookup: Lookup, answer: Answer) -> bool:
        """Returns whether a server gave all of an answer, and it passed each check of `--verify`."""
        if answer.failure or answer.declared is None or answer.declared.source != "registry":
            return False
        return lookup.package not in self._source.unconfirmed

    def _confirmation_key(self, lookup: Lookup, key: StoreKey | None) -> str | None:
        from licet.resolver.confirmations import confirmation_key  # hashlib is slow to import

        try:
            pinned = self._source.pinned(lookup.package)
        except LicetError:
            return None
        if key is None or pinned is None:
            return None
        return confirmation_key(key, pinned)

    def failure_in_repository(self, package: Package) -> Unresolved | None:
        """Returns why the archive that the lockfile names by a path cannot be read, or None if it can."""
        try:
            found = self._source.find_in_repository(package)
        except LicetError as error:
            return unresolved(error)._replace(hint=_COMMIT_THE_ARCHIVE)
        if found is None:
            return Unresolved("its archive is not in the repository, or holds no manifest of it", _COMMIT_THE_ARCHIVE)
        return None

    def _ask_locally(self, lookups: Sequence[Lookup], source_name: str, find: _Finder) -> None:
        for lookup in self.pending(lookups):
            answer = self._ask(lookup.package, lookup.declared, find, is_local=True)
            trace_answer(lookup.package, source_name, answer)
            lookup.add_answer(answer)

    def _ask(self, package: Package, stated: Declaration | None, find: _Finder, *, is_local: bool) -> Answer:
        """Asks one source. `stated` is what an earlier one declared, which stands and may need license files."""
        try:
            found = find(package)
        except LicetError as error:
            return Answer(failure=unresolved(error))
        if found is None:
            return Answer()

        declared = found.declared
        if not self._always_read_files and not needs_text((stated or declared).claims, self._ecosystem):
            return Answer(declared)
        paths = [*self._extra_files, *self._referenced_files(stated), *self._referenced_files(declared)]
        from licet.ecosystems.common.license_files import find_license_files  # most runs read no license file

        only = None
        if is_local:  # a download is searched in full, since the store serves other projects too
            only = self._source.linked_folders(package, self._open_store, deep=self._deep)
        try:
            package_files = found.files()
            license_files, unread = find_license_files(
                package_files, paths, every_folder=self._source.links_folders, only=only
            )
        except LicetError as error:
            return Answer(declared, failure=unresolved(error))
        if package_files.url:  # a downloaded archive is not kept in memory for the sake of its address
            return Answer(declared, license_files, files_from=declared._replace(url=package_files.url), unread=unread)
        return Answer(declared, license_files, files_from=package_files, unread=unread)

    def _stored_answer(self, lookup: Lookup, stored: StoredStatement | None) -> Answer:
        """The stored files count only if they have each path that is wanted now and was not looked for then."""
        if stored is None:
            return Answer()
        if stored.files is None:
            return Answer(stored.declared)
        wanted = {*self._extra_files, *self._referenced_files(lookup.declared)}
        not_looked_for = wanted.difference(self._referenced_files(stored.declared))
        stored_paths = {file.path for file in stored.files}
        if any(join(path) not in stored_paths for path in not_looked_for):
            return Answer(stored.declared)
        named = {join(path) for path in wanted.union(self._referenced_files(stored.declared))}
        files = tuple(_as_named(file, named) for file in stored.files)
        return Answer(stored.declared, files, stored.declared, unread=stored.unread, is_outdated=stored.is_outdated)

    def _referenced_files(self, declared: Declaration | None) -> Sequence[str]:
        """Returns the paths that a statement like `SEE LICENSE IN terms.txt` points at."""
        if declared is None or not needs_text(declared.claims, self._ecosystem):
            return ()
        return read_claims(declared.claims, self._ecosystem).files

    def _store_key(self, lookup: Lookup) -> StoreKey | None:
        """Returns None for a package that cannot be stored. Unreadable configuration becomes the lookup's failure."""
        package = lookup.package
        try:
            source_key = self._source.source_key(package)
        except LicetError as error:
            lookup.failure = unresolved(error)
            trace_answer(package, "store", Answer(failure=lookup.failure))
            return None
        if not source_key:
            return None
        return StoreKey(format_purl(package.ecosystem, package.name, package.version), source_key)


def _as_named(file: LicenseFile, named: set[str]) -> LicenseFile:
    if file.path in named:
        return file._replace(role="named")
    return file
