"""Asking the sources that hold a package's own files: the repository, what is installed, the store, registries."""

import os
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from licet.errors import LicetError
from licet.expressions import read_claims
from licet.files import join
from licet.model import Declaration, LicenseFile, Package, Unresolved
from licet.purl import format_purl
from licet.sources.contents import Contents, Copy, read_license_files
from licet.sources.ecosystem import Ecosystem
from licet.sources.failures import unresolved
from licet.sources.inquiry import Inquiry, needs_text
from licet.sources.site import store_path

if TYPE_CHECKING:
    from licet.sources.network.client import Client
    from licet.sources.store import Key, Store


class Answer(NamedTuple):
    """What one source has on a package. With a `failure` beside `declared`, only the files could not be had."""

    declared: Declaration | None = None
    files: tuple[LicenseFile, ...] | None = None
    files_from: Contents | Declaration | None = None
    failure: Unresolved | None = None


class Search:
    """For one ecosystem of one lockfile. With `always_files`, license files are read even where none is needed."""

    def __init__(self, ecosystem: Ecosystem, *, always_files: bool, also: Sequence[str] = ()) -> None:
        self.ecosystem = ecosystem
        self.always_files = always_files
        self.also = tuple(also)

    def is_open(self, inquiry: Inquiry) -> bool:
        return inquiry.declared is None or (inquiry.files is None and (self.always_files or inquiry.lacks_text))

    def in_repository(self, inquiries: Sequence[Inquiry]) -> None:
        named = [inquiry for inquiry in inquiries if inquiry.package.origin.kind == "file"]
        self._locally(named, self.ecosystem.find_in_repository)

    def installed(self, inquiries: Sequence[Inquiry]) -> None:
        self._locally(inquiries, self.ecosystem.find_installed)

    def stored(self, inquiries: Sequence[Inquiry], store: Callable[[], "Store"]) -> None:
        keyed = [(key, inquiry) for inquiry in inquiries if self.is_open(inquiry) and (key := self._key(inquiry))]
        found = store().statements({key for key, _ in keyed}) if keyed and os.path.exists(store_path()) else {}
        for key, inquiry in keyed:
            if key in found:
                declared, files = found[key]
                if files is not None and not self._wanted(inquiry, declared) <= {file.path for file in files}:
                    files = None
                adopt(inquiry, Answer(declared, files, declared))

    def fetch(
        self, inquiries: Sequence[Inquiry], client: "Client", store: "Store", *, afresh: bool = False
    ) -> list[Answer]:
        """What each package's registry says, which is stored. `afresh` sets aside what the repository states."""
        from licet.sources.network.workers import in_parallel
        from licet.sources.store import Stored

        def ask(inquiry: Inquiry) -> Answer:
            stated = None if afresh else inquiry.declared
            return self._ask(inquiry.package, stated, lambda package: self.ecosystem.fetch(package, client))

        answers = in_parallel(f"Looking up {self.ecosystem.name} packages", ask, inquiries)
        learned = {
            key: Stored(answer.declared, answer.files)
            for inquiry, answer in zip(inquiries, answers, strict=True)
            if answer.declared and (key := self._key(inquiry))
        }
        if learned:
            store.add_statements(self.ecosystem.name, learned)
        return answers

    def _locally(self, inquiries: Sequence[Inquiry], find: Callable[[Package], Copy | None]) -> None:
        for inquiry in inquiries:
            if self.is_open(inquiry):
                adopt(inquiry, self._ask(inquiry.package, inquiry.declared, find))

    def _ask(self, package: Package, stated: Declaration | None, find: Callable[[Package], Copy | None]) -> Answer:
        declared = None
        try:
            if (copy := find(package)) is None:
                return Answer()
            declared = copy.declared
            if not self.always_files and not needs_text((stated or declared).claims, self.ecosystem.name):
                return Answer(declared)
            contents = copy.contents()
            files = read_license_files(contents, (*self.also, *self._pointed_at(stated), *self._pointed_at(declared)))
            # An archive is not kept in memory for the sake of its address.
            return Answer(declared, files, declared._replace(url=contents.url) if contents.url else contents)
        except LicetError as error:
            return Answer(declared, failure=unresolved(error))

    def _wanted(self, inquiry: Inquiry, stored: Declaration) -> set[str]:
        """The files that are needed, and that were not looked for when the store's statement was fetched."""
        paths = {*self.also, *self._pointed_at(inquiry.declared)} - set(self._pointed_at(stored))
        return {join(path) for path in paths}

    def _pointed_at(self, declared: Declaration | None) -> Sequence[str]:
        if declared and needs_text(declared.claims, self.ecosystem.name):
            return read_claims(declared.claims, self.ecosystem.name).files
        return ()

    def _key(self, inquiry: Inquiry) -> "Key | None":
        package = inquiry.package
        try:
            source = self.ecosystem.source_key(package)
        except LicetError as error:
            inquiry.failure = unresolved(error)
            return None
        return (format_purl(package.ecosystem, package.name, package.version), source) if source else None


def adopt(inquiry: Inquiry, answer: Answer) -> None:
    """Takes from an answer what earlier sources left open."""
    inquiry.declared = inquiry.declared or answer.declared
    inquiry.failure = answer.failure or inquiry.failure
    if answer.files is not None:
        inquiry.files, inquiry.files_from, inquiry.failure = answer.files, answer.files_from, None
