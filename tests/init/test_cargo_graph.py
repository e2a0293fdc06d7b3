"""What cargo-deny did not judge does not block after the import, and what it judged still does."""

import pytest

from tests.ecosystems.cargo.projects import VENDOR_CONFIG, Shop
from tests.support.registry import crate_manifest
from tests.support.samples import npm

ALLOW = '[licenses]\nallow = ["MIT"]\n'
OPTIONAL = '[dependencies]\nzq-gpl = { version = "1", optional = true }\n[features]\nextra = ["dep:zq-gpl"]\n'
ON_WINDOWS = "[target.'cfg(windows)'.dependencies]\nzq-gpl = \"1\"\n"
FOR_TESTS = '[dev-dependencies]\nzq-gpl = "1"\n'
FOR_THE_BUILD = '[build-dependencies]\nzq-gpl = "1"\n'
NEEDS_GPL = '[dependencies]\nzq-gpl = "1"\n'
NEEDS_MID = '[dependencies]\nzq-mid = "1"\n'


def shop(manifest, folder=""):
    crates = {"zq-gpl": ""}
    if "zq-mid" in manifest:
        crates["zq-mid"] = NEEDS_GPL
    made = Shop(manifest, crates)
    files = made.files | made.vendor | {".cargo/config.toml": VENDOR_CONFIG}
    return {folder + path: text for path, text in files.items()}


CASES = {
    "default features": (OPTIONAL, "", "skipped"),
    "all features": (OPTIONAL, "[graph]\nall-features = true", "denied"),
    "a feature": (OPTIONAL, '[graph]\nfeatures = ["extra"]', "denied"),
    "all targets": (ON_WINDOWS, "[graph]\ntargets = []", "denied"),
    "other targets": (ON_WINDOWS, '[graph]\ntargets = ["x86_64-unknown-linux-musl"]', "skipped"),
    "its target": (ON_WINDOWS, '[graph]\ntargets = [{ triple = "aarch64-pc-windows-msvc" }]', "denied"),
    "a target without a platform": (ON_WINDOWS, '[graph]\ntargets = ["wasm32-unknown-unknown"]', "allowed"),
    "dev included": (FOR_TESTS, "include-dev = true", "denied"),
    "dev excluded": (FOR_TESTS, "include-dev = true\n[graph]\nexclude-dev = true", "skipped"),
    "build included": (FOR_THE_BUILD, "", "denied"),
    "build excluded": (FOR_THE_BUILD, "include-build = false", "allowed"),
    "excluded": (NEEDS_GPL, '[graph]\nexclude = ["zq-gpl@1.0.0"]', "skipped"),
    "another version excluded": (NEEDS_GPL, '[graph]\nexclude = ["zq-gpl@2.0.0"]', "denied"),
    "behind an excluded crate": (NEEDS_MID, '[graph]\nexclude = ["zq-mid"]', "allowed"),
    "also beside it": (NEEDS_MID + 'zq-gpl = "1"\n', '[graph]\nexclude = ["zq-mid"]', "denied"),
}


@pytest.mark.parametrize(("manifest", "settings", "verdict"), CASES.values(), ids=CASES)
def test_the_graph_is_carried_over(project, licet, manifest, settings, verdict):
    project.write(shop(manifest) | {"deny.toml": ALLOW + settings})
    done = licet("init")
    assert licet("check").verdicts["zq-gpl"] == verdict
    assert ("zq-gpl@1.0.0 has an exception for GPL-3.0-only" in done.stdout) == (verdict == "allowed")


def test_targets_become_platforms_even_at_the_top_of_the_file(project, licet):
    triples = ["x86_64-unknown-linux-gnu", "armv7-unknown-linux-musleabihf", "aarch64-linux-android", "wasm32-wasip1"]
    project.write({"deny.toml": f"targets = {triples}\nno-default-features = true\n{ALLOW}"})
    done = licet("init")
    platforms = ["linux-x64-glibc", "linux-arm-musl", "android-arm64", "wasi-wasm32"]
    assert done.policy["ships"] == {"platforms": platforms, "features": "default"}
    assert "deny.toml:2: no-default-features: licet always counts" in done.stdout


