"""Gets a lockfile's plan at the least cost: from the store, local manifests, licet.lock, or else with requests."""

from __future__ import annotations

import json
from collections.abc import Collection, Mapping, Sequence
from hashlib import sha256
from typing import TYPE_CHECKING, Any

from licet.ecosystems.cargo.dependencies import Recipe
from licet.ecosystems.cargo.locked import LockedCrate
from licet.ecosystems.cargo.plan import Plan, decode_plan, encode_plan
from licet.ecosystems.cargo.platforms import Platforms
from licet.ecosystems.cargo.recipes import Recipes
from licet.ecosystems.cargo.roots import Roots
from licet.ecosystems.cargo.stored_plans import StoredPlans
from licet.ecosystems.common.access import SourceAccess
from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.snapshot_paths import nearest_snapshot_path
from licet.fs.paths import join

if TYPE_CHECKING:
    from licet.ecosystems.cargo.builds import Builds

_POLICY_FILES = ("licet.toml", "pyproject.toml")
# Each round of requests goes one level deeper. After this many, the rest is asked for at once.
_MAX_ROUNDS = 30
_WORTH_STORING = 40  # Fewer crates than this are planned sooner than the store is opened.


class Planner:
    """Plans the builds of one lockfile. `own_recipes` are those of its local crates, from the files `manifests`."""

    def __init__(
        self,
        document: LockfileDocument,
        crates: Sequence[LockedCrate],
        roots: Roots,
        own_recipes: Mapping[LockedCrate, Recipe],
        manifests: Sequence[str],
    ) -> None:
        self.record: Any = None  # what `plan` found, for licet.lock; None if the repository alone tells it
        self._document = document
        self._crates = crates
        self._third_party = [crate for crate in crates if not crate.is_local]
        self._roots = roots
        self._own_recipes = own_recipes
        self._manifests = manifests
        self._platforms = Platforms(document.targets.platforms)

    def plan(self) -> Plan:
        """Returns what is built. Where no source has a crate's manifest, all that the lockfile lists for it is."""
        access = self._document.access
        # Without the project's manifests, all that it locks ships; and they are all that `[ships]` could narrow.
        if access is None or not self._own_recipes:
            return self._builds({}).plan()
        recipes = Recipes(access, self._document.path, self._crates)
        inputs = self._digest_of_inputs()
        stored_plans = self._stored_plans(access, recipes, inputs)
        if stored_plans:
            plan = self._stored_plan(access, recipes, stored_plans)
            if plan:
                self.record = encode_plan(plan, inputs)
                return plan

        recipes.read_local_sources(self._third_party)
        builds = None
        if recipes.known:  # with none, licet.lock may spare the work
            builds = self._builds(recipes.known)
        if builds is None or builds.missing() or builds.missing_leaves():
            recorded = None
            if not recipes.unconfirmed:
                recorded = decode_plan(access.recorded(), inputs)
            if recorded and (recorded.is_complete or not self._may_ask(access)):
                self.record = encode_plan(recorded, inputs)
                return recorded
            builds = self._fetch(access, recipes, builds or self._builds({}))

        plan = builds.plan()
        has_macros = any(recipe.is_proc_macro for recipe in recipes.known.values())
        if has_macros or any(crate.needs for crate in self._third_party):
            self.record = encode_plan(plan, inputs)
            if stored_plans:
                stored_plans.remember(plan, [crate.id for crate in builds.missing() | builds.missing_leaves()])
        return plan

    def _stored_plans(self, access: SourceAccess, recipes: Recipes, inputs: str) -> StoredPlans | None:
        """None if the store is not to keep this plan."""
        if len(self._third_party) < _WORTH_STORING:
            return None
        sources = recipes.sources_key()
        if sources is None:
            return None
        context = access.context()
        side = "base" if context.revision else "work tree"
        return StoredPlans(access, f"{context.directory_on_disk} {side} {sources}", inputs)

    def _stored_plan(self, access: SourceAccess, recipes: Recipes, stored_plans: StoredPlans) -> Plan | None:
        """Returns the store's plan, unless it lacked a manifest that some source may have by now."""
        stored = stored_plans.recall()
        if stored is None:
            return None
        if stored.missing:
            if access.recorded() is not None or self._may_ask(access):
                return None
            recipes.read_local_sources([crate for crate in self._third_party if crate.id in stored.missing])
            if recipes.known:
                return None
        return stored.plan

    def _builds(self, recipes: Mapping[LockedCrate, Recipe], awaited: Collection[LockedCrate] = ()) -> Builds:
        from licet.ecosystems.cargo.builds import Builds  # a stored plan needs neither
        from licet.ecosystems.cargo.features import CrateGraph

        graph = CrateGraph(self._crates, {**recipes, **self._own_recipes}, self._platforms, awaited)
        return Builds(graph, self._roots)

    def _fetch(self, access: SourceAccess, recipes: Recipes, builds: Builds) -> Builds:
        """Asks only about crates that are built, which each round of answers tells more of."""
        known_before = len(recipes.known)
        if not self._may_ask(access):
            recipes.fetch((builds.missing() & recipes.unconfirmed.keys()) - recipes.settled)
        else:
            # Whether a crate is a macro changes no verdict, so that is asked only where its license will be too.
            has_base = access.is_unchanged([])
            is_snapshot_enough = not builds.missing() and access.recorded() is None and self._has_snapshot()
            asks_about_leaves = not has_base and not is_snapshot_enough
            for _ in range(_MAX_ROUNDS):
                so_far = self._builds(recipes.known, self._unsettled(recipes))
                wanted = so_far.missing()
                if asks_about_leaves:
                    leaves = so_far.missing_leaves() - recipes.settled
                    wanted |= {crate for crate in leaves if not recipes.has_stored_license(crate)}
                if wanted <= recipes.settled:
                    break
                recipes.fetch(wanted - recipes.settled)
            else:
                recipes.fetch(self._builds(recipes.known).missing() - recipes.settled)
        if len(recipes.known) == known_before:
            return builds
        return self._builds(recipes.known)

    def _unsettled(self, recipes: Recipes) -> set[LockedCrate]:
        return set(self._third_party) - recipes.settled

    def _may_ask(self, access: SourceAccess) -> bool:
        """Against a base, requests are made only if the change can alter what is built."""
        paths = [self._document.path, *self._manifests]
        for folder in self._document.tree.upwards(self._document.folder):
            paths += [join(folder, name) for name in _POLICY_FILES]  # for its `[ships]`
        return not access.is_unchanged(paths) and access.client() is not None

    def _has_snapshot(self) -> bool:
        return nearest_snapshot_path(self._document.tree, self._document.path) is not None

    def _digest_of_inputs(self) -> str:
        """Covers all that the repository adds to a plan, but for the versions of its own crates."""
        crates: list[object] = []
        for crate in self._crates:
            needs = [needed.id for needed in crate.needs]
            crates.append([crate.id, crate.origin, crate.checksum, needs, self._roots.members.get(crate)])
            if crate in self._own_recipes:
                crates.append(_without_own_versions(self._own_recipes[crate]))
        platforms = sorted(map(str, self._document.targets.platforms))
        text = json.dumps([crates, platforms, self._roots.unifies_features], sort_keys=True)
        return sha256(text.encode()).hexdigest()[:32]


def _without_own_versions(recipe: Recipe) -> Recipe:
    dependencies = []
    for dependency in recipe.dependencies:
        if dependency.folder is not None:
            dependency = dependency._replace(version_requirement="")
        dependencies.append(dependency)
    return recipe._replace(dependencies=dependencies)
