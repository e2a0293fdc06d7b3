"""pnpm-lock.yaml, versions 5, 6 and 9.

`importers` has the direct dependencies of the project and its members, and `packages` says where each package comes
from. `snapshots` has a package's own dependencies, once for each set of peers that it is installed with, under keys
such as `a@1.0.0(peer@2.0.0)`. Before version 9, `packages` serves as both.
"""

import re

from licet.ecosystems.common import json_manifest, origins, yaml_lockfile
from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.ecosystems.npm import addresses, package_json, platforms, pnpm_keys, workspaces
from licet.ecosystems.npm.bundled import bundled_names
from licet.ecosystems.npm.bundling import add_bundled
from licet.ecosystems.npm.members import Members
from licet.ecosystems.npm.redirects import Redirects
from licet.fs.paths import join
from licet.model.packages import DEFAULT_REGISTRY, Origin, Scope
from licet.parsing.values import Table, string, table
from licet.parsing.yaml_lines import Mapping

_IMPORTER_SCOPES: dict[str, Scope] = {
    "dependencies": "runtime",
    "optionalDependencies": "runtime",
    "devDependencies": "dev",
    "configDependencies": "dev",
    "packageManagerDependencies": "dev",
}
# The version of a package from one of the project's `namedRegistries`: `work:1.0.0`.
_VERSION_WITH_REGISTRY = r"(?P<registry>[\w.-]+):(?P<version>\d[\w.+-]*)"
_PUBLIC_REGISTRY_NAME = "npmjs"
# Fields that say nothing of what is installed, and are a fifth of the parser's work. No name or range that these
# patterns take can start or end another key or value.
_NAME_OR_RANGE = r"(?:'[\w@/ .<>=^~|*-]+'|[\w^~][\w .<>=^~|*-]*)"
_UNUSED_FIELD = (
    rf"    (?:engines: \{{node: {_NAME_OR_RANGE}\}}|hasBin: true"  # engines: {node: '>=12'}
    rf"|peerDependencies:(?:\n      {_NAME_OR_RANGE}: {_NAME_OR_RANGE})+"
    rf"|peerDependenciesMeta:(?:\n      {_NAME_OR_RANGE}:\n        optional: true)+"
    rf"|transitivePeerDependencies:(?:\n      - {_NAME_OR_RANGE})+)"
)


def read(document: LockfileDocument) -> Graph:
    """Reads a pnpm-lock.yaml, and the package.json of each member, into a graph of its packages."""
    # From pnpm 11 on, a YAML document for pnpm itself and its plugins may precede the project's.
    locks = yaml_lockfile.load_all(document, skipping=_UNUSED_FIELD)
    if not locks:
        raise document.error_for_missing("lockfileVersion")
    manifest = json_manifest.read_manifest(document)
    graph = Graph(json_manifest.project_of(manifest))
    settings = workspaces.pnpm_settings(document.tree, document.folder)
    importers = [(lock, _importers(document, lock)) for lock in locks]
    folders = [join(folder) for _, of_lock in importers for folder in of_lock]
    members = Members(document, graph, manifest, folders, workspaces.pnpm_patterns(settings))
    redirects = Redirects(document, manifest, [table(lock, "overrides") for lock in locks])

    carriers: dict[str, list[str]] = {}
    locked_names: dict[str, set[str]] = {folder: set() for folder in members.manifests}
    for lock, of_lock in importers:
        reader = _Reader(document, lock, graph, members, redirects)
        reader.add_packages()
        for folder, importer in of_lock.items():
            locked_names[join(folder)].update(reader.add_importer(join(folder), table(importer)))
        carriers |= reader.carriers
    for folder, names in locked_names.items():
        members.report_unlocked(folder, names)
    _locate_named_registries(graph, table(settings, "namedRegistries"))
    platforms.keep_optional_conditions(graph)
    add_bundled(document, graph, carriers)
    return graph


def _major_version(document: LockfileDocument, lock: Mapping) -> str:
    if "lockfileVersion" not in lock:
        raise document.error_for_missing("lockfileVersion")
    major, _, _ = string(lock["lockfileVersion"]).partition(".")
    if major not in ("5", "6", "9"):
        raise document.error_for_version(lock["lockfileVersion"], "5, 6 and 9", lock.lines["lockfileVersion"])
    return major


