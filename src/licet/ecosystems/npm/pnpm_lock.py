"""pnpm-lock.yaml, versions 6 and 9.

`importers` has the direct dependencies of the project and its members, and `packages` says where each package comes
from. `snapshots` has a package's own dependencies, once for each set of peers that it is installed with, under keys
such as `a@1.0.0(peer@2.0.0)`. In version 6, `packages` serves as both.
"""

import re

from licet.ecosystems.common import json_manifest, origins, yaml_lockfile
from licet.ecosystems.common.document import LockfileDocument, Manifest, quoted
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.ecosystems.npm import addresses, package_json
from licet.model.packages import DEFAULT_REGISTRY, Origin, Scope
from licet.parsing.values import Table, string, table
from licet.parsing.yaml_lines import Mapping

_ROOT = "."  # the project's own key among the importers
_IMPORTER_SCOPES: dict[str, Scope] = {
    "dependencies": "runtime",
    "optionalDependencies": "runtime",
    "devDependencies": "dev",
    "configDependencies": "dev",
    "packageManagerDependencies": "dev",
}
# The version of a package from one of the project's `namedRegistries`: `work:1.0.0`.
_VERSION_WITH_REGISTRY = re.compile(r"(?P<registry>[\w.-]+):(?P<version>\d[\w.+-]*)")
_PUBLIC_REGISTRY_NAME = "npmjs"


def read(document: LockfileDocument) -> Graph:
    """Reads a pnpm-lock.yaml, and the package.json beside it, into a graph of its packages."""
    # From pnpm 11 on, a YAML document for pnpm itself and its plugins may precede the project's.
    locks = yaml_lockfile.load_all(document)
    if not locks:
        raise document.error_for_missing("lockfileVersion")
    manifest = json_manifest.read_manifest(document)
    graph = Graph(json_manifest.project_of(manifest))

    locked_names: set[str] = set()
    for lock in locks:
        version = _major_version(document, lock)
        packages = yaml_lockfile.section(document, lock, "packages")
        snapshots = packages
        if version != "6":
            snapshots = yaml_lockfile.section(document, lock, "snapshots")
        _add_packages(document, graph, packages, snapshots)
        importers = _importers(document, lock, version)
        _add_importers(document, graph, importers, snapshots, manifest)
        for section in _IMPORTER_SCOPES:
            locked_names.update(table(importers, _ROOT, section))
    package_json.report_unlocked(document, manifest, locked_names)
    _locate_named_registries(document, graph)
    return graph


def _major_version(document: LockfileDocument, lock: Mapping) -> str:
    if "lockfileVersion" not in lock:
        raise document.error_for_missing("lockfileVersion")
    major, _, _ = string(lock["lockfileVersion"]).partition(".")
    if major not in ("6", "9"):
        raise document.error_for_version(lock["lockfileVersion"], "6 and 9", lock.lines["lockfileVersion"])
    return major


def _importers(document: LockfileDocument, lock: Mapping, version: str) -> Table:
    if "importers" in lock:
        return yaml_lockfile.section(document, lock, "importers")
    if version == "6":  # without a workspace, the project's dependencies stand at the top
        return {_ROOT: lock}
    raise document.error_for_missing("importers")


def _add_importers(
    document: LockfileDocument, graph: Graph, importers: Table, snapshots: Mapping, manifest: Manifest | None
) -> None:
    for folder, importer in importers.items():
        for section, scope in _IMPORTER_SCOPES.items():
            for name, key in _snapshot_keys(document, table(importer, section), snapshots).items():
                graph.require(key, scope, package_json.requirement(document, manifest, folder, name))


def _add_packages(document: LockfileDocument, graph: Graph, packages: Mapping, snapshots: Mapping) -> None:
    """Adds an entry for each snapshot, under the snapshot's key."""
    with_snapshot = set()
    for snapshot_key, snapshot in snapshots.items():
        package_key = snapshot_key
        if package_key not in packages:
            package_key = _without_peers(snapshot_key)
        if package_key not in packages:
            document.report_dangling(snapshots.lines[snapshot_key], package_key)
            continue
        with_snapshot.add(package_key)

        needs: list[str] = []
        for section, dependencies in table(snapshot).items():
            if section in ("dependencies", "optionalDependencies"):
                needs += _snapshot_keys(document, table(dependencies), snapshots).values()
        if "directory" in table(packages, package_key, "resolution"):  # a path dependency
            for need in needs:
                graph.require(need, "runtime", by=snapshot_key)
        else:
            graph.add(_entry(document, packages, package_key, needs), snapshot_key)

    for package_key, line in packages.lines.items():
        if package_key not in with_snapshot:
            document.report_incomplete(line, f"{quoted(package_key)} has no snapshot")
            graph.add(_entry(document, packages, package_key, []))


