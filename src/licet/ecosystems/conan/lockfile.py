"""conan.lock: the lists of Conan 2 (version 0.5), and the graph of Conan 1 (0.4)."""

import re

from licet.ecosystems.common import json_lockfile
from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.model.packages import Origin, Scope
from licet.parsing import json_lines
from licet.parsing.json_lines import Object
from licet.parsing.values import string, strings, table

_SECTIONS: dict[str, Scope] = {
    "requires": "runtime",
    "build_requires": "build",
    "python_requires": "build",
    "config_requires": "build",
}
_REFERENCE = re.compile(r"([^/@#\s]+)/([^/@#\s]+)(?:@([^#]*))?(?:#([^%]*)(?:%.*)?)?")


def read(document: LockfileDocument) -> Graph:
    lock = json_lockfile.load(document, levels=4)
    graph = Graph()
    if json_lockfile.version_of(document, lock, "version", ("0.4", "0.5")) == "0.4":
        _add_nodes(document, graph, lock)
    elif _SECTIONS.keys().isdisjoint(lock):
        raise document.error_for_missing("'requires'")
    for section, scope in _SECTIONS.items():
        for reference, line in json_lockfile.listed(document, lock, section):
            # `conan lock create --lockfile-packages` pairs each reference with its binaries.
            if entry := _entry(document, next(iter(strings(reference)), reference), line):
                entry.scope = scope
                graph.add(entry)
    return graph


def _add_nodes(document: LockfileDocument, graph: Graph, lock: Object) -> None:
    nodes = json_lockfile.section(document, json_lockfile.section(document, lock, "graph_lock"), "nodes")
    if not nodes:
        raise document.error_for_missing("nodes")
    for key in nodes:
        node, line = table(nodes, key), json_lines.line_of(nodes, key)
        if "path" in node or (key == "0" and "ref" not in node):  # the project's own recipe, or its list of needs
            for section, scope in _SECTIONS.items():
                for need in strings(node.get(section)):
                    graph.require(need, scope)
        elif entry := _entry(document, node.get("ref"), json_lines.line_of(node, "ref") or line):
            entry.needs = strings(node.get("requires")) + strings(node.get("build_requires"))
            graph.add(entry, key)
        for reference in strings(node.get("python_requires")):
            if entry := _entry(document, reference, json_lines.line_of(node, "python_requires")):
                entry.scope = "build"
                graph.add(entry)


def _entry(document: LockfileDocument, reference: object, line: int | None) -> LockEntry | None:
    match = _REFERENCE.fullmatch(string(reference))
    if not match:
        document.report_bad_entry(line, f"{quoted(reference)} is not a reference of the form `name/version`")
        return None
    # `@user/channel` tells a team's own recipe from the public one of the same name.
    channel = match[3] if match[3] and match[3] != "_/_" else None
    return LockEntry(match[1], match[2], line, Origin(name=channel), checksum=match[4] or "")
