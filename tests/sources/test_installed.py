import hashlib
import json
import os

import pytest

from licet.git import Commit
from licet.model import Location, Origin
from tests.sources.bench import COMMIT, cargo, node_module, npm, package, pypi
from tests.support.registry import core_metadata, crate, crate_manifest, tarball, wheel

FORK = Origin("git", "https://git.example.test/zq/fork.git", COMMIT)
PRIVATE = "sparse+https://crates.example.test/index/"
PUBLIC_CACHE = "github.com-1ecc6299db9ec823"
SITE = ".venv/lib/python3.12/site-packages"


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


@pytest.mark.parametrize(
    ("lockfile", "folder"),
    [
        ("pnpm-lock.yaml", "node_modules/.pnpm/@zq+a@1.0.0/node_modules/@zq/a"),
        ("pnpm-lock.yaml", "node_modules/.pnpm/@zq+a@1.0.0_peer@2.0.0/node_modules/@zq/a"),
        ("bun.lock", "node_modules/.bun/@zq+a@1.0.0+5a1b/node_modules/@zq/a"),
        ("yarn.lock", "node_modules/outer/node_modules/@zq/a"),
        ("yarn.lock", "node_modules/an-alias"),
        ("yarn.lock", "node_modules/.store/@zq-a-npm-1.0.0-5a1b/package"),
    ],
)
def test_the_layouts_of_other_package_managers(bench, lockfile, folder):
    bench.write(node_module("@zq/a@1.0.0", "ISC", folder) | node_module("@zq/a@2.0.0", "MIT"))
    assert bench.local(npm("@zq/a@1.0.0", installed_at=()), lockfile=lockfile) == "ISC (installed)"


@pytest.mark.parametrize(("resolved", "expected"), [(f"git+ssh://x#{COMMIT}", "ISC (installed)"), ("https://x", None)])
def test_a_git_package_is_not_the_installed_registry_one(bench, resolved, expected):
    record = {"packages": {"node_modules/zq": {"resolved": resolved}}}
    bench.write(node_module("zq@1.0.0", "ISC") | {"node_modules/.package-lock.json": json.dumps(record)})
    assert bench.local(npm("zq@1.0.0", origin=FORK)) == expected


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


def test_vendored_crates_in_both_folder_styles(bench):
    bench.write(
        {
            ".cargo/config.toml": '[source.crates-io]\nreplace-with = "v"\n[source.v]\ndirectory = "third/party"\n',
            "third/party/zq/Cargo.toml": crate_manifest("zq@2.0.0", "MIT"),
            "third/party/zq-1.0.0/Cargo.toml": crate_manifest("zq@1.0.0", "ISC"),
        }
    )
    found = [bench.local(cargo(f"zq@{major}.0.0")) for major in (1, 2, 3)]
    assert found == ["ISC (installed)", "MIT (installed)", None]


def test_a_vendored_crate_must_have_the_locked_checksum(bench):
    checksums = '{"files": {}, "package": "aa"}'
    bench.write(
        {"vendor/zq/Cargo.toml": crate_manifest("zq@1.0.0", "MIT"), "vendor/zq/.cargo-checksum.json": checksums}
    )
    assert bench.local(cargo("zq@1.0.0", checksum="aa")) == "MIT (installed)"
    assert bench.local(cargo("zq@1.0.0", checksum="bb")) is None
    assert bench.local(cargo("zq@1.0.0", origin=FORK)) is None


def test_the_repository_cannot_name_a_vendor_folder_outside_itself(bench):
    bench.write_home({"zq/Cargo.toml": crate_manifest("zq@1.0.0", "MIT")})
    bench.write({".cargo/config.toml": '[source.v]\ndirectory = "../home"\n'})
    assert bench.local(cargo("zq@1.0.0")) is None


def test_a_base_commit_is_read_from_its_own_vendor_folder(bench):
    base = bench.project.commit({"vendor/zq/Cargo.toml": crate_manifest("zq@1.0.0", "MIT")})
    bench.write({"vendor/zq/Cargo.toml": crate_manifest("zq@1.0.0", "ISC")})
    assert bench.local(cargo("zq@1.0.0"), revision=Commit(str(bench.root), base)) == "MIT (installed)"


