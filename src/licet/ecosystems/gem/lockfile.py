"""Gemfile.lock. It has no groups, so scopes come from the Gemfile beside it.

The file is a list of sections, such as:

    GEM
      remote: https://gems.example.test/
      specs:
        web (1.0.0)
          rack (>= 2)
"""

import posixpath
import re

from licet.ecosystems.common import origins
from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.ecosystems.gem.gemfile import development_gems
from licet.model.diagnostics import Diagnostic, Location
from licet.model.packages import DEFAULT_REGISTRY, Origin, Scope
from licet.model.tuples import NamedTuple

_SOURCE_SECTIONS = ("GEM", "GIT", "PATH", "PLUGIN SOURCE")
# `rack (3.0.0)`, or with a platform `ffi (1.17.0-x86_64-linux)`
_LOCKED_GEM = re.compile(r"(?P<name>[^\s()]+) \((?P<version>\d[^\s()-]*)(?:-[^\s()]+)?\)")


class _Line(NamedTuple):
    number: int
    indent: int
    text: str  # without the indent

    @property
    def gem_name(self) -> str:
        """The name in `rack (>= 2)`, or in `rack!`, which marks a gem with a source of its own."""
        return self.text.partition(" ")[0].rstrip("!")


class _Section(NamedTuple):
    name: str
    line_number: int
    lines: list[_Line]


class _Spec(NamedTuple):
    """A locked gem's line, and the lines of its dependencies below it."""

    line: _Line
    dependencies: list[_Line]


def read(document: LockfileDocument) -> Graph:
    """The graph of a lockfile's gems. Those of a PATH section are the project's own."""
    sections = _sections(document)
    if not any(section.name == "DEPENDENCIES" for section in sections):  # it follows the last source
        raise document.error_for_missing("DEPENDENCIES section")
    gemfile = "Gemfile"
    if posixpath.basename(document.path) == "gems.locked":
        gemfile = "gems.rb"
    checksums = _checksums(sections)
    development = _development_gems(document, gemfile)

    graph = Graph()
    dependencies = []
    for section in sections:
        if section.name in _SOURCE_SECTIONS:
            for spec in _add_source(document, graph, section, checksums):
                dependencies += spec.dependencies
        elif section.name == "DEPENDENCIES":
            for line in section.lines:
                scope: Scope = "runtime"
                if line.gem_name in development:
                    scope = "dev"
                graph.require(line.gem_name, scope, document.requirement(gemfile, line.gem_name))
        elif _specs_index(section) is not None:
            cause = f"{quoted(section.name)} is no kind of source that licet knows"
            document.report_bad_entry(section.line_number, cause)
    for dependency in dependencies:
        if dependency.gem_name not in graph and dependency.gem_name != "bundler":  # Bundler does not lock itself
            document.report_dangling(dependency.number, dependency.gem_name)
    return graph


def _development_gems(document: LockfileDocument, gemfile: str) -> set[str]:
    def text_of(name: str) -> str:
        manifest = document.manifest(name, lambda text, path: {})
        if manifest is None:
            return ""
        return manifest.text

    text = text_of(gemfile)
    gemspecs = []
    if re.search(r"(?m)^gemspec\b", text):
        gemspecs = [text_of(name) for name in document.tree.entries(document.folder) if name.endswith(".gemspec")]
    return development_gems(text, gemspecs)


def _sections(document: LockfileDocument) -> list[_Section]:
    sections: list[_Section] = []
    for number, raw_line in enumerate(document.text.split("\n"), 1):
        text = raw_line.strip()
        if not text or text.startswith("#"):
            continue
        indent = len(raw_line) - len(raw_line.lstrip())
        if not indent and text.isupper():
            sections.append(_Section(text, number, lines=[]))
        elif indent and sections:
            sections[-1].lines.append(_Line(number, indent, text))
        else:
            document.report_bad_entry(number, "the line is neither a section's name nor part of a section")
    return sections


def _checksums(sections: list[_Section]) -> dict[str, str]:
    """From lines such as `rack (3.0.0) sha256=0a1b`, each checksum by what precedes it."""
    checksums = {}
    for section in sections:
        if section.name == "CHECKSUMS":
            for line in section.lines:
                gem, _, checksum = line.text.rpartition(" ")
                checksums[gem] = checksum
    return checksums


def _specs_index(section: _Section) -> int | None:
    """The index of the line `specs:`, which parts a source's options from its gems."""
    for index, line in enumerate(section.lines):
        if line.text == "specs:":
            return index
    return None


def _add_source(document: LockfileDocument, graph: Graph, section: _Section, checksums: dict[str, str]) -> list[_Spec]:
    """Adds the gems of one source to the graph, and returns their lines."""
    index = _specs_index(section)
    if index is None:
        document.report_bad_entry(section.line_number, "the source has no `specs:`")
        return []
    origin = _origin(document, section, options=section.lines[:index])
    specs = _specs(section.lines[index + 1 :])
    for spec in specs:
        gem = _LOCKED_GEM.fullmatch(spec.line.text)
        if gem is None:
            document.report_bad_entry(spec.line.number, "the line is not `name (version)`")
            continue
        name, version = gem["name"], gem["version"]
        needs = [dependency.gem_name for dependency in spec.dependencies]
        if section.name == "PATH":
            graph.add_own(name)
            for needed in needs:
                graph.require(needed, "runtime", by=name)
        else:
            # A platform's gem has a checksum of its own, which says nothing about the others.
            checksum = checksums.get(f"{name} ({version})", "")
            graph.add(LockEntry(name, version, spec.line.number, origin, needs=needs, checksum=checksum), name)
    return specs


def _specs(lines: list[_Line]) -> list[_Spec]:
    specs: list[_Spec] = []
    for line in lines:
        # A gem has a bare version. Its dependencies are indented further, and have no version or a range.
        if specs and line.indent > specs[-1].line.indent and not _LOCKED_GEM.fullmatch(line.text):
            specs[-1].dependencies.append(line)
        else:
            specs.append(_Spec(line, dependencies=[]))
    return specs


def _origin(document: LockfileDocument, section: _Section, options: list[_Line]) -> Origin:
    remotes = _values(options, "remote:")
    if not remotes:
        return DEFAULT_REGISTRY
    if section.name == "GIT":
        revisions = _values(options, "revision:") or [""]
        return origins.git(remotes[0], revisions[0])
    if len(remotes) > 1:
        message = "the lockfile does not tell each gem's remote, so licet takes the first; give each a `source` block"
        location = Location(document.path, section.line_number)
        document.report(Diagnostic("ambiguous-source", "warning", message, location))
    if section.name == "GEM":
        return origins.registry(remotes[0].rstrip("/"))
    return origins.archive(remotes[0])


def _values(options: list[_Line], key: str) -> list[str]:
    return [line.text.removeprefix(key).strip() for line in options if line.text.startswith(key)]
