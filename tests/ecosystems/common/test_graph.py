"""Scopes and chains, on random graphs against a plain search, and on large ones."""

import random
import subprocess
import sys

import pytest

from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import SCOPES, Graph, LockEntry
from licet.lockfiles.packages import packages_of
from licet.lockfiles.selection import Selection
from tests.ecosystems.cargo.test_lockfile import lock
from tests.lockfiles.reading import Files, as_bytes, read
from tests.lockfiles.samples import SAMPLES


def distances(edges, starts):
    found = dict.fromkeys(starts, 0)
    while fresh := {need for name in found for need in edges[name]} - found.keys():
        found |= dict.fromkeys(fresh, max(found.values()) + 1)
    return found


@pytest.mark.parametrize("seed", range(40))
def test_scopes_and_chains_equal_a_plain_search(seed):
    chance = random.Random(seed)
    names = list("abcdefghijkl")
    edges = {name: chance.sample(names, chance.randint(0, 2)) for name in names}
    roots = {name: chance.choice(SCOPES) for name in chance.sample(names, 5)}
    graph = Graph()
    for name in names:
        graph.add(LockEntry(name, "", 1, needs=edges[name]), name)
    for name, scope in roots.items():
        graph.require(name, scope)
    reach = {scope: distances(edges, [name for name in roots if roots[name] == scope]) for scope in SCOPES}
    unexplained = distances(edges, set(names).difference(*reach.values()))
    packages = packages_of(graph, LockfileDocument(Files({}), "lock", ""), "npm", Selection()).packages
    assert len(packages) == len(names)
    for package in packages:
        scope = "runtime" if package.name in unexplained else next(s for s in SCOPES if package.name in reach[s])
        assert (package.scope, package.direct) == (scope, package.name in roots)
        chain = [label[0] for label in package.via.labels()] if package.via else []
        assert all(need in edges[name] for name, need in zip(chain, [*chain[1:], package.name], strict=False))
        if package.name in reach[scope]:
            assert len(chain) == reach[scope][package.name]


def test_a_long_cycle_needs_no_recursion():
    count = 5_000
    crates = {f"p{index}": f"p{(index + 1) % count}" for index in range(count)}
    packages = read(lock({"shop": "p0"}, crates)).packages
    assert len(packages) == count
    assert (packages[-1].via.depth, packages[-1].via.first) == (count - 1, "p0@1.0.0")


def test_the_symptoms_of_one_cut_are_abridged():
    lockfile = read(lock({"shop": " ".join(f"p{index}" for index in range(50))}, {}))
    assert len(lockfile.diagnostics) == 10
    assert lockfile.diagnostics[-1].message.endswith("(and 40 more like this)")


def test_reading_one_format_loads_no_other_reader_and_nothing_heavy(project):
    project.write({path: as_bytes(content) for path, content in SAMPLES["npm"].items()})
    program = (
        "import sys; before = set(sys.modules); from licet.fs.files import Folder; from licet.lockfiles import *; "
        "read_lockfile(Folder('.'), *discover(Folder('.'), '').lockfiles); print(*sys.modules.keys() - before)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", program], cwd=project.root, text=True).split()
    assert [
        name for name in loaded if name.startswith("licet.ecosystems.") and name.endswith(("_lock", ".lockfile"))
    ] == ["licet.ecosystems.npm.package_lock"]
    assert {"tomli", "yaml", "dataclasses", "pathlib", "urllib.parse"}.isdisjoint(loaded)
