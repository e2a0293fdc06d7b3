"""What an SBOM says, in either format: each package once, who needs it, and the project's own license."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import quote

from licet.ecosystems.common.graph import SCOPES
from licet.expressions import NOASSERTION, Node, all_of, equivalent, parse, settle
from licet.expressions.later import Later
from licet.model.packages import Package, Scope
from licet.model.purl import format_purl
from licet.model.results import PackageResult
from licet.reports import listing


class Source(NamedTuple):
    """One lockfile's share of an SBOM."""

    name: str
    license: Node | None
    later: Later
    results: Sequence[PackageResult]


class Component(NamedTuple):
    """`declared` and `concluded` are None where there is no such statement."""

    package: Package
    purl: str
    declared: Node | None
    concluded: Node | None
    remark: str  # what the expressions cannot say
    later: Later


class Need(NamedTuple):
    """An edge, by positions in `components`. `user` is None for the project itself."""

    user: int | None
    needed: int
    scope: Scope


class Bom(NamedTuple):
    name: str
    license: Node | None
    components: list[Component]
    needs: list[Need]


def assemble(sources: Sequence[Source]) -> Bom:
    """A package of several lockfiles is one component, in the widest of its scopes."""
    components: list[Component] = []
    positions: dict[object, int] = {}
    needs: dict[Need, None] = {}
    for source in sources:
        placed = []
        for result in source.results:
            new = _component(result, source.later)
            position = positions.setdefault((new.purl, new.declared, new.concluded), len(components))
            if position == len(components):
                components.append(new)
            elif SCOPES.index(new.package.scope) < SCOPES.index(components[position].package.scope):
                components[position] = new
            placed.append((result.package, position))
        needs.update(dict.fromkeys(_needs(placed)))
    licenses = [source.license for source in sources if source.license is not None]
    name = ", ".join(dict.fromkeys(source.name for source in sources))
    return Bom(name, all_of(licenses) if len(licenses) == len(sources) else None, components, list(needs))


def _needs(placed: Sequence[tuple[Package, int]]) -> list[Need]:
    """One edge a package: from its parent on the shortest chain, if that alone gives it its scope."""
    parents = {(p.label, p.scope, p.via.depth if p.via else 0): position for p, position in placed}
    needs = []
    for package, position in placed:
        via = None if package.direct else package.via
        parent = parents.get((via.label, package.scope, via.depth - 1)) if via else None
        needs.append(Need(parent, position, package.scope if parent is None else "runtime"))
    return needs


def _component(result: PackageResult, later: Later) -> Component:
    own, holding = listing.declared(result), listing.concluded(result)
    declared = parse(own.expression).tree if own and _leads_to(own.expression, holding) else None
    is_reworded = own is not None and (declared is None or own.raw != own.expression)
    remarks = [f"The package declares: {own.raw}"] if own and own.raw and is_reworded else []
    remarks += filter(None, [listing.note(result)])
    concluded = None if holding is None else parse(holding).tree
    return Component(result.package, _purl(result.package), declared, concluded, "\n".join(remarks), later)


@lru_cache(maxsize=1024)
def _leads_to(declared: str, concluded: str | None) -> bool:
    """Whether a reader of both statements ends up with the concluded one. A gap that was filled would stay open."""
    if concluded is None:
        return True
    return NOASSERTION not in declared and equivalent(settle(parse(declared), tree := parse(concluded).tree), tree)


def _purl(package: Package) -> str:
    """With the package's origin, so that no reader takes a private package for the public one of its name."""
    purl, origin = format_purl(package.ecosystem, package.name, package.version), package.origin
    if origin.kind == "registry":
        key, address = "repository_url", origin.url
    elif origin.kind == "git" and origin.revision and not origin.revision.strip("0123456789abcdef"):
        key, address = "vcs_url", f"git+{origin.url}@{origin.revision}"
    elif origin.kind in ("git", "archive"):
        key, address = "download_url", origin.url
    else:
        key, address = "download_url", f"file:{origin.url or next(iter(package.installed_at), package.name)}"
    return f"{purl}?{key}={quote(address, safe=':', errors='replace')}" if address else purl
