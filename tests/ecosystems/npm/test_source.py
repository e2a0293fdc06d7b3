import json

import pytest

from licet.model.packages import Artifact, Origin
from tests.ecosystems.npm.test_checksums import sri
from tests.support.bench import cargo, node_module, npm
from tests.support.registry import crate, npm_manifest, tarball


def test_a_reply_about_another_version_is_not_believed(bench, public):
    public.add_npm("zq@1.0.0", "ISC")
    public.pages["/npm/zq/1.0.0"] = {"name": "zq", "version": "2.0.0", "license": "MIT"}
    public.pages["/crates/zq-rs/1.0.0/download"] = crate("zq-rs@2.0.0", "MIT")
    assert bench.license(npm("zq@1.0.0")) == "ISC (registry)"
    assert "no manifest of the locked version" in bench.license(cargo("zq-rs@1.0.0"))


def test_a_bundled_package_is_read_from_the_one_that_carries_it(bench, public):
    public.add_npm("outer@1.0.0", "MIT", node_module("inner@2.0.0", "Zlib"))
    inner = npm("inner@2.0.0", origin=Origin("bundled"), installed_at=("node_modules/outer/node_modules/inner",))
    assert bench.licenses(npm("outer@1.0.0", "MIT"), inner)[1] == "Zlib (registry)"
    assert not any("inner" in path for path in public.asked)


def test_an_entry_that_nothing_can_bundle_is_the_registrys(bench, public):
    public.add_npm("zq@1.0.0", "Zlib")
    assert bench.license(npm("zq@1.0.0", "MIT", origin=Origin("bundled")), verify=True) == "Zlib (registry)"


@pytest.mark.parametrize("algorithm", ["sha1", "sha512"])  # the registry publishes only the first
def test_a_checksum_of_other_bytes_is_not_the_registrys_package(bench, public, algorithm):
    public.add_npm("zq@1.0.0", "ISC")
    right, wrong = sri(public.pages["/npm/zq/-/zq-1.0.0.tgz"], algorithm), sri(b"other", algorithm)
    for fields in ({"checksum": wrong}, {"checksum": right, "artifacts": (Artifact("", wrong),)}):
        assert "does not have the locked checksum" in bench.license(npm("zq@1.0.0", **fields))
    assert bench.license(npm("zq@1.0.0", checksum=right)) == "ISC (registry)"


def test_an_archive_is_checked_and_judged_by_its_own_manifest(bench, public):
    public.add_npm("other@3.0.0", "Zlib")
    path = "/npm/other/-/other-3.0.0.tgz"
    package = npm("zq@1.0.0", origin=Origin("archive", public.url + path))
    assert "does not have the locked checksum" in bench.license(package._replace(checksum=sri(b"other")))
    for checksum in (sri(public.pages[path]), "a" * 128):  # Yarn 3 has the second, of its own zip
        assert bench.license(package._replace(checksum=checksum)) == "Zlib (registry)"


def test_a_document_without_a_license_does_not_overrule_the_lockfile(bench, public):
    public.add_npm("zq@1.0.0", "ISC")
    del public.pages["/npm/zq/1.0.0"]["license"]
    assert (bench.license(npm("zq@1.0.0", "ISC"), verify=True), bench.codes) == ("ISC (registry)", [])
    del public.pages["/npm/zq/-/zq-1.0.0.tgz"]
    bench.set(LICET_VERIFY_AFRESH=1)
    assert (bench.license(npm("zq@1.0.0", "ISC"), verify=True), bench.codes) == ("ISC (lockfile)", ["not-verified"])


def test_one_missing_document_does_not_bring_whole_packuments(bench, public):
    labels = [f"zq-{number}@1.0.0" for number in range(80)]
    for label in labels:
        public.add_npm(label, "ISC")
    del public.pages["/npm/zq-0/1.0.0"]
    assert set(bench.licenses(*map(npm, labels))) == {"ISC (registry)"}
    assert [path for path in public.asked if not path.endswith("/1.0.0")] == ["/npm/zq-0"]


def test_an_archive_in_the_repository_outranks_the_lockfile(project):
    record = {"version": "1.0.0", "resolved": "file:zq.tgz", "license": "MIT"}
    lock = {"lockfileVersion": 3, "packages": {"node_modules/zq": record}}
    archive = tarball({"package/package.json": json.dumps(npm_manifest("other@2.0.0", "Zlib"))})
    done = project.write({"package-lock.json": json.dumps(lock), "zq.tgz": archive}).check()
    assert done.packages["zq@1.0.0"]["expression"] == "Zlib"
