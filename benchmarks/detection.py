"""Measures license detection: accuracy on a labelled set, and files per second beside ScanCode's.

    python benchmarks/detection.py ../shared/license-texts [--scancode VENV/bin/scancode]

Both programs run as commands, on one core, over the same folder, and start-up counts for both. They are timed by the
processor time that they use, which other work on the machine disturbs least. ScanCode installs with
`pip install scancode-toolkit pluggy==1.6.0`, in an environment of its own.
"""

from __future__ import annotations

import argparse
import json
import os
import re
import resource
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

RESTRICTED = "LicenseRef-Restricted"
Label = dict[str, Any]


def licenses_in(expression: str | None) -> set[str]:
    """Without exceptions, and with `-only` and `-or-later` as one."""
    words = re.findall(r"[\w.+-]+", re.sub(r" WITH \S+", "", expression or ""))
    return {re.sub(r"-only$|-or-later$|\+$", "", word) for word in words if word not in ("AND", "OR")}


def grade(label: Label, expression: str | None) -> str:
    """`exact`; `incomplete` if a license is missed; `flagged` for a rider that is none; else `wrong`."""
    found, expected = licenses_in(expression), licenses_in(" ".join(label["expected"]))
    custom = {name for name in found if name == "NOASSERTION" or name.startswith("LicenseRef-")}
    if expected == {RESTRICTED}:
        return "exact" if custom else "wrong" if found else "incomplete"
    if found == expected:
        return "exact"
    if label["kind"] == "negative" or (label["kind"] == "rider" and found == {label["base"]}):
        return "wrong"
    return "incomplete" if found < expected else "flagged" if found - custom <= expected else "wrong"


def summary(labels: list[Label], results: dict[str, str | None]) -> dict[str, tuple[int, int]]:
    """Each figure as a count and its total."""
    grades = [(label, grade(label, results[Path(label["file"]).name])) for label in labels]
    counts = Counter(mark for _, mark in grades)
    figures = {mark: (counts[mark], len(labels)) for mark in ("exact", "incomplete", "flagged", "wrong")}
    for title, kind, group, bad in (
        ("riders read as clean", "rider", None, "wrong"),
        ("negatives with a license", "negative", None, "wrong"),
        ("real plain files flagged", "text", "real", "flagged"),
    ):
        marks = [mark for label, mark in grades if label["kind"] == kind and group in (None, label["group"])]
        figures[title] = marks.count(bad), len(marks)
    return figures


def timed(command: list[str]) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def measure(command: list[str], key: str, report: Path) -> tuple[dict[str, str | None], float]:
    """The expression of each file by name, and the seconds of a run. A first run fills the program's caches."""
    timed(command)
    seconds = timed(command)
    files = json.loads(report.read_text(encoding="utf-8"))["files"]
    return {Path(file["path"]).name: file[key] for file in files}, seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="holds labels.json and files/")
    parser.add_argument("--scancode", default=shutil.which("scancode"), help="the program (default: the one on PATH)")
    arguments = parser.parse_args()
    labels = json.loads((arguments.folder / "labels.json").read_text(encoding="utf-8"))
    files = str(arguments.folder / "files")
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})

    with tempfile.TemporaryDirectory() as scratch:
        report = Path(scratch, "report.json")
        licet = [sys.executable, "-m", "licet", "scan", files, "--format", "json", "--output", str(report)]
        runs = {"licet": measure(licet, "detected_license_expression", report)}
        if arguments.scancode:
            scancode = [arguments.scancode, "--license", "--quiet", "--processes", "0", "--json", str(report), files]
            runs["ScanCode"] = measure(scancode, "detected_license_expression_spdx", report)

    for name, (results, seconds) in runs.items():
        print(f"{name}: {len(labels) / seconds:.1f} files a second")
        for title, (count, total) in summary(labels, results).items():
            print(f"  {title:<26}{count:>4} of {total:<4}{count / max(total, 1):>7.1%}")
    for label in labels:
        expression = runs["licet"][0][Path(label["file"]).name]
        if (mark := grade(label, expression)) != "exact":
            print(f"{label['file']}: {mark}: {expression}; labelled {', '.join(label['expected'])}")
    if "ScanCode" in runs:
        print(f"licet reads {runs['ScanCode'][1] / runs['licet'][1]:.1f} times as many files a second as ScanCode")
    else:
        print("No ScanCode to compare with; pass --scancode", file=sys.stderr)


if __name__ == "__main__":
    main()
