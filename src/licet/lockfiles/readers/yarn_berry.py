"""The yarn.lock of Yarn 2 and later. It lists a workspace's dependencies together; the manifests tell their scopes."""

from typing import NamedTuple

from licet.files import join
from licet.lockfiles import origins
from licet.lockfiles.document import Document, Manifest, quoted
from licet.lockfiles.ecosystems import node
from licet.lockfiles.ecosystems.yarn_descriptors import Descriptors, keys_of
from licet.lockfiles.graph import Entry, Graph
from licet.lockfiles.syntax import yaml_lines
from licet.model import Origin, Scope
from licet.purl import unquote
from licet.values import Table, string, table

_VERSIONS = [str(version) for version in range(1, 11)]


class _Block(NamedTuple):
    line: int
    descriptors: list[str]
    record: Table


def read(document: Document) -> Graph:
    lock = yaml_lines.load(document)
    version = table(lock, "__metadata").get("version")
    if version not in _VERSIONS:
        raise document.unknown_version(version, f"up to {_VERSIONS[-1]}", lock.lines.get("__metadata"))
    manifest = node.read_manifest(document)
    graph = Graph(node.project_of(manifest))
    blocks = _blocks(document, lock)
    if not any(resolution.endswith("@workspace:.") for resolution in blocks):
        document.incomplete(None, "the project has no entry")
    descriptors = Descriptors((descriptor for block in blocks.values() for descriptor in block.descriptors), manifest)
    supplied: dict[str, set[str]] = {}  # by name, what the members have to offer as a peer
    for resolution in [resolution for resolution in blocks if "@workspace:" in resolution]:
        needs = _needs(document, blocks.pop(resolution), descriptors)
        _add_member(document, graph, resolution.partition("@workspace:")[2], needs, manifest)
        for name, key in needs.items():
            supplied.setdefault(name, set()).add(key)
    for resolution, block in blocks.items():
        name, reference = node.split_label(resolution)
        needed = [*_needs(document, block, descriptors).values(), *_peers(block.record, supplied)]
        keys = keys_of(block.descriptors)
        if node.is_folder(reference.partition("::")[0]):
            graph.add_own(resolution, *keys)
            for key in needed:
                graph.require(key, "runtime", by=resolution)
        else:
            locked = string(block.record.get("version"))
            entry = Entry(name, locked, block.line, _origin(reference, name, locked), needs=needed)
            entry.checksum = string(block.record.get("checksum"))
            graph.add(entry, *keys)
    return graph


def _blocks(document: Document, lock: yaml_lines.Mapping) -> dict[str, _Block]:
    """By resolution. A patched package joins the package that it patches."""
    blocks: dict[str, _Block] = {}
    for key in sorted(lock.keys() - {"__metadata"}, key=lambda key: ("@patch:" in key, key)):
        record = table(lock[key])
        if resolution := _unpatched(string(record.get("resolution"))):
            block = blocks.setdefault(resolution, _Block(lock.lines[key], [], record))
            block.descriptors.extend(descriptor.strip().partition("::")[0] for descriptor in key.split(","))
        else:
            document.incomplete(lock.lines[key], f"{quoted(key)} has no resolution")
    return blocks


def _unpatched(resolution: str) -> str:
    for _ in range(8):  # patches of patches
        reference = node.split_label(resolution)[1]
        if not reference.startswith("patch:"):
            break
        resolution = unquote(reference.removeprefix("patch:").partition("#")[0])
    return resolution


def _needs(document: Document, block: _Block, descriptors: Descriptors) -> dict[str, str]:
    needs = {}
    for name, value in table(block.record, "dependencies").items():
        needs[name], is_locked = descriptors.key(name, string(value).partition("::")[0])
        if not is_locked:
            document.dangling(block.line, f"{name}@{string(value)}")
    return needs


def _peers(record: Table, supplied: dict[str, set[str]]) -> set[str]:
    """What a package cannot run without, even where a member lists it as a dev dependency."""
    names = table(record, "peerDependencies").keys() - table(record, "dependencies").keys()
    required = (name for name in names if table(record, "peerDependenciesMeta", name).get("optional") != "true")
    return {key for name in required for key in supplied.get(name, ())}


def _add_member(document: Document, graph: Graph, folder: str, needs: dict[str, str], root: Manifest | None) -> None:
    manifest = root if folder == "." else node.read_manifest(document, join(folder, "package.json"))
    scopes: dict[str, Scope] = {}
    for name, _, scope in node.wanted(manifest.data if manifest else {}, peers=False):
        scopes.setdefault(name, scope)
    for name, key in needs.items():
        graph.require(key, scopes.get(name, "runtime"), node.requirement(document, manifest, folder, name))
    node.report_unlocked(document, manifest, needs)


def _origin(reference: str, name: str, version: str) -> Origin:
    address, _, bindings = reference.partition("::")
    if address.startswith("npm:"):
        # Yarn records an address only where the registry's is not the usual one.
        address = origins.parameters(bindings).get("__archiveUrl", "")
    return node.origin_of(address, name, version)
