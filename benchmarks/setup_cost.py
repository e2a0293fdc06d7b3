"""Measures what the Action costs before it checks anything, beside a plain virtual environment with the same pins.

Usage: python benchmarks/setup_cost.py [ROUNDS]

Both install from wheels downloaded beforehand, so the times leave out the network.
"""

from __future__ import annotations

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[1]
PINS = REPOSITORY / "requirements" / "runtime.txt"
SCRIPTS = "Scripts" if os.name == "nt" else "bin"


def seconds(*command: str | Path) -> float:
    started = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - started


def mebibytes(folder: Path) -> float:
    files = (Path(parent, name) for parent, _, names in os.walk(folder) for name in names)
    return sum(file.lstat().st_size for file in files) / 2**20


def plain_environment(folder: Path) -> dict[str, float]:
    taken = seconds(sys.executable, "-m", "venv", folder)
    taken += seconds(folder / SCRIPTS / "python", "-m", "pip", "install", "--requirement", PINS)
    return {"plain": taken, "plain size": mebibytes(folder)}


def entrypoint(folder: Path) -> dict[str, float]:
    for name in ("src", "requirements"):
        shutil.copytree(REPOSITORY / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    command = ("bash", shutil.copy(REPOSITORY / "entrypoint.sh", folder), "--version")
    os.environ["LICET_WHEEL_DIR"] = str(folder / "wheels")
    figures = {"cold": seconds(*command), "warm": seconds(*command), "size": mebibytes(folder / ".venvs")}

    # A runner starts each job without the environment, and restores the wheels. With no index, pip can use no others.
    shutil.rmtree(folder / ".venvs")
    index = os.environ.pop("PIP_FIND_LINKS")
    figures["second job"] = seconds(*command)
    os.environ["PIP_FIND_LINKS"] = index
    return figures


def main(rounds: int) -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        wheels = scratch / "wheels"
        seconds(sys.executable, "-m", "pip", "wheel", "--wheel-dir", wheels, "--requirement", PINS)
        os.environ.update(PIP_NO_INDEX="1", PIP_FIND_LINKS=wheels.as_uri(), LICET_PYTHON=sys.executable)
        runs = [plain_environment(scratch / f"plain-{n}") | entrypoint(scratch / f"licet-{n}") for n in range(rounds)]
    median = {key: statistics.median(run[key] for run in runs) for key in runs[0]}

    print(f"median of {rounds} rounds")
    print(f"venv and pip install: {median['plain']:5.2f} s, {median['plain size']:.0f} MiB")
    print(f"entrypoint.sh, cold:  {median['cold']:5.2f} s, {median['size']:.0f} MiB")
    print(f"a second job:         {median['second job']:5.2f} s, with no index")
    print(f"entrypoint.sh, warm:  {median['warm']:5.2f} s")
    print(f"ratio of time: {median['cold'] / median['plain']:.2f}")
    print(f"ratio of size: {median['size'] / median['plain size']:.2f}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 3)
