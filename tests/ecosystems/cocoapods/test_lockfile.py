"""Reading Podfile.lock."""

from tests.lockfiles.reading import FORK, by_label, origins, read, routes
from tests.lockfiles.samples import SAMPLES


def test_cocoapods_reads_a_path_that_is_a_ruby_object():
    sources = "EXTERNAL SOURCES:\n  A:\n    :path: !ruby/object:Pathname\n      path: a"
    lock = f"PODS:\n- A (1)\n- B (1)\n{sources}\nCOCOAPODS: 1"
    assert list(by_label(read({"Podfile.lock": lock}))) == ["B@1"]


def test_cocoapods():
    lockfile = read(SAMPLES["cocoapods"])
    assert routes(lockfile) == {
        "Core@1.0.0": "runtime direct",
        "Draw@1.0.0": "runtime direct",
        "Fork@3.0.0": "runtime direct",
        "Util+Extras@1.0.0": "runtime Core@1.0.0",
    }
    assert origins(lockfile) == {
        "Core": ("registry",),
        "Draw": ("file", "../specs/Draw.podspec"),
        "Fork": FORK,
        "Util+Extras": ("registry", "https://pods.example.test/specs.git"),
    }
