"""Turns features and optional dependencies on, as Cargo's feature resolver does, for all platforms at once."""

from collections import deque
from collections.abc import Collection, Iterable, Mapping, Sequence

from licet.ecosystems.cargo.dependencies import Recipe
from licet.ecosystems.cargo.links import ALL_FEATURES, Link, by_name, links_of
from licet.ecosystems.cargo.locked import LockedCrate
from licet.ecosystems.cargo.platforms import Platforms
from licet.model.tuples import NamedTuple

_BUILT = ""  # the switch of the crate itself, beside those of its features


class Unit(NamedTuple):
    """A crate as a part of the product, or as a part of a build script or a macro, which run on the host."""

    crate: LockedCrate
    is_for_host: bool


class CrateGraph:
    """The locked crates with the recipes that are known. Those in `awaited` count as needing nothing for now."""

    def __init__(
        self,
        crates: Sequence[LockedCrate],
        recipes: Mapping[LockedCrate, Recipe],
        platforms: Platforms,
        awaited: Collection[LockedCrate] = (),
    ) -> None:
        self.recipes = recipes
        self.platforms = platforms
        self._awaited = awaited
        self._locked = by_name(crates)
        self._links: dict[LockedCrate, list[Link]] = {}
        self._named_links: dict[LockedCrate, dict[str, list[Link]]] = {}

    def links(self, crate: LockedCrate) -> list[Link]:
        """Returns all of a crate's links."""
        if crate in self._awaited:
            return []
        if crate not in self._links:
            self._links[crate] = links_of(crate, self.recipes.get(crate), self._locked)
        return self._links[crate]

    def links_named(self, crate: LockedCrate, name: str) -> Sequence[Link]:
        """Returns the links that a crate's features mean by a name."""
        if crate not in self._named_links:
            named = self._named_links[crate] = {}
            for link in self.links(crate):
                named.setdefault(link.dependency.name, []).append(link)
        return self._named_links[crate].get(name, ())

    def is_proc_macro(self, crate: LockedCrate) -> bool:
        """Returns whether a crate is known to be a procedural macro."""
        return crate in self.recipes and self.recipes[crate].is_proc_macro

    def where_needed(self, link: Link, mask: int) -> int:
        """Returns the platforms on which a link applies, given those for which its owner is built."""
        platforms = self.platforms
        if not link.is_declared:  # It may be a build dependency, or its owner a macro.
            return (mask | platforms.hosts_of(mask)) & ~platforms.certain
        if not link.is_locked and not mask & platforms.certain:
            return 0
        if link.dependency.scope == "build":  # Cargo tests its `cfg` against the host.
            mask = platforms.hosts_of(mask)
        mask &= platforms.where(link.dependency.target)
        if not mask & platforms.shipping:
            return 0
        return mask

    def across(self, unit: Unit, link: Link, needed: LockedCrate, mask: int) -> tuple[Unit, int]:
        """Returns the unit that a link leads to, with its platforms, given those on which the link applies."""
        if unit.is_for_host or link.dependency.scope == "build":
            return Unit(needed, True), mask
        if self.is_proc_macro(needed):
            return Unit(needed, True), self.platforms.hosts_of(mask)
        return Unit(needed, False), mask


