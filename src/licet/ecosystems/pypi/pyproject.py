"""What Python's lockfiles have in common: pyproject.toml, requirement strings and extras."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from licet.ecosystems.common import origins
from licet.ecosystems.common.document import LockfileDocument, Manifest
from licet.ecosystems.common.graph import Graph, OwnProject
from licet.ecosystems.pypi.claims import python_claims
from licet.model.diagnostics import Location
from licet.model.licenses import Claim, Declaration
from licet.model.packages import Origin, Requirement, Scope
from licet.model.purl import python_name
from licet.parsing import toml_places
from licet.parsing.documents import parse_toml
from licet.parsing.values import Table, items, string, strings, table, tables


class PythonRequirement(NamedTuple):
    """A requirement. A conditional one may rightly be missing from the lockfile."""

    name: str
    extras: list[str]
    is_conditional: bool

    @property
    def keys(self) -> list[str]:
        return keys_for(self.name, self.extras)


def keys_for(key: str, extras: Iterable[str]) -> list[str]:
    """The keys of a package and of some of its extras."""
    return [key, *(extra_key(key, extra) for extra in extras)]


def extra_key(key: str, extra: str) -> str:
    return f"{key}[{python_name(extra.strip())}]"


def parse_requirement(text: str) -> PythonRequirement:
    """From PEP 508, or from PDM's `-e URL#egg=name`."""
    if text.startswith("-e "):
        text = text.partition("#egg=")[2] or text[3:]
    head = re.match(r"\s*([\w.-]*)\s*(?:\[([^]]*)\])?", text)
    assert head  # every part of the pattern is optional
    return PythonRequirement(
        python_name(head[1]), head[2].split(",") if head[2] else [], ";" in text or head[1] == "file"
    )


def tabled_requirements(section: object) -> Iterator[PythonRequirement]:
    """From a table of Poetry's or Pipenv's, in which a name has a version, a table, or a list of tables."""
    for name, value in table(section).items():
        details = tables(value) or [table(value)]
        extras = [extra for detail in details for extra in strings(detail.get("extras"))]
        is_conditional = any(detail.keys() & {"markers", "python", "platform"} for detail in details)
        if name != "python":
            yield PythonRequirement(python_name(name), extras, is_conditional)


def direct_origin(record: Table) -> Origin | None:
    """The repository, URL or path that an entry of PDM's or Pipenv's names in place of an index."""
    subdirectory = string(record.get("subdirectory"))
    for system in ("git", "hg", "svn", "bzr"):
        if system in record:
            revision = string(record.get("revision") or record.get("ref"))
            return origins.git(string(record[system]), revision, subdirectory)
    address = string(record.get("url") or record.get("file") or record.get("path"))
    return origins.archive(address.removeprefix("file:///${PROJECT_ROOT}/"), subdirectory) if address else None


def read_pyproject(document: LockfileDocument) -> Manifest | None:
    return document.manifest("pyproject.toml", parse_toml)


def project_of(manifest: Manifest | None) -> OwnProject:
    if manifest is None:
        return OwnProject()
    project, poetry = table(manifest.data, "project"), table(manifest.data, "tool", "poetry")
    place = ("project",) if "license" in project or not poetry else ("tool", "poetry")
    stated = table(manifest.data, *place).get("license")
    classifiers = items(project.get("classifiers") or poetry.get("classifiers"))
    if place == ("project",) and isinstance(stated, str):
        claims = python_claims(stated, None)
    else:
        claims = python_claims(None, table(stated).get("text", stated), classifiers)
    if not claims and (file := string(table(stated).get("file"))):
        claims = (Claim("file", file),)
    line = toml_places.line_of(manifest.text, *place, "license" if stated else "classifiers") if claims else None
    name = string(project.get("name") or poetry.get("name"))
    return OwnProject(name or None, Declaration(claims, "manifest", Location(manifest.path, line)))


def dev_groups(pyproject: Table) -> dict[str, list[str]]:
    """The requirement strings of each dependency group."""
    groups: dict[str, list[str]] = {}
    for section in (table(pyproject, "dependency-groups"), table(pyproject, "tool", "pdm", "dev-dependencies")):
        for name, requirements in section.items():
            groups.setdefault(python_name(name), []).extend(strings(requirements))
    return groups


def _requirements(pyproject: Table) -> Iterator[tuple[PythonRequirement, Scope]]:
    project, poetry = table(pyproject, "project"), table(pyproject, "tool", "poetry")
    for texts in (project.get("dependencies"), *table(project, "optional-dependencies").values()):
        yield from ((parse_requirement(text), "runtime") for text in strings(texts))
    for group, texts in dev_groups(pyproject).items():
        yield from ((parse_requirement(text), "runtime" if group == "main" else "dev") for text in texts)
    sections = [("main", poetry.get("dependencies")), ("dev", poetry.get("dev-dependencies"))]
    sections += [(group, table(detail, "dependencies")) for group, detail in table(poetry, "group").items()]
    for group, section in sections:
        yield from ((wanted, "runtime" if group == "main" else "dev") for wanted in tabled_requirements(section))


def require_from(graph: Graph, manifest: Manifest | None) -> None:
    """Makes direct dependencies of what the project asks for."""
    if manifest:
        for wanted, scope in _requirements(manifest.data):
            for key in wanted.keys:
                graph.require(key, scope, Requirement(manifest.path, wanted.name))


def report_unlocked(document: LockfileDocument, graph: Graph, manifest: Manifest | None, *, groups_too: bool) -> None:
    """Warns of each requirement that was added to the manifest after the lockfile was written."""
    if manifest is None:
        return
    if groups_too:
        requirements = [wanted for wanted, _ in _requirements(manifest.data)]
    else:
        requirements = list(map(parse_requirement, strings(table(manifest.data, "project").get("dependencies"))))
    own_name = python_name(graph.project.name or "")
    for wanted in requirements:
        if not wanted.is_conditional and wanted.name != own_name and wanted.name not in graph:
            document.report_outdated(Location(manifest.path), wanted.name)
