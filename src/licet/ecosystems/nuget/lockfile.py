"""packages.lock.json, versions 1 to 3."""

from licet.ecosystems.common import json_lockfile
from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.ecosystems.common.graph import Graph
from licet.ecosystems.nuget.project_file import ProjectFile, project_file_beside
from licet.ecosystems.nuget.targets import Library, Target, graph_of
from licet.model.packages import Scope
from licet.parsing.json_lines import Object, line_of
from licet.parsing.values import string, table

_LEVELS_WITH_LINES = 4  # down to the ids of a target, which in version 3 are below its `dependencies`


def read(document: LockfileDocument) -> Graph:
    """Returns the graph of a lockfile's packages. Those of type `Project` are the user's own."""
    lock = json_lockfile.load(document, _LEVELS_WITH_LINES)
    version = json_lockfile.version_of(document, lock, "version", (1, 2, 3))
    sections = {}
    if version == 3 and "dependencies" not in lock:
        for name in lock:
            if name != "version":
                target = json_lockfile.section(document, lock, name)
                sections[name] = json_lockfile.section(document, target, "dependencies")
    else:
        frameworks = json_lockfile.section(document, lock, "dependencies")
        for name in frameworks:
            sections[name] = json_lockfile.section(document, frameworks, name)
    if not sections:
        raise document.error_for_missing("target framework")

    project_file = project_file_beside(document)
    targets = [Target(name, _libraries(document, section, project_file)) for name, section in sections.items()]
    return graph_of(document, targets, project_file)


def _libraries(document: LockfileDocument, section: Object, project_file: ProjectFile) -> list[Library]:
    libraries = []
    for name in section:
        fields = table(section, name)
        line = line_of(section, name)
        kind = string(fields.get("type")).lower()
        needs = list(table(fields, "dependencies"))
        version = string(fields.get("resolved"))
        if kind == "project" and not version:
            libraries.append(Library(name, None, line, needs))
            continue
        if not version:
            document.report_bad_entry(line, f"{quoted(name)} has no resolved version")
            continue
        scope: Scope | None = None
        if kind == "direct":
            scope = "runtime"
            if name.lower() in project_file.references:
                scope = project_file.references[name.lower()].scope
        libraries.append(Library(name, version, line, needs, string(fields.get("contentHash")), scope))
    return libraries
