import os

import pytest

from licet.model.diagnostics import Location
from licet.model.packages import Origin
from tests.support.bench import node_module, npm, package, pypi
from tests.support.registry import tarball, wheel


def test_the_lockfile_outranks_what_is_installed(bench):
    bench.write(node_module("zq@1.0.0", "ISC"))
    assert bench.local(npm("zq@1.0.0", "MIT")) == "MIT (lockfile)"


def test_an_installed_manifest_gives_its_line(bench):
    bench.write(node_module("@zq/a@1.0.0", "ISC"))
    [found] = bench.resolve(npm("@zq/a@1.0.0"), offline=True)
    assert found.declared.location == Location("node_modules/@zq/a/package.json", 4)


@pytest.mark.parametrize("installed", ["zq@1.0.1", "other@1.0.0"])
def test_another_package_is_no_evidence(bench, installed):
    bench.write(node_module(installed, "ISC", "node_modules/zq"))
    assert bench.local(npm("zq@1.0.0")) is None


@pytest.mark.parametrize("text", ["{", "[]", "", '{"name": "zq", "version": 1}'])
def test_a_damaged_manifest_is_no_evidence(bench, text):
    bench.write({"node_modules/zq/package.json": text})
    assert bench.local(npm("zq@1.0.0")) is None


def test_nothing_outside_the_repository_is_read(bench):
    bench.write_home(node_module("zq@1.0.0", "ISC"))
    (bench.root / "node_modules").mkdir()
    (bench.root / "node_modules/zq").symlink_to(bench.home / "node_modules/zq")
    assert bench.local(npm("zq@1.0.0")) is None
    assert bench.local(npm("zq@1.0.0", installed_at=("../home/node_modules/zq",))) is None
    assert bench.local(npm("zq@1.0.0", origin=Origin("file", "../home/node_modules/zq"))) is None


def test_archives_in_the_repository(bench):
    packed = tarball(node_module("zq@1.0.0", "ISC", "package"))
    bench.write({"libs/zq.tgz": packed, "libs/zq.whl": wheel("zq@1.0", "MIT")})
    assert bench.local(npm("zq@1.0.0", origin=Origin("file", "libs/zq.tgz"))) == "ISC (installed)"
    assert bench.local(pypi("zq@1.0", origin=Origin("file", "libs/zq.whl"))) == "MIT (installed)"


def test_an_ecosystem_without_sources_is_unresolved(bench):
    assert "no source for hex packages" in bench.license(package("hex", "zq@1.0.0"))


def test_local_sources_create_no_store(bench):
    bench.write(node_module("zq@1.0.0", "ISC"))
    assert bench.licenses(npm("zq@1.0.0"), npm("gone@1.0.0"), offline=True)[0] == "ISC (installed)"
    assert not os.path.exists(os.environ["LICET_CACHE_DIR"])
