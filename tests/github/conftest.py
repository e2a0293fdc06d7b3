import os
import subprocess

import pytest

from tests.github import schemas
from tests.github.runner import Workflow
from tests.support import GUARD, tool
from tests.support.installing import copy_checkout, pip_variables


@pytest.fixture(scope="session")
def action(tmp_path_factory):
    """The Action as a runner downloads it, with the environment that entrypoint.sh makes for it."""
    folder = copy_checkout(tmp_path_factory.mktemp("action"))
    subprocess.run([tool("bash"), folder / "entrypoint.sh", "--version"], env=os.environ | pip_variables(), check=True)
    # entrypoint.sh ignores PYTHONPATH, which is how other processes are held to loopback.
    (packages,) = folder.glob(".venvs/*/**/site-packages")
    (packages / "guard.pth").write_text(f"import runpy; runpy.run_path({str(GUARD / 'sitecustomize.py')!r})\n")
    return folder


@pytest.fixture
def workflow(tmp_path, action):
    schemas.openapi()  # may skip, which the server's thread could not
    workflow = Workflow(tmp_path, action)
    yield workflow
    workflow.github.shutdown()
    workflow.github.server_close()


@pytest.fixture
def github(workflow):
    return workflow.github
