"""Projects that the real package managers locked and installed, from registries on loopback."""

import os
import shutil
import sys
from importlib.metadata import distributions

import pytest

from tests.support import servers, tool
from tests.support.bench import pypi
from tests.support.real_installs import found, run
from tests.support.registry import core_metadata, wheel
from tests.support.tools import python_tool

PYTHON = {"zq-top@1.0": "MIT", "zq-leaf@2.0": "ISC OR Zlib"}


@pytest.fixture(scope="module")
def python_index(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pypiserver")
    top = wheel("zq-top@1.0", [f"License-Expression: {PYTHON['zq-top@1.0']}", "Requires-Dist: zq-leaf"])
    (folder / "zq_top-1.0-py3-none-any.whl").write_bytes(top)
    (folder / "zq_leaf-2.0-py3-none-any.whl").write_bytes(wheel("zq-leaf@2.0", PYTHON["zq-leaf@2.0"]))
    with servers.pypiserver(folder) as host:
        yield host


PYPROJECT = '[project]\nname = "shop"\nversion = "1"\nrequires-python = ">=3.10"\ndependencies = ["zq-top"]\n'
PYTHON_TOOLS = {
    "poetry": (
        lambda: python_tool("poetry==2.5.1"),
        ["install"],
        {
            "pyproject.toml": PYPROJECT
            + '[tool.poetry]\npackage-mode = false\n[[tool.poetry.source]]\nname = "a"\nurl = "URL"'
        },
    ),
    "uv": (
        lambda: tool("uv"),
        ["sync", "--python", sys.executable],
        {"pyproject.toml": PYPROJECT + '[[tool.uv.index]]\nurl = "URL"\ndefault = true'},
    ),
    "pdm": (
        lambda: python_tool("pdm==2.29.4", also=["hishel<2"]),
        ["install", "--no-self"],
        {"pyproject.toml": PYPROJECT + '[[tool.pdm.source]]\nname = "pypi"\nurl = "URL"'},
    ),
}
QUIET = {"POETRY_KEYRING_ENABLED": "false", "PDM_CHECK_UPDATE": "false", "PDM_VENV_IN_PROJECT": "false"}


@pytest.mark.parametrize("name", PYTHON_TOOLS)
def test_python_package_managers_with_pypiserver(project, python_index, name):
    program, arguments, files = PYTHON_TOOLS[name]
    project.write({path: text.replace("URL", f"http://{python_index}/simple") for path, text in files.items()})
    path = os.pathsep.join([os.path.dirname(os.path.realpath(sys.executable)), os.environ["PATH"]])
    run(project, program(), *arguments, PATH=path, **QUIET)
    [site] = {folder.parent for folder in project.root.parent.glob("**/site-packages/zq_top-1.0.dist-info")}
    installed = (each.metadata for each in distributions(path=[str(site)]) if each.name.startswith("zq"))
    expected = {f"{each['Name']}@{each['Version']}": each["License-Expression"] for each in installed}
    assert found(project, "installed") == expected == PYTHON
    shutil.rmtree(site)
    assert found(project, "registry", offline=False, env={"LICET_TRUSTED_HOSTS": python_index}) == expected


def test_pipenvs_environment(bench):
    """The Pipfile stays empty: Pipenv asks the public index how to spell each name in it, whatever its sources."""
    bench.write({"Pipfile": ""})
    run(bench.project, python_tool("pipenv==2025.0.4"), "--python", sys.executable, VIRTUALENV_NO_SEED="1")
    [site] = bench.home.glob("**/site-packages")
    bench.write({site / "zq-1.0.dist-info/METADATA": core_metadata("zq@1.0", "ISC")})
    assert bench.local(pypi("zq@1.0"), lockfile="Pipfile.lock") == "ISC (installed)"
