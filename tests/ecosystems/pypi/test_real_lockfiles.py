"""Lockfiles that the real package managers write, from packages on loopback, against what those tools report."""

import json
import re

import pytest

from tests.lockfiles.reading import by_label, routes, scopes
from tests.support import tool
from tests.support.real_lockfiles import read, run
from tests.support.registry import wheel
from tests.support.tools import python_tool

PYTHON_ROUTES = {
    "zq-core@1.0": "runtime direct",
    "zq-util@1.0": "runtime zq-core@1.0",
    "zq-plot@1.0": "runtime direct",
    "zq-packed@3.0": "runtime direct",
    "zq-tool@1.0": "dev direct",
    "zq-color@1.0": "dev zq-core@1.0",
}


@pytest.fixture
def python_project(project, registry):
    """A project with an extra of its own, a wheel on disk, and an extra of a runtime package that only dev asks for."""
    core = ["Requires-Dist: ZQ_Util", "Provides-Extra: color", 'Requires-Dist: zq-color; extra == "color"']
    registry.add_wheel("zq-core@1.0", core)
    registry.add_wheel("zq-tool@1.0", ["Requires-Dist: zq-core[color]"])
    for label in ("zq-util@1.0", "zq-plot@1.0", "zq-color@1.0"):
        registry.add_wheel(label, "MIT")
    packed = project.root / "zq_packed-3.0-py3-none-any.whl"
    manifest = f"""
        [project]
        name = "shop"
        version = "1.0"
        requires-python = ">=3.10"
        dependencies = ["zq-core", "zq-packed @ {packed.as_uri()}"]
        optional-dependencies.plots = ["zq-plot"]
        [dependency-groups]
        dev = ["zq-tool"]
        [[tool.poetry.source]]
        name = "local"
        url = "{registry.url}/simple"
        [[tool.uv.index]]
        url = "{registry.url}/simple"
        default = true
        [[tool.pdm.source]]
        name = "pypi"
        url = "{registry.url}/simple"
    """
    return project.write({"pyproject.toml": manifest, packed.name: wheel("zq-packed@3.0", "MIT")})


def check_python_lockfile(project, path):
    lockfile = read(project, path)
    found = routes(lockfile)
    # The extra is reached through the tool that asks for it.
    assert found == PYTHON_ROUTES | {"zq-color@1.0": "dev zq-tool@1.0 zq-core@1.0"}
    assert {package.name for package in lockfile.packages if package.origin.kind == "file"} == {"zq-packed"}
    return lockfile


def test_poetry_agrees_with_poetry_show(python_project, registry):
    def poetry(*arguments):
        settings = {"POETRY_KEYRING_ENABLED": "false", "POETRY_VIRTUALENVS_CREATE": "false"}
        return run(python_project, python_tool("poetry==2.5.1"), *arguments, env=settings)

    poetry("lock")
    lockfile = check_python_lockfile(python_project, "poetry.lock")
    shown = json.loads(poetry("show", "--only", "main", "--format", "json"))
    runtime = {label for label, scope in scopes(lockfile).items() if scope == "runtime"}
    assert runtime == {f"{each['name']}@{each['version'].split()[0]}" for each in shown}
    assert by_label(lockfile)["zq-core@1.0"].origin == ("registry", f"{registry.url}/simple", None, None, "local")
    # Without the groups that Poetry worked out, as version 2.0 has it, the walk must find the same.
    text = (python_project.root / "poetry.lock").read_text()
    python_project.write({"poetry.lock": re.sub(r"(?m)^groups = .*\n", "", text).replace('"2.1"', '"2.0"')})
    check_python_lockfile(python_project, "poetry.lock")


def test_uv_and_its_pylock(python_project, registry):
    def uv(*arguments):
        return run(python_project, tool("uv"), *arguments, env={"UV_PYTHON_DOWNLOADS": "never"})

    uv("lock")
    lockfile = check_python_lockfile(python_project, "uv.lock")
    exported = re.findall(r"(?m)^(\S+)==(\S+)", uv("export", "--no-dev", "--all-extras", "--no-hashes"))
    runtime = {each.label for each in lockfile.packages if each.scope == "runtime" and each.origin.kind == "registry"}
    assert runtime == {f"{name}@{version}" for name, version in exported}
    uv("export", "--all-extras", "--output-file", "pylock.toml")
    pylock = read(python_project, "pylock.toml")
    assert {(each.label, each.origin) for each in pylock.packages} == {
        (each.label, each.origin) for each in lockfile.packages
    }


def test_pdm_and_its_pylock(python_project):
    def pdm(*arguments):
        return run(
            python_project,
            python_tool("pdm==2.29.4", also=["hishel<2"]),
            *arguments,
            env={"PDM_CHECK_UPDATE": "false", "PDM_USE_VENV": "false"},
        )

    pdm("lock", "--group", ":all")
    lockfile = check_python_lockfile(python_project, "pdm.lock")
    pdm("export", "--format", "pylock", "--output", "pylock.toml")
    assert scopes(read(python_project, "pylock.toml")) == scopes(lockfile)
