"""The yarn.lock of Yarn 2 and later. It lists a member's dependencies together; the manifests tell their scopes."""

from licet.ecosystems.common import json_manifest, origins, yaml_lockfile
from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.ecosystems.npm import addresses, package_json, platforms, workspaces
from licet.ecosystems.npm.members import ROOT, Members
from licet.ecosystems.npm.redirects import Redirects, folder_in
from licet.ecosystems.npm.yarn_descriptors import Descriptors, graph_keys
from licet.fs.paths import join
from licet.model.packages import Origin, Scope
from licet.model.purl import unquote
from licet.model.tuples import NamedTuple
from licet.parsing.values import Table, string, table
from licet.parsing.yaml_lines import Mapping

_NEWEST_VERSION = 10
_VERSIONS = [str(version) for version in range(1, _NEWEST_VERSION + 1)]
_MAX_NESTED_PATCHES = 8
_WORKSPACE = "workspace:"  # a member's resolution is `name@workspace:folder`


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
    folders = _member_folders(blocks)
    if ROOT not in folders.values():
        document.report_incomplete(None, "the project has no entry")
    descriptors = Descriptors((descriptor for block in blocks.values() for descriptor in block.descriptors), manifest)
    patterns = []
    if manifest:
        patterns = workspaces.npm_patterns(manifest.data)
    members = Members(document, graph, manifest, folders.values(), patterns)

    member_needs: dict[str, set[str]] = {}  # by name, the keys of all that members need, and so can supply as a peer
    for resolution, folder in folders.items():
        block = blocks[resolution]
        if members.keys:
            graph.add_own(members.keys[folder], *graph_keys(block.descriptors))
        needs = _needs(document, block, descriptors)
        _add_member(members, folder, _with_optional_marks(graph, block, needs))
        for name, key in needs.items():
            member_needs.setdefault(name, set()).add(key)
    for folder in sorted(members.manifests.keys() - folders.values() - {ROOT}):
        members.report_unlocked(folder, ())

    redirects = Redirects(document, manifest)
    for resolution, block in blocks.items():
        if resolution not in folders:
            needs = _with_optional_marks(graph, block, _needs(document, block, descriptors))
            peers = _required_peers(block.record, member_needs)
            entry = _entry(document, resolution, block, redirects)
            _add_package(graph, resolution, block, entry, [*needs.values(), *peers])
    platforms.keep_optional_conditions(graph)
    return graph


def _member_folders(blocks: dict[str, _Block]) -> dict[str, str]:
    """By resolution, the folder of the project and of each member."""
    folders = {}
    for resolution in blocks:
        _name, reference = package_json.split_label(resolution)
        if reference.startswith(_WORKSPACE):
            folders[resolution] = join(reference.removeprefix(_WORKSPACE))
    return folders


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


def _with_optional_marks(graph: Graph, block: _Block, needs: dict[str, str]) -> dict[str, str]:
    marked = dict(needs)
    for name, settings in table(block.record, "dependenciesMeta").items():
        if name in needs and table(settings).get("optional") == "true":
            marked[name] = graph.when(platforms.OPTIONAL, needs[name])
    return marked


def _add_member(members: Members, folder: str, needs: dict[str, str]) -> None:
    manifest = members.manifests[folder]
    scopes: dict[str, Scope] = {}
    if manifest:
        for dependency in package_json.dependencies(manifest.data, peers=False):
            scopes.setdefault(dependency.name, dependency.scope)
    for name, key in needs.items():
        members.require(folder, name, key, scopes.get(name, "runtime"))
    members.report_unlocked(folder, needs)


def _entry(document: LockfileDocument, resolution: str, block: _Block, redirects: Redirects) -> LockEntry | None:
    """None for a path dependency of the project's own."""
    name, reference = package_json.split_label(resolution)
    address = _without_parameters(reference)
    if addresses.is_folder(address):
        return redirects.entry(name, folder_in(address), block.line)
    version = string(block.record.get("version"))
    if address.startswith("npm:"):  # Yarn fetches this version, whatever the field says
        version = address.removeprefix("npm:")
    origin = _origin(reference, name, version)
    entry = LockEntry(name, version, block.line, origin, checksum=string(block.record.get("checksum")))
    if "conditions" in block.record:
        entry.condition = platforms.yarn_condition(string(block.record["conditions"]), document.targets)
    return entry


def _add_package(graph: Graph, resolution: str, block: _Block, entry: LockEntry | None, needs: list[str]) -> None:
    keys = graph_keys(block.descriptors)
    if entry:
        entry.needs = needs
        graph.add(entry, *keys)
        return
    graph.add_own(resolution, *keys)
    for need in needs:
        graph.require(need, "runtime", by=resolution)


def _origin(reference: str, name: str, version: str) -> Origin:
    address, _, parameters = reference.partition("::")
    if address.startswith("npm:"):
        # Yarn records an address only where the registry's is not the usual one.
        address = origins.parameters(parameters).get("__archiveUrl", "")
    return addresses.origin_of(address, name, version)
