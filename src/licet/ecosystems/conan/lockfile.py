"""conan.lock: the lists of Conan 2 (version 0.5), and the graph of Conan 1 (0.4)."""

import re

from licet.ecosystems.common import json_lockfile
from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.model.packages import Origin, Scope
from licet.parsing import json_lines
from licet.parsing.json_lines import Object
from licet.parsing.values import Table, string, strings, table

_CONAN_1 = "0.4"
_CONAN_2 = "0.5"
_LEVELS_WITH_LINES = 4  # down to the fields of a node in Conan 1's graph
_SECTIONS: dict[str, Scope] = {
    "requires": "runtime",
    "build_requires": "build",
    "python_requires": "build",
    "config_requires": "build",
}
# `zlib/1.3`, or in full `zlib/1.3@team/stable#0a1b2c%1700000000.0`, which ends in the revision's timestamp
_REFERENCE = re.compile(
    r"(?P<name>[^/@#\s]+)/(?P<version>[^/@#\s]+)"
    r"(?:@(?P<user_and_channel>[^#]*))?"
    r"(?:#(?P<revision>[^%]*)(?:%.*)?)?"
)


def read(document: LockfileDocument) -> Graph:
    """The graph of a lockfile's recipes. Only Conan 1 records edges. A recipe's revision is kept as its checksum."""
    lock = json_lockfile.load(document, _LEVELS_WITH_LINES)
    version = json_lockfile.version_of(document, lock, "version", (_CONAN_1, _CONAN_2))
    graph = Graph()
    if version == _CONAN_1:
        _add_nodes(document, graph, lock)
    elif _SECTIONS.keys().isdisjoint(lock):
        raise document.error_for_missing("'requires'")
    _add_lists(document, graph, lock)
    return graph


def _add_lists(document: LockfileDocument, graph: Graph, lock: Object) -> None:
    for section, scope in _SECTIONS.items():
        for item, line in json_lockfile.listed(document, lock, section):
            # `conan lock create --lockfile-packages` writes a pair of the reference and its binaries.
            references = strings(item) or [item]
            entry = _entry(document, references[0], line, scope)
            if entry:
                graph.add(entry)


def _add_nodes(document: LockfileDocument, graph: Graph, lock: Object) -> None:
    graph_lock = json_lockfile.section(document, lock, "graph_lock")
    nodes = json_lockfile.section(document, graph_lock, "nodes")
    if not nodes:
        raise document.error_for_missing("nodes")
    for key in nodes:
        node = table(nodes, key)
        if _is_project(key, node):
            _require_all(graph, node)
        else:
            line = json_lines.line_of(node, "ref") or json_lines.line_of(nodes, key)
            entry = _entry(document, node.get("ref"), line)
            if entry:
                entry.needs = strings(node.get("requires")) + strings(node.get("build_requires"))
                graph.add(entry, key)
        # These are given as references, not as the keys of nodes.
        for reference in strings(node.get("python_requires")):
            entry = _entry(document, reference, json_lines.line_of(node, "python_requires"), "build")
            if entry:
                graph.add(entry)


def _is_project(key: str, node: Table) -> bool:
    """Whether a node is the project's own recipe, or its bare list of requirements. Conan installs all others."""
    return key == "0" and ("path" in node or "ref" not in node)


def _require_all(graph: Graph, project: Table) -> None:
    for section, scope in _SECTIONS.items():
        for key in strings(project.get(section)):
            graph.require(key, scope)


def _entry(
    document: LockfileDocument, reference: object, line: int | None, scope: Scope | None = None
) -> LockEntry | None:
    """The entry for a reference. None, and an error in the document, if it is malformed."""
    match = _REFERENCE.fullmatch(string(reference))
    if not match:
        document.report_bad_entry(line, f"{quoted(reference)} is not a reference of the form `name/version`")
        return None
    # `@user/channel` tells a team's own recipe from the public one of the same name. `@_/_` means none.
    origin = Origin()
    if match["user_and_channel"] and match["user_and_channel"] != "_/_":
        origin = Origin(name=match["user_and_channel"])
    return LockEntry(match["name"], match["version"], line, origin, scope=scope, checksum=match["revision"] or "")
