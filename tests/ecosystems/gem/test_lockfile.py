"""Composer, Go, Gradle, Bundler, CocoaPods, Conan, Swift and SBOMs."""

from tests.lockfiles.reading import FORK, by_label, origins, read, required_at, routes
from tests.lockfiles.samples import SAMPLES


def test_bundler():
    lockfile = read(SAMPLES["bundler"])
    assert routes(lockfile) == {
        "fork@3.0.0": "runtime direct",
        "core@1.0.0": "runtime direct",
        "draw@1.0.0.rc1": "runtime direct",
        "util@1.0.0": "runtime core@1.0.0",
    }
    assert (origins(lockfile)["fork"], origins(lockfile)["core"]) == (FORK, ("registry", "https://gems.example.test"))
    assert by_label(lockfile)["core@1.0.0"].checksum == "sha256=c"
    assert required_at(SAMPLES["bundler"], "util@1.0.0") == ("Gemfile", 'gem "core"')


def test_bundler_takes_no_range_for_a_version():
    lock = "GEM\n  specs:\n    a (1)\n      b (>=2)\n    b (2)\nDEPENDENCIES\n  a\n"
    assert routes(read({"Gemfile.lock": lock})) == {"a@1": "runtime direct", "b@2": "runtime a@1"}
