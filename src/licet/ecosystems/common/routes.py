"""The search from a project to its lockfile's entries, which gives each entry a scope and a dependency chain.

It visits each entry once and never recurses, because lockfiles have thousands of entries, long chains and cycles.
"""

from collections.abc import Mapping, Sequence

from licet.ecosystems.common.lock_entry import LockEntry
from licet.model.packages import Chain, Requirement, Scope
from licet.model.shipping import Condition
from licet.model.tuples import NamedTuple

SCOPES: tuple[Scope, ...] = ("runtime", "build", "dev")  # a package that is needed in several has the first
SCOPE_RANKS = {scope: rank for rank, scope in enumerate(SCOPES)}
PROJECT = "\0"  # the key of the project, which no lockfile uses

Edges = Mapping[str, Sequence[str]]  # the keys that each key needs


class DirectDependency(NamedTuple):
    """An edge from the project's own code: the project itself, a workspace member or a path dependency."""

    key: str
    scope: Scope
    requirement: Requirement | None = None  # the manifest that asks for it
    condition: Condition | None = None  # its own: the same key may be needed without one in another scope


class Route(NamedTuple):
    """How the project comes to need an entry."""

    scope: Scope
    via: Chain | None  # the packages between the project and the entry
    requirement: Requirement | None  # of the direct dependency at the start


def find_routes(
    entries: Mapping[str, LockEntry],
    edges: Edges,
    direct: Mapping[str, Sequence[DirectDependency]],
    orphans: Sequence[str] = (),
) -> dict[str, Route]:
    """The best route to each key that can be reached: in the first scope that needs it, by the shortest chain.

    `direct` has the dependencies of PROJECT, of members and of path dependencies. Each of `orphans` that nothing else
    has led to starts a route of its own, in the scope that the lockfile states for it, else in runtime.
    """
    search = _Search(entries, edges, direct)
    for dependency in direct[PROJECT]:
        search.add_start(dependency)
    # One scope is searched to its end before the next, so the first route to reach an entry is its best.
    for scope in SCOPES:
        search.run(scope)
        for key in orphans:
            if key not in search.routes and _stated_scope(entries.get(key)) == scope:
                search.add_start(DirectDependency(key, scope))
                search.run(scope)
    return search.routes


def _stated_scope(entry: LockEntry | None) -> Scope:
    if entry is None or entry.scope is None:
        return "runtime"
    return entry.scope


class _Search:
    """A breadth-first search. Ties go by key, so the order of the lockfile does not matter."""

    def __init__(
        self, entries: Mapping[str, LockEntry], edges: Edges, direct: Mapping[str, Sequence[DirectDependency]]
    ) -> None:
        self.routes: dict[str, Route] = {}
        self._entries = entries
        self._edges = edges
        self._direct = direct
        self._starts: dict[Scope, list[DirectDependency]] = {scope: [] for scope in SCOPES}

    def add_start(self, dependency: DirectDependency) -> None:
        """Queues a dependency for the next `run` of its scope."""
        self._starts[dependency.scope].append(dependency)

    def run(self, scope: Scope) -> None:
        """Gives a route to all that the queued dependencies of one scope lead to, and that has none yet."""
        while self._starts[scope]:
            queue = self._visit_starts(scope)
            self._visit_dependencies(queue, scope)

    def _visit_starts(self, scope: Scope) -> list[str]:
        """Gives routes to the queued dependencies of a scope, and returns the keys of the entries among them."""
        starts = sorted(self._starts[scope], key=lambda start: (start.key, start.requirement or ()))
        self._starts[scope] = []
        visited = []
        for start in starts:  # the list grows on the way
            if start.key in self.routes:
                continue
            self.routes[start.key] = Route(scope, None, start.requirement)
            if start.key in self._entries:
                visited.append(start.key)
            # A path dependency passes its scope on: the runtime dependencies of a dev dependency are dev.
            for dependency in self._direct.get(start.key, ()):
                if SCOPE_RANKS[dependency.scope] <= SCOPE_RANKS[scope]:
                    starts.append(dependency)
                else:
                    self.add_start(dependency)
        return visited

    def _visit_dependencies(self, queue: list[str], scope: Scope) -> None:
        """Gives routes to all that the queue's entries need, directly or not."""
        entries = self._entries
        routes = self.routes
        for key in queue:  # the queue grows on the way
            entry = entries[key]
            through_entry = None  # built on demand, since most entries lead to nothing new
            for needed in sorted(self._edges[key]):
                if needed in routes:
                    continue
                if needed not in entries:  # a path dependency that stands in for a package
                    self.add_start(DirectDependency(needed, scope))
                    continue
                if through_entry is None:
                    to_entry = routes[key]
                    chain = Chain(f"{entry.name}@{entry.version}", to_entry.via)
                    through_entry = Route(scope, chain, to_entry.requirement)
                routes[needed] = through_entry
                queue.append(needed)