class Features:
    """The platforms on which each unit has each switch on: `std`, `dep:zq`, `zq/std` or `zq?/std`.

    With `unifies`, which is Cargo's resolver 1, a feature that anything asks for is on everywhere, even if only a
    dependency for another platform or a build script does.
    """

    def __init__(self, graph: CrateGraph, *, unifies: bool) -> None:
        self._graph = graph
        self._unifies = unifies
        self._with_tests = False
        self._switches: dict[Unit, dict[str, int]] = {}
        self._weak: dict[tuple[Unit, str], set[str]] = {}  # by a dependency's name, the features that wait for it
        self._queue: deque[tuple[Unit, str, int]] = deque()

    @property
    def crates(self) -> set[LockedCrate]:
        """The crates whose recipes had a say."""
        return {unit.crate for unit in self._switches}

    def where_on(self, unit: Unit, dependency_name: str) -> int:
        """Returns the platforms on which a unit has an optional dependency turned on."""
        if self._unifies:
            unit = Unit(unit.crate, False)
        return self._switches.get(unit, {}).get(f"dep:{dependency_name}", 0)

    def build(self, unit: Unit, features: Iterable[str], mask: int) -> None:
        """Builds a unit with some features, and turns on all that follows from that."""
        if self._unifies:
            unit = Unit(unit.crate, False)
            mask |= self._graph.platforms.everywhere & ~self._graph.platforms.certain
        for switch in (_BUILT, *features):
            self._turn_on(unit, switch, mask)
        self._run()

    def add_dev_dependencies(self, crates: Iterable[LockedCrate]) -> None:
        """Builds the tests of some crates too."""
        for crate in crates:
            for unit in (Unit(crate, False), Unit(crate, True)):
                mask = self._switches.get(unit, {}).get(_BUILT, 0)
                for link in self._graph.links(crate):
                    if link.dependency.scope == "dev":
                        self._ask(unit, link, (_BUILT, *link.dependency.features), mask)
        self._with_tests = True
        for unit, switches in self._switches.items():  # `zq/std` may mean a dev dependency
            if unit.crate.is_local:
                self._queue += [(unit, switch, mask) for switch, mask in switches.items() if "/" in switch]
        self._run()

    def _turn_on(self, unit: Unit, switch: str, mask: int) -> None:
        switches = self._switches.setdefault(unit, {})
        before = switches.get(switch, 0)
        if mask & ~before:
            switches[switch] = before | mask
            self._queue.append((unit, switch, before | mask))

    def _run(self) -> None:
        while self._queue:
            unit, switch, mask = self._queue.popleft()
            if mask != self._switches[unit][switch]:
                continue  # It is in the queue again, with more platforms.
            if switch == _BUILT:
                for link in self._graph.links(unit.crate):
                    if not link.dependency.is_optional and link.dependency.scope != "dev":
                        self._ask(unit, link, (_BUILT, *link.dependency.features), mask)
            elif switch.startswith("dep:"):
                self._add_optional_dependency(unit, switch.removeprefix("dep:"), mask)
            elif "/" in switch:
                self._add_feature_of_dependency(unit, switch, mask)
            else:
                self._add_feature(unit, switch, mask)

    def _add_feature(self, unit: Unit, feature: str, mask: int) -> None:
        recipe = self._graph.recipes.get(unit.crate)
        if recipe is None:
            return
        implied: Iterable[str] = recipe.features.get(feature, ())
        if feature == ALL_FEATURES:
            implied = recipe.features
        for switch in implied:
            self._turn_on(unit, switch, mask)

    def _add_optional_dependency(self, unit: Unit, name: str, mask: int) -> None:
        for link in self._graph.links_named(unit.crate, name):
            if link.dependency.is_optional:
                self._ask(unit, link, (_BUILT, *link.dependency.features), mask)
        for switch in self._weak.get((unit, name), ()):
            self._queue.append((unit, switch, self._switches[unit][switch]))

    def _add_feature_of_dependency(self, unit: Unit, switch: str, mask: int) -> None:
        """`zq/std` turns an optional `zq` on. The weak `zq?/std` waits until something else does."""
        name, _, feature = switch.partition("/")
        is_weak = name.endswith("?")
        name = name.removesuffix("?")
        if is_weak:
            self._weak.setdefault((unit, name), set()).add(switch)
        for link in self._graph.links_named(unit.crate, name):
            if link.dependency.scope == "dev" and not self._with_tests:
                continue
            if link.dependency.is_optional and is_weak:
                self._ask(unit, link, [feature], mask & self.where_on(unit, name))
                continue
            applies = self._ask(unit, link, [feature], mask)
            if link.dependency.is_optional and applies:
                if link.dependency.scope == "build":  # `applies` has the hosts, and not the unit's own platforms
                    applies = mask
                self._turn_on(unit, f"dep:{name}", applies)
                self._turn_on(unit, name, applies)

    def _ask(self, unit: Unit, link: Link, switches: Iterable[str], mask: int) -> int:
        """Turns switches on in the crate that a link leads to. Returns the platforms on which the link applies."""
        graph = self._graph
        applies = graph.where_needed(link, mask)
        if self._unifies and (link.is_locked or mask & graph.platforms.certain):
            applies = mask
            if not link.is_declared:
                applies &= ~graph.platforms.certain
        if not applies or link.crate is None:
            return applies
        needed, needed_mask = Unit(link.crate, False), applies
        if not self._unifies:
            needed, needed_mask = graph.across(unit, link, link.crate, applies)
        for switch in switches:
            self._turn_on(needed, switch, needed_mask)
        return applies
