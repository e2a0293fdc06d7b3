"""Reading composer.lock."""

from tests.lockfiles.reading import read, routes, text_at
from tests.lockfiles.samples import SAMPLES


def test_composer():
    lockfile = read(SAMPLES["composer"])
    assert routes(lockfile) == {
        "acme/core@v1.0.0": "runtime direct",
        "acme/log@dev-main": "runtime acme/core@v1.0.0",
        "acme/tool@1.0.0": "dev direct",
    }
    core, log, _ = lockfile.packages
    assert [claim.text for claim in core.declared.claims] == ["MIT", "GPL-2.0-only"]
    assert text_at(SAMPLES["composer"], core.declared.location) == '"license": ['
    assert (core.origin.url, core.installed_at) == ("https://composer.example.test", ("vendor/acme/core",))
    assert (log.declared.claims, log.origin.revision) == ((), "0a1b2c3")
