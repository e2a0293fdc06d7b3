"""pnpm-lock.yaml, versions 6 and 9."""

import re

from licet.ecosystems.common import json_manifest, origins, yaml_lockfile
from licet.ecosystems.common.document import LockfileDocument, Manifest, quoted
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.ecosystems.common.yaml_lockfile import Mapping
from licet.ecosystems.npm import addresses, package_json
from licet.model.packages import DEFAULT_REGISTRY, Origin, Scope
from licet.parsing.values import Table, string, table

_IMPORTER_SECTIONS: dict[str, Scope] = {
    "dependencies": "runtime",
    "optionalDependencies": "runtime",
    "devDependencies": "dev",
    "configDependencies": "dev",
    "packageManagerDependencies": "dev",
}


def read(document: LockfileDocument) -> Graph:
    # From pnpm 11 on, a document for pnpm itself and its plugins may precede the project's.
    locks = yaml_lockfile.load_all(document)
    if not locks:
        raise document.error_for_missing("lockfileVersion")
    manifest = json_manifest.read_manifest(document)
    graph = Graph(json_manifest.project_of(manifest))
    locked = set()
    for lock in locks:
        version = _version(document, lock)
        packages = yaml_lockfile.section(document, lock, "packages")
        # Version 9 keeps a package apart from its snapshots: one for each set of peers that it is installed with.
        snapshots = packages if version == "6" else yaml_lockfile.section(document, lock, "snapshots")
        _add_packages(document, graph, packages, snapshots)
        if "importers" not in lock and version != "6":
            raise document.error_for_missing("importers")
        importers = yaml_lockfile.section(document, lock, "importers") if "importers" in lock else {".": lock}
        _add_importers(document, graph, importers, snapshots, manifest)
        locked |= {name for section in _IMPORTER_SECTIONS for name in table(importers, ".", section)}
    package_json.report_unlocked(document, manifest, locked)
    _locate_named_registries(document, graph)
    return graph


def _version(document: LockfileDocument, lock: Mapping) -> str:
    if "lockfileVersion" not in lock:
        raise document.error_for_missing("lockfileVersion")
    major = string(lock["lockfileVersion"]).partition(".")[0]
    if major not in ("6", "9"):
        raise document.error_for_version(lock["lockfileVersion"], "6 and 9", lock.lines["lockfileVersion"])
    return major


def _add_packages(document: LockfileDocument, graph: Graph, packages: Mapping, snapshots: Mapping) -> None:
    unused = dict(packages.lines)
    for key, snapshot in snapshots.items():
        package = key if key in packages else _without_peers(key)
        if package not in packages:
            document.report_dangling(snapshots.lines[key], package)
            continue
        unused.pop(package, None)
        needs: list[str] = []
        for section, dependencies in table(snapshot).items():
            if section in ("dependencies", "optionalDependencies"):
                needs += _resolved(document, table(dependencies), snapshots).values()
        record = table(packages[package])
        if "directory" in table(record.get("resolution")):
            for need in needs:
                graph.require(need, "runtime", by=key)
        else:
            graph.add(_entry(document, package, record, packages.lines[package], needs), key)
    for package, line in unused.items():
        document.report_incomplete(line, f"{quoted(package)} has no snapshot")
        graph.add(_entry(document, package, table(packages[package]), line, []))


def _without_peers(key: str) -> str:
    return key.partition("(")[0] if key.endswith(")") else key


def _entry(document: LockfileDocument, key: str, record: Table, line: int, needs: list[str]) -> LockEntry:
    name, version = package_json.split_label(_without_peers(key).removeprefix("/"))
    # An entry that is not from a registry has an address in its key, and says what it is in its fields.
    name, version = string(record.get("name")) or name, string(record.get("version")) or version
    resolution = table(record.get("resolution"))
    if not resolution:
        document.report_incomplete(line, f"{quoted(key)} has no resolution")
    # A package from one of the project's `namedRegistries` has `registry:version`, and perhaps no address.
    named = re.fullmatch(r"([\w.-]+):(\d[\w.+-]*)", version) if ":" in version else None
    version = named[2] if named else version
    origin = DEFAULT_REGISTRY if resolution.keys() == {"integrity"} else _origin(resolution, name, version)
    if named and named[1] != "npmjs" and origin == DEFAULT_REGISTRY:
        origin = Origin(url=origins.UNKNOWN_REGISTRY, name=named[1])
    checksum = string(resolution.get("integrity"))
    return LockEntry(name, origins.without_credentials(version), line, origin, needs=needs, checksum=checksum)


def _origin(resolution: Table, name: str, version: str) -> Origin:
    kind = string(resolution.get("type"))
    if kind == "git":
        origin = origins.git(string(resolution.get("repo")), string(resolution.get("commit")))
    elif kind and "tarball" not in resolution:  # a runtime such as Node.js, or what a custom resolver found
        origin = origins.archive(string(resolution.get("url")) or f"{kind}:{name}")
    else:
        origin = addresses.origin_of(string(resolution.get("tarball")), name, version)
    folder = string(resolution.get("path")).strip("/")
    return origin._replace(subdirectory=folder) if folder else origin


def _locate_named_registries(document: LockfileDocument, graph: Graph) -> None:
    def parse(text: str, path: str) -> Mapping:
        return yaml_lockfile.load(LockfileDocument(document.tree, path, text))

    if entries := [entry for entry in graph.entries.values() if entry.origin.url == origins.UNKNOWN_REGISTRY]:
        settings = document.manifest("pnpm-workspace.yaml", parse)
        addresses = table(settings.data if settings else {}, "namedRegistries")
        for entry in entries:
            name = entry.origin.name or ""
            entry.origin = origins.registry(string(addresses.get(name)).rstrip("/") or origins.UNKNOWN_REGISTRY, name)


def _resolved(document: LockfileDocument, dependencies: Table, snapshots: Mapping) -> dict[str, str]:
    """By name, the snapshot key of each dependency that is not a link to a folder."""
    keys = {}
    for name, value in dependencies.items():
        reference = value if isinstance(value, str) else string(table(value).get("version"))
        label = f"{name}@{reference}"
        # Version 6 starts a key with a slash. An alias has the whole key for its reference.
        if (key := label) in snapshots or (key := f"/{label}") in snapshots or (key := reference) in snapshots:
            keys[name] = key
        elif not reference.startswith("link:") and isinstance(dependencies, Mapping):
            document.report_dangling(dependencies.lines[name], name)
    return keys


def _add_importers(
    document: LockfileDocument, graph: Graph, importers: Table, snapshots: Mapping, manifest: Manifest | None
) -> None:
    for folder, importer in importers.items():
        for section, scope in _IMPORTER_SECTIONS.items():
            for name, key in _resolved(document, table(importer, section), snapshots).items():
                graph.require(key, scope, package_json.requirement(document, manifest, folder, name))
