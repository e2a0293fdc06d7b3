"""Works out how a project needs each entry of its lockfile: in which scope, by which route, and for which members."""

from collections.abc import Callable, Mapping, Sequence

from licet.ecosystems.common.graph import Graph
from licet.ecosystems.common.routes import PROJECT, SCOPE_RANKS, DirectDependency, Edges, Route, find_routes
from licet.lockfiles.conditions import Conditions
from licet.lockfiles.membership import Membership
from licet.lockfiles.selection import Selection
from licet.model.packages import Scope

_Direct = Mapping[str, Sequence[DirectDependency]]


class Needs:
    """The needs of the selected part of a graph. `folders` has each member's folder, as reports show it, by its key.

    `also_ships` is given the key of a dev dependency, and tells whether the policy says that it ships.
    """

    def __init__(
        self, graph: Graph, selection: Selection, folders: Mapping[str, str], also_ships: Callable[[str], bool] | None
    ) -> None:
        graph.resolve_keys()
        self._graph = graph
        self._entries = graph.entries
        if graph.infers_direct:
            for key in self._roots_among(graph.entries.keys() - graph.features):
                graph.require(key, graph.entries[key].scope or "runtime")

        # 1. All that the lockfile has, as its package manager sees it.
        self._direct = self._with_members(list(folders), dev_members=set())
        self.edges = self._edges(self._direct)
        self._orphans: list[str] = []
        self._all_routes = self._routes_with_orphans()
        self.routes = self._all_routes  # of the selected entries, and of the members and path dependencies

        # 2. The selected members, and which of them ship.
        self._folders = {key: folder for key, folder in folders.items() if selection.names(folder)}
        self._dev_members = set()
        if selection.is_dev_member:
            self._dev_members = {key for key, folder in self._folders.items() if selection.is_dev_member(folder)}
        if selection.named or self._dev_members:
            self._select_members(only_those=bool(selection.named))

        # 3. What the conditions rule out, here and for the builds that ship.
        on_entries = {key: entry.condition for key, entry in graph.entries.items() if entry.condition}
        conditions = Conditions(on_entries, graph.conditions)
        not_here = conditions.failing(lambda condition: condition.holds_here)
        never = conditions.failing(lambda condition: condition.ships)
        self.other_platform = {}  # by key, the condition that keeps an entry from being installed here
        self.not_shipped = {}  # by key, the condition that keeps an entry out of every build that ships
        if not_here:
            self.other_platform = not_here.only_behind(self.edges, [PROJECT, *self._first_orphans()])
        if never or self._has_direct_that_never_holds():
            self.not_shipped = never.only_behind(self.edges, [PROJECT, *self._first_orphans()])
            self._cut_edges(never)

        # 4. The dev dependencies that ship all the same, and all that they need.
        self._shipped_dev: set[str] = set()
        if also_ships:
            self._add_shipped_dev(also_ships)

        self.direct_keys = self._direct_keys()

    def scope(self, key: str) -> Scope:
        """Returns an entry's scope. What the lockfile states holds, unless the selection makes its route ship less."""
        if key in self._shipped_dev:
            return "runtime"
        scope = self.routes[key].scope
        stated = self._entries[key].scope
        if stated is None:
            return scope
        if scope == self._all_routes[key].scope or SCOPE_RANKS[stated] > SCOPE_RANKS[scope]:
            return stated
        return scope

    def membership(self) -> Membership:
        """Returns which of the selected members need each key."""
        return Membership(self._folders, self._dev_members, self.edges, self._direct)

    def _with_members(self, members: Sequence[str], dev_members: set[str], *, only_those: bool = False) -> _Direct:
        """Returns the direct dependencies by owner, with the members among those of the project."""
        of_project = []
        if not only_those:
            of_project += self._graph.direct[PROJECT]
        for key in members:
            if key in dev_members:
                of_project.append(DirectDependency(key, "dev"))
            else:
                of_project.append(DirectDependency(key, "runtime"))
        return {**self._graph.direct, PROJECT: of_project}

    def _edges(self, direct: _Direct) -> Edges:
        edges = {key: entry.needs for key, entry in self._entries.items()}
        for owner, dependencies in direct.items():
            edges[owner] = [dependency.key for dependency in dependencies]
        return edges

    def _routes_with_orphans(self) -> dict[str, Route]:
        """Returns a route for every key but the features that nothing asks for.

        An orphan is what the project does not lead to. It may ship all the same, and so may all that it needs; so if
        there are any, the search is repeated with them as further starts.
        """
        routes = find_routes(self._entries, self.edges, self._direct)
        orphans = self.edges.keys() - routes.keys() - self._graph.features - {PROJECT}
        if not orphans:
            return routes
        # Those that no other orphan needs go first, so that chains start at them. What they leave is in a cycle.
        self._orphans = sorted(self._roots_among(orphans)) + sorted(orphans)
        return find_routes(self._entries, self.edges, self._direct, self._orphans)

    def _first_orphans(self) -> list[str]:
        """Returns the orphans at which a route starts."""
        return [key for key in self._orphans if self._all_routes[key].via is None]

    def _roots_among(self, keys: set[str]) -> set[str]:
        """Returns those of the keys that none of them needs, and no feature either."""
        needed = set()
        for key in keys | self._graph.features:
            if key in self._entries:
                needed.update(self._entries[key].needs)
        return keys - needed

    def _select_members(self, *, only_those: bool) -> None:
        direct = dict(self._with_members(list(self._folders), self._dev_members, only_those=only_those))
        if only_those:
            self._orphans = []
            # A member that was not named is built only as a dependency, without what it needs for its development.
            for owner in direct.keys() - self._folders.keys() - {PROJECT}:
                direct[owner] = [dependency for dependency in direct[owner] if dependency.scope != "dev"]
        self._direct = direct
        self.edges = self._edges(direct)
        self.routes = find_routes(self._entries, self.edges, direct, self._orphans)

    def _has_direct_that_never_holds(self) -> bool:
        """Such a dependency rules no package out if another scope needs it too, but it changes the package's scope."""
        for dependencies in self._direct.values():
            if any(dependency.condition and not dependency.condition.ships for dependency in dependencies):
                return True
        return False

    def _cut_edges(self, never: Conditions) -> None:
        """Finds the routes again without the edges that never hold. What they alone lead to keeps its route."""

        def may_hold(owner: str, dependency: DirectDependency) -> bool:
            is_ruled_out = dependency.condition is not None and not dependency.condition.ships
            return not is_ruled_out and not never.on(owner, dependency.key)

        self._direct = {
            owner: [dependency for dependency in dependencies if may_hold(owner, dependency)]
            for owner, dependencies in self._direct.items()
        }
        self.edges = {
            owner: [needed for needed in needs if not never.on(owner, needed)] for owner, needs in self.edges.items()
        }
        orphans = [key for key in self._orphans if key not in self.not_shipped]
        self.routes = self.routes | find_routes(self._entries, self.edges, self._direct, orphans)

    def _add_shipped_dev(self, also_ships: Callable[[str], bool]) -> None:
        queue = [key for key in self.routes if key in self._entries and self.scope(key) == "dev" and also_ships(key)]
        self._shipped_dev.update(queue)
        for key in queue:  # the queue grows on the way
            for needed in self.edges[key]:
                if needed in self._entries and needed not in self._shipped_dev:
                    self._shipped_dev.add(needed)
                    queue.append(needed)

    def _direct_keys(self) -> set[str]:
        keys: set[str] = set()
        for owner in self._direct:
            if owner == PROJECT or owner in self.routes:
                keys.update(dependency.key for dependency in self._graph.direct[owner])
        return keys
