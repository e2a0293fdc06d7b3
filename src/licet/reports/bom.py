"""The content of an SBOM, in either format: each package once, what depends on it, and the project's own license."""

import re
from collections.abc import Hashable, Sequence
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import quote

from licet.ecosystems.common.graph import SCOPES
from licet.expressions import NOASSERTION, Node, all_of, equivalent, parse, settle
from licet.expressions.later import Later
from licet.model.packages import Package, Scope
from licet.model.purl import format_purl
from licet.model.results import PackageResult
from licet.reports import messages, statements

_COMMIT_ID = re.compile("[0-9a-f]+")  # 49e1c07, and not a tag such as v1.2


class Source(NamedTuple):
    """One lockfile's share of an SBOM."""

    name: str
    license: Node | None
    later: Later
    results: Sequence[PackageResult]


class BomComponent(NamedTuple):
    """A package in an SBOM. `declared` and `concluded` are None where there is no such statement."""

    package: Package
    purl: str
    declared: Node | None
    concluded: Node | None
    comment: str  # what the expressions cannot say
    later: Later


class BomEdge(NamedTuple):
    """One component depends on another. Both are given by their index in `Bom.components`."""

    dependent: int | None  # None for the project itself
    dependency: int
    scope: Scope


class Bom(NamedTuple):
    """What `cyclonedx.render` and `spdx.render` write out. `name` and `license` are the project's own."""

    name: str
    license: Node | None
    components: list[BomComponent]
    edges: list[BomEdge]


def assemble(sources: Sequence[Source]) -> Bom:
    """Merges lockfiles into one SBOM. A package of several lockfiles is one component, in the widest of its scopes."""
    components: list[BomComponent] = []
    index_by_key: dict[Hashable, int] = {}
    edges: list[BomEdge] = []
    for source in sources:
        indexed_packages = []
        for result in source.results:
            component = _component(result, source.later)
            key = (component.purl, component.declared, component.concluded)
            if key not in index_by_key:
                index_by_key[key] = len(components)
                components.append(component)
            index = index_by_key[key]
            if _is_wider(component.package.scope, components[index].package.scope):
                components[index] = component
            indexed_packages.append((index, result.package))
        edges += _edges(indexed_packages)

    name = ", ".join(dict.fromkeys(source.name for source in sources))
    return Bom(name, _own_license(sources), components, list(dict.fromkeys(edges)))


def _is_wider(scope: Scope, other: Scope) -> bool:
    return SCOPES.index(scope) < SCOPES.index(other)


def _own_license(sources: Sequence[Source]) -> Node | None:
    """The licenses of all the projects together; None if one of them has none."""
    licenses = []
    for source in sources:
        if source.license is None:
            return None
        licenses.append(source.license)
    return all_of(licenses)


def _edges(indexed_packages: Sequence[tuple[int, Package]]) -> list[BomEdge]:
    """One edge a package: from its parent on the shortest chain if that has the same scope, else from the project."""
    indexes = {(package.label, package.scope, _depth(package)): index for index, package in indexed_packages}
    edges = []
    for index, package in indexed_packages:
        parent = None
        if package.via and not package.direct:
            parent = indexes.get((package.via.label, package.scope, _depth(package) - 1))
        if parent is None:
            edges.append(BomEdge(dependent=None, dependency=index, scope=package.scope))
        else:
            edges.append(BomEdge(dependent=parent, dependency=index, scope="runtime"))
    return edges


def _depth(package: Package) -> int:
    """How many packages stand between the project and this one."""
    if package.via is None:
        return 0
    return package.via.depth


def _component(result: PackageResult, later: Later) -> BomComponent:
    statement = statements.declared(result)
    concluded_expression = statements.concluded(result)

    declared = None
    comments = []
    if statement:
        if _reads_back_as(statement.expression, concluded_expression):
            declared = parse(statement.expression).tree
        if statement.raw and (declared is None or statement.raw != statement.expression):
            comments.append(f"The package declares: {statement.raw}")
    note = messages.note_on(result)
    if note:
        comments.append(note)

    concluded = None
    if concluded_expression is not None:
        concluded = parse(concluded_expression).tree
    return BomComponent(result.package, _purl(result.package), declared, concluded, "\n".join(comments), later)


@lru_cache(maxsize=1024)
def _reads_back_as(declared: str, concluded: str | None) -> bool:
    """Whether a reader of both expressions ends up with the concluded one."""
    if concluded is None:
        return True
    if NOASSERTION in declared:  # the reader would leave open the gap that the conclusion filled
        return False
    concluded_tree = parse(concluded).tree
    return equivalent(settle(parse(declared), concluded_tree), concluded_tree)


def _purl(package: Package) -> str:
    """With the package's origin, so that no reader takes a private package for the public one of its name."""
    purl = format_purl(package.ecosystem, package.name, package.version)
    qualifier, address = _origin_qualifier(package)
    if not address:
        return purl
    return f"{purl}?{qualifier}={quote(address, safe=':', errors='replace')}"


def _origin_qualifier(package: Package) -> tuple[str, str | None]:
    """The name and the value of the purl qualifier that says where a package comes from."""
    origin = package.origin
    if origin.kind == "registry":
        return "repository_url", origin.url
    if origin.kind == "git" and _COMMIT_ID.fullmatch(origin.revision or ""):
        return "vcs_url", f"git+{origin.url}@{origin.revision}"
    if origin.kind in ("git", "archive"):
        return "download_url", origin.url
    if origin.url:
        return "download_url", f"file:{origin.url}"
    if package.installed_at:
        return "download_url", f"file:{package.installed_at[0]}"
    return "download_url", f"file:{package.name}"
