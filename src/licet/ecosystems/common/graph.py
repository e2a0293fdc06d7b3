"""From a reader's entries and edges to packages: scopes, chains and merging. Linear, and never recursive."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.model.diagnostics import Diagnostic, Location
from licet.model.licenses import Conclusion, Declaration
from licet.model.packages import DEFAULT_REGISTRY, Chain, Origin, Package, Requirement, Scope

SCOPES: tuple[Scope, ...] = ("runtime", "build", "dev")
_RANKS = {scope: rank for rank, scope in enumerate(SCOPES)}
_PROJECT = "\0"  # the key of the project and its workspace members


class OwnProject(NamedTuple):
    name: str | None = None
    license: Declaration | None = None


class LockEntry:
    """One third-party entry of a lockfile. Several may turn out to be the same package."""

    __slots__ = (
        "checksum",
        "concluded",
        "declared",
        "ecosystem",
        "installed_at",
        "line",
        "name",
        "needs",
        "origin",
        "scope",
        "version",
    )

    def __init__(
        self,
        name: str,
        version: str,
        line: int | None,
        origin: Origin = DEFAULT_REGISTRY,
        *,
        scope: Scope | None = None,
        needs: Iterable[str] = (),
        checksum: str = "",
    ) -> None:
        self.name = name
        self.version = version
        self.line = line
        self.origin = origin
        self.scope = scope  # only if the lockfile states it; otherwise it follows from the edges
        self.needs = list(needs)  # keys
        self.checksum = checksum
        self.declared: Declaration | None = None
        self.concluded: Conclusion | None = None
        self.installed_at = ""
        self.ecosystem = ""  # only if the format does not fix it


# Plain tuples, because there is one for each edge from the project and for each entry.
_Need = tuple[str, int, Requirement | None]  # an edge from the project's own code: key, rank of the scope, where
_Route = tuple[int, Chain | None, Requirement | None]  # the best way to an entry: rank of the scope, chain, where


class Graph:
    """A lockfile's entries, and who needs whom.

    Edges name entries by keys of the reader's choosing. A key may stand for several entries, as a bare name does
    for each locked version; one that stands for nothing is ignored.
    """

    def __init__(self, project: OwnProject | None = None) -> None:
        self.project = project or OwnProject()
        self.entries: dict[str, LockEntry] = {}  # a reader whose keys are unique may fill this itself
        self.infers_direct = False  # for want of a manifest, an entry that no other needs is a direct dependency
        self._aliases: dict[str, list[str]] = {}
        self._features: set[str] = set()
        self._needs: dict[str, list[_Need]] = {_PROJECT: []}

    def __contains__(self, key: str) -> bool:
        return key in self._aliases or key in self.entries

    def add(self, entry: LockEntry, *keys: str) -> str:
        """Returns a key that stands for this entry alone."""
        unique = f"{entry.name}\0{entry.version}\0{len(self.entries)}"
        self.entries[unique] = entry
        for key in keys:
            self._aliases.setdefault(key, []).append(unique)
        return unique

    def add_feature(self, of: LockEntry, needs: Iterable[str], *keys: str) -> None:
        """Adds a part of a package, such as a Python extra, whose needs count only if something asks for it."""
        feature = LockEntry(of.name, of.version, of.line, of.origin, scope=of.scope, needs=needs)
        self._features.add(self.add(feature, *keys))

    def add_own(self, own: str, *keys: str) -> None:
        """Adds a workspace member or path dependency, which is no package but can be needed by `own` or `keys`."""
        for key in {own, *keys}:
            self._aliases.setdefault(key, []).append(own)

    def require(self, key: str, scope: Scope, requirement: Requirement | None = None, *, by: str | None = None) -> None:
        """Records a direct dependency of the project or a workspace member, or else of the path dependency `by`.

        A path dependency passes on the scope in which it is needed itself.
        """
        self._needs.setdefault(by or _PROJECT, []).append((key, _RANKS[scope], requirement))

    def packages(self, document: LockfileDocument, ecosystem: str) -> tuple[Package, ...]:
        """Once per name, version and origin, in the order of their lines."""
        entries = self.entries
        routes = self._routes()
        direct = {need[0] for needs in self._needs.values() for need in needs}

        def preference(key: str) -> tuple[int, int, int, str]:
            rank, via, _ = routes[key]
            return _RANKS[entries[key].scope or SCOPES[rank]], rank, via.depth if via else 0, key

        copies: dict[tuple[str, str, str, Origin], list[str]] = {}
        for key, entry in entries.items():
            if key in routes:  # all but the features that nothing asks for
                copies.setdefault((entry.ecosystem, entry.name, entry.version, entry.origin), []).append(key)
        packages = []
        for keys in copies.values():
            entry = entries[keys[0]]
            installed_at: tuple[str, ...] = (entry.installed_at,) if entry.installed_at else ()
            if len(keys) > 1:
                keys.sort(key=preference)
                entry = _merge([entries[key] for key in keys], document)
                installed_at = tuple(filter(None, (entries[key].installed_at for key in keys)))
            rank, via, requirement = routes[keys[0]]
            packages.append(
                Package(
                    entry.ecosystem or ecosystem,
                    entry.name,
                    entry.version,
                    Location(document.path, entry.line),
                    entry.origin,
                    entry.scope or SCOPES[rank],
                    not direct.isdisjoint(keys),
                    via,
                    requirement,
                    entry.declared,
                    entry.concluded,
                    entry.checksum or None,
                    installed_at,
                )
            )
        packages.sort(key=lambda package: package.location.line or 0)
        return tuple(packages)

    def _routes(self) -> dict[str, _Route]:
        """An entry that the project does not lead to counts as runtime, and so does all that it needs."""
        if self._aliases:
            self._resolve_aliases()
        if self.infers_direct:
            for key in self._heads(self.entries.keys() - self._features):
                self.require(key, self.entries[key].scope or "runtime")
        routes = self._walk([])
        strays = {key for key in (*self.entries, *self._needs) if key not in routes} - self._features - {_PROJECT}
        # Those that no other stray needs go first, so that chains start at them. The rest are in cycles.
        return self._walk([*sorted(self._heads(strays)), *sorted(strays)]) if strays else routes

    def _resolve_aliases(self) -> None:
        aliases = self._aliases
        for entry in self.entries.values():
            entry.needs = [unique for key in entry.needs for unique in aliases.get(key, (key,))]
        for needs in self._needs.values():
            needs[:] = [(unique, rank, where) for key, rank, where in needs for unique in aliases.get(key, (key,))]

    def _heads(self, keys: set[str]) -> set[str]:
        needed = {need for key in keys | self._features if key in self.entries for need in self.entries[key].needs}
        return keys - needed

    def _walk(self, strays: list[str]) -> dict[str, _Route]:
        """A scope at a time, so that the first route to reach an entry is its best."""
        routes: dict[str, _Route] = {}
        waiting: list[list[_Need]] = [[] for _ in SCOPES]
        for need in self._needs[_PROJECT]:
            waiting[need[1]].append(need)
        for rank, scope in enumerate(SCOPES):
            self._spread(routes, waiting, rank)
            for key in strays:
                if key not in routes and scope == ((key in self.entries and self.entries[key].scope) or "runtime"):
                    waiting[rank].append((key, rank, None))
                    self._spread(routes, waiting, rank)
        return routes

    def _spread(self, routes: dict[str, _Route], waiting: list[list[_Need]], rank: int) -> None:
        """Breadth first from what waits at this rank. Ties go by key, so the order of the file does not matter."""
        entries = self.entries
        while waiting[rank]:
            queue = self._start(routes, waiting, rank)
            for key in queue:
                entry = entries[key]
                onward = None
                for need in sorted(entry.needs):
                    if need in routes:
                        continue
                    if need in entries:
                        if onward is None:
                            _, via, requirement = routes[key]
                            onward = rank, Chain(f"{entry.name}@{entry.version}", via), requirement
                        routes[need] = onward
                        queue.append(need)
                    else:  # a path dependency that stands in for a package
                        waiting[rank].append((need, rank, None))

    def _start(self, routes: dict[str, _Route], waiting: list[list[_Need]], rank: int) -> list[str]:
        """Takes the direct dependencies that wait at this rank, with those of the path dependencies among them."""
        starts, waiting[rank] = sorted(waiting[rank], key=lambda need: (need[0], need[2] or ())), []
        queue = []
        for key, _, requirement in starts:
            if key not in routes:
                routes[key] = rank, None, requirement
                if key in self.entries:
                    queue.append(key)
                for need in self._needs.get(key, ()):
                    (starts if need[1] <= rank else waiting[need[1]]).append(need)
        return queue


def _merge(copies: Sequence[LockEntry], document: LockfileDocument) -> LockEntry:
    """The first copy, with what only the others state. Where they contradict each other, none is believed."""
    entry = copies[0]
    declared = {copy.declared.claims: copy.declared for copy in reversed(copies) if copy.declared}
    concluded = {copy.concluded.expression: copy.concluded for copy in reversed(copies) if copy.concluded}
    if len(declared) > 1 or len(concluded) > 1:
        message = f"the entries of {quoted(entry.name)} state different licenses, so licet looks the license up instead"
        document.report(Diagnostic("conflicting-entries", "warning", message, Location(document.path, entry.line)))
        declared, concluded = {}, {}
    entry.declared = next(iter(declared.values()), None)
    entry.concluded = next(iter(concluded.values()), None)
    entry.checksum = next((copy.checksum for copy in copies if copy.checksum), "")
    return entry
