"""The yarn.lock of Yarn 1. It records neither the project nor scopes; those come from the manifests."""

import re

from licet.ecosystems.common import json_manifest, member_folders, origins
from licet.ecosystems.common.document import LockfileDocument, Manifest, quoted
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.ecosystems.npm import addresses, package_json, platforms, workspaces
from licet.ecosystems.npm.graph_sources import GraphSources
from licet.ecosystems.npm.members import ROOT, Members
from licet.ecosystems.npm.redirects import Redirects, folder_in
from licet.ecosystems.npm.yarn_classic_syntax import Block, parse_blocks
from licet.ecosystems.npm.yarn_descriptors import Descriptors, graph_keys
from licet.model.diagnostics import Location
from licet.model.packages import DEFAULT_REGISTRY, Origin
from licet.parsing.values import table

_HEADER = r"(?m)^# yarn lockfile v(?P<version>\w+)"  # `# yarn lockfile v1`
_ALIAS = re.compile(r"npm:(?:[@A-Za-z]|.+@)")  # `npm:@scope/real@2` or `npm:3d@1`, but not `npm:^1.0.0`


def read(document: LockfileDocument) -> Graph:
    """Reads a Yarn 1 lockfile, and the package.json of each member, into a graph of its packages."""
    header = re.search(_HEADER, document.text)
    if header and header["version"] != "1":
        raise document.error_for_version(header["version"], "1, and the YAML of later versions")
    blocks = parse_blocks(document)
    if not blocks and not header:
        raise document.error_for_missing("entries")

    manifest = json_manifest.read_manifest(document)
    graph = Graph(json_manifest.project_of(manifest))
    graph.infers_direct = manifest is None
    patterns = []
    if manifest:
        patterns = workspaces.npm_patterns(manifest.data)
    # Yarn takes every folder that matches for a member, even one that has a lockfile of its own.
    folders = member_folders.expand(document.tree, document.folder, patterns)
    folders = [folder for folder in folders if "package.json" in document.tree.entries(document.beside(folder))]
    members = Members(document, graph, manifest, folders)
    reader = _Reader(document, graph, blocks, members)
    for block in blocks:
        reader.add_block(block)
    for folder, member in members.manifests.items():
        if member:
            reader.add_member(folder, member)
    addresses.unify_origins(graph)
    _add_from_installed(document, graph)
    return graph


def _add_from_installed(document: LockfileDocument, graph: Graph) -> None:
    """Yarn 1 records neither platforms nor bundled packages, so only an install tells of them."""
    optional = platforms.optional_keys(graph)
    if document.access:
        sources = GraphSources(document, graph, document.access)
        sources.mark_left_out(optional)
        sources.add_bundled(sources.unmarked_carriers(), stand_ins={})


class _Reader:
    """Fills a graph from the blocks and the manifests, and tells an outdated lockfile from one that is cut off."""

    def __init__(self, document: LockfileDocument, graph: Graph, blocks: list[Block], members: Members) -> None:
        self._document = document
        self._graph = graph
        self._members = members
        self._member_keys = members.by_name()
        self._redirects = Redirects(document, members.manifests[ROOT])
        descriptors = [descriptor for block in blocks for descriptor in block.descriptors]
        self._descriptors = Descriptors(descriptors, members.manifests[ROOT])
        # Yarn sorts its blocks by name, so what a cut has taken would come after this one.
        self._last_name = ""
        if blocks:
            self._last_name = package_json.name_in(blocks[-1].descriptors[0])

    def add_block(self, block: Block) -> None:
        """Adds a block as a third-party entry, or as a path dependency."""
        needs = self._needs(block)
        keys = graph_keys(block.descriptors)
        name, specifier = _effective_descriptor(block)
        resolved = block.fields.get("resolved", "")

        # Only npm, which keeps a yarn.lock up to date too, gives a folder a `resolved`.
        if _is_folder(resolved or specifier):
            redirected = self._redirects.entry(name, folder_in(resolved or specifier), block.line)
            if redirected:
                redirected.needs = needs
                self._graph.add(redirected, *keys)
                return
            own_key = block.descriptors[0]
            self._graph.add_own(own_key, *keys)
            for need in needs:
                self._graph.require(need, "runtime", by=own_key)
            return

        if _ALIAS.match(specifier):
            name = package_json.name_in(specifier.removeprefix("npm:"))
        version = block.fields.get("version", "")
        if not version:
            self._document.report_incomplete(block.line, f"{quoted(name)} has no version")
        origin = _origin(resolved, specifier, name, version)
        checksum = block.fields.get("integrity", "")
        self._graph.add(LockEntry(name, version, block.line, origin, needs=needs, checksum=checksum), *keys)

    def _needs(self, block: Block) -> list[str]:
        """The graph keys of a block's dependencies. One that should have an entry and has none is reported."""
        needs = []
        for name, specifier, is_optional in block.dependencies:
            key, is_locked = self._descriptors.find(name, specifier)
            if not is_locked:
                key = self._member_keys.get(name, key)
            if is_optional:
                key = self._graph.when(platforms.OPTIONAL, key)
            needs.append(key)
            if is_locked or is_optional or name in self._member_keys:
                continue
            descriptor = f"{name}@{specifier}"
            if name in self._descriptors and name < self._last_name:  # a merge kept the package and lost this range
                self._document.report_outdated(Location(self._document.path, block.line), descriptor)
            else:
                self._document.report_dangling(block.line, descriptor)
        return needs

    def add_member(self, folder: str, member: Manifest) -> None:
        """Adds the direct dependencies of the project or of a workspace member."""
        for name, specifier, scope in package_json.dependencies(member.data, peers=False):
            key, is_locked = self._descriptors.find(name, specifier)
            if name in self._member_keys and key == name:
                self._members.require(folder, name, self._member_keys[name], scope)
                if not is_locked:
                    continue
            if self._document.has_broken_manifest:  # a broken member may ship what the others only test with
                scope = "runtime"
            if name in table(member.data, "optionalDependencies"):
                key = self._graph.when(platforms.OPTIONAL, key)
            self._members.require(folder, name, key, scope)

            if is_locked or addresses.is_folder(specifier):
                continue
            if name <= self._last_name:
                self._document.report_outdated(Location(member.path), name)
            else:
                self._document.report_dangling(None, name)


def _effective_descriptor(block: Block) -> tuple[str, str]:
    """The name and specifier that say what a block is.

    Under `resolutions`, a block lists the ranges that were asked for and also what replaced them, such as
    `a@1, a@npm:fork@1`. The one with a protocol counts.
    """
    for descriptor in block.descriptors:
        name, specifier = package_json.split_label(descriptor)
        if ":" in specifier:
            return name, specifier
    return package_json.split_label(block.descriptors[0])


def _is_folder(address: str) -> bool:
    """Yarn 1 also takes a path without a protocol, such as `./libs/a`."""
    if address.startswith((".", "/")):
        return not origins.is_archive(address)
    return addresses.is_folder(address)


def _origin(resolved: str, specifier: str, name: str, version: str) -> Origin:
    address = resolved
    if not address and ":" in specifier and not specifier.startswith("npm:"):
        address = specifier
    # An offline mirror turns the address into a bare file name, which says nothing about the origin.
    if ":" not in address and "/" not in address:
        return DEFAULT_REGISTRY
    return addresses.origin_of(address, name, version)
