"""The dependency graph that every lockfile reader fills in, and the list of packages that it comes to."""

from collections.abc import Iterable
from typing import NamedTuple

from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.lock_entry import LockEntry, merge_entries
from licet.ecosystems.common.routes import PROJECT, SCOPE_RANKS, SCOPES, DirectDependency, Route, find_routes
from licet.model.diagnostics import Location
from licet.model.licenses import Declaration
from licet.model.packages import Origin, Package, Requirement, Scope

__all__ = ["SCOPES", "Graph", "LockEntry", "OwnProject"]


class OwnProject(NamedTuple):
    """The name and the license of the project that a lockfile belongs to, as far as they are stated."""

    name: str | None = None
    license: Declaration | None = None


class Graph:
    """A lockfile's entries, and which depends on which.

    Edges name entries by keys of the reader's choosing. A key may stand for several entries, as a bare name does
    for each locked version; one that stands for nothing is ignored.

        graph.add(LockEntry("web", "1.0", line=3, needs=["http"]), "web")
        graph.add(LockEntry("http", "2.1", line=7), "http")
        graph.require("web", "dev")
        graph.packages(document, "npm")  # web is direct, http comes via web@1.0, and both are dev
    """

    def __init__(self, project: OwnProject | None = None) -> None:
        self.project = project or OwnProject()
        self.entries: dict[str, LockEntry] = {}  # by unique key; a reader whose keys are unique may fill this itself
        self.infers_direct = False  # for want of a manifest, an entry that no other needs is a direct dependency
        self._aliases: dict[str, list[str]] = {}  # the unique keys that each of the reader's keys stands for
        self._features: set[str] = set()  # the unique keys from `add_feature`
        self._direct: dict[str, list[DirectDependency]] = {PROJECT: []}  # also of each path dependency

    def __contains__(self, key: str) -> bool:
        return key in self._aliases or key in self.entries

    def add(self, entry: LockEntry, *keys: str) -> str:
        """Adds an entry that edges can name by any of `keys`. Returns a further key that stands for it alone."""
        unique_key = f"{entry.name}\0{entry.version}\0{len(self.entries)}"
        self.entries[unique_key] = entry
        for key in keys:
            self._aliases.setdefault(key, []).append(unique_key)
        return unique_key

    def add_feature(self, of: LockEntry, needs: Iterable[str], *keys: str) -> None:
        """Adds an optional part of an entry, such as a Python extra. Its `needs` count only if an edge names it."""
        feature = LockEntry(of.name, of.version, of.line, of.origin, scope=of.scope, needs=needs)
        self._features.add(self.add(feature, *keys))

    def add_own(self, own: str, *keys: str) -> None:
        """Adds a workspace member or path dependency. It is no package, but edges can name it by `own` or `keys`."""
        for key in {own, *keys}:
            self._aliases.setdefault(key, []).append(own)

    def require(self, key: str, scope: Scope, requirement: Requirement | None = None, *, by: str | None = None) -> None:
        """Records a direct dependency of the project or a workspace member, or else of the path dependency `by`.

        A path dependency passes on the scope in which it is needed itself.
        """
        self._direct.setdefault(by or PROJECT, []).append(DirectDependency(key, scope, requirement))

    def packages(self, document: LockfileDocument, ecosystem: str) -> tuple[Package, ...]:
        """One package for each name, version and origin, in the order of their lines.

        `ecosystem` is that of the entries which state none. Entries that contradict each other are reported to
        `document`.
        """
        self._resolve_aliases()
        if self.infers_direct:
            self._infer_direct()
        routes = self._find_routes()
        direct_keys = self._direct_keys()

        packages = []
        for keys in self._keys_by_package(routes):
            entry = self.entries[keys[0]]
            installed_at: tuple[str, ...] = ()
            if len(keys) > 1:
                keys.sort(key=lambda key: self._preference(key, routes[key]))
                duplicates = [self.entries[key] for key in keys]
                entry = merge_entries(duplicates, document)
                installed_at = tuple([duplicate.installed_at for duplicate in duplicates if duplicate.installed_at])
            elif entry.installed_at:
                installed_at = (entry.installed_at,)
            route = routes[keys[0]]
            is_direct = not direct_keys.isdisjoint(keys)
            # By position, because keywords make this loop measurably slower.
            package = Package(
                entry.ecosystem or ecosystem,
                entry.name,
                entry.version,
                Location(document.path, entry.line),
                entry.origin,
                entry.scope or route.scope,
                is_direct,
                route.via,
                route.requirement,
                entry.declared,
                entry.concluded,
                entry.checksum or None,
                installed_at,
            )
            packages.append(package)
        packages.sort(key=lambda package: package.location.line or 0)
        return tuple(packages)

    def _resolve_aliases(self) -> None:
        """Replaces the reader's key in each edge by the unique keys that it stands for."""
        aliases = self._aliases
        if not aliases:
            return
        for entry in self.entries.values():
            unique_keys: list[str] = []
            for key in entry.needs:
                unique_keys += aliases.get(key, (key,))
            entry.needs = unique_keys
        for owner, dependencies in self._direct.items():
            resolved = []
            for key, scope, requirement in dependencies:
                for unique_key in aliases.get(key, (key,)):
                    resolved.append(DirectDependency(unique_key, scope, requirement))
            self._direct[owner] = resolved

    def _infer_direct(self) -> None:
        for key in self._roots_among(self.entries.keys() - self._features):
            self.require(key, self.entries[key].scope or "runtime")

    def _roots_among(self, keys: set[str]) -> set[str]:
        """Those of the keys that none of them needs, and no feature either."""
        needed = set()
        for key in keys | self._features:
            if key in self.entries:
                needed.update(self.entries[key].needs)
        return keys - needed

    def _find_routes(self) -> dict[str, Route]:
        """A route for every key but the features that nothing asks for.

        An orphan is what the project does not lead to. It may ship all the same, and so may all that it needs; so if
        there are any, the search is repeated with them as further starts.
        """
        routes = find_routes(self.entries, self._direct)
        orphans = {key for key in (*self.entries, *self._direct) if key not in routes}
        orphans -= self._features
        orphans.discard(PROJECT)
        if not orphans:
            return routes
        # Those that no other orphan needs go first, so that chains start at them. What they leave is in a cycle.
        starts = sorted(self._roots_among(orphans)) + sorted(orphans)
        return find_routes(self.entries, self._direct, starts)

    def _direct_keys(self) -> set[str]:
        keys = set()
        for dependencies in self._direct.values():
            for dependency in dependencies:
                keys.add(dependency.key)
        return keys

    def _keys_by_package(self, routes: dict[str, Route]) -> Iterable[list[str]]:
        """The keys of the entries that have a route, grouped by the package that they are."""
        groups: dict[tuple[str, str, str, Origin], list[str]] = {}
        for key, entry in self.entries.items():
            if key in routes:
                identity = (entry.ecosystem, entry.name, entry.version, entry.origin)
                groups.setdefault(identity, []).append(key)
        return groups.values()

    def _preference(self, key: str, route: Route) -> tuple[int, int, int, str]:
        """Sorts one package's entries so that the first is the likeliest to ship, then the nearest to the project."""
        scope = self.entries[key].scope or route.scope
        depth = 0
        if route.via:
            depth = route.via.depth
        return SCOPE_RANKS[scope], SCOPE_RANKS[route.scope], depth, key
