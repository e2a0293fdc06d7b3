"""Measures judging a group under a new policy from its database, beside checking each project under that policy.

Usage: python benchmarks/group.py [PROJECTS [PACKAGES [DISTINCT]]] [--checked N] [--keep FOLDER]

The projects are made up: npm lockfiles that state their licenses, so that a check is at its quickest and asks no
registry. Each draws its packages from DISTINCT ones, the popular ones more often. Times are CPU
seconds, so that other work on the machine sways them less. Needs Linux or macOS.
"""

from __future__ import annotations

import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import NamedTuple

LICET = (sys.executable, "-m", "licet")
COMMON = ("MIT",) * 30 + ("ISC", "Apache-2.0", "BSD-3-Clause", "MIT OR Apache-2.0") * 4
UNCOMMON = (
    *("BSD-2-Clause", "0BSD", "CC0-1.0", "Unlicense", "Zlib", "BlueOak-1.0.0", "Python-2.0", "MPL-2.0", "BSD"),
    *("MIT AND Zlib", "MIT OR GPL-2.0-or-later", "Apache-2.0 WITH LLVM-exception", "(MIT OR Apache-2.0) AND ISC"),
)
RARE = ("GPL-3.0-only", "LGPL-2.1-or-later", "BUSL-1.1", "AGPL-3.0-only", "UNLICENSED", "CC-BY-4.0")
OWN = ("MIT", "Apache-2.0", "MIT OR Apache-2.0", "GPL-2.0-or-later", "UNLICENSED")
POLICY = 'extends = "licet:default"\ndeny = ["CC-BY-*"]\nignore = ["pkg:npm/@acme/*"]\n' + "".join(
    f'[[exceptions]]\npackage = "pkg:npm/zq-{number}"\nallow = ["{RARE[0]}"]\n' for number in range(1000, 21000, 1000)
)


class Run(NamedTuple):
    seconds: float
    mebibytes: float


def run(*arguments: str | Path) -> Run:
    with open("stderr", "wb") as stderr:
        process = subprocess.Popen([*LICET, *arguments], stdout=subprocess.DEVNULL, stderr=stderr)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in (0, 1):
        sys.exit(f"licet {arguments[0]} exited with {process.returncode}: {Path('stderr').read_text()[-1000:]}")
    return Run(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))


def license_of(number: int) -> str:
    choices = RARE if number % 1000 == 0 else UNCOMMON if number % 13 == 0 else COMMON
    return random.Random(number).choice(choices)


def write_project(folder: Path, packages: int, licenses: list[str], chance: random.Random) -> None:
    numbers: dict[int, None] = {}
    while len(numbers) < packages:
        numbers[int((len(licenses) - 1) * chance.random() ** 3) + 1] = None
    root = {"name": folder.name, "license": chance.choice(OWN), "dependencies": {}, "devDependencies": {}}
    entries = [{"version": "1.0.0", "license": licenses[number], "dependencies": {}} for number in numbers]
    for place, (number, entry) in enumerate(zip(numbers, entries, strict=True)):
        # A tree in which each package needs four others. Of its four top packages, one is for development.
        parent = entries[place // 4 - 1] if place >= 4 else root
        entry["dev"] = place == 3 or parent.get("dev", False)
        parent["devDependencies" if place == 3 else "dependencies"][f"zq-{number}"] = "1.0.0"
    installed = {f"node_modules/zq-{number}": entry for number, entry in zip(numbers, entries, strict=True)}
    folder.mkdir()
    (folder / "package.json").write_text(json.dumps(root))
    lockfile = {"lockfileVersion": 3, "packages": {"": root, **installed}}
    (folder / "package-lock.json").write_text(json.dumps(lockfile, indent=2))


def record(names: list[str], packages: int, distinct: int) -> None:
    chance, licenses = random.Random(0), [license_of(number) for number in range(distinct + 1)]
    for name in names:
        write_project(Path(name), packages, licenses, chance)
    adding = run("group", "add", *names, "--db", "group.db", "--offline")
    size = os.path.getsize("group.db") / 2**20
    print(f"group add:           {adding.seconds:7.2f} s {adding.mebibytes:4.0f} MiB, for a file of {size:.0f} MiB")


def main(projects: int, packages: int, distinct: int, sample: int) -> None:
    os.environ["LICET_CACHE_DIR"] = "cache"
    names = [f"project-{number:04}" for number in range(projects)]
    if not Path("group.db").exists():
        record(names, packages, distinct)
    Path("new.toml").write_text(POLICY)

    checking, checked = 0.0, {}
    for name in names[:sample]:
        check = ("check", name, "--offline", "--policy", "new.toml", "--format", "json", "--output", "one")
        checking += run(*check).seconds
        checked[name] = json.loads(Path("one").read_text())["verdict"]
    checking *= projects / len(checked)

    print(f"{projects:,} projects of {packages:,} packages, from {distinct:,}")
    print(f"check, each in turn: {checking:7.2f} s, from {len(checked):,} checks: {dict(Counter(checked.values()))}")
    for format in ("text", "json", "html", "csv"):
        report = ("group", "report", "--db", "group.db", "--policy", "new.toml", "--format", format, "--output", format)
        seconds, mebibytes = sorted(run(*report) for _ in range(3))[1]
        share = f"1/{checking / seconds:.0f} of the checks"
        print(f"group report, {format + ':':6} {seconds:7.2f} s {mebibytes:4.0f} MiB, {share}")
    judged = {each["name"]: each["verdict"] for each in json.loads(Path("json").read_text())["projects"]}
    if not checked.items() <= judged.items():
        sys.exit("the group's verdicts differ from those of the checks")


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("projects", nargs="?", type=int, default=1000)
    parser.add_argument("packages", nargs="?", type=int, default=1000)
    parser.add_argument("distinct", nargs="?", type=int, default=20_000)
    parser.add_argument("--checked", type=int, metavar="N", help="check only N projects, and scale their time up")
    parser.add_argument("--keep", metavar="FOLDER", help="work in this folder, and use the database that it has")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(options.keep or scratch)
        main(options.projects, options.packages, options.distinct, options.checked or options.projects)
