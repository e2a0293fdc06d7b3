"""`licet fix` and `licet upgrades`, against a registry on loopback."""

import json
import os
import shlex
import subprocess
from pathlib import Path

import pytest

from licet.analysis.fixes import MAX_IN_A_DIRECTION
from licet.ecosystems.npm.ranges import accepts
from tests.ecosystems.npm import managers
from tests.support import tool
from tests.support.real_installs import run
from tests.support.tools import python_tool

GPL = "GPL-3.0-only"
VERSIONS = {"1.0.0": "MIT", "1.4.0": "ISC", "1.5.0": GPL, "2.0.0": GPL}


def report_of(project, registry, command, *arguments):
    done = project.licet(command, "--format", "json", *arguments, env=registry.environment())
    assert done.stdout, done.stderr
    return json.loads(done.stdout) | {"exit": done.returncode}


def the_fix(project, registry, *arguments):
    [fix] = report_of(project, registry, "fix", *arguments)["fixes"]
    return fix


def goes_green(project, registry, command, programs, **variables):
    """Runs a proposed command in a shell that finds these programs first. Returns the packages then locked."""
    assert project.check(offline=False, env=registry.environment()).returncode == 1
    folders = [os.path.dirname(program) for program in programs]
    run(project, tool("sh"), "-c", command, PATH=os.pathsep.join([*folders, os.environ["PATH"]]), **variables)
    done = project.check(offline=False, env=registry.environment())
    assert done.returncode == 0, done.stdout
    return set(done.packages)


def npm_project(project, asked, locked, folder=""):
    """`locked` has each package's version, and the ranges of its dependencies."""
    packages = {"": {"dependencies": asked}}
    for name, (version, needs) in locked.items():
        packages[f"node_modules/{name}"] = {"version": version, "dependencies": needs}
    lock = {"lockfileVersion": 3, "packages": packages}
    project.write({f"{folder}package.json": json.dumps(packages[""]), f"{folder}package-lock.json": json.dumps(lock)})


def cargo_project(project, version):
    source = "registry+https://github.com/rust-lang/crates.io-index"
    lock = f'version = 4\n[[package]]\nname = "zq-lib"\nversion = "{version}"\nsource = "{source}"\n'
    project.write({"Cargo.lock": lock})


def publish(add, versions, name="zq-lib"):
    for version, license in versions.items():
        add(f"{name}@{version}", license)


@pytest.mark.parametrize("manager", ["npm", "pnpm", "yarn"])
def test_the_command_makes_a_javascript_project_pass(project, registry, manager):
    publish(registry.add_npm, VERSIONS)
    managers.configure(project, registry)
    project.write({"package.json": '{"name": "shop", "dependencies": {"zq-lib": "^2.0.0"}}'})
    managers.install(project, manager)
    fix = the_fix(project, registry)
    assert (fix["name"], fix["version"], fix["to"], fix["expression"]) == ("zq-lib", "2.0.0", "1.4.0", "ISC")
    assert goes_green(project, registry, fix["command"], [managers.program(manager)]) == {"zq-lib@1.4.0"}


@pytest.mark.parametrize("manager", ["npm", "yarn"])
def test_the_command_overrides_an_indirect_package(project, registry, manager):
    publish(registry.add_npm, VERSIONS, "@zq/lib.js")
    registry.add_npm("zq-top@1.0.0", "MIT", dependencies={"@zq/lib.js": "^1.0.0"})
    managers.configure(project, registry)
    project.write({"package.json": '{"name": "shop", "dependencies": {"zq-top": "1"}}'})
    managers.install(project, manager)
    command = the_fix(project, registry)["command"]
    assert goes_green(project, registry, command, [managers.program(manager)]) == {"zq-top@1.0.0", "@zq/lib.js@1.4.0"}


@pytest.mark.parametrize(("asked", "verb"), [("2", "add"), (">=1", "update")])
def test_the_command_makes_a_cargo_project_pass(project, registry, asked, verb):
    publish(registry.add_crate, VERSIONS)
    mirror = (
        f'[source.crates-io]\nreplace-with = "mirror"\n[source.mirror]\nregistry = "sparse+{registry.url}/cargo/"\n'
    )
    manifest = f'[package]\nname = "shop"\n[dependencies]\nzq-lib = "{asked}"\n'
    project.write({"Cargo.toml": manifest, "src/lib.rs": "", "../home/.cargo/config.toml": mirror})
    rustup = {"RUSTUP_HOME": os.environ.get("RUSTUP_HOME") or str(Path(tool("cargo")).parents[2] / ".rustup")}
    run(project, tool("cargo"), "generate-lockfile", **rustup)
    command = the_fix(project, registry)["command"]
    assert command.startswith(f"cargo {verb} ")
    assert goes_green(project, registry, command, [], **rustup) == {"zq-lib@1.4.0"}


