import os

import pytest

from tests.support import Project, loopback_only

pytest_plugins = ["tests.support.source_fixtures"]

loopback_only.install()

# What would let the machine's own set-up leak into a test.
INHERITED = ("LICET_", "GITHUB_", "INPUT_", "GIT_", "PRE_COMMIT", "POETRY_", "VIRTUAL_ENV", "CONDA_", "NO_COLOR")


@pytest.fixture(autouse=True)
def isolated(monkeypatch, tmp_path_factory):
    """Gives each test a store of its own, and fails it if licet tried to connect to anything but loopback."""
    for name in [name for name in os.environ if name.startswith(INHERITED)]:
        monkeypatch.delenv(name)
    folder = tmp_path_factory.mktemp("isolated")
    log = folder / "refused-connections"
    monkeypatch.setenv("LICET_CACHE_DIR", str(folder / "cache"))
    monkeypatch.setenv(loopback_only.LOG, str(log))
    yield
    assert not log.exists(), f"tried to reach: {log.read_text()}"


@pytest.fixture
def project(tmp_path):
    """An empty project folder, with an empty home folder beside it."""
    return Project(tmp_path)
