"""The yarn.lock of Yarn 2 and later. It lists a member's dependencies together; the manifests tell their scopes."""

from typing import NamedTuple

from licet.ecosystems.common import json_manifest, origins, yaml_lockfile
from licet.ecosystems.common.document import LockfileDocument, Manifest, quoted
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.ecosystems.npm import addresses, package_json
from licet.ecosystems.npm.yarn_descriptors import Descriptors, graph_keys
from licet.fs.paths import join
from licet.model.packages import Origin, Scope
from licet.model.purl import unquote
from licet.parsing.values import Table, string, table
from licet.parsing.yaml_lines import Mapping

_NEWEST_VERSION = 10
_VERSIONS = [str(version) for version in range(1, _NEWEST_VERSION + 1)]
_MAX_NESTED_PATCHES = 8
_WORKSPACE = "@workspace:"  # a member's resolution is `name@workspace:folder`
_ROOT = "."  # the project's own folder


class _Block(NamedTuple):
    """One top-level entry of the lockfile."""

    line: int
    descriptors: list[str]
    record: Table


def read(document: LockfileDocument) -> Graph:
    """Reads a yarn.lock in YAML, and the package.json of each member, into a graph of its packages."""
    lock = yaml_lockfile.load(document)
    version = table(lock, "__metadata").get("version")
    if version not in _VERSIONS:
        raise document.error_for_version(version, f"up to {_NEWEST_VERSION}", lock.lines.get("__metadata"))
    manifest = json_manifest.read_manifest(document)
    graph = Graph(json_manifest.project_of(manifest))
    blocks = _blocks(document, lock)
    if not any(resolution.endswith(_WORKSPACE + _ROOT) for resolution in blocks):
        document.report_incomplete(None, "the project has no entry")
    descriptors = Descriptors((descriptor for block in blocks.values() for descriptor in block.descriptors), manifest)

    member_needs: dict[str, set[str]] = {}  # by name, the keys of all that members need, and so can supply as a peer
    for resolution, block in blocks.items():
        if _WORKSPACE in resolution:
            _, _, folder = resolution.partition(_WORKSPACE)
            needs = _needs(document, block, descriptors)
            _add_member(document, graph, folder, needs, manifest)
            for name, key in needs.items():
                member_needs.setdefault(name, set()).add(key)

    for resolution, block in blocks.items():
        if _WORKSPACE not in resolution:
            needs = _needs(document, block, descriptors)
            peers = _required_peers(block.record, member_needs)
            _add_package(graph, resolution, block, [*needs.values(), *peers])
    return graph


def _blocks(document: LockfileDocument, lock: Mapping) -> dict[str, _Block]:
    """The entries by resolution, such as `core@npm:1.0.0`. A patched package joins the package that it patches."""
    blocks: dict[str, _Block] = {}
    # Patches go last, so that a block has the line and the record of the original.
    for key in sorted(lock.keys() - {"__metadata"}, key=lambda key: ("@patch:" in key, key)):
        record = table(lock[key])
        resolution = _unpatched(string(record.get("resolution")))
        if not resolution:
            document.report_incomplete(lock.lines[key], f"{quoted(key)} has no resolution")
            continue
        block = blocks.setdefault(resolution, _Block(lock.lines[key], [], record))
        for descriptor in key.split(","):
            block.descriptors.append(_without_parameters(descriptor.strip()))
    return blocks


def _unpatched(resolution: str) -> str:
    """`a@patch:a@npm%3A1.0.0#./fix.patch` gives `a@npm:1.0.0`."""
    for _ in range(_MAX_NESTED_PATCHES):
        _name, reference = package_json.split_label(resolution)
        if not reference.startswith("patch:"):
            break
        original, _hash, _patch_file = reference.removeprefix("patch:").partition("#")
        resolution = unquote(original)
    return resolution


def _without_parameters(reference: str) -> str:
    """`portal:./a::locator=shop` gives `portal:./a`."""
    bare, _, _ = reference.partition("::")
    return bare


def _needs(document: LockfileDocument, block: _Block, descriptors: Descriptors) -> dict[str, str]:
    """By name, the graph key of each of a block's dependencies. One that has no entry is reported."""
    needs = {}
    for name, value in table(block.record, "dependencies").items():
        specifier = string(value)
        key, is_locked = descriptors.find(name, _without_parameters(specifier))
        if not is_locked:
            document.report_dangling(block.line, f"{name}@{specifier}")
        needs[name] = key
    return needs


def _required_peers(record: Table, member_needs: dict[str, set[str]]) -> set[str]:
    """The keys of the peers that a package cannot run without, even where a member lists one as a dev dependency."""
    keys: set[str] = set()
    for name in table(record, "peerDependencies"):
        is_optional = table(record, "peerDependenciesMeta", name).get("optional") == "true"
        if not is_optional and name not in table(record, "dependencies"):
            keys.update(member_needs.get(name, ()))
    return keys


def _add_member(
    document: LockfileDocument, graph: Graph, folder: str, needs: dict[str, str], root: Manifest | None
) -> None:
    manifest = root
    if folder != _ROOT:
        manifest = json_manifest.read_manifest(document, join(folder, "package.json"))
    scopes: dict[str, Scope] = {}
    if manifest:
        for dependency in package_json.dependencies(manifest.data, peers=False):
            scopes.setdefault(dependency.name, dependency.scope)
    for name, key in needs.items():
        graph.require(key, scopes.get(name, "runtime"), package_json.requirement(document, manifest, folder, name))
    package_json.report_unlocked(document, manifest, needs)


def _add_package(graph: Graph, resolution: str, block: _Block, needs: list[str]) -> None:
    name, reference = package_json.split_label(resolution)
    keys = graph_keys(block.descriptors)
    if addresses.is_folder(_without_parameters(reference)):  # a path dependency
        graph.add_own(resolution, *keys)
        for need in needs:
            graph.require(need, "runtime", by=resolution)
        return
    version = string(block.record.get("version"))
    origin = _origin(reference, name, version)
    checksum = string(block.record.get("checksum"))
    graph.add(LockEntry(name, version, block.line, origin, needs=needs, checksum=checksum), *keys)


def _origin(reference: str, name: str, version: str) -> Origin:
    address, _, parameters = reference.partition("::")
    if address.startswith("npm:"):
        # Yarn records an address only where the registry's is not the usual one.
        address = origins.parameters(parameters).get("__archiveUrl", "")
    return addresses.origin_of(address, name, version)
