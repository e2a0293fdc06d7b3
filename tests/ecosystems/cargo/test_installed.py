import hashlib

from licet.fs.git import Commit
from tests.support.bench import COMMIT, FORK, cargo
from tests.support.registry import crate, crate_manifest

PRIVATE = "sparse+https://crates.example.test/index/"
PUBLIC_CACHE = "github.com-1ecc6299db9ec823"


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
