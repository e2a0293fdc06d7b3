"""Pairs the dependencies that a manifest declares with the crates that Cargo.lock has for them."""

from collections.abc import Mapping, Sequence

from licet.ecosystems.cargo.dependencies import Dependency, Recipe
from licet.ecosystems.cargo.locked import LockedCrate
from licet.ecosystems.cargo.versions import may_accept
from licet.model.tuples import NamedTuple

ALL_FEATURES = "*"  # asked of a crate where no manifest tells which of its features are wanted


class Link(NamedTuple):
    """A dependency, and the locked crate that serves it."""

    dependency: Dependency
    crate: LockedCrate | None  # None if the lockfile has none
    is_locked: bool = True  # whether the lockfile has this edge. If not, Cargo adds it once the dependency is on.
    is_declared: bool = True  # whether a manifest has this edge. If not, it is taken to be needed in full.


def by_name(crates: Sequence[LockedCrate]) -> dict[str, list[LockedCrate]]:
    """Groups crates by their name."""
    groups: dict[str, list[LockedCrate]] = {}
    for crate in crates:
        groups.setdefault(crate.name, []).append(crate)
    return groups


def links_of(crate: LockedCrate, recipe: Recipe | None, locked: Mapping[str, Sequence[LockedCrate]]) -> list[Link]:
    """Returns a link for each dependency in a crate's recipe, and for each further edge that the lockfile gives it.

    `locked` has all crates of the lockfile by name.
    """
    dependencies: Sequence[Dependency] = ()
    if recipe:
        dependencies = recipe.dependencies
    needs = by_name(crate.needs)
    links = []
    for dependency in dependencies:
        serving = _accepted(dependency, needs.get(dependency.crate_name, ()))
        if serving:
            links += [Link(dependency, needed) for needed in serving]
            continue
        elsewhere = _accepted(dependency, locked.get(dependency.crate_name, ()))
        links += [Link(dependency, needed, is_locked=False) for needed in elsewhere if needed is not crate]
        if not elsewhere:
            links.append(Link(dependency, None, is_locked=False))

    linked = {link.crate for link in links}
    for needed in crate.needs:
        if needed in linked:
            continue
        # A requirement that was raised since the lockfile was written still tells how the crate is used.
        outgrown = [Link(dependency, needed) for dependency in dependencies if dependency.crate_name == needed.name]
        undeclared = Dependency("", needed.name, "runtime", "", "", False, [ALL_FEATURES], None)
        links += outgrown or [Link(undeclared, needed, is_declared=False)]
    return links


def _accepted(dependency: Dependency, crates: Sequence[LockedCrate]) -> list[LockedCrate]:
    if dependency.folder is not None:  # the folder decides, whatever version its crate has by now
        local = [crate for crate in crates if crate.is_local]
        if local:
            return local
    return [crate for crate in crates if may_accept(dependency.version_requirement, crate.version)]
