"""Parses Cargo.lock, versions 1 to 4, into crates that refer to each other."""

from collections import Counter

from licet.ecosystems.common import origins, toml_lockfile
from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.model.diagnostics import Location
from licet.model.packages import DEFAULT_REGISTRY, Origin, Package
from licet.parsing import toml_places
from licet.parsing.documents import parse_toml
from licet.parsing.values import Table, items, string, table

_VERSIONS = (1, 2, 3, 4)
# Cargo writes this id for the public registry, however it reaches it.
_PUBLIC_SOURCE = "registry+https://github.com/rust-lang/crates.io-index"


class LockedCrate:
    """One `[[package]]` table."""

    __slots__ = ("checksum", "id", "is_local", "key", "line", "name", "needs", "origin", "record", "version")

    def __init__(self, record: Table, line: int | None, metadata: Table) -> None:
        self.record = record
        self.line = line
        self.name: str = record["name"]
        self.version = string(record.get("version"))
        self.is_local = "source" not in record  # a workspace member, a path dependency or a patch
        self.origin = _origin(string(record.get("source")))
        source, _, _ = string(record.get("source")).partition("#")
        self.key = f"{self.name} {self.version} ({source})"  # as other entries refer to it
        # Version 1 keeps the checksums in a table of their own.
        self.checksum = string(record.get("checksum") or metadata.get(f"checksum {self.key}"))
        self.needs: list[LockedCrate] = []
        # Unique in the file. That of a local crate has no version, so that it outlasts a release of the project.
        self.id = self.name
        if not self.is_local:
            self.id = f"{self.name}@{self.version}"

    def as_package(self, lockfile: str) -> Package:
        """Returns the crate as sources are asked for it."""
        location = Location(lockfile, self.line)
        return Package("cargo", self.name, self.version, location, self.origin, checksum=self.checksum or None)


def read_crates(document: LockfileDocument) -> list[LockedCrate]:
    """Returns the crates of a Cargo.lock in the file's order, and reports each reference that leads nowhere."""
    lock = parse_toml(document.text, document.path)
    if lock.get("version", 1) not in _VERSIONS:
        raise document.error_for_version(lock["version"], "1 to 4", toml_places.line_of(document.text, "version"))
    records = list(toml_lockfile.named_tables(document, lock, "package"))
    root = table(lock, "root")
    if string(root.get("name")):  # Cargo before 1.22 kept the project apart
        records.insert(0, (root, toml_places.line_of(document.text, "root", "name")))
    if not records:
        raise document.error_for_missing("[[package]]")

    metadata = table(lock, "metadata")
    crates = [LockedCrate(record, line, metadata) for record, line in records]
    crates_by_reference = _index_by_reference(crates)
    occurrences: Counter[str] = Counter()
    for crate in crates:
        crate.needs = _dependencies(document, crate, crates_by_reference)
        if not crate.version:
            document.report_bad_entry(crate.line, f"{quoted(crate.name)} has no version")
        occurrences[crate.id] += 1
        if occurrences[crate.id] > 1:
            crate.id += f"#{occurrences[crate.id]}"
    return crates


def _index_by_reference(crates: list[LockedCrate]) -> dict[str, LockedCrate]:
    """Returns each crate under every way to refer to it: `name`, `name version` and `name version (source)`."""
    index = {}
    # Local crates come last and win, because a reference without a source means one of those.
    for crate in sorted(crates, key=lambda crate: crate.is_local):
        for reference in (crate.name, f"{crate.name} {crate.version}", crate.key):
            index[reference] = crate
    return index


def _dependencies(
    document: LockfileDocument, crate: LockedCrate, crates_by_reference: dict[str, LockedCrate]
) -> list[LockedCrate]:
    references = list(items(crate.record.get("dependencies")))
    if "replace" in crate.record:
        references.append(crate.record["replace"])

    dependencies = []
    for reference in references:
        dependency = None
        if isinstance(reference, str):
            dependency = crates_by_reference.get(reference) or crates_by_reference.get(_without_commit(reference))
        if dependency:
            dependencies.append(dependency)
        else:
            document.report_dangling(crate.line, reference)
    return dependencies


def _without_commit(reference: str) -> str:
    """Older versions keep the commit in a reference: `zq 1.0.0 (git+https://git.example.test/zq#0a1b2c3)`."""
    before_commit, _, _ = reference.partition("#")
    return f"{before_commit})"


def _origin(source: str) -> Origin:
    if source == _PUBLIC_SOURCE:
        return DEFAULT_REGISTRY
    if source.startswith("git+"):
        # git+https://git.example.test/zq?branch=main#0a1b2c3
        address, _, commit = source.partition("#")
        url, _, _ = address.partition("?")
        return origins.git(url, commit)
    if source.startswith(("registry+", "sparse+")):
        return origins.registry(source.removeprefix("registry+"))
    _, _, address = source.partition("+")
    return origins.archive(address or source)
