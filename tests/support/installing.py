"""For tests that install licet: a copy of the checkout, and wheels so that pip connects to nothing."""

import hashlib
import shutil
import subprocess
import sys
from functools import cache

from filelock import FileLock

from tests.support import REPOSITORY
from tests.support.tools import TOOLS

SHIPPED = ("action.yml", "entrypoint.sh", ".pre-commit-hooks.yaml", "pyproject.toml", "README.md", "LICENSE")


@cache
def wheelhouse():
    """The folder of licet's dependencies and build backend, downloaded once for these pins and this Python."""
    pins = REPOSITORY / "requirements"
    digest = hashlib.sha256((pins / "runtime.txt").read_bytes() + sys.version.encode()).hexdigest()[:12]
    folder = TOOLS / f"wheels-{digest}"
    TOOLS.mkdir(parents=True, exist_ok=True)
    with FileLock(f"{folder}.lock"):
        if not (folder / "complete").exists():
            wanted = ["--requirement", pins / "runtime.txt", "hatchling", "--constraint", pins / "dev.txt"]
            subprocess.run(
                [sys.executable, "-m", "pip", "wheel", "--quiet", "--wheel-dir", folder, *wanted], check=True
            )
            (folder / "complete").touch()
    return folder


def pip_variables():
    return {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": wheelhouse().as_uri(), "PIP_DISABLE_PIP_VERSION_CHECK": "1"}


def copy_checkout(folder):
    """What a fresh clone has for running and building licet, with the work tree's uncommitted changes."""
    for name in ("src", "requirements"):
        shutil.copytree(REPOSITORY / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in SHIPPED:
        shutil.copy(REPOSITORY / name, folder)
    return folder
