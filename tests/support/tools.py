"""Package managers and other programs that tests need, each installed once into `.venvs/tools/`."""

import os
import re
import shutil
import subprocess
import sys

from filelock import FileLock

from tests.support import REPOSITORY, tool, unavailable

TOOLS = REPOSITORY / ".venvs" / "tools"


def python_tool(spec, program=None, also=()):
    """The path of a program from a pinned Python package, such as `poetry==2.5.1`. `also` pins its dependencies."""
    scripts = "Scripts" if os.name == "nt" else "bin"

    def commands(folder):
        yield [sys.executable, "-m", "venv", folder]
        yield [folder / scripts / "python", "-m", "pip", "install", "--quiet", spec, *also]

    return str(_installed(" ".join([spec, *also]), commands) / scripts / (program or spec.partition("==")[0]))


def npm_tool(spec, program=None):
    """The path of a program from a pinned npm package, such as `pnpm@9.15.9`."""
    npm = tool("npm")

    def commands(folder):
        yield [npm, "install", "--prefix", folder, "--no-audit", "--no-fund", "--no-package-lock", spec]

    return str(_installed(spec, commands) / "node_modules" / ".bin" / (program or spec.rpartition("@")[0]))


def _installed(spec, commands):
    """Runs the commands unless an earlier or parallel run has. What an interrupted one left is removed first."""
    folder = TOOLS / re.sub(r"[^\w.]+", "-", spec).strip("-")
    TOOLS.mkdir(parents=True, exist_ok=True)
    with FileLock(f"{folder}.lock"):
        if not (folder / "complete").exists():
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
            for command in commands(folder):
                done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=600)
                if done.returncode:
                    unavailable(f"{spec}, which could not be installed: {done.stderr[-500:]}")
            (folder / "complete").touch()
    return folder
