"""The saved output of `gradle dependencies`: for each project, a tree of each configuration.

runtimeClasspath - Runtime classpath of source set 'main'.
+--- org.example:web:1.0
|    \\--- org.example:http:1.0 -> 2.0
\\--- project :core
"""

import re

from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.ecosystems.common.graph import Graph, LockEntry, OwnProject
from licet.ecosystems.maven.gradle_lockfile import configuration_scope
from licet.model.diagnostics import Location
from licet.model.tuples import NamedTuple

_COLOR = r"\x1b\[[0-9;]*[A-Za-z]"  # what `--console=rich` adds
# `Root project 'shop'`, `Project ':app' - The application`, or without quotes before Gradle 6.8
_PROJECT = r"(?:Root project(?: '(?P<name>[^']*)')?|Project '?(?P<path>:[^' ]*)'?)(?: - .*)?"
_CONFIGURATION = r"(?P<name>[\w.-]+)(?: \W .*| \(n\))?"  # compileClasspath - Compile classpath for source set 'main'.
_BRANCH = r"(?P<indent>[| \t]*)[+\\]--- (?P<text>.*)"  # |    +--- org.example:web:1.0 (*)
_MARKS = ("(*)", "(c)", "(n)", "FAILED")  # listed before; only a constraint; not resolved; could not be resolved
_EXACT_VERSION = r"(?!latest\.)[\w.+~-]*\w"  # 1.0-rc1; not `1.+`, `[1,2)` or `latest.release`
_LAST_LINES = ("BUILD SUCCESSFUL", "A web-based, searchable dependency report", "(*) - ", "(c) - ", "(n) - ")
_RESOLVE_IT = "make Gradle resolve it, and save the output again"
_SAVE_AGAIN = "run `gradle dependencies` again, and save all its output"


class _Branch(NamedTuple):
    """One line of a tree."""

    line: int
    name: str | None  # `group:artifact`; None for a project of the build
    version: str  # empty unless it is exact
    marks: set[str]


def recognizes(text: str) -> bool:
    """Returns whether a text is the output of `gradle dependencies`, or a tree from it."""
    if text.lstrip().startswith(("{", "<")):
        return False
    text = _plain(text)
    has_heading = re.search(rf"(?m)^-----+ *\n{_PROJECT} *$", text)
    return bool(has_heading or re.search(r"(?m)^[+\\]--- (?:project |[\w.-]+:[\w.-]+)", text))


def read(document: LockfileDocument) -> Graph:
    """The graph of the resolved trees. What Gradle did not resolve leaves the file unchecked."""
    reader = _Reader(document)
    for number, line in enumerate(_plain(document.text).split("\n"), 1):
        reader.read_line(number, line.rstrip())
    return reader.finish()


def _plain(text: str) -> str:
    """A report that was copied from a web page may have no-break spaces."""
    return re.sub(_COLOR, "", text).replace("\xa0", " ")


def _parse_branch(line: int, text: str) -> _Branch | None:
    """Reads `a:b:1`, `a:b:1 -> 2`, `a:b -> 2`, `a:b:{strictly 1} -> 1`, `a:b:1 -> c:d:2` or `a:b:1 -> project :b`."""
    words = text.split()
    marks = set()
    while words and words[-1] in _MARKS:
        marks.add(words.pop())
    requested, _, selected = " ".join(words).partition(" -> ")
    if (selected or requested).startswith(("project ", "root project ")):
        return _Branch(line, None, "", marks)
    parts = requested.split(":", 2)
    if selected.count(":") >= 2:
        parts = selected.split(":", 2)
    elif selected:
        parts = [*parts[:2], selected]
    if len(parts) < 2 or not parts[0] or not parts[1]:
        if "(n)" in marks:  # `unspecified (n)` stands for files, and `core (n)` for a project
            return _Branch(line, None, "", marks)
        return None
    version = "".join(parts[2:]).removeprefix("{strictly ").removesuffix("}").partition(":")[0]
    if not re.fullmatch(_EXACT_VERSION, version):
        version = ""
    return _Branch(line, f"{parts[0]}:{parts[1]}", version, marks)


