"""project.assets.json, which every restore writes into a project's `obj` folder."""

from licet.ecosystems.common import json_lockfile
from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.ecosystems.common.graph import Graph, OwnProject
from licet.ecosystems.nuget.project_file import NO_PROJECT_FILE, ProjectFile, parse_project_file, scope_of
from licet.ecosystems.nuget.targets import Library, Target, graph_of
from licet.model.packages import Scope
from licet.parsing.json_lines import Object, line_of
from licet.parsing.values import string, string_at, table

_ASSETS = "obj/project.assets.json"
_LEVELS_WITH_LINES = 3  # down to the libraries of a target


def read(document: LockfileDocument) -> Graph:
    """Returns the graph of an assets file that stands alone."""
    assets = _load(document)
    name = string_at(assets, "project", "restore", "projectName")
    project = OwnProject(name, version=string_at(assets, "project", "version"))
    return graph_of(document, _targets(document, assets), NO_PROJECT_FILE._replace(project=project))


def read_for_project(document: LockfileDocument) -> Graph:
    """Returns the graph of a project file, from its last restore. Each package is on the line that leads to it."""
    project_file = parse_project_file(document.text, document.path)
    path = document.beside(_ASSETS)
    text = document.tree.read_text(path)
    if text is None:
        raise document.error(f"the project has no {_ASSETS}", hint="run `dotnet restore --use-lock-file`")
    restored = LockfileDocument(document.tree, path, text, document.targets)
    targets = _targets(restored, _load(restored))

    lines = _lines_leading_to(targets, project_file)
    for target in targets:
        target.libraries[:] = [each._replace(line=lines.get(each.name.lower(), 1)) for each in target.libraries]
    graph = graph_of(restored, targets, project_file)
    document.diagnostics += restored.diagnostics
    graph.versions_from = "the last restore"
    return graph


def _lines_leading_to(targets: list[Target], project_file: ProjectFile) -> dict[str, int]:
    """Returns the line of the reference that leads to each package, by its name in lower case."""
    needs = {library.name.lower(): library.needs for target in targets for library in target.libraries}
    lines = {name: reference.line for name, reference in project_file.references.items()}
    queue = list(lines)
    for name in queue:  # the queue grows on the way
        for needed in map(str.lower, needs.get(name, ())):
            if needed not in lines:
                lines[needed] = lines[name]
                queue.append(needed)
    return lines


def _load(document: LockfileDocument) -> Object:
    assets = json_lockfile.load(document, _LEVELS_WITH_LINES)
    json_lockfile.version_of(document, assets, "version", (3, 4))
    if not table(assets, "targets"):
        raise document.error("the restore that wrote the file resolved nothing", hint="run `dotnet restore` again")
    return assets


def _targets(document: LockfileDocument, assets: Object) -> list[Target]:
    direct = _direct_scopes(assets)
    sections = json_lockfile.section(document, assets, "targets")
    targets = []
    for target_name in sections:
        section = json_lockfile.section(document, sections, target_name)
        libraries = []
        for key in section:
            name, _, version = key.partition("/")
            line = line_of(section, key)
            needs = list(table(section, key, "dependencies"))
            if table(section, key).get("type") == "project":
                libraries.append(Library(name, None, line, needs))
            elif version:
                content_hash = string_at(assets, "libraries", key, "sha512") or ""
                libraries.append(Library(name, version, line, needs, content_hash, direct.get(name.lower())))
            else:
                document.report_bad_entry(line, f"{quoted(key)} is not of the form `name/version`")
        targets.append(Target(target_name, libraries))
    return targets


def _direct_scopes(assets: Object) -> dict[str, Scope]:
    """Returns the scope of each package that the project refers to, by its name in lower case."""
    scopes: dict[str, Scope] = {}
    for framework in table(assets, "project", "frameworks").values():
        for name, reference in table(framework, "dependencies").items():
            fields = table(reference)
            if scopes.get(name.lower()) != "runtime":
                scopes[name.lower()] = scope_of(string(fields.get("suppressParent")), string(fields.get("include")))
    return scopes
