"""What ships, where its manifests come from, and what that costs."""

import json
import re
import shutil

import pytest

from licet.ecosystems.common.this_machine import this_platform
from tests.ecosystems.cargo.projects import Shop, downloads, policy, shipped
from tests.support.bench import COMMIT

UI = """
[dependencies]
zq-gpl = { version = "1", optional = true }
zq-macro = "1"
[features]
default = ["zq-gpl?/color"]
fancy = ["dep:zq-gpl"]
"""
CRATES = {"zq-ui": UI, "zq-gpl": "", "zq-macro": "[lib]\nproc-macro = true\n"}
PLAIN = Shop('[dependencies]\nzq-ui = "1"\n', CRATES)
FANCY = Shop('[dependencies]\nzq-ui = { version = "1", features = ["fancy"] }\n', CRATES)
OPTIONAL = Shop('[dependencies]\nzq-ui = "1"\n[features]\nfancy = ["zq-ui/fancy"]\n', CRATES)
WITHOUT_GPL = {"zq-ui": "runtime", "zq-macro": "build"}
WITH_GPL = WITHOUT_GPL | {"zq-gpl": "runtime"}


@pytest.fixture
def store(tmp_path):
    """The variable for a store of the test's own, and a function that empties it."""
    folder = tmp_path / "store"
    return {"LICET_CACHE_DIR": str(folder)}, lambda: shutil.rmtree(folder, ignore_errors=True)


def test_a_weak_feature_builds_nothing(project):
    done = project.write(PLAIN.files | PLAIN.vendor | policy()).check()
    assert (done.returncode, shipped(done)) == (0, WITHOUT_GPL)
    assert done.packages["zq-gpl@1.0.0"]["note"] == "it does not ship: no feature turns it on"


def test_without_a_manifest_all_that_a_crate_locks_ships(project):
    vendor = {path: text for path, text in PLAIN.vendor.items() if "zq-ui" not in path}
    assert shipped(project.write(PLAIN.files | vendor | policy()).check()) == WITH_GPL


@pytest.mark.parametrize(
    ("features", "expected", "warnings"),
    [
        ('"all"', WITH_GPL, 0),
        ('"default"', WITHOUT_GPL, 0),
        ('["fancy"]', WITH_GPL, 0),
        ('["shop/fancy"]', WITH_GPL, 0),
        ('["zq-ui/fancy"]', WITH_GPL, 0),
        ('["fancey", "other/fancy"]', WITHOUT_GPL, 2),
    ],
)
def test_the_projects_own_features(project, features, expected, warnings):
    done = project.write(OPTIONAL.files | OPTIONAL.vendor | policy(f"features = {features}")).check()
    assert shipped(done) == expected
    assert sum("which no crate of this workspace has" in each["message"] for each in done.report["diagnostics"]) == (
        warnings
    )


def test_a_product_that_cannot_run_cargo_is_built_on_a_desktop(project):
    manifest = "[target.'cfg(unix)'.build-dependencies]\nzq-gen = '1'\n[target.'cfg(unix)'.dependencies]\nzq-os = '1'\n"
    shop = Shop(manifest, {"zq-gen": "", "zq-os": ""})
    done = project.write(shop.files | shop.vendor | policy('platforms = ["wasi-wasm32"]')).check()
    assert shipped(done) == {"zq-gen": "build"}
    assert done.packages["zq-os@1.0.0"]["note"] == "it does not ship: it is only for cfg(unix)"


@pytest.mark.skipif(this_platform().os == "windows", reason="needs a machine that is not Windows")
def test_a_crate_for_another_platform_is_for_review_when_no_source_has_it(project):
    crates = {"zq-win": "[dependencies]\nzq-below = '1'", "zq-below": ""}
    done = project.write(Shop("[target.'cfg(windows)'.dependencies]\nzq-win = '1'\n", crates).files | policy()).check()
    assert done.returncode == 0
    assert {(each["verdict"], each["note"]) for each in done.packages.values()} == {
        ("review", "it is only for windows")
    }


def test_each_built_crate_is_fetched_once_and_then_never_again(project, registry):
    env = PLAIN.publish(registry)
    project.write(PLAIN.files | policy())
    for _ in range(2):
        assert shipped(project.check(offline=False, env=env)) == WITHOUT_GPL
        assert downloads(registry) == ["zq-macro", "zq-ui"]


def test_many_installed_manifests_are_parsed_again_only_when_they_change(project):
    crates = CRATES | {f"zq-n{number:02}": "" for number in range(50)}
    shop = Shop("[dependencies]\n" + "".join(f'{name} = "1"\n' for name in crates if name != "zq-gpl"), crates)
    project.write(shop.files | shop.vendor | policy())
    assert [project.check().returncode, project.check().returncode] == [0, 0]
    path = "vendor/zq-ui/Cargo.toml"
    project.write({path: shop.vendor[path].replace("zq-gpl?/", "zq-gpl/")})
    assert project.check().returncode == 1


