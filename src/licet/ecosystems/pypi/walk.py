"""Builds the graph of a file that is no lockfile, by following each requirement to its release and on from there."""

from collections import deque
from typing import TYPE_CHECKING

from licet.ecosystems.common import origins
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.ecosystems.pypi import pyproject
from licet.ecosystems.pypi.catalog import Catalog, requirements_for
from licet.ecosystems.pypi.choices import Choice, Choices, conflict
from licet.ecosystems.pypi.gaps import Gaps
from licet.ecosystems.pypi.markers import all_of
from licet.ecosystems.pypi.own_records import keep_shipping
from licet.ecosystems.pypi.releases import Requires, satisfies
from licet.ecosystems.pypi.requirements import PythonRequirement, extra_key, keys_with_extras
from licet.ecosystems.pypi.wishes import Wish, origin_of
from licet.errors import LicetError
from licet.model.packages import Artifact, Requirement
from licet.model.purl import python_name
from licet.model.tuples import NamedTuple

if TYPE_CHECKING:
    from licet.ecosystems.pypi.solver import Solution

_MAX_PACKAGES = 20_000


class _Node(NamedTuple):
    """A release in the graph."""

    key: str
    unique_key: str
    entry: LockEntry
    choice: Choice


class _Visit(NamedTuple):
    """A release, or one of its extras, whose requirements are yet to be followed."""

    node: _Node
    extra: str
    where: str  # the markers on the way to it


