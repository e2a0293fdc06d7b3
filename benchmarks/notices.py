"""Measures how many notices, tags, references and texts `licet scan` reads as they are labelled.

    python -m benchmarks.notices VENV/lib/python3.11/site-packages/licensedcode/data [--licet PROGRAM]

The folder comes from `pip install --no-deps licensedcode-data`: ScanCode's rules, which its authors labelled and
publish under CC-BY-4.0. Each rule whose licenses all have SPDX ids is written as a file, mostly as a comment above
some code. Rules whose name has an even hash are measured; licet was tuned on the others. License texts with keys
from m to z are kept for other measurements, and are not read.
"""

import argparse
import hashlib
import json
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple, TextIO

from benchmarks.detection import licenses_in
from licet.expressions.catalog import exception_id, is_reference, license_id

_FIRST_UNREAD_KEY = "m"
_ONE_IN = 8  # rules; an even number, so that none of those measured was tuned on
_KIND = re.compile(r"is_(?:license_)?(text|notice|reference|tag|false_positive): yes")
_OPERATORS = ("AND", "OR", "WITH")
# Keys from m on that are not an SPDX id in lower case. None is for one that has no id.
_LATE_KEYS = {
    "openssl": None,
    "openssl-ssleay": "OpenSSL",
    "python": "Python-2.0",
    "x11": "ICU",
    "x11-xconsortium": "X11",
}


class Rule(NamedTuple):
    name: str
    kind: str
    expression: str
    text: str


def read_header(file: TextIO) -> str:
    """Returns the fields between a file's two `---` lines, and reads no further."""
    file.readline()
    lines = []
    while (line := file.readline()) and not line.startswith("---"):
        lines.append(line)
    return "".join(lines)


def field(header: str, name: str) -> str:
    found = re.search(rf"(?m)^{name}: (.*(?:\n +[^ -].*)*)", header)
    return " ".join(found[1].split()) if found else ""


def spdx_id(key: str, data: Path) -> str | None:
    name = _LATE_KEYS.get(key, key)
    if key < _FIRST_UNREAD_KEY:
        with (data / "licenses" / f"{key}.LICENSE").open(encoding="utf-8") as file:
            name = field(read_header(file), "spdx_license_key")
    if not name or is_reference(name):
        return None
    return license_id(name) or exception_id(name)


def digest(name: str) -> int:
    return int(hashlib.sha256(name.encode()).hexdigest()[:6], 16)


def measured_rules(data: Path) -> Iterator[Rule]:
    for path in sorted((data / "rules").glob("*.RULE")):
        if digest(path.name) % _ONE_IN:
            continue
        with path.open(encoding="utf-8") as file:
            header = read_header(file)
            kind = _KIND.search(header)
            if kind is None or field(header, "is_deprecated") or field(header, "language") not in ("", "en"):
                continue
            words = re.findall(r"[\w.+-]+", field(header, "license_expression"))
            keys = [word for word in words if word.upper() not in _OPERATORS]
            if kind[1] == "text" and any(key >= _FIRST_UNREAD_KEY for key in keys):
                continue
            ids = {key: spdx_id(key, data) for key in keys}
            if all(ids.values()):
                expression = " ".join(ids.get(word) or word.upper() for word in words)
                yield Rule(path.stem, kind[1], expression, re.sub(r"\{\{|\}\}", "", file.read()).strip("\n"))


def as_file(rule: Rule) -> str:
    """Returns a rule as it is, or in one of three kinds of comment."""
    lines = rule.text.split("\n")
    layouts = [
        rule.text + "\n",
        "/*\n" + "".join(f" * {line}\n" for line in lines) + " */\n#include <stdio.h>\nint x = 1;\n",
        "".join(f"# {line}\n" for line in lines) + "import os\nx = 1\n",
        "".join(f"// {line}\n" for line in lines) + "\npackage a;\n",
    ]
    if re.match(r"\s*[<#/*]", rule.text):  # it has its own markup
        return layouts[0]
    return layouts[digest(rule.name) % len(layouts)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, help="holds rules/ and licenses/")
    parser.add_argument("--licet", help="another licet to measure")
    arguments = parser.parse_args()
    rules = list(measured_rules(arguments.data))
    program = [arguments.licet] if arguments.licet else [sys.executable, "-m", "licet"]

    with tempfile.TemporaryDirectory() as folder:
        for number, rule in enumerate(rules):
            Path(folder, f"{number}.src").write_text(as_file(rule), encoding="utf-8")
        report = subprocess.run([*program, "scan", folder, "--format", "json"], check=True, capture_output=True).stdout
    found = {file["path"]: file["detected_license_expression"] for file in json.loads(report)["files"]}

    counts: Counter[tuple[str, str]] = Counter()
    for number, rule in enumerate(rules):
        expression = found[f"{number}.src"]
        counts[rule.kind, "all"] += 1
        counts[rule.kind, "exact"] += licenses_in(expression) == licenses_in(rule.expression)
        counts[rule.kind, "nothing"] += expression is None
    for kind in sorted({rule.kind for rule in rules}):
        total, exact, nothing = (counts[kind, mark] for mark in ("all", "exact", "nothing"))
        print(f"{kind:<16}{total:>5} files {exact / total:>7.1%} exact {nothing / total:>7.1%} with no license")


if __name__ == "__main__":
    main()
