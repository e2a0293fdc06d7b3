"""From a reader's entries and edges to packages: scopes, chains and merging. Linear, and never recursive."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from licet.lockfiles.document import Document, quoted
from licet.model import (
    DEFAULT_REGISTRY,
    Chain,
    Conclusion,
    Declaration,
    Diagnostic,
    Location,
    Origin,
    Package,
    Requirement,
    Scope,
)

SCOPES: tuple[Scope, ...] = ("runtime", "build", "dev")
_RANKS = {scope: rank for rank, scope in enumerate(SCOPES)}
_UNREACHED = len(SCOPES)


class Project(NamedTuple):
    name: str | None = None
    license: Declaration | None = None


class Entry:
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


class _Need(NamedTuple):
    """An edge from the project's own code."""

    key: str
    rank: int
    requirement: Requirement | None


class _Route(NamedTuple):
    """The best way to an entry. A lower `tier`, then a shorter chain, is better."""

    tier: int
    via: Chain | None
    requirement: Requirement | None

    def through(self, entry: Entry) -> _Route:
        return _Route(self.tier, Chain(f"{entry.name}@{entry.version}", self.via), self.requirement)


_NO_ROUTE = _Route(_UNREACHED, None, None)


class Graph:
    """A lockfile's entries, and who needs whom.

    Edges name entries by keys of the reader's choosing. A key may stand for several entries, as a bare name does
    for each locked version; one that stands for nothing is ignored.
    """

    def __init__(self, project: Project | None = None) -> None:
        self.project = project or Project()
        self.entries: dict[str, Entry] = {}  # a reader whose keys are unique may fill this itself
        self.infers_direct = False  # for want of a manifest, an entry that no other needs is a direct dependency
        self._aliases: dict[str, list[str]] = {}
        self._features: set[str] = set()
        self._needs: dict[str | None, list[_Need]] = {None: []}

    def __contains__(self, key: str) -> bool:
        return key in self._aliases or key in self.entries

    def add(self, entry: Entry, *keys: str) -> str:
        """Returns a key that stands for this entry alone."""
        unique = f"{entry.name}\0{entry.version}\0{len(self.entries)}"
        self.entries[unique] = entry
        for key in keys:
            self._aliases.setdefault(key, []).append(unique)
        return unique

    def add_feature(self, of: Entry, needs: Iterable[str], *keys: str) -> None:
        """Adds a part of a package, such as a Python extra, whose needs count only if something asks for it."""
        feature = Entry(of.name, of.version, of.line, of.origin, scope=of.scope, needs=needs)
        self._features.add(self.add(feature, *keys))

    def add_own(self, own: str, *keys: str) -> None:
        """Adds a workspace member or path dependency, which is no package but can be needed by `own` or `keys`."""
        for key in {own, *keys}:
            self._aliases.setdefault(key, []).append(own)

    def require(self, key: str, scope: Scope, requirement: Requirement | None = None, *, by: str | None = None) -> None:
        """Records a direct dependency of the project or a workspace member, or else of the path dependency `by`.

        A path dependency passes on the scope in which it is needed itself.
        """
        self._needs.setdefault(by, []).append(_Need(key, _RANKS[scope], requirement))

    def packages(self, document: Document, ecosystem: str) -> tuple[Package, ...]:
        """Once per name, version and origin, in the order of their lines."""
        if self._aliases:
            self._resolve_aliases()
        if self.infers_direct:
            needed = {key for entry in self.entries.values() for key in entry.needs}
            for key in self.entries.keys() - needed - self._features:
                self.require(key, self.entries[key].scope or "runtime")
        ranks, strays = self._ranks()
        for key in self._features - ranks.keys():
            del self.entries[key]
        needs = [
            need._replace(rank=max(need.rank, ranks[by])) if by is not None else need
            for by, its_needs in self._needs.items()
            for need in its_needs
        ]
        direct = {need.key for need in needs}
        routes = self._routes(needs, strays)

        def preference(key: str) -> tuple[int, int, int, str]:
            route = routes.get(key, _NO_ROUTE)
            return rank(key), route.tier, route.via.depth if route.via else 0, key

        def rank(key: str) -> int:
            stated = self.entries[key].scope
            return _RANKS[stated] if stated else ranks[key]

        packages = []
        for keys in self._same_packages():
            key, is_direct = keys[0], keys[0] in direct
            entry = self.entries[key]
            installed_at = [entry.installed_at] if entry.installed_at else []
            if len(keys) > 1:
                keys.sort(key=preference)
                key, is_direct = keys[0], not direct.isdisjoint(keys)
                copies = [self.entries[key] for key in keys]
                installed_at = [copy.installed_at for copy in copies if copy.installed_at]
                entry = _merge(copies, document)
            _, via, requirement = routes.get(key, _NO_ROUTE)
            packages.append(
                Package(
                    entry.ecosystem or ecosystem,
                    entry.name,
                    entry.version,
                    Location(document.path, entry.line),
                    entry.origin,
                    SCOPES[rank(key)],
                    is_direct,
                    via,
                    requirement,
                    entry.declared,
                    entry.concluded,
                    entry.checksum or None,
                    tuple(installed_at),
                )
            )
        packages.sort(key=lambda package: package.location.line or 0)
        return tuple(packages)

    def _resolve_aliases(self) -> None:
        aliases = self._aliases
        for entry in self.entries.values():
            entry.needs = [unique for key in entry.needs for unique in aliases.get(key, (key,))]
        for needs in self._needs.values():
            needs[:] = [need._replace(key=unique) for need in needs for unique in aliases.get(need.key, (need.key,))]

    def _ranks(self) -> tuple[dict[str, int], list[str]]:
        """Each key's scope as a rank, and the keys that the project does not lead to, which count as runtime."""
        ranks: dict[str, int] = {}
        self._spread(ranks, [(need.key, need.rank) for need in self._needs[None]])
        keys = (*self.entries, *self._needs)
        strays = [key for key in keys if key is not None and key not in ranks and key not in self._features]
        stated = {key: self.entries[key].scope for key in strays if key in self.entries}
        self._spread(ranks, [(key, _RANKS[stated.get(key) or "runtime"]) for key in strays])
        return ranks, strays

    def _spread(self, ranks: dict[str, int], starts: Iterable[tuple[str, int]]) -> None:
        waiting: list[list[str]] = [[] for _ in SCOPES]
        for key, rank in starts:
            waiting[rank].append(key)
        for rank, stack in enumerate(waiting):
            while stack:
                key = stack.pop()
                if ranks.get(key, _UNREACHED) > rank:
                    ranks[key] = rank
                    if key in self.entries:
                        stack += self.entries[key].needs
                    for need in self._needs.get(key, ()):
                        waiting[max(rank, need.rank)].append(need.key)

    def _routes(self, needs: list[_Need], strays: list[str]) -> dict[str, _Route]:
        """Breadth first, a scope at a time. Ties go by key, so the order of the file does not matter."""
        entries = self.entries
        needed = {key for stray in strays if stray in entries for key in entries[stray].needs}
        starts = sorted(needs, key=lambda need: (need.key, need.requirement or ()))
        starts += [_Need(key, _UNREACHED, None) for key in sorted(strays) if key not in needed]
        routes: dict[str, _Route] = {}
        for tier in range(_UNREACHED + 1):
            queue = []
            for key, rank, requirement in starts:
                if rank == tier and key in entries and key not in routes:
                    routes[key] = _Route(tier, None, requirement)
                    queue.append(key)
            for key in queue:
                entry, onward = entries[key], None
                for child in sorted(entry.needs):
                    if child not in routes and child in entries:
                        routes[child] = onward = onward or routes[key].through(entry)
                        queue.append(child)
        return routes

    def _same_packages(self) -> Iterable[list[str]]:
        groups: dict[tuple[str, str, str, Origin], list[str]] = {}
        for key, entry in self.entries.items():
            groups.setdefault((entry.ecosystem, entry.name, entry.version, entry.origin), []).append(key)
        return groups.values()


def _merge(copies: Sequence[Entry], document: Document) -> Entry:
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
