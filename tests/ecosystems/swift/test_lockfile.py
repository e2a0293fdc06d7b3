"""Reading Package.resolved."""

from tests.lockfiles.reading import by_label, read
from tests.lockfiles.samples import SAMPLES


def test_swift():
    lockfile = read(SAMPLES["swift"])
    core = "git.example.test/acme/Core@1.0.0"
    assert list(by_label(lockfile)) == [core, "git.example.test/acme/fork@0a1b2c3", "acme.util@1.0.0"]
    assert by_label(lockfile)[core].installed_at == (".build/checkouts/Core",)
    assert list(by_label(read(SAMPLES["swift_1"]))) == [core]
