"""The dependency graph that every lockfile reader fills in."""

from collections.abc import Iterable
from typing import Any

from licet.ecosystems.common.lock_entry import LockEntry
from licet.ecosystems.common.routes import PROJECT, SCOPES, DirectDependency
from licet.model.licenses import Declaration
from licet.model.packages import Requirement, Scope
from licet.model.shipping import Condition
from licet.model.tuples import NamedTuple

__all__ = ["SCOPES", "Graph", "LockEntry", "OwnProject"]


class OwnProject(NamedTuple):
    """The name, license and version of a project or a workspace member, as far as they are stated."""

    name: str | None = None
    license: Declaration | None = None
    version: str | None = None


class GraphMember(NamedTuple):
    """A workspace member in a graph."""

    folder: str  # relative to the lockfile; empty for the root
    project: OwnProject


class Graph:
    """A lockfile's entries, and which depends on which.

    Edges name entries by keys of the reader's choosing. A key may stand for several entries, as a bare name does
    for each locked version; one that stands for nothing is ignored.

        graph.add(LockEntry("web", "1.0", line=3, needs=["http"]), "web")
        graph.add(LockEntry("http", "2.1", line=7), "http")
        graph.require("web", "dev")  # web is direct, http comes via web@1.0, and both are dev
    """

    def __init__(self, project: OwnProject | None = None) -> None:
        self.project = project or OwnProject()
        self.entries: dict[str, LockEntry] = {}  # by unique key; a reader whose keys are unique may fill this itself
        self.infers_direct = False  # for want of a manifest, an entry that no other needs is a direct dependency
        # For a file that is no lockfile. Each becomes the field of that name in Lockfile.
        self.covers: list[str] = []
        self.versions_from: str | None = None
        self.resolution: Any = None

        # What the methods below fill in.
        self.members: dict[str, GraphMember] = {}  # by unique key
        self.features: set[str] = set()  # the unique keys from `add_feature`
        self.direct: dict[str, list[DirectDependency]] = {PROJECT: []}  # also of each member and path dependency
        self.conditions: dict[tuple[str, str], Condition] = {}  # by the unique keys of an edge, after `resolve_keys`
        self._aliases: dict[str, list[str]] = {}  # the unique keys that each of the reader's keys stands for
        self._conditional: dict[str, tuple[str, Condition]] = {}  # what each key from `when` stands for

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
        feature.condition = of.condition
        self.features.add(self.add(feature, *keys))

    def add_own(self, own: str, *keys: str) -> None:
        """Adds a path dependency of the project's own. It is no package, but edges can name it by `own` or `keys`."""
        for key in {own, *keys}:
            self._aliases.setdefault(key, []).append(own)

    def add_member(self, folder: str, project: OwnProject, *keys: str) -> str:
        """Adds a workspace member, or with an empty `folder` the root. Returns its key, for `require(by=...)`.

        A member that depends on another requires that key, or any of `keys`. A project that is no workspace adds none.
        """
        unique_key = f"\0member\0{folder}"
        self.members[unique_key] = GraphMember(folder, project)
        for key in keys:
            self._aliases.setdefault(key, []).append(unique_key)
        return unique_key

    def require(self, key: str, scope: Scope, requirement: Requirement | None = None, *, by: str | None = None) -> None:
        """Records a direct dependency of the project, or else of the member or path dependency `by`.

        A path dependency passes on the scope in which it is needed itself.
        """
        _, condition = self._conditional.get(key, (key, None))
        self.direct.setdefault(by or PROJECT, []).append(DirectDependency(key, scope, requirement, condition))

    def when(self, condition: Condition | None, key: str) -> str:
        """Returns a key to use in the place of `key`, for an edge that holds only under a condition, if any."""
        if condition is None:
            return key
        conditional_key = f"\0when\0{len(self._conditional)}"
        self._conditional[conditional_key] = key, condition
        return conditional_key

    def resolve_keys(self) -> None:
        """Replaces the reader's key in each edge by the unique keys that it stands for, and fills in `conditions`."""
        if not self._aliases and not self._conditional:
            return
        for owner, entry in self.entries.items():
            resolved = self._resolve(owner, entry.needs)
            entry.needs = [unique_key for unique_keys in resolved for unique_key in unique_keys]
        for owner, dependencies in self.direct.items():
            resolved = self._resolve(owner, [dependency.key for dependency in dependencies])
            self.direct[owner] = [
                DirectDependency(unique_key, dependency.scope, dependency.requirement, dependency.condition)
                for dependency, unique_keys in zip(dependencies, resolved, strict=True)
                for unique_key in unique_keys
            ]
        self._aliases = {}
        self._conditional = {}

    def _resolve(self, owner: str, keys: list[str]) -> list[list[str]]:
        """Returns the unique keys for each of one owner's keys, and records the conditions on those edges."""
        if self._conditional.keys().isdisjoint(keys):
            return [self._aliases.get(key) or [key] for key in keys]
        resolved = []
        unconditional = set()
        for key in keys:
            plain_key, condition = self._conditional.get(key, (key, None))
            unique_keys = self._aliases.get(plain_key) or [plain_key]
            resolved.append(unique_keys)
            if condition is None:
                unconditional.update(unique_keys)
                continue
            for unique_key in unique_keys:
                self.conditions[owner, unique_key] = _either(self.conditions.get((owner, unique_key)), condition)
        for unique_key in unconditional:
            self.conditions.pop((owner, unique_key), None)
        return resolved


def _either(first: Condition | None, second: Condition) -> Condition:
    """Returns the condition on an edge that a lockfile has twice."""
    if first is None:
        return second
    shown = second
    if first.ships or not second.ships:
        shown = first
    return shown._replace(ships=first.ships or second.ships, holds_here=first.holds_here or second.holds_here)
