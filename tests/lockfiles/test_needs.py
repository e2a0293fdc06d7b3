"""Members, conditions and scopes on made-up graphs, against a search that is too slow for real ones."""

import random

import pytest

from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import Graph, LockEntry, OwnProject
from licet.lockfiles.packages import packages_of
from licet.lockfiles.selection import Selection
from licet.model.shipping import Condition
from tests.lockfiles.reading import Files

NAMES = list("abcdefghij")
MEMBERS = ["apps/web", "libs/core", "tools/gen"]
NEVER = Condition("never", ships=False, holds_here=False)
ELSEWHERE = Condition("elsewhere", holds_here=False)


def made_up(rng):
    """Edges as (owner, needed, scope, condition). Some member needs each package, so that there is no orphan."""
    edges = []
    for position, name in enumerate(NAMES):
        owners = [rng.choice(MEMBERS + NAMES[:position]), *rng.sample(MEMBERS + NAMES, rng.randint(0, 2))]
        edges += [(owner, name) for owner in owners]
    edges += [tuple(rng.sample(MEMBERS, 2)) for _ in range(2)]
    conditions = [None, None, None, NEVER, ELSEWHERE]
    scopes = {True: ["runtime", "runtime", "dev"], False: ["runtime"]}
    return [(*edge, rng.choice(scopes[edge[0] in MEMBERS]), rng.choice(conditions)) for edge in edges]


def packages(edges, selection):
    graph = Graph()
    for name in NAMES:
        needs = [graph.when(condition, needed) for owner, needed, _, condition in edges if owner == name]
        graph.add(LockEntry(name, "1", line=1, needs=needs), name)
    keys = {folder: graph.add_member(folder, OwnProject(), folder) for folder in MEMBERS}
    for owner, needed, scope, condition in edges:
        if owner in keys:
            graph.require(graph.when(condition, needed), scope, by=keys[owner])
    found = packages_of(graph, LockfileDocument(Files({}), "lock", ""), "npm", selection)
    return {package.name: package for package in found.packages}


def reached(edges, member, *, with_dev, without=()):
    """A member's dev dependencies are its own: those of a member that it depends on do not count."""
    usable = [
        edge for edge in edges if edge[3] not in without and (edge[2] != "dev" or (with_dev and edge[0] == member))
    ]
    found = {member}
    for _ in usable:
        found |= {needed for owner, needed, _, _ in usable if owner in found}
    return found


@pytest.mark.parametrize("seed", range(150))
def test_members_scopes_and_conditions(seed):
    edges = made_up(random.Random(seed))
    found = packages(edges, Selection(is_dev_member=lambda folder: folder.startswith("tools/")))
    assert found.keys() == set(NAMES)
    for name, package in found.items():
        needing = [member for member in MEMBERS if name in reached(edges, member, with_dev=True, without=[NEVER])]
        shipping = [member for member in MEMBERS[:2] if name in reached(edges, member, with_dev=False, without=[NEVER])]
        is_here = any(name in reached(edges, member, with_dev=True, without=[NEVER, ELSEWHERE]) for member in MEMBERS)
        assert (package.not_shipped is None, package.other_platform is None) == (bool(needing), is_here), name
        if needing:
            assert list(package.members) == (shipping or needing), name
            assert (package.scope == "runtime") == bool(shipping), name


@pytest.mark.parametrize("seed", range(30))
def test_one_member_gets_only_what_it_needs(seed):
    edges = made_up(random.Random(seed))
    found = packages(edges, Selection(named=("apps",)))
    assert found.keys() == reached(edges, "apps/web", with_dev=True) & set(NAMES)


def test_a_dev_dependency_that_ships_brings_its_own_along():
    edges = [("apps/web", "a", "dev", None), ("a", "b", "runtime", None), ("apps/web", "c", "dev", None)]
    found = packages(edges, Selection(also_ships=lambda package: package.name == "a"))
    assert [found[name].scope for name in "abc"] == ["runtime", "runtime", "dev"]
