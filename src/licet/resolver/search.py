"""Asking the sources that hold a package's own files: the repository, what is installed, the store, registries."""

import os
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from licet.ecosystems.common.package_files import FoundPackage, PackageFiles, read_license_files
from licet.ecosystems.common.source import PackageSource
from licet.ecosystems.declared import read_claims
from licet.errors import LicetError, unresolved
from licet.fs.files import join
from licet.fs.user_folders import store_path
from licet.model.licenses import Declaration, LicenseFile, Unresolved
from licet.model.packages import Package
from licet.model.purl import format_purl
from licet.resolver.lookup import Lookup, needs_text

if TYPE_CHECKING:
    from licet.network.client import Client
    from licet.resolver.store import Key, Store


class Answer(NamedTuple):
    """What one source has on a package. With a `failure` beside `declared`, only the files could not be had."""

    declared: Declaration | None = None
    files: tuple[LicenseFile, ...] | None = None
    files_from: PackageFiles | Declaration | None = None
    failure: Unresolved | None = None


class Search:
    """For one ecosystem of one lockfile. With `always_files`, license files are read even where none is needed."""

    def __init__(self, ecosystem: PackageSource, *, always_files: bool, also: Sequence[str] = ()) -> None:
        self.ecosystem = ecosystem
        self.always_files = always_files
        self.also = tuple(also)

    def is_open(self, lookup: Lookup) -> bool:
        return lookup.declared is None or (lookup.files is None and (self.always_files or lookup.lacks_text))

    def in_repository(self, lookups: Sequence[Lookup]) -> None:
        named = [lookup for lookup in lookups if lookup.package.origin.kind == "file"]
        self._locally(named, self.ecosystem.find_in_repository)

    def installed(self, lookups: Sequence[Lookup]) -> None:
        self._locally(lookups, self.ecosystem.find_installed)

    def stored(self, lookups: Sequence[Lookup], store: Callable[[], "Store"]) -> None:
        keyed = [(key, lookup) for lookup in lookups if self.is_open(lookup) and (key := self._key(lookup))]
        found = store().statements({key for key, _ in keyed}) if keyed and os.path.exists(store_path()) else {}
        for key, lookup in keyed:
            if key in found:
                declared, files = found[key]
                if files is not None and not self._wanted(lookup, declared) <= {file.path for file in files}:
                    files = None
                adopt(lookup, Answer(declared, files, declared))

    def fetch(
        self, lookups: Sequence[Lookup], client: "Client", store: "Store", *, afresh: bool = False
    ) -> list[Answer]:
        """What each package's registry says, which is stored. `afresh` sets aside what the repository states."""
        from licet.network.workers import in_parallel
        from licet.resolver.store import StoredStatement

        def ask(lookup: Lookup) -> Answer:
            stated = None if afresh else lookup.declared
            return self._ask(lookup.package, stated, lambda package: self.ecosystem.fetch(package, client))

        answers = in_parallel(f"Looking up {self.ecosystem.name} packages", ask, lookups)
        learned = {
            key: StoredStatement(answer.declared, answer.files)
            for lookup, answer in zip(lookups, answers, strict=True)
            if answer.declared and (key := self._key(lookup))
        }
        if learned:
            store.add_statements(self.ecosystem.name, learned)
        return answers

    def _locally(self, lookups: Sequence[Lookup], find: Callable[[Package], FoundPackage | None]) -> None:
        for lookup in lookups:
            if self.is_open(lookup):
                adopt(lookup, self._ask(lookup.package, lookup.declared, find))

    def _ask(
        self, package: Package, stated: Declaration | None, find: Callable[[Package], FoundPackage | None]
    ) -> Answer:
        declared = None
        try:
            if (copy := find(package)) is None:
                return Answer()
            declared = copy.declared
            if not self.always_files and not needs_text((stated or declared).claims, self.ecosystem.name):
                return Answer(declared)
            contents = copy.files()
            files = read_license_files(contents, (*self.also, *self._pointed_at(stated), *self._pointed_at(declared)))
            # An archive is not kept in memory for the sake of its address.
            return Answer(declared, files, declared._replace(url=contents.url) if contents.url else contents)
        except LicetError as error:
            return Answer(declared, failure=unresolved(error))

    def _wanted(self, lookup: Lookup, stored: Declaration) -> set[str]:
        """The files that are needed, and that were not looked for when the store's statement was fetched."""
        paths = {*self.also, *self._pointed_at(lookup.declared)} - set(self._pointed_at(stored))
        return {join(path) for path in paths}

    def _pointed_at(self, declared: Declaration | None) -> Sequence[str]:
        if declared and needs_text(declared.claims, self.ecosystem.name):
            return read_claims(declared.claims, self.ecosystem.name).files
        return ()

    def _key(self, lookup: Lookup) -> "Key | None":
        package = lookup.package
        try:
            source = self.ecosystem.source_key(package)
        except LicetError as error:
            lookup.failure = unresolved(error)
            return None
        return (format_purl(package.ecosystem, package.name, package.version), source) if source else None


def adopt(lookup: Lookup, answer: Answer) -> None:
    """Takes from an answer what earlier sources left open."""
    lookup.declared = lookup.declared or answer.declared
    lookup.failure = answer.failure or lookup.failure
    if answer.files is not None:
        lookup.files, lookup.files_from, lookup.failure = answer.files, answer.files_from, None
