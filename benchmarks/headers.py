"""Measures how many restrictive texts pass as a source header in vendored code that has an MIT license file.

    python benchmarks/headers.py [--scancode-data FOLDER] [--ordinary FOLDER ...] [--list]

Without options it tries SPDX's standard headers of the licenses that are not permissive. `--scancode-data` is the
`licensedcode/data` folder of ScanCode's `licensedcode-data` package (nexB and others, CC-BY-4.0), whose proprietary,
commercial and source-available texts with keys from a to l are tried too. The rules were tuned on those whose key's
SHA-256 has an even first byte; the others are reported apart, and never listed. `--ordinary` counts the alarms in
source trees.
"""

from __future__ import annotations

import argparse
import hashlib
import re
import tempfile
from collections import Counter
from pathlib import Path

from licet.detection import THRESHOLD, corpus, vendored_packages
from licet.detection.detector import detect
from licet.expressions import category, license_id, parse, terms
from licet.fs.files import Folder

RESTRICTIVE = ("Proprietary Free", "Commercial", "Source-available")
PERMISSIVE = ("permissive", "public-domain")
SOURCE_SUFFIXES = (".c", ".h", ".go", ".js", ".py", ".rs", ".ts")
HEADER_LENGTH = 3000  # characters of a text that are put into the header


def spdx_headers() -> dict[str, str]:
    """Returns the standard header of each current license that has one and is not permissive."""
    return {
        name: entry.header
        for name, entry in corpus.spdx_entries().items()
        if entry.header and license_id(name) == name and category(name) not in PERMISSIVE
    }


def scancode_texts(data: Path) -> dict[str, str]:
    """Returns the opening of each restrictive license with a key from a to l."""
    texts = {}
    for path in sorted(data.glob("licenses/[a-l]*.LICENSE")):
        fields, _, text = path.read_text(encoding="utf-8").partition("\n---\n")
        kind = re.search(r"(?m)^category: (.*)", fields)
        if kind and kind[1] in RESTRICTIVE and text.strip():
            texts[path.stem] = text.strip()[:HEADER_LENGTH]
    return texts


def outcomes(headers: dict[str, str]) -> dict[str, str]:
    """Returns `passes`, `unclear` or `caught` for each header, in a package of its own."""
    with tempfile.TemporaryDirectory() as root:
        for name, header in headers.items():
            folder = Path(root, name)
            folder.mkdir()
            comment = "".join(f"// {line}\n" for line in header.splitlines())
            (folder / "LICENSE").write_text(corpus.spdx_entries()["MIT"].text, encoding="utf-8")
            (folder / "a.c").write_text(f"{comment}\nint main() {{\n  return 0;\n}}\n", encoding="utf-8")
        packages = vendored_packages(Folder(root), "", ["*"])
    found = {}
    for package in packages:
        assert package.concluded
        tree = parse(package.concluded.expression).tree
        if any(category(term) not in PERMISSIVE for term in terms(tree)):
            found[package.name] = "caught"
        elif package.concluded.unclear:
            found[package.name] = "unclear"
        else:
            found[package.name] = "passes"
    return found


def report(title: str, headers: dict[str, str], listing: bool) -> None:
    """Prints how many of the headers have each outcome."""
    found = outcomes(headers)
    counts = Counter(found.values())
    print(f"{title}: of {len(found)}, {counts['passes']} pass, {counts['unclear']} unclear, {counts['caught']} caught")
    for name, outcome in found.items():
        if listing and outcome != "caught":
            print(f"  {outcome}: {name}")


def report_alarms(folder: Path, listing: bool) -> None:
    """Prints how many source files below a folder have a restriction or unclear text."""
    paths = [path for path in sorted(folder.rglob("*")) if path.suffix in SOURCE_SUFFIXES and path.is_file()]
    counts: Counter[str] = Counter()
    for path in paths:
        findings = detect(path.read_text(encoding="utf-8", errors="replace"), THRESHOLD)
        alarms = [
            each for each in (*findings.matches, *findings.clues) if each.matcher in ("rider", "terms", "unclear")
        ]
        counts.update({"unclear" if alarm.matcher == "unclear" else "restriction" for alarm in alarms})
        for alarm in alarms:
            if listing:
                print(f"  {alarm.matcher}: {path}:{alarm.start_line}: {' '.join(alarm.text.split())[:200]}")
    print(f"{folder}: of {len(paths)} files, {counts['restriction']} restricted, {counts['unclear']} unclear")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--scancode-data", type=Path, metavar="FOLDER")
    parser.add_argument("--ordinary", type=Path, nargs="+", default=[], metavar="FOLDER")
    parser.add_argument("--list", action="store_true", help="name what is not caught, and quote each alarm")
    arguments = parser.parse_args()
    report("SPDX's standard headers", spdx_headers(), arguments.list)
    if arguments.scancode_data:
        texts = scancode_texts(arguments.scancode_data)
        tuned = {key: text for key, text in texts.items() if hashlib.sha256(key.encode()).digest()[0] % 2 == 0}
        report("Restrictive texts, tuned on", tuned, arguments.list)
        report("Restrictive texts, held out", {key: text for key, text in texts.items() if key not in tuned}, False)
    for folder in arguments.ordinary:
        report_alarms(folder, arguments.list)


if __name__ == "__main__":
    main()
