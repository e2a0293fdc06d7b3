"""bun.lock: JSON with comments and trailing commas, in which a package's record is a list.

From a registry: ["core@1.0.0", "ADDRESS or nothing", {"dependencies": {...}}, "sha512-..."]
From elsewhere:  ["fork@github:acme/fork#0a1b2c3", {"dependencies": {...}}, ...]
"""

from typing import Any, NamedTuple

from licet.ecosystems.common import json_lockfile, json_manifest, origins
from licet.ecosystems.common.document import LockfileDocument, Manifest, quoted
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.ecosystems.npm import addresses, package_json
from licet.ecosystems.npm.node_modules import NodeModules
from licet.model.diagnostics import Location
from licet.model.packages import Origin
from licet.parsing import jsonc
from licet.parsing.json_lines import Object
from licet.parsing.values import Table, items, string, strings, table, tables


class _Record(NamedTuple):
    name: str
    reference: str  # a version, an address or a folder
    address: str  # of the registry or of its tarball
    metadata: Table
    checksum: str


def read(document: LockfileDocument) -> Graph:
    """Reads a bun.lock, and the package.json beside it, into a graph of its packages."""
    document.text = jsonc.to_json(document.text)
    lock = json_lockfile.load(document, levels=2)
    json_lockfile.version_of(document, lock, "lockfileVersion", (0, 1, 2, 3))
    manifest = json_manifest.read_manifest(document)
    graph = Graph(json_manifest.project_of(manifest))

    records = json_lockfile.section(document, lock, "packages")
    node_modules = NodeModules()
    for key in records:
        parent, name = _split_key(key)
        node_modules.add(parent, name, key)
    _add_packages(document, graph, node_modules, records)
    _add_members(document, graph, node_modules, json_lockfile.section(document, lock, "workspaces"), manifest)
    package_json.report_unlocked(document, manifest, node_modules.top)
    addresses.unify_origins(graph)
    return graph


def _split_key(key: str) -> tuple[str, str]:
    """A key is a path of package names. `a/@scope/b` gives the parent `a` and the name `@scope/b`."""
    parent, _, name = key.rpartition("/")
    before_scope, _, scope = parent.rpartition("/")
    if scope.startswith("@"):
        return before_scope, f"{scope}/{name}"
    return parent, name


def _add_packages(document: LockfileDocument, graph: Graph, node_modules: NodeModules, records: Object) -> None:
    for key, fields in records.items():
        line = records.lines[key]
        record = _record(items(fields))
        if record is None:
            document.report_bad_entry(line, f"the entry {quoted(key)} names no package")
            continue
        needs, missing_names = node_modules.find_dependencies(key, record.metadata)
        for name in missing_names:
            document.report_outdated(Location(document.path, line), name)

        if addresses.is_folder(record.reference) or record.reference == "root:":
            for need in needs:
                graph.require(need, "runtime", by=key)
            continue
        # Bun records no version for a package that is not from a registry. As in npm 6, its address stands in.
        version = origins.without_credentials(record.reference)
        graph.add(LockEntry(record.name, version, line, _origin(record), needs=needs, checksum=record.checksum), key)


def _record(fields: list[Any]) -> _Record | None:
    """Names the fields, whose number and order depend on the package's source. None if they name no package."""
    if not fields:
        return None
    label, *rest = fields
    name, reference = package_json.split_label(string(label))
    if not reference:
        return None
    address = string(next(iter(rest), ""))
    metadata: Table = next(iter(tables(rest)), {})
    checksum = next((text for text in strings(rest) if text.startswith("sha")), "")
    return _Record(name, reference, address, metadata, checksum)


def _origin(record: _Record) -> Origin:
    reference = record.reference
    is_version = reference[0].isdigit() and ":" not in reference and not origins.is_archive(reference)
    if not is_version:
        return addresses.origin_of(reference, record.name, "")
    if record.metadata.get("bundled") and not record.address:
        return Origin("bundled")
    if record.address.endswith("/"):
        return origins.registry(record.address.rstrip("/"))
    return addresses.origin_of(record.address, record.name, reference)


def _add_members(
    document: LockfileDocument, graph: Graph, node_modules: NodeModules, members: Object, manifest: Manifest | None
) -> None:
    """Adds the direct dependencies of the project, whose folder is the empty string, and of its workspace members."""
    for folder in members:
        member = table(members, folder)
        parent = ""
        if folder:  # what only one member can see is keyed under the member's name
            parent = string(member.get("name"))
        for name, _, scope in package_json.dependencies(member):
            key = node_modules.find(parent, name)
            if key:
                graph.require(key, scope, package_json.requirement(document, manifest, folder, name))
        _, missing_names = node_modules.find_dependencies(parent, member)
        for name in missing_names:
            document.report_outdated(Location(document.path, members.lines[folder]), name)
