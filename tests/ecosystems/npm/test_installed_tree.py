"""A package.json with node_modules and no lockfile."""

import json

from tests.support.registry import npm_manifest


def installed(label, license, folder=None, **fields):
    folder = folder or f"node_modules/{label.rpartition('@')[0]}"
    return {f"{folder}/package.json": json.dumps(npm_manifest(label, license, **fields))}


def manifest(**sections):
    return {"package.json": json.dumps({"name": "shop", "license": "MIT", **sections}, indent=2)}


def test_packages_are_found_as_node_finds_them(project):
    project.write(
        manifest(dependencies={"a": "1"}, devDependencies={"b": "2"})
        | installed("a@1.0.0", "MIT", dependencies={"b": "1"}, devDependencies={"unused": "1"})
        | installed("b@1.0.0", "GPL-3.0-only", "node_modules/a/node_modules/b", peerDependencies={"a": "1", "c": "1"})
        | installed("b@2.0.0", "ISC")
        | installed("unused@1.0.0", "ISC")
    )
    done = project.check()
    scopes = {label: package["scope"] for label, package in done.packages.items()}
    assert scopes == {"a@1.0.0": "runtime", "b@1.0.0": "runtime", "b@2.0.0": "dev"}
    assert (done.returncode, done.packages["b@1.0.0"]["verdict"], done.report["diagnostics"]) == (1, "denied", [])


def test_what_is_not_installed_is_named(project):
    project.write(manifest(dependencies={"a": "1", "gone": "1"}, optionalDependencies={"spare": "1"}))
    done = project.write(installed("a@1.0.0", "MIT")).check()
    [warning] = done.report["diagnostics"]
    assert (done.returncode, warning["code"]) == (0, "unchecked")
    assert "node_modules lacks 'gone';" in warning["message"]


def test_a_tools_cache_is_no_install(project):
    done = project.write(manifest(dependencies={"a": "1"}) | {"node_modules/.cache/a": ""}).check()
    assert {each["code"] for each in done.report["diagnostics"]} == {"no-lockfile"}


def test_todays_install_does_not_speak_for_what_the_base_asked_for(project):
    base = project.commit(manifest(dependencies={"a": "1", "b": "1"}) | {".gitignore": "node_modules\n"})
    project.write(manifest(dependencies={"a": "2", "b": "1"}))
    done = project.write(installed("a@2.0.0", "GPL-3.0-only") | installed("b@1.0.0", "GPL-3.0-only")).check(
        "--base", base
    )
    assert {label: package["blocking"] for label, package in done.packages.items()} == {
        "a@2.0.0": True,
        "b@1.0.0": False,
    }
