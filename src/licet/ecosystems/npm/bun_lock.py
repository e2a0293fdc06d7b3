"""bun.lock: JSON with comments and trailing commas, in which a package's record is a list.

From a registry: ["core@1.0.0", "ADDRESS or nothing", {"dependencies": {...}}, "sha512-..."]
From elsewhere:  ["fork@github:acme/fork#0a1b2c3", {"dependencies": {...}}, ...]
"""

from typing import Any

from licet.ecosystems.common import json_lockfile, json_manifest, origins
from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.ecosystems.npm import addresses, package_json, platforms, workspaces
from licet.ecosystems.npm.bundling import add_bundled
from licet.ecosystems.npm.members import Members
from licet.ecosystems.npm.node_modules import NodeModules
from licet.ecosystems.npm.redirects import Redirects, folder_in
from licet.model.diagnostics import Location
from licet.model.packages import Origin
from licet.model.tuples import NamedTuple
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
    """Reads a bun.lock, and the package.json of each member, into a graph of its packages."""
    document.text = jsonc.to_json(document.text)
    lock = json_lockfile.load(document, levels=2)
    json_lockfile.version_of(document, lock, "lockfileVersion", (0, 1, 2, 3))
    manifest = json_manifest.read_manifest(document)
    graph = Graph(json_manifest.project_of(manifest))

    member_records = json_lockfile.section(document, lock, "workspaces")
    patterns = []
    if manifest:
        patterns = workspaces.npm_patterns(manifest.data)
    members = Members(document, graph, manifest, member_records, patterns)
    reader = _Reader(document, graph, members, Redirects(document, manifest, [table(lock, "overrides")]))
    reader.add_packages(json_lockfile.section(document, lock, "packages"))
    reader.add_members(member_records)
    addresses.unify_origins(graph)
    platforms.keep_optional_conditions(graph)
    stand_ins = reader.stand_ins()
    add_bundled(document, graph, dict.fromkeys(stand_ins, ()), stand_ins)
    return graph


class _Reader:
    """Fills a graph from the records. Edges name an entry by its key in the lockfile."""

    def __init__(self, document: LockfileDocument, graph: Graph, members: Members, redirects: Redirects) -> None:
        self._document = document
        self._graph = graph
        self._members = members
        self._redirects = redirects
        self._node_modules = NodeModules()
        self._unique_keys: dict[str, str] = {}  # by the key in the lockfile
        self._bundled: list[str] = []

    def add_packages(self, records: Object) -> None:
        """Adds the third-party packages and the path dependencies."""
        for key in records:
            parent, name = _split_key(key)
            self._node_modules.add(parent, name, key)
        for key, fields in records.items():
            line = records.lines[key]
            record = _record(items(fields))
            if record is None:
                self._document.report_bad_entry(line, f"the entry {quoted(key)} names no package")
                continue
            needs = self._needs(key, record.metadata, line)
            entry = self._entry(key, record, line)
            member_key = self._members.keys.get(record.reference.removeprefix("workspace:"))
            if entry:
                entry.needs = needs
                self._unique_keys[key] = self._graph.add(entry, key)
            elif member_key:
                self._graph.add_own(member_key, key)
            else:
                for need in needs:
                    self._graph.require(need, "runtime", by=key)

    def _needs(self, key: str, metadata: Table, line: int) -> list[str]:
        needs, missing_names = self._node_modules.find_dependencies(key, metadata)
        for name in missing_names:
            self._document.report_outdated(Location(self._document.path, line), name)
        optional_names = [*table(metadata, "optionalDependencies"), *strings(metadata.get("optionalPeers"))]
        optional = {self._node_modules.find(key, name) for name in optional_names}
        for position, need in enumerate(needs):
            if need in optional:
                needs[position] = self._graph.when(platforms.OPTIONAL, need)
        return needs

    def _entry(self, key: str, record: _Record, line: int) -> LockEntry | None:
        """None for the project's own code."""
        if record.reference.startswith(("workspace:", "root:")):
            return None
        if addresses.is_folder(record.reference):
            _, installed_name = _split_key(key)
            return self._redirects.entry(installed_name, folder_in(record.reference), line)
        # Bun records no version for a package that is not from a registry. As in npm 6, its address stands in.
        version = origins.without_credentials(record.reference)
        entry = LockEntry(record.name, version, line, _origin(record), checksum=record.checksum)
        entry.condition = platforms.condition_of(record.metadata, self._document.targets)
        if record.metadata.get("bundled"):
            self._bundled.append(key)
        return entry

    def add_members(self, records: Object) -> None:
        """Adds the direct dependencies of the project, whose folder is the empty string, and of its members."""
        for folder in self._members.manifests:
            member = table(records, folder)
            parent = ""
            if folder:  # what only one member can see is keyed under the member's name
                parent = string(member.get("name"))
            for name, _, scope in package_json.dependencies(member):
                key = self._node_modules.find(parent, name)
                if key and name in table(member, "optionalDependencies"):
                    key = self._graph.when(platforms.OPTIONAL, key)
                if key:
                    self._members.require(folder, name, key, scope)
            _, missing_names = self._node_modules.find_dependencies(parent, member)
            for name in missing_names:
                self._document.report_outdated(Location(self._document.path, records.lines[folder]), name)
            self._members.report_unlocked(folder, self._node_modules.names_from(parent))

    def stand_ins(self) -> dict[str, list[str]]:
        """By each carrier's unique key, those of the entries that Bun has locked for what it bundles."""
        stand_ins: dict[str, list[str]] = {}
        bundled = set(self._bundled)
        for key in self._bundled:
            carrier, _ = _split_key(key)
            while carrier in bundled and carrier:
                carrier, _ = _split_key(carrier)
            if carrier in self._unique_keys:
                stand_ins.setdefault(self._unique_keys[carrier], []).append(self._unique_keys[key])
        return stand_ins


def _split_key(key: str) -> tuple[str, str]:
    """A key is a path of package names. `a/@scope/b` gives the parent `a` and the name `@scope/b`."""
    parent, _, name = key.rpartition("/")
    before_scope, _, scope = parent.rpartition("/")
    if scope.startswith("@"):
        return before_scope, f"{scope}/{name}"
    return parent, name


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