def workspace(*, has_root_package, task="publish = false\n"):
    files = shop("")
    members = '[workspace]\nmembers = ["xtask"]\n'
    if has_root_package:
        files["Cargo.toml"] += members
    else:
        files["app/Cargo.toml"] = files["Cargo.toml"]
        files["Cargo.toml"] = members.replace('"xtask"', '"app", "xtask"')
    files["xtask/Cargo.toml"] = crate_manifest("xtask@0.1.0", "MIT", task + NEEDS_GPL)
    files["Cargo.lock"] += '\n[[package]]\nname = "xtask"\nversion = "0.1.0"\ndependencies = ["zq-gpl"]\n'
    return files


MEMBERS = {
    "virtual": (workspace(has_root_package=False), "", "denied"),
    "unpublished": (workspace(has_root_package=False), "exclude-unpublished = true", "skipped"),
    "published": (workspace(has_root_package=False, task=""), "exclude-unpublished = true", "denied"),
    "excluded": (workspace(has_root_package=False), 'exclude = ["xtask"]', "skipped"),
    "beside the root package": (workspace(has_root_package=True), "", "skipped"),
}


@pytest.mark.parametrize(("files", "graph", "verdict"), MEMBERS.values(), ids=MEMBERS)
def test_members_that_cargo_deny_does_not_start_from_are_dev(project, licet, files, graph, verdict):
    project.write(files | {"deny.toml": f"{ALLOW}[graph]\n{graph}"})
    done = licet("init")
    assert licet("check").verdicts == {"zq-gpl": verdict}
    assert (done.policy["ships"].get("dev-members") == ["xtask"]) == (verdict == "skipped")


@pytest.mark.parametrize(("setting", "verdict"), [("true", "skipped"), ("false", "denied")])
def test_a_private_crate_is_ignored_if_it_was(project, licet, setting, verdict):
    files = shop(NEEDS_GPL)
    files["Cargo.lock"] = files["Cargo.lock"].replace("github.com/rust-lang/crates.io-index", "git.example.test/index")
    files["vendor/zq-gpl/Cargo.toml"] += "publish = false\n"
    project.write(files | {"deny.toml": f"{ALLOW}private.ignore = {setting}"})
    licet("init")
    assert licet("check").verdicts == {"zq-gpl": verdict}


@pytest.mark.parametrize(("path", "folder"), [(".config/deny.toml", ""), ("deny.toml", "rust/")])
def test_the_policy_keeps_to_the_lockfile_that_cargo_deny_judged(project, licet, path, folder):
    others = npm({"zq-web@1.0.0": "ISC"}, folder="web/") | shop(NEEDS_GPL, f"{folder}fuzz/") | {"old/uv.lock": "["}
    project.write(shop(OPTIONAL, folder) | others | {path: ALLOW})
    done = licet("init")
    assert sorted(done.policy["exclude"]) == sorted(
        [f"{folder}fuzz/Cargo.lock", "old/uv.lock", "web/package-lock.json"]
    )
    assert f"  web/package-lock.json: not judged under {path}\n" in done.stdout
    assert (done.returncode, licet("check").returncode) == (0, 0)


def test_a_folder_of_other_lockfiles_is_left_out_whole_unless_one_has_its_own_policy(project, licet):
    for folder in ("examples/a", "examples/b", "examples/c", "apps/a", "apps/b", "apps/c", "apps/own"):
        project.write(npm({f"zq-{folder.replace('/', '-')}@1.0.0": "ISC"}, folder=f"{folder}/"))
    project.write(shop(OPTIONAL) | {"deny.toml": ALLOW, "apps/own/licet.toml": 'allow = ["ISC"]'})
    done = licet("init")
    assert done.policy["exclude"] == [*(f"apps/{name}/package-lock.json" for name in "abc"), "examples"]
    assert licet("check").verdicts == {"zq-gpl": "skipped", "zq-apps-own": "allowed"}


def test_without_a_cargo_lock_the_other_lockfiles_get_a_fresh_policy(project, licet):
    project.write(npm({"zq-web@1.0.0": "ISC"}) | {"deny.toml": ALLOW})
    assert "deny.toml: all of it: there is no Cargo.lock" in licet("init").stdout
    assert licet("check").verdicts == {"zq-web": "allowed"}