def test_the_command_makes_a_poetry_project_pass(project, registry):
    publish(registry.add_wheel, VERSIONS)
    pyproject = f"""
        [project]
        name = "shop"
        version = "1"
        requires-python = ">=3.10"
        dependencies = ["zq-lib>=2"]
        [tool.poetry]
        package-mode = false
        source = [{{name = "own", url = "{registry.url}/simple/"}}]
    """
    project.write({"pyproject.toml": pyproject})
    poetry = python_tool("poetry==2.5.1")
    quiet = {"POETRY_KEYRING_ENABLED": "false", "VIRTUALENV_NO_SEED": "1"}
    run(project, poetry, "lock", **quiet)
    command = the_fix(project, registry)["command"]
    assert goes_green(project, registry, command, [poetry], **quiet) == {"zq-lib@1.4.0"}


@pytest.mark.parametrize(("asked", "expected"), [("^1.0.0", "1.4.0"), ("*", "3.0.0"), ("1.5.0", "3.0.0")])
def test_the_declared_range_comes_first_and_then_newer_before_older(project, registry, asked, expected):
    publish(registry.add_npm, VERSIONS | {"2.1.0-rc.1": "MIT", "3.0.0": "MIT", "4.0.0": "MIT"})
    registry.add_npm("zq-lib@1.6.0", "MIT", deprecated="broken")
    npm_project(project, {"zq-lib": asked}, {"zq-lib": ("1.5.0", {})})
    assert the_fix(project, registry)["to"] == expected


def test_yanked_versions_are_left_out(project, registry):
    publish(registry.add_crate, VERSIONS)
    entries = [json.loads(line) for line in registry.pages["/cargo/zq/-l/zq-lib"].splitlines()]
    lines = [json.dumps(entry | {"yanked": entry["vers"] == "1.4.0"}) for entry in entries]
    registry.pages["/cargo/zq/-l/zq-lib"] = "\n".join(lines)
    cargo_project(project, "2.0.0")
    assert the_fix(project, registry)["to"] == "1.0.0"


@pytest.mark.parametrize("newer_needs", [{"zq-new": "1"}, {"zq-lib": "^3"}])
def test_a_direct_dependency_that_does_without_it(project, registry, newer_needs):
    publish(registry.add_npm, {"2.0.0": GPL, "3.0.0": "MIT"})
    for version, needs in {"1.0.0": {"zq-lib": "^2"}, "1.1.0": {"zq-lib": "^2"}, "1.3.0": newer_needs}.items():
        registry.add_npm(f"zq-top@{version}", "MIT", dependencies=needs)
    registry.add_npm("zq-top@1.2.0", GPL)
    npm_project(project, {"zq-top": "^1"}, {"zq-top": ("1.0.0", {"zq-lib": "^2"}), "zq-lib": ("2.0.0", {})})
    fix = the_fix(project, registry)
    assert (fix["name"], fix["to"], fix["clears"]) == ("zq-top", "1.3.0", "zq-lib@2.0.0")
    assert "no deeper" in fix["notes"][0]
    assert any("zq-new" in note for note in fix["notes"]) == ("zq-new" in newer_needs)


def test_a_version_that_a_dependent_rules_out_is_the_last_resort(project, registry):
    publish(registry.add_npm, VERSIONS)
    registry.add_npm("zq-top@1.0.0", "MIT", dependencies={"zq-lib": "^2"})
    npm_project(project, {"zq-top": "^1"}, {"zq-top": ("1.0.0", {"zq-lib": "^2"}), "zq-lib": ("2.0.0", {})})
    fix = the_fix(project, registry)
    assert (fix["to"], fix["notes"]) == ("1.4.0", ["zq-top@1.0.0 asks for ^2, and may not work with 1.4.0"])


def test_the_search_is_bounded_and_says_so(project, registry):
    publish(registry.add_crate, {f"1.{minor}.0": GPL for minor in range(40)})
    cargo_project(project, "1.39.0")
    report = report_of(project, registry, "fix")
    [fix] = report["fixes"]
    assert (fix["to"], fix["command"], report["exit"]) == (None, None, 1)
    assert "did not try 27 versions of zq-lib from 1.27.0 to 1.1.0" in fix["notes"][0]
    assert len({path for path in registry.asked if path.endswith("/download")}) == MAX_IN_A_DIRECTION + 1