def _importers(document: LockfileDocument, lock: Mapping) -> Table:
    version = _major_version(document, lock)
    if "importers" in lock:
        return yaml_lockfile.section(document, lock, "importers")
    if version != "9":  # without a workspace, the project's dependencies stand at the top
        return {".": lock}
    raise document.error_for_missing("importers")


class _Reader:
    """Adds one YAML document to a graph. Edges name an entry by its snapshot's key."""

    def __init__(
        self, document: LockfileDocument, lock: Mapping, graph: Graph, members: Members, redirects: Redirects
    ) -> None:
        self.carriers: dict[str, list[str]] = {}  # by unique key, the names that an entry bundles
        self._document = document
        self._graph = graph
        self._members = members
        self._redirects = redirects
        self._version = _major_version(document, lock)
        self._packages = yaml_lockfile.section(document, lock, "packages")
        self._snapshots = self._packages
        if self._version == "9":
            self._snapshots = yaml_lockfile.section(document, lock, "snapshots")

    def add_importer(self, folder: str, importer: Table) -> list[str]:
        """Adds the direct dependencies of the project or a member, and returns their names."""
        names: list[str] = []
        for section, scope in _IMPORTER_SCOPES.items():
            names += table(importer, section)
            for name, key in self._needs(importer, section, folder).items():
                self._members.require(folder, name, key, scope)
        return names

    def add_packages(self) -> None:
        """Adds an entry for each snapshot."""
        with_snapshot = set()
        for snapshot_key, snapshot in self._snapshots.items():
            package_key = snapshot_key
            if package_key not in self._packages:
                package_key = pnpm_keys.without_peers(snapshot_key)
            if package_key not in self._packages:
                self._document.report_dangling(self._snapshots.lines[snapshot_key], package_key)
                continue
            with_snapshot.add(package_key)

            needs: list[str] = []
            if snapshot:
                for section in ("dependencies", "optionalDependencies"):
                    needs += self._needs(table(snapshot), section).values()
            if "directory" in table(self._packages[package_key], "resolution"):
                self._add_folder(package_key, snapshot_key, needs)
            else:
                self._add_package(package_key, snapshot_key, needs)

        for package_key, line in self._packages.lines.items():
            if package_key not in with_snapshot:
                self._document.report_incomplete(line, f"{quoted(package_key)} has no snapshot")
                self._add_package(package_key, package_key, [])

    def _needs(self, owner: Table, section: str, folder: str = "") -> dict[str, str]:
        """By name, the key of each dependency in a section. Links start at `folder`. A missing snapshot is reported."""
        keys: dict[str, str] = {}
        dependencies = owner.get(section)
        if not isinstance(dependencies, Mapping):
            return keys
        for name, value in dependencies.items():
            if isinstance(value, dict):  # an importer has {specifier, version}
                value = value.get("version")
            reference = string(value)
            key = pnpm_keys.key_among(self._snapshots, name, reference)
            if key is None:
                if not reference.startswith("link:"):
                    self._document.report_dangling(dependencies.lines[name], name)
                    continue
                key = self._linked(name, join(folder, reference.removeprefix("link:")), dependencies.lines[name])
            if key and section == "optionalDependencies":
                keys[name] = self._graph.when(platforms.OPTIONAL, key)
            elif key:
                keys[name] = key
        return keys

    def _linked(self, name: str, folder: str, line: int) -> str:
        """The key of the member or the redirected package in a folder. Empty for any other folder."""
        if folder in self._members.keys:
            return self._members.keys[folder]
        key = f"{name}@link:{folder}"
        if key not in self._graph:
            entry = self._redirects.entry(name, folder, line)
            if entry is None:
                return ""
            self._graph.add(entry, key)
        return key

    def _add_folder(self, package_key: str, snapshot_key: str, needs: list[str]) -> None:
        """Adds a folder that pnpm copies: a path dependency, an injected member or a redirected package."""
        record = self._packages[package_key]
        folder = join(string(record["resolution"]["directory"]))
        name = string(record.get("name")) or package_json.name_in(package_key)
        entry = None
        if folder in self._members.keys:
            needs.append(self._members.keys[folder])
        else:
            entry = self._redirects.entry(name, folder, self._packages.lines[package_key])
        if entry:
            entry.needs = needs
            self._graph.add(entry, snapshot_key)
            return
        for need in needs:
            self._graph.require(need, "runtime", by=snapshot_key)

    def _add_package(self, package_key: str, snapshot_key: str, needs: list[str]) -> None:
        record = table(self._packages[package_key])
        line = self._packages.lines[package_key]
        resolution = table(record.get("resolution"))
        if not resolution:
            self._document.report_incomplete(line, f"{quoted(package_key)} has no resolution")
        for name, version in self._releases(package_key, record):
            entry = _entry(name, version, line, resolution)
            entry.needs += needs
            if table(self._snapshots.get(snapshot_key)).get("optional") == "true":
                entry.condition = platforms.condition_of(record, self._document.targets)
            key = self._graph.add(entry, snapshot_key)
            names = bundled_names(record)
            if names:
                self.carriers[key] = names

    def _releases(self, key: str, record: Table) -> list[tuple[str, str]]:
        """The name and version of what pnpm fetches. The fields speak only where the key has an address instead."""
        stated_version = string(record.get("version"))
        release = pnpm_keys.release_in(key, self._version)
        if release is None:
            name, version = package_json.split_label(key)
            return [(string(record.get("name")) or name, stated_version or version)]
        name, version = release
        if not stated_version or stated_version == version:
            return [release]
        if ":" in version or table(record, "resolution").keys() - {"integrity"}:
            return [(name, stated_version)]
        return [release, (name, stated_version)]  # which of the two is fetched depends on the version of pnpm


