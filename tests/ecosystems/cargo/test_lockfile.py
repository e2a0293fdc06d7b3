import pytest

from tests.lockfiles.reading import by_label, origins, problems, read, refusal, required_at, routes, scopes, text_at
from tests.lockfiles.samples import SAMPLES

CRATES = "registry+https://github.com/rust-lang/crates.io-index"


def lock(own, crates):
    """From {name: names that it needs}, for the project's crates and for the registry's."""
    text = "version = 3\n"
    for name, needs in (own | crates).items():
        source = f'source = "{CRATES}"\n' if name in crates else ""
        text += f'[[package]]\nname = "{name}"\nversion = "1.0.0"\n{source}dependencies = {needs.split()}\n'
    return {"Cargo.lock": text}


def crate(name, more=""):
    return f'[package]\nname = "{name}"\n{more}\n'


def test_scopes_origins_and_lines():
    files = SAMPLES["cargo"]
    lockfile = read(files)
    assert routes(lockfile) == {
        "core@1.0.0": "runtime direct",
        "util@1.0.0": "runtime core@1.0.0",
        "fork@3.0.0": "runtime direct",
        "gen@1.0.0": "build direct",
        "tool@1.0.0": "dev direct",
        "util@2.0.0": "dev tool@1.0.0",
    }
    assert [origins(lockfile)[name] for name in ("core", "fork", "gen")] == [
        ("registry",),
        ("git", "https://git.example.test/fork.git", "0a1b2c3"),
        ("registry", "sparse+https://cargo.example.test/index/"),
    ]
    assert required_at(files, "util@2.0.0") == ("Cargo.toml", "[dev-dependencies.tool]")
    assert text_at(files, lockfile.own_license.location) == 'license = "MIT"'
    assert lockfile.diagnostics == ()


def test_without_manifests_everything_is_runtime():
    lockfile = read({"Cargo.lock": SAMPLES["cargo"]["Cargo.lock"]})
    assert set(scopes(lockfile).values()) == {"runtime"}
    assert routes(lockfile)["tool@1.0.0"] == "runtime direct"


def test_version_1_has_checksums_apart_and_may_have_a_root():
    text = f"""
        [root]
        name = "shop"
        version = "0.1.0"
        dependencies = ["a 1.0.0 ({CRATES})"]
        [[package]]
        name = "a"
        version = "1.0.0"
        source = "{CRATES}"
        [metadata]
        "checksum a 1.0.0 ({CRATES})" = "c"
    """
    package = by_label(read({"Cargo.lock": text}))["a@1.0.0"]
    assert (package.direct, package.checksum) == (True, "c")


@pytest.mark.parametrize(
    ("workspace", "scope"), [("", "dev"), ("[workspace]", "runtime"), ('[workspace]\nexclude = ["libs"]', "dev")]
)
def test_a_path_dependency_passes_on_its_scope_unless_it_is_a_member(workspace, scope):
    files = lock({"shop": "helper", "helper": "a"}, {"a": ""}) | {
        "Cargo.toml": crate("shop", f'[dev-dependencies]\nhelper.path = "libs/helper"\n{workspace}'),
        "libs/helper/Cargo.toml": crate("helper", '[dependencies]\na = "1"'),
    }
    assert routes(read(files)) == {"a@1.0.0": f"{scope} direct"}
    assert required_at(files, "a@1.0.0") == ("libs/helper/Cargo.toml", 'a = "1"')


def test_a_patch_has_the_scope_of_what_needs_it():
    files = lock({"shop": "a", "patched": "b"}, {"a": "patched", "b": ""}) | {
        "Cargo.toml": crate("shop", '[dev-dependencies]\na = "1"\n[patch.crates-io]\npatched.path = "patched"'),
        "patched/Cargo.toml": crate("patched", '[dependencies]\nb = "1"'),
    }
    assert scopes(read(files)) == {"a@1.0.0": "dev", "patched@1.0.0": "dev", "b@1.0.0": "dev"}


def test_local_crates_of_one_name_each_count():
    files = lock({"shop": "ui", "ui": "a"}, {"a": ""}) | {
        "Cargo.toml": crate("shop", '[dependencies]\nui.path = "ui"\nold = {package = "ui", path = "ui-old"}'),
        "ui/Cargo.toml": crate("ui", '[dev-dependencies]\na = "1"'),
        "ui-old/Cargo.toml": crate("ui", '[dependencies]\na = "1"'),
    }
    assert scopes(read(files)) == {"a@1.0.0": "runtime"}


@pytest.mark.parametrize(("own", "crates", "count"), [({"shop": "a"}, {"a": "z"}, 1), ({"shop": "z"}, {}, 0)])
def test_a_cut_before_the_last_source_is_noticed_without_manifests_unless_it_may_be_a_path(own, crates, count):
    text = lock(own, crates)["Cargo.lock"] + '[[package]]\nname = "z"\nversion = "1.0.0"\n'
    assert [problem[0] for problem in problems(read({"Cargo.lock": text}))] == ["error"] * count


def test_a_broken_member_is_a_warning_and_its_dependencies_are_runtime():
    files = lock({"ui": "a", "cli": "b"}, {"a": "", "b": ""}) | {
        "Cargo.toml": '[workspace]\nmembers = ["crates/*"]',
        "crates/ui/Cargo.toml": crate("ui", '[dev-dependencies]\na = "1'),
        "crates/cli/Cargo.toml": crate("cli", '[dev-dependencies]\nb = "1"'),
    }
    assert scopes(read(files)) == {"a@1.0.0": "runtime", "b@1.0.0": "dev"}
    assert problems(read(files)) == [("warning", "unreadable-manifest", "crates/ui/Cargo.toml:4")]


def test_a_dependency_that_is_not_locked_yet_is_reported():
    files = lock({"shop": ""}, {}) | {"Cargo.toml": crate("shop", '[dependencies]\nadded = "1"')}
    assert problems(read(files)) == [("warning", "outdated-lockfile", "Cargo.toml")]


def test_an_unknown_version_is_refused():
    assert "Cargo.lock:2: unknown lockfile version '5'" in refusal({"Cargo.lock": "# a comment\nversion = 5\n"})