def test_versions_whose_license_is_listed_do_not_count_towards_the_bound(project, registry):
    publish(registry.add_npm, {"0.1.0": None, "1.0.0": "MIT"} | {f"1.{minor}.0": GPL for minor in range(1, 40)})
    npm_project(project, {"zq-lib": "*"}, {"zq-lib": ("1.39.0", {})})
    fix = the_fix(project, registry)
    assert (fix["to"], fix["notes"]) == ("1.0.0", [])


def test_the_organizations_policy_must_allow_the_version_too(project, registry):
    publish(registry.add_npm, VERSIONS)
    npm_project(project, {"zq-lib": "*"}, {"zq-lib": ("2.0.0", {})})
    project.write({"org.toml": 'allow = ["MIT"]'})
    assert the_fix(project, registry, "--org-policy", "org.toml")["to"] == "1.0.0"


def test_hostile_names_stay_words_of_the_command(project, registry):
    publish(registry.add_npm, VERSIONS)
    npm_project(project, {"zq-lib": "*"}, {"zq-lib": ("2.0.0", {})}, folder="-a $(b);'/")
    assert shlex.split(the_fix(project, registry)["command"])[:4] == ["cd", "./-a $(b);'", "&&", "npm"]
    publish(registry.add_npm, VERSIONS, "--global")
    npm_project(project, {"--global": "*"}, {"--global": ("2.0.0", {})}, folder="-a $(b);'/")
    assert the_fix(project, registry)["command"] is None


def test_fix_changes_no_file_and_needs_a_network_only_if_something_blocks(project, registry):
    publish(registry.add_npm, VERSIONS)
    npm_project(project, {"zq-lib": "*"}, {"zq-lib": ("2.0.0", {})})
    before = {path: path.read_bytes() for path in project.root.iterdir()}
    assert "run: npm install --save-exact zq-lib@1.4.0" in project.licet("fix", env=registry.environment()).stdout
    assert {path: path.read_bytes() for path in project.root.iterdir()} == before
    assert "leave out --offline" in project.licet("fix", "--offline", env=registry.environment()).stderr
    npm_project(project, {}, {})
    assert "nothing to fix" in project.licet("fix", "--offline").stdout


def test_upgrades_in_three_ecosystems(project, registry):
    for add in (registry.add_npm, registry.add_crate, registry.add_wheel):
        publish(add, VERSIONS)
    publish(registry.add_npm, {"1.0.0": "MIT OR ISC", "2.0.0": "(ISC OR MIT)"}, "zq-same")
    npm_project(project, {"zq-lib": "*", "zq-same": "*"}, {"zq-lib": ("1.0.0", {}), "zq-same": ("1.0.0", {})})
    cargo_project(project, "1.0.0")
    project.write({"requirements.txt": "zq-lib==1.0.0\n"})
    report = report_of(project, registry, "upgrades")
    found = [(each["name"], each["to"], each["expression"], each["verdict"]) for each in report["upgrades"]]
    assert found == [("zq-lib", "2.0.0", GPL, "denied")] * 3
    assert (report["compared"], report["exit"]) == (4, 0)
    assert report_of(project, registry, "upgrades", "--fail-on", "deny")["exit"] == 1


def test_upgrades_never_passes_for_want_of_an_answer(project, registry):
    npm_project(project, {"zq-lib": "*"}, {"zq-lib": ("1.0.0", {})})
    report = report_of(project, registry, "upgrades")
    assert (report["upgrades"], report["not_compared"], report["exit"]) == ([], 1, 2)


def test_npms_ranges_agree_with_npm():
    ranges = ["", "*", "1", "1.x", "^1.2", "^0.2.1", "^0.0.3", "^0", "~1.2.3", "~1", "~> 1.2", ">=1.2 <2", "> 1.2"]
    ranges += ["<=1.2", "<1.2.3", "1.2 - 2", "=v1.2.3", "^0.2 || 2.x", ">1.2.3-rc.1", "<=1.2.3-rc.1", "1.2.3-rc.1"]
    versions = ["0.0.3", "0.0.4", "0.2.1", "0.3.0", "1.0.0", "1.2.0", "1.2.3", "1.2.9", "1.3.0", "2.5.0", "3.0.0"]
    semver = Path(tool("npm")).resolve().parents[1] / "node_modules" / "semver"
    script = f"""console.log(JSON.stringify({json.dumps(ranges)}.map(range =>
        {json.dumps(versions)}.filter(version => require({json.dumps(str(semver))}).satisfies(version, range)))))"""
    expected = json.loads(subprocess.check_output([tool("node"), "-e", script]))
    assert [[version for version in versions if accepts(range, version)] for range in ranges] == expected
