"""Gemfile.lock. Groups are only in the Gemfile, which is code, so every gem counts as runtime."""

import posixpath
import re
from typing import NamedTuple

from licet.ecosystems.common import origins
from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.model.diagnostics import Diagnostic, Location
from licet.model.packages import DEFAULT_REGISTRY, Origin

_SOURCES = ("GEM", "GIT", "PATH", "PLUGIN SOURCE")
_SPEC = re.compile(r"([^\s()]+) \((\d[^\s()-]*)(?:-[^\s()]+)?\)")  # a platform may follow the version


class _Row(NamedTuple):
    line: int
    indent: int
    text: str

    @property
    def name(self) -> str:
        return self.text.partition(" ")[0].rstrip("!")


def read(document: LockfileDocument) -> Graph:
    sections = _sections(document)
    if all(head.text != "DEPENDENCIES" for head, _ in sections):  # it follows the last source
        raise document.error_for_missing("DEPENDENCIES section")
    graph = Graph()
    gemfile = "gems.rb" if posixpath.basename(document.path) == "gems.locked" else "Gemfile"
    summed = (row.text.rpartition(" ") for head, rows in sections if head.text == "CHECKSUMS" for row in rows)
    checksums = {gem: checksum for gem, _, checksum in summed}
    needs = []
    for head, rows in sections:
        if head.text in _SOURCES:
            needs += _add_source(document, graph, head, rows, checksums)
        elif head.text == "DEPENDENCIES":
            for row in rows:
                graph.require(row.name, "runtime", document.requirement(gemfile, row.name))
        elif any(row.text == "specs:" for row in rows):
            document.report_bad_entry(head.line, f"{quoted(head.text)} is no kind of source that licet knows")
    for need in needs:
        if need.name not in graph and need.name != "bundler":  # Bundler does not lock itself
            document.report_dangling(need.line, need.name)
    return graph


def _sections(document: LockfileDocument) -> list[tuple[_Row, list[_Row]]]:
    sections: list[tuple[_Row, list[_Row]]] = []
    for line, text in enumerate(document.text.split("\n"), 1):
        row = _Row(line, len(text) - len(text.lstrip()), text.strip())
        if not row.text or row.text.startswith("#"):
            continue
        if not row.indent and row.text.isupper():
            sections.append((row, []))
        elif row.indent and sections:
            sections[-1][1].append(row)
        else:
            document.report_bad_entry(line, "the line is neither a section's name nor part of a section")
    return sections


def _add_source(
    document: LockfileDocument, graph: Graph, head: _Row, rows: list[_Row], checksums: dict[str, str]
) -> list[_Row]:
    """Adds the gems of one source, and returns the rows on which they need others."""
    start = next((index for index, row in enumerate(rows) if row.text == "specs:"), None)
    if start is None:
        document.report_bad_entry(head.line, "the source has no `specs:`")
        return []
    origin = _origin(document, head, rows[:start])
    gems: list[tuple[_Row, list[_Row]]] = []
    for row in rows[start + 1 :]:
        # A gem has a bare version. What it needs is indented further, and has none or a range.
        if gems and row.indent > gems[-1][0].indent and not _SPEC.fullmatch(row.text):
            gems[-1][1].append(row)
        else:
            gems.append((row, []))
    for row, needs in gems:
        if not (spec := _SPEC.fullmatch(row.text)):
            document.report_bad_entry(row.line, "the line is not `name (version)`")
        elif head.text == "PATH":
            graph.add_own(spec[1])
            for need in needs:
                graph.require(need.name, "runtime")
        else:
            entry = LockEntry(spec[1], spec[2], row.line, origin, needs=[need.name for need in needs])
            # A platform's gem has a checksum of its own, which says nothing about the others.
            entry.checksum = checksums.get(f"{entry.name} ({entry.version})", "")
            graph.add(entry, entry.name)
    return [need for _, needs in gems for need in needs]


def _origin(document: LockfileDocument, head: _Row, options: list[_Row]) -> Origin:
    remotes, revisions = (
        [row.text.removeprefix(key).strip() for row in options if row.text.startswith(key)]
        for key in ("remote:", "revision:")
    )
    if not remotes:
        return DEFAULT_REGISTRY
    if head.text == "GIT":
        return origins.git(remotes[0], revisions[0] if revisions else "")
    if len(remotes) > 1:
        message = "the lockfile does not tell each gem's remote, so licet takes the first; give each a `source` block"
        document.report(Diagnostic("ambiguous-source", "warning", message, Location(document.path, head.line)))
    return origins.registry(remotes[0].rstrip("/")) if head.text == "GEM" else origins.archive(remotes[0])
