"""Members, patches and what they have not locked."""

import pytest

from tests.ecosystems.cargo.projects import CRATES, GPL, policy
from tests.ecosystems.cargo.test_lockfile import crate, lock
from tests.lockfiles.reading import by_label, problems, read, text_at
from tests.support.bench import APACHE
from tests.support.registry import crate_manifest

WORKSPACE = lock({"app": "core a", "core": "b"}, {"a": "", "b": ""}) | {
    "Cargo.toml": f'[workspace]\nmembers = ["app"]\n[workspace.package]\nlicense = "{GPL}"\nversion = "2.1.0"',
    "app/Cargo.toml": crate("app", 'license.workspace = true\n[dependencies]\na = "1"\ncore.path = "../core"'),
    "core/Cargo.toml": crate("core", 'license = "MIT"\n[dependencies]\nb = "1"'),
}


def test_each_member_has_its_own_license_and_packages():
    lockfile = read(WORKSPACE)
    assert {member.folder: text_at(WORKSPACE, member.own_license.location) for member in lockfile.members} == {
        "app": f'license = "{GPL}"',
        "core": 'license = "MIT"',
    }
    assert {package.name: package.members for package in lockfile.packages} == {"a": ("app",), "b": ("app", "core")}
    assert lockfile.version == "2.1.0"


@pytest.mark.parametrize("more", ["", "[workspace]"])
def test_a_package_that_is_alone_has_no_members(more):
    lockfile = read(lock({"shop": ""}, {}) | {"Cargo.toml": crate("shop", f'version = "1.0.0"\n{more}')})
    assert (lockfile.members, lockfile.version) == ((), "1.0.0")


def test_a_member_can_be_named_as_a_path(project):
    project.commit(WORKSPACE)
    assert list(project.check("core").packages) == ["b@1.0.0"]


@pytest.mark.parametrize(
    ("dependency", "words"),
    [('c = "1"', "'c' is needed but"), ('a = "2"', "'a 2' is needed but"), ('a = "1"', "only for other crates")],
)
def test_a_dependency_that_a_member_has_not_locked(dependency, words):
    lockfile = read(WORKSPACE | {"core/Cargo.toml": f"{WORKSPACE['core/Cargo.toml']}{dependency}"})
    assert problems(lockfile) == [("warning", "outdated-lockfile", "core/Cargo.toml")]
    assert words in lockfile.diagnostics[0].message


def patched(patch='[patch.crates-io]\nzq-fork.path = "forks/zq"'):
    manifest = crate("shop", f'[dependencies]\nzq-fork = "1"\n{patch}')
    return lock({"shop": "zq-fork", "zq-fork": ""}, {}) | policy() | {"Cargo.toml": manifest}


FORK = {"forks/zq/Cargo.toml": crate_manifest("zq-fork@1.0.0", GPL)}


def verdicts(done):
    return [(each["name"], each["expression"], each["verdict"]) for each in done.report["packages"]]


def test_a_patch_is_judged_from_its_folder(project):
    assert verdicts(project.write(patched() | FORK).check()) == [("zq-fork", GPL, "denied")]


def test_a_patch_in_cargos_configuration(project):
    config = {".cargo/config.toml": '[patch.crates-io]\nzq-fork.path = "forks/zq"'}
    assert verdicts(project.write(patched("") | FORK | config).check()) == [("zq-fork", GPL, "denied")]


def test_a_replacement_is_judged_in_the_place_of_the_original(project):
    files = patched('[replace]\n"zq-fork:1.0.0" = { path = "forks/zq" }') | FORK
    files["Cargo.lock"] = files["Cargo.lock"].replace("['zq-fork']", f"['zq-fork 1.0.0 ({CRATES})']") + (
        f'[[package]]\nname = "zq-fork"\nversion = "1.0.0"\nsource = "{CRATES}"\nreplace = "zq-fork 1.0.0"\n'
    )
    assert verdicts(project.write(files).check()) == [("zq-fork", GPL, "denied")]
    # The lockfile's word alone replaces nothing.
    origins = [package.origin.kind for package in read(files | {"Cargo.toml": patched("")["Cargo.toml"]}).packages]
    assert origins == ["registry"]


def test_a_patch_inherits_from_its_own_workspace_and_brings_its_siblings(project):
    files = patched() | lock({"shop": "zq-fork", "zq-fork": "zq-sys", "zq-sys": ""}, {})
    files |= {
        "forks/Cargo.toml": f'[workspace.package]\nversion = "1.0.0"\nlicense = "{GPL}"\n'
        '[workspace.dependencies]\nzq-sys.path = "sys"',
        "forks/zq/Cargo.toml": crate(
            "zq-fork", "version.workspace = true\nlicense.workspace = true\n[dependencies]\nzq-sys.workspace = true"
        ),
        "forks/sys/Cargo.toml": crate_manifest("zq-sys@1.0.0", "MIT"),
    }
    assert verdicts(project.write(files).check()) == [("zq-fork", GPL, "denied"), ("zq-sys", "MIT", "allowed")]


def test_a_patch_does_not_take_the_projects_license_file(project):
    files = patched() | {"LICENSE": APACHE, "forks/zq/Cargo.toml": crate_manifest("zq-fork@1.0.0", None)}
    assert project.write(files).check().packages["zq-fork@1.0.0"]["expression"] == "NOASSERTION"


def test_a_member_or_an_unpublished_stand_in_is_no_third_party():
    as_member = patched('[patch.crates-io]\nzq-fork.path = "forks/zq"\n[workspace]\nmembers = ["forks/zq"]') | FORK
    stand_in = patched() | {"forks/zq/Cargo.toml": crate_manifest("zq-fork@1.0.0", None, "publish = false")}
    assert (by_label(read(as_member)), by_label(read(stand_in))) == ({}, {})


@pytest.mark.parametrize("patch", ["", '[patch.crates-io]\nzq-fork.path = "../outside"'])
def test_a_crate_with_no_source_and_no_folder_is_unchecked(patch):
    assert problems(read(patched(patch))) == [("warning", "unchecked", "Cargo.lock:7")]