def test_a_crate_from_git_inherits_dependencies_from_its_workspace(project):
    source = f"git+https://git.example.test/ui#{COMMIT}"
    lock = re.sub(r'(name = "zq-ui"\nversion = .*\n)source = .*\nchecksum = .*', rf'\1source = "{source}"', PLAIN.lock)
    checkout = f"../home/.cargo/git/checkouts/ui-12ab/{COMMIT[:7]}"
    vendor = dict(PLAIN.vendor)
    inheriting = vendor.pop("vendor/zq-ui/Cargo.toml").replace('{ version = "1",', "{ workspace = true,")
    files = {
        "Cargo.lock": lock,
        f"{checkout}/Cargo.toml": '[workspace.dependencies]\nzq-gpl = "1"\n',
        f"{checkout}/ui/Cargo.toml": inheriting,
    }
    assert shipped(project.write(PLAIN.files | vendor | policy() | files).check()) == WITHOUT_GPL


def locked(project, registry, store):
    """Has `licet lock` record the plain project, and leaves no other source."""
    variable, empty = store
    done = project.write(PLAIN.files | policy()).licet("lock", env=PLAIN.publish(registry) | variable)
    assert done.returncode == 0, done.stderr
    empty()
    registry.requests.clear()
    return registry.environment() | variable


def test_licet_lock_gives_the_same_result_with_no_request(project, registry, store):
    env = locked(project, registry, store)
    project.write(Shop('[dependencies]\nzq-ui = "1"\n', CRATES, version="0.2.0").files)
    for offline in (True, False):
        done = project.check(offline=offline, env=env)
        assert (done.returncode, shipped(done)) == (0, WITHOUT_GPL)
    assert project.licet("lock", "--check", env=env).returncode == 0
    assert registry.asked == []


def test_a_stale_record_rules_nothing_out(project, registry, store):
    env = locked(project, registry, store)
    done = project.write(FANCY.files).check(env=env)
    assert (done.returncode, done.packages["zq-gpl@1.0.0"]["verdict"]) == (2, "unresolved")


@pytest.mark.parametrize("damage", [{"unbuilt": []}, {"scopes": {"never": ["zq-ui@1.0.0"]}}, {"added": ["a b c"]}])
def test_a_malformed_record_rules_nothing_out(project, registry, store, damage):
    env = locked(project, registry, store)
    snapshot = json.loads((project.root / "licet.lock").read_text())
    snapshot["resolutions"]["Cargo.lock"] |= damage
    assert "zq-gpl" in shipped(project.write({"licet.lock": json.dumps(snapshot)}).check(env=env))


def test_an_unchanged_project_costs_no_request(project, registry):
    base = project.commit(PLAIN.files | policy())
    done = project.write({"README.md": "hello"}).check("--base", base, offline=False, env=PLAIN.publish(registry))
    assert (done.returncode, registry.asked) == (0, [])


@pytest.mark.parametrize(
    ("before", "change"),
    [(PLAIN.files | policy(), FANCY.files), (OPTIONAL.files | policy('features = "default"'), policy())],
)
def test_turning_a_feature_on_makes_its_crates_new(project, registry, before, change):
    base = project.commit(before)
    done = project.write(change).check("--base", base, offline=False, env=PLAIN.publish(registry))
    assert (done.returncode, done.packages["zq-gpl@1.0.0"]["blocking"]) == (1, True)
    assert downloads(registry) == ["zq-gpl", "zq-ui"]


def test_verify_sees_through_a_vendored_manifest_that_hides_a_crate(project, registry):
    base = project.commit(PLAIN.files | PLAIN.vendor | policy())
    path = "vendor/zq-ui/Cargo.toml"
    project.write(FANCY.files | {path: PLAIN.vendor[path].replace('fancy = ["dep:zq-gpl"]', "fancy = []")})
    assert project.check("--base", base).returncode == 0
    assert project.check("--verify", "--base", base, offline=False, env=PLAIN.publish(registry)).returncode == 1


def test_verify_does_not_let_a_new_vendor_folder_speak_for_the_base(project, registry):
    base = project.commit(PLAIN.files | policy())
    path = "vendor/zq-ui/Cargo.toml"
    project.write(PLAIN.vendor | FANCY.files | {path: PLAIN.vendor[path].replace("zq-gpl?/", "zq-gpl/")})
    assert project.check("--verify", "--base", base, offline=False, env=PLAIN.publish(registry)).returncode == 1


def test_verify_keeps_what_honest_vendored_manifests_rule_out(project, registry):
    project.write(PLAIN.files | PLAIN.vendor | policy())
    done = project.check("--verify", offline=False, env=PLAIN.publish(registry))
    assert (done.returncode, shipped(done)) == (0, WITHOUT_GPL)


def test_an_edge_that_was_cut_from_the_lockfile_still_counts(project):
    crates = {"zq-ui": "[dependencies]\nzq-gpl = '1'\n", "zq-gpl": ""}
    shop = Shop("[dependencies]\nzq-ui = '1'\n[target.'cfg(any())'.dependencies]\nzq-gpl = '1'\n", crates)
    lock = shop.lock.replace('dependencies = ["zq-gpl"]\n', "")
    done = project.write(shop.files | shop.vendor | policy() | {"Cargo.lock": lock}).check()
    assert done.packages["zq-gpl@1.0.0"]["via"] == ["zq-ui@1.0.0"]
    assert done.returncode == 1


def test_a_crate_that_was_cut_from_the_lockfile_is_reported(project):
    shop = Shop("[dependencies]\nzq-ui = '1'\n", {"zq-ui": "[dependencies]\nzq-gone = '1'\n"})
    [warning] = project.write(shop.files | shop.vendor | policy()).check().report["diagnostics"]
    assert warning["message"].startswith("'zq-gone' is needed but is not in Cargo.lock")