def _without_peers(key: str) -> str:
    """`a@1.0.0(peer@2.0.0)` gives `a@1.0.0`."""
    if not key.endswith(")"):
        return key
    package_key, _, _ = key.partition("(")
    return package_key


def _snapshot_keys(document: LockfileDocument, dependencies: Table, snapshots: Mapping) -> dict[str, str]:
    """By name, the snapshot key of each dependency that is not a link to a folder. A missing snapshot is reported."""
    keys = {}
    for name, value in dependencies.items():
        if isinstance(value, dict):  # an importer has {specifier, version}
            value = value.get("version")
        reference = string(value)
        # Version 6 starts a key with a slash. An alias has the whole key for its reference.
        for key in (f"{name}@{reference}", f"/{name}@{reference}", reference):
            if key in snapshots:
                keys[name] = key
                break
        else:
            if not reference.startswith("link:") and isinstance(dependencies, Mapping):
                document.report_dangling(dependencies.lines[name], name)
    return keys


def _entry(document: LockfileDocument, packages: Mapping, key: str, needs: list[str]) -> LockEntry:
    record = table(packages[key])
    line = packages.lines[key]
    name, version = package_json.split_label(_without_peers(key).removeprefix("/"))
    # A package that is not from a registry has an address in its key, and says what it is in its fields.
    name = string(record.get("name")) or name
    version = string(record.get("version")) or version
    registry_name = _PUBLIC_REGISTRY_NAME
    with_registry = _VERSION_WITH_REGISTRY.fullmatch(version)
    if with_registry:
        registry_name = with_registry["registry"]
        version = with_registry["version"]

    resolution = table(record.get("resolution"))
    if not resolution:
        document.report_incomplete(line, f"{quoted(key)} has no resolution")
    origin = _origin(resolution, name, version)
    if registry_name != _PUBLIC_REGISTRY_NAME and origin == DEFAULT_REGISTRY:
        origin = Origin(url=origins.UNKNOWN_REGISTRY, name=registry_name)  # until `_locate_named_registries`
    checksum = string(resolution.get("integrity"))
    return LockEntry(name, origins.without_credentials(version), line, origin, needs=needs, checksum=checksum)


def _origin(resolution: Table, name: str, version: str) -> Origin:
    if resolution.keys() == {"integrity"}:  # as for nearly every package
        return DEFAULT_REGISTRY
    kind = string(resolution.get("type"))
    if kind == "git":
        origin = origins.git(string(resolution.get("repo")), string(resolution.get("commit")))
    elif kind and "tarball" not in resolution:  # a runtime such as Node.js, or what a custom resolver found
        origin = origins.archive(string(resolution.get("url")) or f"{kind}:{name}")
    else:
        origin = addresses.origin_of(string(resolution.get("tarball")), name, version)
    subdirectory = string(resolution.get("path")).strip("/")
    if subdirectory:
        return origin._replace(subdirectory=subdirectory)
    return origin


def _locate_named_registries(document: LockfileDocument, graph: Graph) -> None:
    """Gives each entry that has only a registry's name the address that pnpm-workspace.yaml has for it."""
    entries = [entry for entry in graph.entries.values() if entry.origin.url == origins.UNKNOWN_REGISTRY]
    if not entries:
        return

    def parse(text: str, path: str) -> Mapping:
        return yaml_lockfile.load(LockfileDocument(document.tree, path, text))

    urls: Table = {}
    settings = document.manifest("pnpm-workspace.yaml", parse)
    if settings:
        urls = table(settings.data, "namedRegistries")
    for entry in entries:
        registry_name = entry.origin.name or ""
        url = string(urls.get(registry_name)).rstrip("/")
        entry.origin = origins.registry(url or origins.UNKNOWN_REGISTRY, registry_name)
