"""What the benchmarks share: licet installed as a user has it, and whole processes measured side by side."""

import json
import os
import statistics
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

REPOSITORY = Path(__file__).resolve().parents[1]

# Linux counts the parent's memory in a child's peak, so each command is started from a parent this small.
_LAUNCHER = """
import os, sys, time
quiet = [(os.POSIX_SPAWN_OPEN, stream, os.devnull, os.O_WRONLY, 0) for stream in (1, 2)]
started = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ, file_actions=quiet), 0)
print([time.perf_counter() - started, usage.ru_maxrss / 1024, os.waitstatus_to_exitcode(status)])
"""


class Command(NamedTuple):
    words: list
    folder: Path
    env: dict
    exit_codes: tuple = (0,)


class Cost(NamedTuple):
    seconds: float
    mebibytes: float


def install(folder):
    """Installs the checkout, with its pins, into a new virtual environment, and returns its folder of programs."""
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder], check=True)
    programs = Path(folder, "bin")
    pip = [sys.executable, "-m", "pip", "--python", programs / "python", "install", "--quiet"]
    subprocess.run([*pip, "--constraint", REPOSITORY / "requirements/runtime.txt", REPOSITORY], check=True)
    return programs


def environment(home, **more):
    return {"PATH": os.environ["PATH"], "HOME": str(home), "LICET_CACHE_DIR": f"{home}/cache", "LANG": "C.UTF-8"} | more


def measure(commands, rounds):
    """The median cost of each of {name: Command}. They take turns, after one round to warm the caches."""
    samples = {name: [] for name in commands}
    for _ in range(rounds + 1):
        for name, command in commands.items():
            launcher = [sys.executable, "-S", "-c", _LAUNCHER, *map(str, command.words)]
            said = subprocess.run(launcher, cwd=command.folder, env=command.env, capture_output=True, check=True)
            *cost, code = json.loads(said.stdout)
            if code not in command.exit_codes:
                sys.exit(f"{name} exited with {code}")
            samples[name].append(cost)
    return {name: Cost(*map(statistics.median, zip(*costs[1:], strict=True))) for name, costs in samples.items()}
