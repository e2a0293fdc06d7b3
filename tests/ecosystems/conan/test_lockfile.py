"""Composer, Go, Gradle, Bundler, CocoaPods, Conan, Swift and SBOMs."""

import pytest

from tests.lockfiles.reading import origins, read, routes, scopes
from tests.lockfiles.samples import SAMPLES


def test_conan_1_may_have_no_recipe_at_its_root():
    lock = {"version": "0.4", "graph_lock": {"nodes": {"0": {"requires": ["1"]}, "1": {"ref": "a/1"}}}}
    lockfile = read({"conan.lock": lock})
    assert (routes(lockfile), lockfile.diagnostics) == ({"a@1": "runtime direct"}, ())


@pytest.mark.parametrize("sample", ["conan", "conan_1"])
def test_conan(sample):
    lockfile = read(SAMPLES[sample])
    assert scopes(lockfile) == {"core@1.0": "runtime", "util@1.0": "runtime", "gen@1.0": "build"}
    assert origins(lockfile)["util"] == ("registry", "acme/stable")


def test_conan_1_has_only_its_first_node_as_the_project():
    nodes = {"0": {"path": "conanfile.txt", "requires": ["1"]}, "1": {"ref": "a/1", "path": "conanfile.txt"}}
    assert routes(read({"conan.lock": {"version": "0.4", "graph_lock": {"nodes": nodes}}})) == {"a@1": "runtime direct"}
