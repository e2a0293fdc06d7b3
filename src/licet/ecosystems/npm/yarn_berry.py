"""The yarn.lock of Yarn 2 and later. It lists a workspace's dependencies together; the manifests tell their scopes."""

from typing import NamedTuple

from licet.ecosystems.common import json_manifest, origins, yaml_lockfile
from licet.ecosystems.common.document import LockfileDocument, Manifest, quoted
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.ecosystems.npm import addresses, package_json
from licet.ecosystems.npm.yarn_descriptors import Descriptors, keys_of
from licet.fs.files import join
from licet.model.packages import Origin, Scope
from licet.model.purl import unquote
from licet.parsing.values import Table, string, table

_VERSIONS = [str(version) for version in range(1, 11)]


class _Block(NamedTuple):
    line: int
    descriptors: list[str]
    record: Table


def read(document: LockfileDocument) -> Graph:
    lock = yaml_lockfile.load(document)
    version = table(lock, "__metadata").get("version")
    if version not in _VERSIONS:
        raise document.error_for_version(version, f"up to {_VERSIONS[-1]}", lock.lines.get("__metadata"))
    manifest = json_manifest.read_manifest(document)
    graph = Graph(json_manifest.project_of(manifest))
    blocks = _blocks(document, lock)
    if not any(resolution.endswith("@workspace:.") for resolution in blocks):
        document.report_incomplete(None, "the project has no entry")
    descriptors = Descriptors((descriptor for block in blocks.values() for descriptor in block.descriptors), manifest)
    supplied: dict[str, set[str]] = {}  # by name, what the members have to offer as a peer
    for resolution in [resolution for resolution in blocks if "@workspace:" in resolution]:
        needs = _needs(document, blocks.pop(resolution), descriptors)
        _add_member(document, graph, resolution.partition("@workspace:")[2], needs, manifest)
        for name, key in needs.items():
            supplied.setdefault(name, set()).add(key)
    for resolution, block in blocks.items():
        name, reference = package_json.split_label(resolution)
        needed = [*_needs(document, block, descriptors).values(), *_peers(block.record, supplied)]
        keys = keys_of(block.descriptors)
        if addresses.is_folder(reference.partition("::")[0]):
            graph.add_own(resolution, *keys)
            for key in needed:
                graph.require(key, "runtime", by=resolution)
        else:
            locked = string(block.record.get("version"))
            entry = LockEntry(name, locked, block.line, _origin(reference, name, locked), needs=needed)
            entry.checksum = string(block.record.get("checksum"))
            graph.add(entry, *keys)
    return graph


def _blocks(document: LockfileDocument, lock: yaml_lockfile.Mapping) -> dict[str, _Block]:
    """By resolution. A patched package joins the package that it patches."""
    blocks: dict[str, _Block] = {}
    for key in sorted(lock.keys() - {"__metadata"}, key=lambda key: ("@patch:" in key, key)):
        record = table(lock[key])
        if resolution := _unpatched(string(record.get("resolution"))):
            block = blocks.setdefault(resolution, _Block(lock.lines[key], [], record))
            block.descriptors.extend(descriptor.strip().partition("::")[0] for descriptor in key.split(","))
        else:
            document.report_incomplete(lock.lines[key], f"{quoted(key)} has no resolution")
    return blocks


def _unpatched(resolution: str) -> str:
    for _ in range(8):  # patches of patches
        reference = package_json.split_label(resolution)[1]
        if not reference.startswith("patch:"):
            break
        resolution = unquote(reference.removeprefix("patch:").partition("#")[0])
    return resolution


def _needs(document: LockfileDocument, block: _Block, descriptors: Descriptors) -> dict[str, str]:
    needs = {}
    for name, value in table(block.record, "dependencies").items():
        needs[name], is_locked = descriptors.key(name, string(value).partition("::")[0])
        if not is_locked:
            document.report_dangling(block.line, f"{name}@{string(value)}")
    return needs


def _peers(record: Table, supplied: dict[str, set[str]]) -> set[str]:
    """What a package cannot run without, even where a member lists it as a dev dependency."""
    names = table(record, "peerDependencies").keys() - table(record, "dependencies").keys()
    required = (name for name in names if table(record, "peerDependenciesMeta", name).get("optional") != "true")
    return {key for name in required for key in supplied.get(name, ())}


def _add_member(
    document: LockfileDocument, graph: Graph, folder: str, needs: dict[str, str], root: Manifest | None
) -> None:
    manifest = root if folder == "." else json_manifest.read_manifest(document, join(folder, "package.json"))
    scopes: dict[str, Scope] = {}
    for name, _, scope in package_json.wanted(manifest.data if manifest else {}, peers=False):
        scopes.setdefault(name, scope)
    for name, key in needs.items():
        graph.require(key, scopes.get(name, "runtime"), package_json.requirement(document, manifest, folder, name))
    package_json.report_unlocked(document, manifest, needs)


def _origin(reference: str, name: str, version: str) -> Origin:
    address, _, bindings = reference.partition("::")
    if address.startswith("npm:"):
        # Yarn records an address only where the registry's is not the usual one.
        address = origins.parameters(bindings).get("__archiveUrl", "")
    return addresses.origin_of(address, name, version)
