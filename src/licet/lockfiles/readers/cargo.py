"""Cargo.lock, versions 1 to 4. It records no kinds of dependency, so scopes come from the workspace's manifests."""

from licet.documents import parse_toml
from licet.lockfiles import origins
from licet.lockfiles.document import Document, quoted
from licet.lockfiles.ecosystems.cargo_workspace import Workspace
from licet.lockfiles.graph import Entry, Graph
from licet.lockfiles.syntax import toml_lines
from licet.model import DEFAULT_REGISTRY, Location, Origin
from licet.values import Table, items, string, table

# Cargo writes this id for the crates registry, however it reaches it.
_CRATES = "registry+https://github.com/rust-lang/crates.io-index"

_Records = list[tuple[Table, int | None]]


def read(document: Document) -> Graph:
    lock = parse_toml(document.text, document.path)
    if lock.get("version", 1) not in (1, 2, 3, 4):
        raise document.unknown_version(lock["version"], "1 to 4", toml_lines.line_of(document.text, "version"))
    records = list(toml_lines.named_tables(document, lock, "package"))
    if string(table(lock, "root").get("name")):  # Cargo before 1.22 kept the project apart
        records.insert(0, (lock["root"], toml_lines.line_of(document.text, "root", "name")))
    if not records:
        raise document.lacks("[[package]]")
    workspace = Workspace(document)
    graph = Graph(workspace.project)
    index = _index(records)
    checksums = table(lock, "metadata")  # version 1 keeps them here
    for record, line in records:
        name, version, key = record["name"], string(record.get("version")), _key(record)
        needs = _needs(document, index, record, line)
        if not version:
            document.odd_entry(line, f"{quoted(name)} has no version")
        if "source" in record:
            checksum = string(record.get("checksum") or checksums.get(f"checksum {key}"))
            origin = _origin(string(record["source"]))
            graph.add(Entry(name, version, line, origin, needs=needs, checksum=checksum), key)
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


def _needs(document: Document, index: dict[str, str], record: Table, line: int | None) -> list[str]:
    needs = []
    references = items(record.get("dependencies"))
    for reference in [*references, record["replace"]] if "replace" in record else references:
        # Older versions keep the commit in a reference to a git source.
        if isinstance(reference, str) and (
            found := index.get(reference) or index.get(f"{reference.partition('#')[0]})")
        ):
            needs.append(found)
        else:
            document.dangling(line, reference)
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


def _compare_with_manifests(document: Document, workspace: Workspace, records: _Records) -> None:
    """Finds the cuts that leave no dangling reference: those before the project's entry, and before a `source`."""
    own = {record["name"] for record, _ in records if "source" not in record}
    for name, manifest in workspace.members.items():
        if not own:
            document.dangling(None, name)
        elif name not in own:
            document.outdated(Location(manifest.path), name)
    for name, manifest in workspace.unlocked({record["name"] for record, _ in records}):
        document.outdated(Location(manifest.path), name)
    last, line = records[-1]
    if last.keys() <= {"name", "version"} and last["name"] not in workspace:
        # While a manifest is missing, what only the project's crates need may well be a path dependency.
        users = (record for record, _ in records if workspace.is_complete or "source" in record)
        references = (string(need) for record in users for need in items(record.get("dependencies")))
        if any(reference.partition(" ")[0] == last["name"] for reference in references):
            document.incomplete(line, f"{quoted(last['name'])} has no source")
