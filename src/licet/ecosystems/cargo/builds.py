"""Works out which locked crates a workspace builds, in which scope, and on which platforms."""

from collections import deque
from collections.abc import Mapping

from licet.ecosystems.cargo.features import CrateGraph, Features, Unit
from licet.ecosystems.cargo.links import ALL_FEATURES, Link
from licet.ecosystems.cargo.locked import LockedCrate
from licet.ecosystems.cargo.plan import Edge, Plan
from licet.ecosystems.cargo.roots import Roots
from licet.ecosystems.common.graph import SCOPES
from licet.model.packages import Scope
from licet.terminal import plain

_MAX_TARGET_LENGTH = 100


class _Walk:
    """The units and edges of one build: that of the product, or with `with_tests` that of its tests too."""

    def __init__(self, graph: CrateGraph, features: Features, starts: Mapping[Unit, int], *, with_tests: bool) -> None:
        self.units = dict(starts)  # each with its platforms
        self.links: dict[tuple[LockedCrate, LockedCrate], list[Link]] = {}
        self.unlocked: set[Edge] = set()
        queue = deque(starts.items())
        while queue:
            unit, mask = queue.popleft()
            if mask != self.units[unit]:
                continue  # It is in the queue again, with more platforms.
            for link in graph.links(unit.crate):
                dependency = link.dependency
                if dependency.scope == "dev" and not with_tests:
                    continue
                turned_on = mask
                if dependency.is_optional:
                    turned_on &= features.where_on(unit, dependency.name)
                applies = graph.where_needed(link, turned_on)
                if not applies:
                    continue
                if link.crate is None:
                    self.unlocked.add((unit.crate.id, dependency.crate_name))
                    continue
                self.links.setdefault((unit.crate, link.crate), []).append(link)
                needed, needed_mask = graph.across(unit, link, link.crate, applies)
                before = self.units.get(needed, 0)
                if needed_mask & ~before:
                    self.units[needed] = before | needed_mask
                    queue.append((needed, before | needed_mask))


class Builds:
    """The builds of a workspace: all members together, without their tests and with them."""

    def __init__(self, graph: CrateGraph, roots: Roots) -> None:
        self._graph = graph
        platforms = graph.platforms
        self._features = features = Features(graph, unifies=roots.unifies_features)
        everywhere = platforms.targets | platforms.all_desktops
        starts = {}
        for crate, wanted in roots.members.items():
            starts[Unit(crate, False)] = everywhere | platforms.certain
            if graph.is_proc_macro(crate):
                starts[Unit(crate, True)] = platforms.hosts_of(everywhere | platforms.certain)
            for unit in (Unit(crate, False), Unit(crate, True)):
                if unit in starts:
                    features.build(unit, wanted, starts[unit])
        for crate in roots.strays:
            starts[Unit(crate, False)] = everywhere
            features.build(Unit(crate, False), [ALL_FEATURES], everywhere)

        if roots.unifies_features:
            features.add_dev_dependencies(roots.members)
        self._product = _Walk(graph, features, starts, with_tests=False)
        features.add_dev_dependencies([crate for crate in features.crates if crate.is_local])
        self._with_tests = _Walk(graph, features, starts, with_tests=True)

    def missing(self) -> set[LockedCrate]:
        """Returns the crates from other sources whose recipes are unknown, and could rule out some other crate."""
        crates = self._features.crates
        return {crate for crate in crates if crate.needs and crate not in self._graph.recipes and not crate.is_local}

    def missing_leaves(self) -> set[LockedCrate]:
        """Returns the crates that ship and need no other, of which only a recipe could tell that they are macros."""
        crates = {unit.crate for unit in self._product.units if not unit.is_for_host}
        return {crate for crate in crates if not (crate.needs or crate.is_local or crate in self._graph.recipes)}

    def plan(self) -> Plan:
        """Returns the result."""
        built: dict[LockedCrate, int] = {}
        for unit, mask in self._with_tests.units.items():
            built[unit.crate] = built.get(unit.crate, 0) | mask
        followed = self._with_tests.links

        unbuilt = {}
        for crate in built:
            for needed in crate.needs:
                if (crate, needed) not in followed:
                    unbuilt[crate.id, needed.id] = self._why_unbuilt(crate, needed)
        added = [(crate.id, needed.id) for (crate, needed), links in followed.items() if not links[0].is_locked]
        return Plan(
            unbuilt=unbuilt,
            scopes=self._scopes(built),
            own_scopes=self._own_scopes(),
            only_on=self._only_on(built),
            added=tuple(sorted(added)),
            unlocked=tuple(sorted(self._with_tests.unlocked)),
            is_complete=not self.missing(),
        )

    def _scopes(self, built: Mapping[LockedCrate, int]) -> dict[str, Scope]:
        scopes: dict[str, Scope] = {}
        for crate in built:
            if Unit(crate, False) in self._product.units:
                continue
            scopes[crate.id] = "dev"
            if Unit(crate, True) in self._product.units:
                scopes[crate.id] = "build"
        return scopes

    def _own_scopes(self) -> dict[Edge, Scope]:
        scopes: dict[Edge, Scope] = {}
        for crate, needed in self._with_tests.links:
            if not crate.is_local:
                continue
            declared: list[Scope] = ["dev"]
            declared += [link.dependency.scope for link in self._product.links.get((crate, needed), ())]
            scope = min(declared, key=SCOPES.index)
            if scope != "runtime":
                scopes[crate.id, needed.id] = scope
        return scopes

    def _only_on(self, built: Mapping[LockedCrate, int]) -> dict[str, str]:
        platforms = self._graph.platforms
        only_on = {}
        for crate, mask in built.items():
            if platforms.all_desktops & ~mask:
                only_on[crate.id] = " ".join(name for name, bit in platforms.desktops.items() if mask & bit)
        return only_on

    def _why_unbuilt(self, crate: LockedCrate, needed: LockedCrate) -> str:
        units = (Unit(crate, False), Unit(crate, True))
        platforms = self._graph.platforms
        for link in self._graph.links(crate):
            dependency = link.dependency
            if link.crate is not needed or not dependency.target:
                continue
            is_on = not dependency.is_optional or any(self._features.where_on(unit, dependency.name) for unit in units)
            if is_on or not platforms.where(dependency.target) & platforms.shipping:
                return f"it is only for {plain(dependency.target, _MAX_TARGET_LENGTH)}"
        return "no feature turns it on"