class _Reader:
    """Builds the graph line by line."""

    def __init__(self, document: LockfileDocument) -> None:
        self._document = document
        self._graph = Graph()
        self._project = ""  # its path, such as `:app`; empty for the root
        self._members: dict[str, str] = {}  # the key of each project, by its path
        self._configuration = ""
        self._entries: dict[str, LockEntry] = {}  # by key, which is for one configuration of one project
        self._ancestors: list[tuple[int, LockEntry | None]] = []  # each with its indentation; None for a project
        self._resolved: set[tuple[str, str | None]] = set()  # each project with each name in its resolved trees
        self._declared: list[tuple[str, str, _Branch]] = []  # each `(n)` line, after its project and configuration
        self._is_complete = False

    def read_line(self, number: int, line: str) -> None:
        branch = re.fullmatch(_BRANCH, line)
        project = re.fullmatch(_PROJECT, line)
        configuration = re.fullmatch(_CONFIGURATION, line)
        if branch:
            self._is_complete = False
            self._read_branch(number, len(branch["indent"]), branch["text"])
        elif project:
            self._is_complete = False
            self._project = (project["path"] or "").rstrip(":")
            self._configuration = ""
            if project["name"]:
                self._graph.project = OwnProject(project["name"])
        elif line.startswith(_LAST_LINES):
            self._is_complete = True
        elif line.startswith("BUILD FAILED"):
            self._report(number, "Gradle's run failed")
        elif configuration:
            self._configuration = configuration["name"]
            self._ancestors = []
        elif line.lstrip().startswith(("|", "+--", "\\--")):
            self._report(number, "the line is no branch of Gradle's tree")
        elif not line:  # A tree under a heading that is not understood must not get the scope of the one before.
            self._configuration = ""

    def finish(self) -> Graph:
        for project, configuration, branch in self._declared:
            if (project, branch.name) not in self._resolved:
                self._project = project
                self._configuration = configuration
                hint = "list a configuration that Gradle can resolve, such as runtimeClasspath"
                self._report(branch.line, f"{quoted(branch.name)} is declared, but is in no resolved tree", hint)
                self._add(branch, parent=None)
        if not self._is_complete:
            self._report(None, "Gradle's closing lines are missing, so the file may be cut off")
        return self._graph

    def _read_branch(self, number: int, indentation: int, text: str) -> None:
        while self._ancestors and self._ancestors[-1][0] >= indentation:
            self._ancestors.pop()
        parent = None
        if self._ancestors:
            _, parent = self._ancestors[-1]
        branch = _parse_branch(number, text)
        entry = None
        if branch is None:
            self._report(number, f"{quoted(text)} is not `group:artifact:version`")
        elif not branch.name and "FAILED" in branch.marks:
            self._report(number, f"Gradle could not resolve {quoted(text)}", _RESOLVE_IT)
        elif branch.name and "(c)" not in branch.marks:
            if "(n)" in branch.marks:
                self._declared.append((self._project, self._configuration, branch))
            else:
                self._resolved.add((self._project, branch.name))
                entry = self._add(branch, parent)
                if "FAILED" in branch.marks or entry is None:
                    self._report(number, f"Gradle could not resolve {quoted(branch.name)}", _RESOLVE_IT)
        self._ancestors.append((indentation, entry))

    def _add(self, branch: _Branch, parent: LockEntry | None) -> LockEntry | None:
        """Adds a line's artifact, if its version is known. What another project of the build needs is direct."""
        if not branch.name or not branch.version:
            return None
        key = f"{self._project} {self._configuration} {branch.name} {branch.version}"
        if key not in self._entries:
            self._entries[key] = LockEntry(branch.name, branch.version, branch.line)
            self._graph.add(self._entries[key], key)
        if parent:
            parent.needs.append(key)
        else:
            self._graph.require(key, configuration_scope(self._configuration), by=self._member())
        return self._entries[key]

    def _member(self) -> str | None:
        """The key of the project that is being read, unless it is the root. Its folder is taken to follow its path."""
        if self._project and self._project not in self._members:
            folder = self._project.strip(":").replace(":", "/")
            if not self._document.tree.entries(self._document.beside(folder)):
                return None
            self._members[self._project] = self._graph.add_member(folder, OwnProject(self._project))
        return self._members.get(self._project)

    def _report(self, line: int | None, cause: str, hint: str = _SAVE_AGAIN) -> None:
        self._document.report_unchecked(Location(self._document.path, line), cause, hint)
