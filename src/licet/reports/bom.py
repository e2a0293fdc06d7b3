"""The content of an SBOM, in either format: each package once, what depends on it, and the project's own license."""

import re
from collections.abc import Hashable, Mapping, Sequence
from functools import lru_cache
from urllib.parse import quote

from licet.ecosystems.common.graph import SCOPES
from licet.expressions import NOASSERTION, Node, all_of, equivalent, parse, settle
from licet.expressions.later import Later
from licet.model.licenses import Part
from licet.model.packages import Package, Scope
from licet.model.purl import format_purl
from licet.model.results import PackageResult
from licet.model.tuples import NamedTuple
from licet.reports import messages, statements

_COMMIT_ID = re.compile("[0-9a-f]+")  # 49e1c07, and not a tag such as v1.2


class Source(NamedTuple):
    """One lockfile's share of an SBOM."""

    name: str
    version: str | None
    license: Node | None
    later: Later
    results: Sequence[PackageResult]
    edges: Sequence[Sequence[int]]  # as `Lockfile.edges`; empty if they were not kept


class BomComponent(NamedTuple):
    """A package in an SBOM. `declared` and `concluded` are None where there is no such statement."""

    package: Package
    purl: str
    declared: Node | None
    concluded: Node | None
    comment: str  # what the expressions cannot say
    later: Later
    parts: tuple[Part, ...]


class BomEdge(NamedTuple):
    """One component depends on another. Both are given by their index in `Bom.components`."""

    dependent: int | None  # None for the project itself
    dependency: int
    scope: Scope  # what the dependent needs it for


class Bom(NamedTuple):
    """What `cyclonedx.render` and `spdx.render` write out. `name`, `version` and `license` are the project's own."""

    name: str
    version: str | None
    license: Node | None
    components: list[BomComponent]
    edges: list[BomEdge]
    has_whole_graph: bool  # some formats, such as go.mod, do not say what depends on what


def assemble(sources: Sequence[Source]) -> Bom:
    """Merges lockfiles into one SBOM. A package of several lockfiles is one component, in the widest of its scopes.

    A package that no build of the product has is left out.
    """
    components: list[BomComponent] = []
    index_by_key: dict[Hashable, int] = {}
    edges: list[BomEdge] = []
    for source in sources:
        indexes = {}  # by the position in the lockfile
        for position, result in enumerate(source.results):
            if result.package.not_shipped:
                continue
            component = _component(result, source.later)
            key = (component.purl, component.declared, component.concluded)
            if key not in index_by_key:
                index_by_key[key] = len(components)
                components.append(component)
            index = index_by_key[key]
            if _is_wider(component.package.scope, components[index].package.scope):
                components[index] = component
            indexes[position] = index
        edges += _edges(source, indexes)

    projects = dict.fromkeys((source.name, source.version) for source in sources)
    name = ", ".join(dict.fromkeys(name for name, _ in projects))
    version = None
    if len(projects) == 1:
        version = sources[0].version
    has_whole_graph = all(_has_graph(source) for source in sources)
    return Bom(name, version, _own_license(sources), components, list(dict.fromkeys(edges)), has_whole_graph)


def _has_graph(source: Source) -> bool:
    return any(source.edges) or len(source.results) < 2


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


def _edges(source: Source, indexes: Mapping[int, int]) -> list[BomEdge]:
    """Returns the edges among the packages that `indexes` has, and those from the project."""
    packages = {position: source.results[position].package for position in indexes}
    pairs = [(position, needed) for position, needs in enumerate(source.edges) for needed in needs]
    # A chain may lead through an extra or a folder of the project, which are no packages and have no edges.
    by_label = {package.label: position for position, package in packages.items()}
    for position, package in packages.items():
        if package.via and package.via.label in by_label:
            pairs.append((by_label[package.via.label], position))

    edges = []
    needed_in_scope = set()
    for dependent, dependency in pairs:
        if dependent not in indexes or dependency not in indexes or indexes[dependent] == indexes[dependency]:
            continue
        scope: Scope = "runtime"
        if _is_wider(packages[dependent].scope, packages[dependency].scope):
            scope = packages[dependency].scope
        edges.append(BomEdge(indexes[dependent], indexes[dependency], scope))
        if not _is_wider(packages[dependency].scope, packages[dependent].scope):
            needed_in_scope.add(dependency)

    from_project = []
    for position, package in packages.items():
        if package.direct or package.via is None or position not in needed_in_scope:
            from_project.append(BomEdge(None, indexes[position], package.scope))
    return from_project + edges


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
    comments += [f"Unclear text at {messages.describe_passage(passage)}" for passage in result.unclear]

    concluded = None
    if concluded_expression is not None:
        concluded = parse(concluded_expression).tree
    comment = "\n".join(comments)
    return BomComponent(result.package, _purl(result.package), declared, concluded, comment, later, result.parts)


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
