"""Reads the project's own pyproject.toml: its name, its license and its direct dependencies."""

from collections.abc import Iterable, Iterator

from licet.ecosystems.common.document import LockfileDocument, Manifest
from licet.ecosystems.common.graph import Graph, OwnProject
from licet.ecosystems.pypi.claims import python_claims
from licet.ecosystems.pypi.requirements import PythonRequirement, parse_requirements, requirements_in_table
from licet.model.diagnostics import Location
from licet.model.licenses import Claim, Declaration
from licet.model.packages import Requirement, Scope
from licet.model.purl import python_name
from licet.parsing import toml_places
from licet.parsing.documents import parse_toml
from licet.parsing.values import Table, items, string, strings, table

_PROJECT_TABLE = ("project",)
_POETRY_TABLE = ("tool", "poetry")


def read_pyproject(document: LockfileDocument) -> Manifest | None:
    """Returns the pyproject.toml beside a lockfile, or None if it is missing or broken."""
    return document.manifest("pyproject.toml", parse_toml)


def own_project(manifest: Manifest | None) -> OwnProject:
    """Returns the name and license that a pyproject.toml declares."""
    if manifest is None:
        return OwnProject()
    project = table(manifest.data, *_PROJECT_TABLE)
    poetry = table(manifest.data, *_POETRY_TABLE)
    name = string(project.get("name") or poetry.get("name"))
    return OwnProject(name or None, _own_license(manifest, project, poetry))


def _own_license(manifest: Manifest, project: Table, poetry: Table) -> Declaration:
    table_path: tuple[str, ...] = _PROJECT_TABLE
    if poetry and "license" not in project:
        table_path = _POETRY_TABLE
    license_field = table(manifest.data, *table_path).get("license")
    classifiers = items(project.get("classifiers") or poetry.get("classifiers"))

    if isinstance(license_field, dict):
        claims = python_claims(None, license_field.get("text"), classifiers)
        license_file = string(license_field.get("file"))
        if license_file and not claims:
            claims = (Claim("file", license_file),)
    elif isinstance(license_field, str) and table_path == _PROJECT_TABLE:
        # Under [project], a string is an SPDX expression (PEP 639). Under [tool.poetry] it is free text.
        claims = python_claims(license_field, None)
    else:
        claims = python_claims(None, license_field, classifiers)

    line = None
    if claims and license_field:
        line = toml_places.line_of(manifest.text, *table_path, "license")
    elif claims:
        line = toml_places.line_of(manifest.text, *table_path, "classifiers")
    return Declaration(claims, "manifest", Location(manifest.path, line))


def dependency_groups(pyproject: Table) -> dict[str, list[str]]:
    """Returns the requirement strings of each dependency group (PEP 735, or PDM's own), by normalized name."""
    groups: dict[str, list[str]] = {}
    for section in (table(pyproject, "dependency-groups"), table(pyproject, "tool", "pdm", "dev-dependencies")):
        for name, requirements in section.items():
            groups.setdefault(python_name(name), []).extend(strings(requirements))
    return groups


def add_direct_dependencies(graph: Graph, manifest: Manifest | None) -> None:
    """Records each requirement of a pyproject.toml in the graph as a direct dependency."""
    if manifest is None:
        return
    for requirement, scope in _scoped_requirements(manifest.data):
        for key in requirement.keys:
            graph.require(key, scope, Requirement(manifest.path, requirement.name))


def report_unlocked(
    document: LockfileDocument, graph: Graph, manifest: Manifest | None, *, include_groups: bool
) -> None:
    """Warns of each requirement of a pyproject.toml that is missing from the graph.

    `include_groups` is for a lockfile that always holds every extra and group. Without it, only the project's
    `dependencies` are expected.
    """
    if manifest is None:
        return
    if include_groups:
        requirements = [requirement for requirement, _ in _scoped_requirements(manifest.data)]
    else:
        requirements = parse_requirements(table(manifest.data, *_PROJECT_TABLE).get("dependencies"))

    project_name = python_name(graph.project.name or "")
    for requirement in requirements:
        if requirement.is_conditional or requirement.name == project_name:
            continue
        if requirement.name not in graph:
            document.report_outdated(Location(manifest.path), requirement.name)


def _scoped_requirements(pyproject: Table) -> Iterator[tuple[PythonRequirement, Scope]]:
    for group, requirements in _requirements_by_group(pyproject):
        scope: Scope = "dev"
        if group == "main":
            scope = "runtime"
        for requirement in requirements:
            yield requirement, scope


def _requirements_by_group(pyproject: Table) -> Iterator[tuple[str, Iterable[PythonRequirement]]]:
    """Yields each list of requirements with its group. What ships, extras included, is in Poetry's `main`."""
    project = table(pyproject, *_PROJECT_TABLE)
    yield "main", parse_requirements(project.get("dependencies"))
    for texts in table(project, "optional-dependencies").values():
        yield "main", parse_requirements(texts)
    for group, texts in dependency_groups(pyproject).items():
        yield group, parse_requirements(texts)

    poetry = table(pyproject, *_POETRY_TABLE)
    yield "main", requirements_in_table(poetry.get("dependencies"))
    yield "dev", requirements_in_table(poetry.get("dev-dependencies"))
    for group, definition in table(poetry, "group").items():
        yield group, requirements_in_table(table(definition, "dependencies"))