def _entry(name: str, version: str, line: int, resolution: Table) -> LockEntry:
    registry_name = _PUBLIC_REGISTRY_NAME
    with_registry = ":" in version and re.fullmatch(_VERSION_WITH_REGISTRY, version)
    if with_registry:
        registry_name = with_registry["registry"]
        version = with_registry["version"]
    origin = _origin(resolution, name, version)
    if registry_name != _PUBLIC_REGISTRY_NAME and origin == DEFAULT_REGISTRY:
        origin = Origin(url=origins.UNKNOWN_REGISTRY, name=registry_name)  # until `_locate_named_registries`
    checksum = string(resolution.get("integrity"))
    return LockEntry(name, origins.without_credentials(version), line, origin, checksum=checksum)


def _origin(resolution: Table, name: str, version: str) -> Origin:
    if resolution.keys() == {"integrity"}:  # as for nearly every package
        return DEFAULT_REGISTRY
    kind = string(resolution.get("type"))
    tarball = string(resolution.get("tarball"))
    if kind == "git":
        origin = origins.git(string(resolution.get("repo")), string(resolution.get("commit")))
    elif kind and "tarball" not in resolution:  # a runtime such as Node.js, or what a custom resolver found
        origin = origins.archive(string(resolution.get("url")) or f"{kind}:{name}")
    elif tarball and ":" not in tarball:  # relative to the registry, not to the project
        origin = Origin("archive", tarball)
        if addresses.origin_of(f"{origins.UNKNOWN_REGISTRY}/{tarball}", name, version).kind == "registry":
            origin = DEFAULT_REGISTRY
    else:
        origin = addresses.origin_of(tarball, name, version)
    subdirectory = string(resolution.get("path")).strip("/")
    if subdirectory:
        return origin._replace(subdirectory=subdirectory)
    return origin


def _locate_named_registries(graph: Graph, urls: Table) -> None:
    """Gives each entry that has only a registry's name the address that pnpm-workspace.yaml has for it."""
    for entry in graph.entries.values():
        if entry.origin.url == origins.UNKNOWN_REGISTRY:
            registry_name = entry.origin.name or ""
            url = string(urls.get(registry_name)).rstrip("/")
            entry.origin = origins.registry(url or origins.UNKNOWN_REGISTRY, registry_name)
