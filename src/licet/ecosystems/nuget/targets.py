"""Builds the graph from what NuGet resolved for each target, whichever file records that."""

from collections.abc import Sequence

from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.ecosystems.common.listed_platforms import only_for
from licet.ecosystems.nuget.project_file import ProjectFile
from licet.model.diagnostics import Location
from licet.model.packages import Requirement, Scope
from licet.model.shipping import Condition, Platform
from licet.model.tuples import NamedTuple

# Referring to it makes a project a test project: it sets `IsTestProject`, and supplies the entry point.
_TEST_SDK = "microsoft.net.test.sdk"
_SYSTEMS = {"linux": "linux", "linux-musl": "linux", "osx": "darwin", "win": "windows"}
_PROCESSORS = ("x64", "x86", "arm64", "arm")


class Library(NamedTuple):
    """A package in one target, or a project of the user's own."""

    name: str
    version: str | None  # None for a project
    line: int | None
    needs: list[str]
    content_hash: str = ""
    direct_scope: Scope | None = None  # if the project refers to it


class Target(NamedTuple):
    """A framework such as `net8.0`, or what a runtime adds to it: `net8.0/linux-x64`."""

    name: str
    libraries: list[Library]


def graph_of(document: LockfileDocument, targets: Sequence[Target], project_file: ProjectFile) -> Graph:
    """Returns the graph of all targets. All that a test project needs is dev."""
    graph = Graph(project_file.project)
    libraries = [library for target in targets for library in target.libraries]
    is_test = project_file.is_test or any(each.direct_scope and each.name.lower() == _TEST_SDK for each in libraries)

    for target in targets:
        framework, _, runtime = target.name.partition("/")
        condition = _runtime_condition(document, runtime)
        for library in target.libraries:
            key = f"{framework} {library.name.lower()}"
            # A name with no entry is no fault: NuGet prunes the packages that the framework provides.
            needs = [f"{framework} {name.lower()}" for name in library.needs]
            scope = library.direct_scope
            if library.version is None:
                scope = "runtime"
                graph.add_own(key)
                for needed in needs:
                    graph.require(needed, "runtime", by=key)
            else:
                entry = LockEntry(library.name, library.version, library.line, needs=needs)
                entry.checksum = library.content_hash
                entry.condition = condition
                if is_test:
                    entry.scope = "dev"
                graph.add(entry, key)
            if scope:
                graph.require(key, scope, _requirement(project_file, library.name))

    locked = {library.name.lower() for library in libraries}
    for name, reference in project_file.references.items():
        if name not in locked and not reference.is_conditional and project_file.path:
            document.report_outdated(Location(project_file.path, reference.line), reference.name)
    return graph


def _requirement(project_file: ProjectFile, name: str) -> Requirement | None:
    reference = project_file.references.get(name.lower())
    if reference is None or project_file.path is None:
        return None
    return Requirement(project_file.path, reference.name)


def _runtime_condition(document: LockfileDocument, runtime: str) -> Condition | None:
    """A restore fetches the packages of every runtime, so only `[ships]` rules one out."""
    system, _, processor = runtime.rpartition("-")
    if system not in _SYSTEMS or processor not in _PROCESSORS:
        return None
    condition = only_for({runtime: Platform(_SYSTEMS[system], processor)}, document.targets)
    if condition is None or condition.ships:
        return None
    return condition._replace(holds_here=True)
