"""Reads the project's own pyproject.toml: its name, its license and its direct dependencies."""

from collections.abc import Callable, Iterable, Iterator
from typing import Literal

from licet.ecosystems.common.document import LockfileDocument, Manifest
from licet.ecosystems.common.graph import Graph, OwnProject
from licet.ecosystems.pypi.builds import Builds
from licet.ecosystems.pypi.claims import python_claims
from licet.ecosystems.pypi.requirements import (
    PythonRequirement,
    constraint_tables,
    extra_key,
    parse_requirements,
    requirements_in_table,
)
from licet.model.diagnostics import Location
from licet.model.licenses import Claim, Declaration
from licet.model.packages import Requirement
from licet.model.purl import python_name
from licet.model.shipping import Condition
from licet.model.tuples import NamedTuple
from licet.parsing import toml_places
from licet.parsing.documents import parse_toml
from licet.parsing.values import Table, items, string, strings, table

_PROJECT_TABLE = ("project",)
_POETRY_TABLE = ("tool", "poetry")

_TableReader = Callable[[object], Iterable[PythonRequirement]]


class RequirementList(NamedTuple):
    """What a project asks for: always, for one of its extras, or in one of its dependency groups."""

    kind: Literal["main", "extra", "group"]
    name: str  # of the extra or group
    requirements: list[PythonRequirement]


def read_pyproject(document: LockfileDocument) -> Manifest | None:
    """Returns the pyproject.toml beside a lockfile, or None if it is missing or broken."""
    return document.manifest("pyproject.toml", parse_toml)


def own_project(manifest: Manifest | None) -> OwnProject:
    """Returns the name, license and version that a pyproject.toml declares."""
    if manifest is None:
        return OwnProject()
    project = table(manifest.data, *_PROJECT_TABLE)
    poetry = table(manifest.data, *_POETRY_TABLE)
    name = string(project.get("name") or poetry.get("name"))
    version = string(project.get("version") or poetry.get("version"))
    return OwnProject(name or None, _own_license(manifest, project, poetry), version or None)


def allowed_pythons(manifest: Manifest | None) -> str:
    """Returns the range of Python's versions that a pyproject.toml states. It is empty if there is none."""
    if manifest is None:
        return ""
    standard = table(manifest.data, *_PROJECT_TABLE).get("requires-python")
    return string(standard or table(manifest.data, *_POETRY_TABLE, "dependencies").get("python"))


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


def add_direct_dependencies(graph: Graph, manifest: Manifest | None, builds: Builds, extras_command: str) -> None:
    """Records each requirement of a pyproject.toml in the graph. `extras_command` installs the project's extras."""
    if manifest is None:
        return
    project_key = python_name(graph.project.name or "")
    for listed in requirement_lists(manifest.data):
        owner = None
        if listed.kind == "extra":
            condition = builds.extra(listed.name, extras_command)
            owner = add_extra(graph, [project_key], listed.name, condition)
        elif listed.kind == "group":
            condition = None
            if table(manifest.data, *_POETRY_TABLE, "group", listed.name).get("optional"):
                condition = builds.left_out("group", listed.name, "poetry install --all-groups")
            owner = add_group(graph, project_key, listed.name, condition)
        for requirement in listed.requirements:
            condition = builds.condition(requirement.marker)
            asked_in = Requirement(manifest.path, requirement.name)
            for key in requirement.keys:
                graph.require(graph.when(condition, key), "runtime", asked_in, by=owner)


def add_extra(
    graph: Graph, project_keys: list[str], extra: str, condition: Condition | None, *, by: str | None = None
) -> str:
    """Adds an extra of the project, or of its member `by`. Returns the key under which to `require` what it needs.

    Other requirements can ask for the extra by any of the project's keys, as `all = ["shop[plots]"]` does.
    """
    keys = [extra_key(key, extra) for key in project_keys]
    owner = f"extra {keys[-1]}"
    graph.add_own(owner, *keys)
    graph.require(graph.when(condition, owner), "runtime", by=by)
    return owner


def add_group(graph: Graph, project_key: str, group: str, condition: Condition | None, *, by: str | None = None) -> str:
    """As `add_extra`, for a dependency group. What is required under its key is dev."""
    owner = f"group {project_key} {group}"
    graph.add_own(owner)
    graph.require(graph.when(condition, owner), "dev", by=by)
    return owner


def report_unlocked(
    document: LockfileDocument,
    graph: Graph,
    manifest: Manifest | None,
    expected: Literal["main", "standard", "all"],
) -> None:
    """Warns of each requirement of a pyproject.toml that is missing from the graph.

    The lockfile is `expected` to hold the project's `dependencies`, or those with its extras and groups, or those
    with all that is in a tool's own tables too.
    """
    if manifest is None:
        return
    data = manifest.data
    if expected != "all":
        data = {key: value for key, value in data.items() if key != "tool"}
    project_name = python_name(graph.project.name or "")
    for listed in requirement_lists(data):
        if expected == "main" and listed.kind != "main":
            continue
        for requirement in listed.requirements:
            if not requirement.is_conditional and requirement.name != project_name and requirement.name not in graph:
                document.report_outdated(Location(manifest.path), requirement.name)


def requirement_lists(pyproject: Table, read_table: _TableReader = requirements_in_table) -> Iterator[RequirementList]:
    """Yields each list of requirements in a pyproject.toml. `read_table` reads one of Poetry's tables."""
    project = table(pyproject, *_PROJECT_TABLE)
    yield RequirementList("main", "", parse_requirements(project.get("dependencies")))
    for extra, texts in table(project, "optional-dependencies").items():
        yield RequirementList("extra", extra, parse_requirements(texts))
    for group, texts in dependency_groups(pyproject).items():
        yield _group(group, parse_requirements(texts))

    poetry = table(pyproject, *_POETRY_TABLE)
    yield from _poetry_dependencies(poetry, read_table)
    yield _group("dev", read_table(poetry.get("dev-dependencies")))
    for group, definition in table(poetry, "group").items():
        yield _group(group, read_table(table(definition, "dependencies")))


def _group(name: str, requirements: Iterable[PythonRequirement]) -> RequirementList:
    if name == "main":  # Poetry's name for what ships
        return RequirementList("main", "", list(requirements))
    return RequirementList("group", name, list(requirements))


def _poetry_dependencies(poetry: Table, read_table: _TableReader) -> Iterator[RequirementList]:
    """Poetry lists what its extras need among the dependencies, as `optional`."""
    dependencies = table(poetry, "dependencies")
    by_name = {python_name(name): {name: value} for name, value in dependencies.items()}
    in_extras = set()
    for extra, texts in table(poetry, "extras").items():
        names = [requirement.name for requirement in parse_requirements(texts)]
        in_extras.update(names)
        yield RequirementList("extra", extra, [each for name in names for each in read_table(by_name.get(name))])

    always = {}
    for name, value in dependencies.items():
        is_optional = all(constraint.get("optional") for constraint in constraint_tables(value))
        if not is_optional or python_name(name) not in in_extras:
            always[name] = value
    yield RequirementList("main", "", list(read_table(always)))
