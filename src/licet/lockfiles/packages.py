"""Turns a reader's graph into a lockfile's packages: one for each name, version and origin."""

from collections.abc import Iterable, Sequence

from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import Graph
from licet.ecosystems.common.lock_entry import merge_entries
from licet.ecosystems.common.routes import SCOPE_RANKS
from licet.lockfiles.needs import Needs
from licet.lockfiles.selection import Selection
from licet.model.diagnostics import Location
from licet.model.packages import Member, Origin, Package
from licet.model.tuples import NamedTuple


class GraphPackages(NamedTuple):
    """The fields of Lockfile that come from its graph."""

    packages: tuple[Package, ...]  # in the order of their lines
    members: tuple[Member, ...]
    edges: tuple[tuple[int, ...], ...]


def packages_of(graph: Graph, document: LockfileDocument, ecosystem: str, selection: Selection) -> GraphPackages:
    """Returns the selected packages of a graph. `ecosystem` is that of the entries which state none.

    Entries that contradict each other are reported to `document`.
    """
    folders = {key: document.beside(member.folder) or "." for key, member in graph.members.items()}

    def also_ships(key: str) -> bool:
        entry = graph.entries[key]
        package = Package(entry.ecosystem or ecosystem, entry.name, entry.version, Location(document.path))
        return selection.also_ships is not None and selection.also_ships(package)

    needs = Needs(graph, selection, folders, also_ships if selection.also_ships else None)
    groups = _keys_by_package(graph, needs)
    packages = _build_packages(groups, graph, needs, document, ecosystem)
    if selection.is_fixture:
        packages = [package._replace(scope="dev") for package in packages]

    members = [
        Member(folders[key], member.project.name, member.project.license)
        for key, member in graph.members.items()
        if selection.names(folders[key])
    ]
    members.sort(key=lambda member: member.folder)
    edges: tuple[tuple[int, ...], ...] = ()
    if selection.with_edges:
        edges = _edges_by_position(groups, needs)
    return GraphPackages(tuple(packages), tuple(members), edges)


def _keys_by_package(graph: Graph, needs: Needs) -> list[list[str]]:
    """Returns the keys of the entries that have a route, grouped by the package that they are, in the file's order.

    The first key of a package is the likeliest to ship, then the nearest to the project.
    """
    groups: dict[tuple[str, str, str, Origin], list[str]] = {}
    for key, entry in graph.entries.items():
        if key in needs.routes:
            groups.setdefault((entry.ecosystem, entry.name, entry.version, entry.origin), []).append(key)

    def preference(key: str) -> tuple[bool, int, int, int, str]:
        route = needs.routes[key]
        depth = 0
        if route.via:
            depth = route.via.depth
        return key in needs.not_shipped, SCOPE_RANKS[needs.scope(key)], SCOPE_RANKS[route.scope], depth, key

    for keys in groups.values():
        if len(keys) > 1:
            keys.sort(key=preference)
    return sorted(groups.values(), key=lambda keys: graph.entries[keys[0]].line or 0)


def _build_packages(
    groups: Iterable[list[str]], graph: Graph, needs: Needs, document: LockfileDocument, ecosystem: str
) -> list[Package]:
    membership = None
    if graph.members:
        membership = needs.membership()
    packages = []
    for keys in groups:
        first = keys[0]
        entry = graph.entries[first]
        installed_at: tuple[str, ...] = ()
        if len(keys) > 1:
            duplicates = [graph.entries[key] for key in keys]
            entry = merge_entries(duplicates, document)
            installed_at = tuple([duplicate.installed_at for duplicate in duplicates if duplicate.installed_at])
        elif entry.installed_at:
            installed_at = (entry.installed_at,)
        members: tuple[str, ...] = ()
        if membership:
            members = membership.of(keys)
        route = needs.routes[first]
        # By position, because keywords make this loop measurably slower.
        package = Package(
            entry.ecosystem or ecosystem,
            entry.name,
            entry.version,
            Location(document.path, entry.line),
            entry.origin,
            needs.scope(first),
            not needs.direct_keys.isdisjoint(keys),
            route.via,
            route.requirement,
            entry.declared,
            entry.concluded,
            entry.checksum or None,
            installed_at,
            entry.artifacts,
            members,
            entry.condition is not None,
        )
        if first in needs.other_platform or first in needs.not_shipped:
            package = _with_reasons(package, keys, needs)
        packages.append(package)
    return packages


def _with_reasons(package: Package, keys: Sequence[str], needs: Needs) -> Package:
    """Returns a package with the words of the conditions that rule out each of its entries, here or everywhere."""
    if all(key in needs.other_platform for key in keys):
        condition = needs.other_platform[keys[0]]
        package = package._replace(other_platform=condition.text, is_on_request=condition.is_on_request)
    if all(key in needs.not_shipped for key in keys):
        package = package._replace(not_shipped=needs.not_shipped[keys[0]].text)
    return package


def _edges_by_position(groups: Sequence[Sequence[str]], needs: Needs) -> tuple[tuple[int, ...], ...]:
    positions = {key: position for position, keys in enumerate(groups) for key in keys}
    edges = []
    for position, keys in enumerate(groups):
        needed = {positions[needed] for key in keys for needed in needs.edges[key] if needed in positions}
        edges.append(tuple(sorted(needed - {position})))
    return tuple(edges)