class Walk:
    """One walk. What the target needs is followed first, then what only other platforms and Pythons need."""

    def __init__(self, catalog: Catalog, extras: set[str], solution: "Solution | None" = None) -> None:
        self._catalog = catalog
        self._wishes = catalog.wishes
        self._builds = catalog.builds
        self._extras = extras  # those of the project that ship
        self._choices = Choices(catalog, solution)
        self.graph = Graph(self._wishes.project)
        self.gaps = Gaps()
        self.sources: set[str] = set()  # of the versions
        self.resolution: dict[str, dict[str, list[str]]] = {}  # by name and version, what each release needs
        self.trusts_a_compiler = False  # some release's needs are only known from the file's `# via` comments

        self._nodes: dict[str, _Node] = {}
        self._visited: set[tuple[str, str]] = set()
        self._on_target: deque[_Visit] = deque()
        self._elsewhere: deque[_Visit] = deque()
        self._postponed: list[tuple[LockEntry, PythonRequirement, _Visit]] = []
        self._owners: dict[tuple[str, str], str | None] = {}
        self._compiled = _compiled_names(self._wishes.packages)
        self._listed: dict[str, list[Wish]] = {}
        for wish in self._wishes.packages:
            self._listed.setdefault(wish.requirement.name, []).append(wish)

    def run(self, wishes: list[Wish]) -> None:
        """Fills in the graph and the gaps. `wishes` are those that ship; of the others, only pins are listed."""
        on_target = {wish for wish in wishes if self._catalog.holds(wish.requirement.marker)}
        shipping = set(wishes)
        placed = []
        for wish in self._wishes.packages:
            if wish in on_target:
                placed += self._place(wish, self._on_target)
        self._follow(self._on_target)
        for wish in self._wishes.packages:
            if wish in shipping and wish not in on_target:
                placed += self._place(wish, self._elsewhere)
            elif wish not in shipping:
                placed += self._place(wish, None)
        for owner, requirement, visit in self._postponed:
            self._add_edge(owner, requirement, visit, on_target=False)
        self._follow(self._elsewhere)

        for wish, node in placed:
            self._require(wish, node)
        if all(wish.scope == "dev" for wish in self._wishes.packages):
            for entry in self.graph.entries.values():  # also what only a circle of comments leads to
                entry.scope = "dev"
        # pip installs every line whose own marker holds, whatever a comment says needs it.
        keep_shipping(self.graph, [node.unique_key for wish, node in placed if wish in shipping])

    def _place(self, wish: Wish, queue: deque[_Visit] | None) -> list[tuple[Wish, _Node]]:
        """Adds the releases for a wish. With a `queue`, what they need will be followed."""
        requirement = wish.requirement
        if requirement.name in self._wishes.own_names:
            return []
        choices = []
        if requirement.pin or requirement.url:
            choices = [self._choices.pinned(requirement)]
        elif queue is not None:
            choices = self._choose(requirement, requirement.marker, wish.line, on_target=queue is self._on_target)
        nodes = [self._node(requirement.name, choice, wish.line) for choice in choices]
        for node in nodes:
            if queue is self._on_target:
                self._check_pin(requirement, node.choice, wish.line)
            if not node.choice.url:
                node.entry.artifacts += tuple(Artifact("", checksum) for checksum in wish.checksums if checksum)
            elif len(wish.checksums) == 1:
                node.entry.checksum = wish.checksums[0]
            if queue is not None:
                queue.extend(
                    _Visit(node, python_name(extra), requirement.marker) for extra in ("", *requirement.extras)
                )
        return [(wish, node) for node in nodes]

    def _require(self, wish: Wish, node: _Node) -> None:
        """Makes a wish a direct dependency, or by its `# via` comment one of the other packages in the file."""
        condition = self._builds.condition(all_of(wish.requirement.marker, node.choice.marker))
        keys = [self.graph.when(condition, key) for key in keys_with_extras(node.key, wish.requirement.extras)]
        parents = [python_name(parent) for parent in wish.via]
        parent_nodes = [
            self._nodes.get(self._key(name, self._choices.pinned(each.requirement)))
            for name in parents
            for each in self._listed.get(name, ())
            if each.scope == wish.scope and each.extra == wish.extra and name != wish.requirement.name
        ]
        for parent in filter(None, parent_nodes):
            parent.entry.needs += keys
        if not any(parent_nodes) or not all(name in self._listed for name in parents):
            asked_in = Requirement(wish.asked_in, wish.requirement.name)
            for key in keys:
                self.graph.require(key, "runtime", asked_in, by=self._owner(wish))

    def _owner(self, wish: Wish) -> str | None:
        key = wish.scope, wish.extra
        if key not in self._owners:
            self._owners[key] = None
            if wish.scope == "dev":
                self._owners[key] = pyproject.add_group(self.graph, "", "dev", None)
            elif wish.extra:
                condition = None
                if wish.extra not in self._extras:
                    condition = self._builds.extra(wish.extra, "")
                self._owners[key] = pyproject.add_extra(self.graph, [""], wish.extra, condition)
        return self._owners[key]

    def _follow(self, queue: deque[_Visit]) -> None:
        on_target = queue is self._on_target
        while queue:
            visit = queue.popleft()
            node = visit.node
            if (node.key, visit.extra) in self._visited:
                continue
            self._visited.add((node.key, visit.extra))
            owner = node.entry
            if visit.extra:
                self.graph.add_feature(owner, (), extra_key(node.key, visit.extra))
                owner = next(reversed(self.graph.entries.values()))
            for requirement in requirements_for(self._requires(node, on_target=on_target) or (), visit.extra):
                if not self._builds.can_ship(requirement.marker) or requirement.name in self._wishes.own_names:
                    continue
                if on_target and not self._catalog.holds(requirement.marker, visit.extra):
                    self._postponed.append((owner, requirement, visit))
                else:
                    self._add_edge(owner, requirement, visit, on_target=on_target)

    def _add_edge(self, owner: LockEntry, requirement: PythonRequirement, visit: _Visit, *, on_target: bool) -> None:
        line = owner.line or 1
        is_compiled = owner.name in self._compiled
        if self._catalog.is_complete and requirement.name not in self._listed:
            return
        where = all_of(visit.where, requirement.marker)
        # A compiler left out what its own platform does not need, so that is no gap in its file.
        is_quiet = is_compiled and not on_target
        queue = self._elsewhere
        if on_target:
            queue = self._on_target
        for choice in self._choose(requirement, where, line, on_target=on_target, is_quiet=is_quiet):
            if on_target and not is_compiled:  # a compiler may have been told to override a requirement
                self._check_pin(requirement, choice, line)
            node = self._node(requirement.name, choice, line)
            condition = self._builds.condition(all_of(requirement.marker, choice.marker))
            owner.needs += [self.graph.when(condition, key) for key in keys_with_extras(node.key, requirement.extras)]
            visits = [_Visit(node, extra, where) for extra in ("", *requirement.extras)]
            if self._catalog.holds(choice.marker):
                queue.extend(visits)
            else:
                self._elsewhere.extend(visits)

    def _choose(
        self, requirement: PythonRequirement, where: str, line: int, *, on_target: bool, is_quiet: bool = False
    ) -> list[Choice]:
        if len(self._nodes) > _MAX_PACKAGES:
            self.gaps.add(requirement.name, line, LicetError("there are too many packages", hint="lock them"))
            return []
        try:
            choices = self._choices.choose(requirement, where, on_target=on_target)
        except LicetError as error:
            self.gaps.add(requirement.name, line, error)
            return []
        if not choices and not is_quiet:
            self.gaps.add_unknown("version", requirement.name, line, on_target=on_target)
        self.trusts_a_compiler |= is_quiet and not choices
        return choices

    def _check_pin(self, requirement: PythonRequirement, choice: Choice, line: int) -> None:
        if choice.url or not self._catalog.holds(choice.marker):
            return
        for specifier in self._catalog.specifiers(requirement):
            if not satisfies(choice.version, specifier):
                self.gaps.add(requirement.name, line, conflict(choice, requirement._replace(specifier=specifier)))

    def _key(self, name: str, choice: Choice) -> str:
        return f"{name} {choice.version} {choice.url}"

    def _node(self, name: str, choice: Choice, line: int) -> _Node:
        key = self._key(name, choice)
        if key not in self._nodes:
            own_lines = [
                wish.line for wish in self._listed.get(name, ()) if wish.requirement.pin in (choice.version, None)
            ]
            entry = self._entry(name, choice, min(own_lines, default=line))
            self._nodes[key] = _Node(key, self.graph.add(entry, key), entry, choice)
            self.sources.add(choice.source)
        return self._nodes[key]._replace(choice=choice)

    def _entry(self, name: str, choice: Choice, line: int) -> LockEntry:
        if not choice.url:
            package = self._catalog.package(name, choice.version)
            entry = LockEntry(name, choice.version, line, package.origin)
            entry.artifacts = package.artifacts
            return entry
        entry = LockEntry(name, choice.version, line, origin_of(choice.url))
        algorithm = "sha256"
        digest = origins.parameters(choice.url.partition("#")[2]).get(algorithm)
        if digest:
            entry.checksum = f"{algorithm}:{digest}"
        # Only an install can tell which commit a branch or a tag stood for.
        installed = self._catalog.local.installed_from(name, entry.origin.url or "")
        if installed and entry.origin.kind == "git":
            commit = installed.source("vcs_info", "commit_id")
            if entry.origin.revision in (commit, installed.source("vcs_info", "requested_revision")):
                entry.origin = entry.origin._replace(revision=commit)
        return entry

    def _requires(self, node: _Node, *, on_target: bool) -> Requires | None:
        """Returns what a release needs. If that cannot be told, it is a gap, unless a compiler has listed it all."""
        name, line = node.entry.name, node.entry.line or 1
        is_compiled = name in self._compiled
        recorded_as = node.choice.url or node.choice.version
        try:
            if node.choice.url:
                requires = self._requires_of_address(node)
            else:
                requires = self._catalog.requires(name, node.choice.version)
        except LicetError as error:
            if not is_compiled:
                self.gaps.add(f"what {name} {node.choice.version} needs".replace("  ", " "), line, error)
            return None
        if requires is not None:
            self.resolution.setdefault(name, {})[recorded_as] = list(requires)
        elif is_compiled:
            self.trusts_a_compiler = True
        else:
            self.gaps.add_unknown("dependencies", name, line, on_target=on_target)
        return requires

    def _requires_of_address(self, node: _Node) -> Requires | None:
        recorded = self._catalog.local.recorded(node.entry.name, node.choice.url)
        if recorded is not None:
            return recorded
        installed = self._catalog.local.installed_from(node.entry.name, node.entry.origin.url or "")
        if installed is None:
            raise LicetError("it is from no index, and is not installed", hint="install the dependencies, or lock them")
        return installed.requires()


def _compiled_names(wishes: list[Wish]) -> set[str]:
    """Returns the pinned packages whose own dependencies the file lists too, as its hashes or its comments show."""
    names: set[str] = set()
    for wish in wishes:
        names.update(map(python_name, wish.via))
        if wish.checksums or wish.via:
            names.add(wish.requirement.name)
    return names.intersection(wish.requirement.name for wish in wishes if wish.requirement.pin or wish.requirement.url)
