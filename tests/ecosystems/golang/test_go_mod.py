"""go.mod, its replacements and its workspace."""

import pytest

from tests.lockfiles.reading import by_label, problems, read, required_at, routes
from tests.lockfiles.samples import SAMPLES


def test_go_follows_replacements():
    lockfile = read(SAMPLES["go"])
    assert routes(lockfile) == {
        "example.test/core@v1.0.0": "runtime direct",
        "example.test/util@v2.0.0+incompatible": "runtime",
        "example.test/fork@v3.0.0": "runtime direct",
    }
    core, _, fork = lockfile.packages
    assert (lockfile.project, core.checksum, fork.installed_at) == (
        "example.test/shop",
        "h1:c=",
        ("vendor/example.test/old",),
    )
    assert required_at(SAMPLES["go"], fork.label) == ("go.mod", "example.test/old v1.0.0")


@pytest.mark.parametrize(
    ("used", "labels"),
    [("./app", ["example.test/fork@v2"]), ("./other", ["example.test/lib@v0", "example.test/old@v1"])],
)
def test_go_follows_a_workspace_that_uses_the_module(used, labels):
    files = {
        "app/go.mod": "module example.test/app\ngo 1.22\nrequire example.test/lib v0\nrequire example.test/old v1",
        "lib/go.mod": "module example.test/lib",
        "go.work": f"go 1.22\nuse (\n{used}\n./lib\n)\nreplace example.test/old => example.test/fork v2",
    }
    lockfile = read(files)
    assert (list(by_label(lockfile)), lockfile.diagnostics) == (labels, ())
    assert str(lockfile.packages[-1].location) == "app/go.mod:4"


def test_go_before_1_17_is_known_to_be_incomplete():
    files = {"go.mod": SAMPLES["go"]["go.mod"].replace("1.22.1", "1.16")}
    assert problems(read(files)) == [("warning", "incomplete-lockfile", "go.mod:3")]