def test_cargos_home_keeps_registries_apart(bench):
    private = crate("zq@1.0.0", "ISC")
    checksum = hashlib.sha256(private).hexdigest()
    bench.write_home({f".cargo/registry/src/{PUBLIC_CACHE}/zq-1.0.0/Cargo.toml": crate_manifest("zq@1.0.0", "MIT")})
    assert bench.local(cargo("zq@1.0.0")) == "MIT (installed)"
    assert bench.local(cargo("zq@1.0.0", index=PRIVATE, checksum=checksum)) is None
    assert bench.local(cargo("zq@1.0.0", origin=FORK)) is None
    bench.write_home({".cargo/registry/cache/crates.example.test-12ab/zq-1.0.0.crate": private})
    assert bench.local(cargo("zq@1.0.0", index=PRIVATE, checksum=checksum)) == "ISC (installed)"
    assert bench.local(cargo("zq@1.0.0", index=PRIVATE, checksum="0" * 64)) is None


def test_a_git_checkout_is_searched_and_inherits_from_its_workspace(bench):
    checkout = f".cargo/git/checkouts/fork-12ab/{COMMIT[:7]}"
    bench.write_home(
        {
            f"{checkout}/Cargo.toml": '[workspace.package]\nversion = "1.0.0"\nlicense = "Zlib"\n',
            f"{checkout}/broken/Cargo.toml": "zq {{",
            f"{checkout}/crates/core/Cargo.toml": '[package]\nname = "zq"\nversion.workspace = true\n'
            "license.workspace = true\n",
        }
    )
    assert bench.local(cargo("zq@1.0.0", origin=FORK)) == "Zlib (installed)"
    assert bench.local(cargo("zq@1.0.0", origin=FORK._replace(revision="f" * 40))) is None


@pytest.mark.parametrize("site", [SITE, "venv/Lib/site-packages", "__pypackages__/3.12/lib"])
def test_python_environments_in_the_project(bench, site):
    bench.write({f"{site}/Zq.Lib-1.0.dist-info/METADATA": core_metadata("Zq.Lib@1.0", "ISC")})
    assert bench.local(pypi("zq-lib@1.0.0")) == "ISC (installed)"
    assert bench.local(pypi("zq-lib@1.1")) is None


def test_a_description_is_not_a_header(bench):
    bench.write({f"{SITE}/zq-1.0.dist-info/METADATA": core_metadata("zq@1.0", None) + "\nLicense: MIT\n"})
    assert bench.local(pypi("zq@1.0")) == "NOASSERTION (installed)"


def test_the_active_environment_is_not_the_projects_under_pre_commit(bench):
    bench.write_home({f"{SITE}/zq-1.0.dist-info/METADATA": core_metadata("zq@1.0", "ISC")})
    bench.set(VIRTUAL_ENV=bench.home / ".venv")
    assert bench.local(pypi("zq@1.0")) == "ISC (installed)"
    bench.set(PRE_COMMIT=1)
    assert bench.local(pypi("zq@1.0")) is None


def test_a_python_git_package_needs_the_locked_commit(bench):
    folder = f"{SITE}/zq-1.0.dist-info"
    bench.write({f"{folder}/METADATA": core_metadata("zq@1.0", "ISC"), f"{folder}/INSTALLER": "pip"})
    assert bench.local(pypi("zq@1.0", origin=FORK)) is None
    bench.write({f"{folder}/direct_url.json": json.dumps({"url": FORK.url, "vcs_info": {"commit_id": COMMIT}})})
    assert bench.local(pypi("zq@1.0", origin=FORK)) == "ISC (installed)"
    assert bench.local(pypi("zq@1.0")) is None


def test_local_sources_create_no_store(bench):
    bench.write(node_module("zq@1.0.0", "ISC"))
    assert bench.licenses(npm("zq@1.0.0"), npm("gone@1.0.0"), offline=True)[0] == "ISC (installed)"
    assert not os.path.exists(os.environ["LICET_CACHE_DIR"])


@pytest.mark.parametrize(
    ("source", "license"),
    [
        ('wheels = [{url = "https://files.example.test/zq-1.0-py3-none-any.whl"}]', "ISC"),
        ('archive = {url = "https://files.example.test/zq-1.0.tar.gz", hashes = {sha256 = "00"}}', None),
    ],
    ids=["an index's file", "an archive"],
)
def test_a_pylock_entry_with_no_index_is_installed_without_a_direct_url(project, source, license):
    lock = f'lock-version = "1.0"\n\n[[packages]]\nname = "zq"\nversion = "1.0"\n{source}\n'
    folder = f"{SITE}/zq-1.0.dist-info"
    project.write({"pylock.toml": lock, f"{folder}/METADATA": core_metadata("zq@1.0", "ISC")})
    project.write({f"{folder}/INSTALLER": "pip"})
    assert project.check().packages["zq@1.0"]["expression"] == license
