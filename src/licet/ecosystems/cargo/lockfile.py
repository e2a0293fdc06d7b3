"""Cargo.lock, versions 1 to 4. It records no kinds of dependency, so scopes come from the workspace's manifests."""

from licet.ecosystems.cargo.workspace import Workspace
from licet.ecosystems.common import origins, toml_lockfile
from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.model.diagnostics import Location
from licet.model.packages import DEFAULT_REGISTRY, Origin
from licet.parsing import toml_places
from licet.parsing.documents import parse_toml
from licet.parsing.values import Table, items, string, table

# Cargo writes this id for the crates registry, however it reaches it.
_CRATES = "registry+https://github.com/rust-lang/crates.io-index"

_Records = list[tuple[Table, int | None]]


def read(document: LockfileDocument) -> Graph:
    lock = parse_toml(document.text, document.path)
    if lock.get("version", 1) not in (1, 2, 3, 4):
        raise document.error_for_version(lock["version"], "1 to 4", toml_places.line_of(document.text, "version"))
    records = list(toml_lockfile.named_tables(document, lock, "package"))
    if string(table(lock, "root").get("name")):  # Cargo before 1.22 kept the project apart
        records.insert(0, (lock["root"], toml_places.line_of(document.text, "root", "name")))
    if not records:
        raise document.error_for_missing("[[package]]")
    workspace = Workspace(document)
    graph = Graph(workspace.project)
    index = _index(records)
    checksums = table(lock, "metadata")  # version 1 keeps them here
    for record, line in records:
        name, version, key = record["name"], string(record.get("version")), _key(record)
        needs = _needs(document, index, record, line)
        if not version:
            document.report_bad_entry(line, f"{quoted(name)} has no version")
        if "source" in record:
            checksum = string(record.get("checksum") or checksums.get(f"checksum {key}"))
            origin = _origin(string(record["source"]))
            graph.add(LockEntry(name, version, line, origin, needs=needs, checksum=checksum), key)
        else:
            graph.add_own(key)
            for need in needs:
                scope, requirement = workspace.use_of(name, *need.split(" ")[:2])
                graph.require(need, scope, requirement, by=key if name in workspace.outsiders else None)
    _compare_with_manifests(document, workspace, records)
    return graph


def _key(record: Table) -> str:
    return f"{record['name']} {string(record.get('version'))} ({string(record.get('source')).partition('#')[0]})"


def _index(records: _Records) -> dict[str, str]:
    """Each key by every way to refer to its entry: `name`, `name version` and `name version (source)`."""
    index = {}
    # Crates of the project come last, because without a source a reference means one of those.
    for record, _ in sorted(records, key=lambda pair: "source" not in pair[0]):
        key = _key(record)
        index[record["name"]] = index[key.partition(" (")[0]] = index[key] = key
    return index


def _needs(document: LockfileDocument, index: dict[str, str], record: Table, line: int | None) -> list[str]:
    needs = []
    references = items(record.get("dependencies"))
    for reference in [*references, record["replace"]] if "replace" in record else references:
        # Older versions keep the commit in a reference to a git source.
        if isinstance(reference, str) and (
            found := index.get(reference) or index.get(f"{reference.partition('#')[0]})")
        ):
            needs.append(found)
        else:
            document.report_dangling(line, reference)
    return needs


def _origin(source: str) -> Origin:
    if source == _CRATES:
        return DEFAULT_REGISTRY
    if source.startswith("git+"):
        address, _, commit = source.partition("#")
        return origins.git(address.partition("?")[0], commit)
    if source.startswith(("registry+", "sparse+")):
        return origins.registry(source.removeprefix("registry+"))
    return origins.archive(source.partition("+")[2] or source)


def _compare_with_manifests(document: LockfileDocument, workspace: Workspace, records: _Records) -> None:
    """Finds the cuts that leave no dangling reference: those before the project's entry, and before a `source`."""
    own = {record["name"] for record, _ in records if "source" not in record}
    for name, manifest in workspace.members.items():
        if not own:
            document.report_dangling(None, name)
        elif name not in own:
            document.report_outdated(Location(manifest.path), name)
    for name, manifest in workspace.unlocked({record["name"] for record, _ in records}):
        document.report_outdated(Location(manifest.path), name)
    last, line = records[-1]
    if last.keys() <= {"name", "version"} and last["name"] not in workspace:
        # While a manifest is missing, what only the project's crates need may well be a path dependency.
        users = (record for record, _ in records if workspace.is_complete or "source" in record)
        references = (string(need) for record in users for need in items(record.get("dependencies")))
        if any(reference.partition(" ")[0] == last["name"] for reference in references):
            document.report_incomplete(line, f"{quoted(last['name'])} has no source")
