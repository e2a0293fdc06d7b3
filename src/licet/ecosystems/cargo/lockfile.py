"""Reads Cargo.lock, versions 1 to 4. It records no kinds of dependency, so scopes come from the manifests."""

from typing import NamedTuple

from licet.ecosystems.cargo.workspace import Workspace
from licet.ecosystems.common import origins, toml_lockfile
from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.model.diagnostics import Location
from licet.model.packages import DEFAULT_REGISTRY, Origin
from licet.parsing import toml_places
from licet.parsing.documents import parse_toml
from licet.parsing.values import Table, items, string, table

_VERSIONS = (1, 2, 3, 4)
# Cargo writes this id for the public registry, however it reaches it.
_PUBLIC_SOURCE = "registry+https://github.com/rust-lang/crates.io-index"


class _LockedCrate(NamedTuple):
    """One `[[package]]` table."""

    name: str
    version: str
    key: str  # `name version (source)`, without the commit of a git source
    is_local: bool  # a workspace member or a path dependency, which has no source
    record: Table
    line: int | None


def read(document: LockfileDocument) -> Graph:
    """Returns the dependency graph of a Cargo.lock, with scopes from the manifests of its workspace."""
    lock = parse_toml(document.text, document.path)
    if lock.get("version", 1) not in _VERSIONS:
        raise document.error_for_version(lock["version"], "1 to 4", toml_places.line_of(document.text, "version"))
    crates = _locked_crates(document, lock)
    if not crates:
        raise document.error_for_missing("[[package]]")

    workspace = Workspace(document)
    graph = Graph(workspace.project)
    crates_by_reference = _index_by_reference(crates)
    for crate in crates:
        dependencies = _dependencies(document, crate, crates_by_reference)
        if not crate.version:
            document.report_bad_entry(crate.line, f"{quoted(crate.name)} has no version")
        if crate.is_local:
            _add_local_crate(graph, workspace, crate, dependencies)
        else:
            _add_package(graph, lock, crate, dependencies)
    _report_unlocked(document, workspace, crates)
    _report_truncated_entry(document, workspace, crates)
    return graph


def _locked_crates(document: LockfileDocument, lock: Table) -> list[_LockedCrate]:
    records = list(toml_lockfile.named_tables(document, lock, "package"))
    root = table(lock, "root")
    if string(root.get("name")):  # Cargo before 1.22 kept the project apart
        records.insert(0, (root, toml_places.line_of(document.text, "root", "name")))

    crates = []
    for record, line in records:
        name = record["name"]
        version = string(record.get("version"))
        source, _, _ = string(record.get("source")).partition("#")
        key = f"{name} {version} ({source})"
        crates.append(_LockedCrate(name, version, key, is_local="source" not in record, record=record, line=line))
    return crates


def _index_by_reference(crates: list[_LockedCrate]) -> dict[str, _LockedCrate]:
    """Returns each crate under every way to refer to it: `name`, `name version` and `name version (source)`."""
    index = {}
    # Local crates come last and win, because a reference without a source means one of those.
    for crate in sorted(crates, key=lambda crate: crate.is_local):
        for reference in (crate.name, f"{crate.name} {crate.version}", crate.key):
            index[reference] = crate
    return index


def _dependencies(
    document: LockfileDocument, crate: _LockedCrate, crates_by_reference: dict[str, _LockedCrate]
) -> list[_LockedCrate]:
    """Returns the crates that a crate refers to, and reports each reference that leads nowhere."""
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


def _add_local_crate(graph: Graph, workspace: Workspace, crate: _LockedCrate, dependencies: list[_LockedCrate]) -> None:
    graph.add_own(crate.key)
    # A member's dependencies are the project's own. Those of any other local crate count only where it is needed.
    required_by = None
    if crate.name in workspace.non_members:
        required_by = crate.key

    for dependency in dependencies:
        declared = workspace.find_dependency(crate.name, dependency.name, dependency.version)
        if declared:
            graph.require(dependency.key, declared.scope, declared.requirement, by=required_by)
        else:  # no manifest tells its scope, so it is taken to ship
            graph.require(dependency.key, "runtime", by=required_by)


def _add_package(graph: Graph, lock: Table, crate: _LockedCrate, dependencies: list[_LockedCrate]) -> None:
    # Version 1 keeps the checksums in a table of their own.
    checksum = string(crate.record.get("checksum") or table(lock, "metadata").get(f"checksum {crate.key}"))
    origin = _origin(string(crate.record["source"]))
    dependency_keys = [dependency.key for dependency in dependencies]
    entry = LockEntry(crate.name, crate.version, crate.line, origin, needs=dependency_keys, checksum=checksum)
    graph.add(entry, crate.key)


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


def _report_unlocked(document: LockfileDocument, workspace: Workspace, crates: list[_LockedCrate]) -> None:
    """Reports each member, and each dependency of a member, that the lockfile lacks."""
    local_names = {crate.name for crate in crates if crate.is_local}
    for name, manifest in workspace.members.items():
        if not local_names:  # the file was cut off before the project's own entry
            document.report_dangling(None, name)
        elif name not in local_names:
            document.report_outdated(Location(manifest.path), name)

    locked_names = {crate.name for crate in crates}
    for member, manifest in workspace.members.items():
        for name in workspace.dependency_names(member):
            if name not in locked_names:
                document.report_outdated(Location(manifest.path), name)


def _report_truncated_entry(document: LockfileDocument, workspace: Workspace, crates: list[_LockedCrate]) -> None:
    """A file that is cut off just before its last `source` has no dangling reference: the crate only looks local."""
    last = crates[-1]
    has_only_name_and_version = last.record.keys() <= {"name", "version"}
    if not has_only_name_and_version or workspace.has_manifest_of(last.name):
        return
    for crate in crates:
        # While a manifest is missing, what only local crates need may well be a path dependency.
        if crate.is_local and not workspace.is_complete:
            continue
        for reference in items(crate.record.get("dependencies")):
            name, _, _ = string(reference).partition(" ")
            if name == last.name:
                document.report_incomplete(last.line, f"{quoted(last.name)} has no source")
                return
