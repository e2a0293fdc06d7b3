"""The yarn.lock of Yarn 1. It records neither the project nor scopes; those come from the manifests."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from licet.ecosystems.common import json_manifest, member_folders, origins
from licet.ecosystems.common.document import LockfileDocument, Manifest, quoted
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.ecosystems.npm import addresses, package_json, workspaces
from licet.ecosystems.npm.yarn_descriptors import Descriptors, keys_of
from licet.fs.files import join
from licet.model.diagnostics import Location
from licet.parsing.values import string

_WORD = re.compile(r'"([^"]*)"|([^\s",]+)')


class _Block(NamedTuple):
    line: int
    descriptors: list[str]  # `name@range`, for each range that resolves to this entry
    fields: dict[str, str]
    needs: list[tuple[str, str, bool]]  # name, range, and whether it is optional


def read(document: LockfileDocument) -> Graph:
    header = re.search(r"(?m)^# yarn lockfile v(\w+)", document.text)
    if header and header[1] != "1":
        raise document.error_for_version(header[1], "1, and the YAML of later versions")
    blocks = list(_blocks(document))
    if not blocks and not header:
        raise document.error_for_missing("entries")
    manifest = json_manifest.read_manifest(document)
    members = _members(document, manifest) if manifest else {}
    graph = Graph(json_manifest.project_of(manifest))
    graph.infers_direct = manifest is None
    descriptors = Descriptors((descriptor for block in blocks for descriptor in block.descriptors), manifest)
    own = {string(member.data.get("name")) for member in members.values()}
    # Yarn sorts its entries, so what a cut has taken would come after this one.
    last = package_json.split_label(blocks[-1].descriptors[0])[0] if blocks else ""
    for block in blocks:
        _add(document, graph, block, list(_needs(document, block, descriptors, own, last)))
    knows_scopes = not document.has_broken_manifest  # a broken member may ship what the others only test with
    for folder, member in members.items():
        for name, wanted, scope in package_json.wanted(member.data, peers=False):
            key, is_locked = descriptors.key(name, string(wanted))
            if name in own and not is_locked:
                continue
            graph.require(
                key, scope if knows_scopes else "runtime", package_json.requirement(document, manifest, folder, name)
            )
            if is_locked or addresses.is_folder(string(wanted)):
                continue
            if name <= last:
                document.report_outdated(Location(member.path), name)
            else:
                document.report_dangling(None, name)
    addresses.unify_origins(graph)
    return graph


def _members(document: LockfileDocument, root: Manifest) -> dict[str, Manifest]:
    members = {"": root}
    for folder in member_folders.expand(document.tree, document.folder, workspaces.npm_patterns(root.data)):
        if member := json_manifest.read_manifest(document, join(folder, "package.json")):
            members[folder] = member
    return members


def _needs(
    document: LockfileDocument, block: _Block, descriptors: Descriptors, own: set[str], last: str
) -> Iterator[str]:
    for name, wanted, is_optional in block.needs:
        key, is_locked = descriptors.key(name, wanted)
        yield key
        if is_locked or is_optional or name in own:
            continue
        if name in descriptors and name < last:  # a merge has kept the package and lost one of its ranges
            document.report_outdated(Location(document.path, block.line), f"{name}@{wanted}")
        else:
            document.report_dangling(block.line, f"{name}@{wanted}")


def _add(document: LockfileDocument, graph: Graph, block: _Block, needs: list[str]) -> None:
    keys = keys_of(block.descriptors)
    # Under `resolutions` an entry's head has the ranges that were asked for, and among them what replaced those.
    labels = [package_json.split_label(descriptor) for descriptor in block.descriptors]
    name, wanted = next((label for label in labels if ":" in label[1]), labels[0])
    resolved, version = block.fields.get("resolved", ""), block.fields.get("version", "")
    # Only npm, which keeps a yarn.lock up to date too, gives a folder an address.
    address = resolved or wanted
    if addresses.is_folder(address) or (address.startswith((".", "/")) and not origins.is_archive(address)):
        graph.add_own(block.descriptors[0], *keys)
        for key in needs:
            graph.require(key, "runtime", by=block.descriptors[0])
        return
    if re.match(r"npm:(?:[@A-Za-z]|.+@)", wanted):  # an alias, not `npm:` before a range
        name = package_json.split_label(wanted.removeprefix("npm:"))[0]
    if not version:
        document.report_incomplete(block.line, f"{quoted(name)} has no version")
    if not resolved and ":" in wanted and not wanted.startswith("npm:"):
        resolved = wanted
    # An offline mirror turns the address into a bare file name, which says nothing about the origin.
    origin = addresses.origin_of(resolved if ":" in resolved or "/" in resolved else "", name, version)
    graph.add(
        LockEntry(name, version, block.line, origin, needs=needs, checksum=block.fields.get("integrity", "")), *keys
    )


def _blocks(document: LockfileDocument) -> Iterator[_Block]:
    block: _Block | None = None
    section, section_indent = "", 0
    for line, row in enumerate(document.text.split("\n"), 1):
        content = row.strip()
        if not content or content[0] == "#":
            continue
        indent = row.index(content[0])
        words = [in_quotes or bare for in_quotes, bare in _WORD.findall(content.removesuffix(":"))]
        opens = content[-1] == ":"
        if content.count('"') % 2 or not words or not (opens or (indent and len(words) > 1)):
            document.report_bad_entry(line, "the line is neither an entry's head nor one of its fields")
            block = block if indent else None
        elif not indent:
            block, section = _Block(line, words, {}, []), ""
            yield block
        elif block is None:
            document.report_bad_entry(line, "the line belongs to no entry")
        elif opens:
            section, section_indent = words[0], indent
        elif not section or indent <= section_indent:
            if words[0] in block.fields:
                document.report_repeated(line, words[0])
            section, block.fields[words[0]] = "", " ".join(words[1:])
        elif section in ("dependencies", "optionalDependencies"):
            block.needs.append((words[0], words[1], section != "dependencies"))
