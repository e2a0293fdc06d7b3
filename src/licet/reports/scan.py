"""The report of `licet scan`, as a table or as JSON."""

from __future__ import annotations

import hashlib
import json
import re
from collections import Counter
from functools import lru_cache
from typing import Any, get_args

from licet import limits
from licet.detection import corpus
from licet.detection.filenames import is_license_file
from licet.detection.matches import Detection, Match
from licet.detection.scanning import Scan
from licet.detection.walk import ScannedFile, Skipped
from licet.detection.words import Document
from licet.expressions import NOASSERTION, Node, category, render, terms
from licet.expressions.tree import split_term
from licet.model.diagnostics import Diagnostic, Location
from licet.terminal import counted, plain

_WIDEST_COLUMN = 60  # a longer cell pushes its own row out, and no other
_SKIPPED_BECAUSE = {
    "oversized": f"it is over the limit of {limits.LICENSE_FILE // limits.MIB} MiB; check its license yourself",
    "unreadable": "it cannot be read; check its permissions",
    "link": "it is a link that leads nowhere or out of the tree; put the file itself there",
    "binary": "it is not text; check its license yourself",
}


def as_text(scan: Scan) -> str:
    listed = [file for file in scan.files if not file.skipped and scan.effective[file.path]]
    rows = [("Path", "License", "Confidence", "Size")]
    rows += [(plain(f.path), _shown(scan.effective[f.path]) or "", _confidence(f), f"{f.size:,}") for f in listed]
    widths = [min(_WIDEST_COLUMN, max(map(len, column))) for column in zip(*rows, strict=True)]
    table = [f"{a:<{widths[0]}}  {b:<{widths[1]}}  {c:>{widths[2]}}  {d:>{widths[3]}}" for a, b, c, d in rows]
    notes = [note for file in scan.files for note in _notes(file)]
    sections = (table if listed else [], notes, _summary(scan))
    return "\n\n".join("\n".join(lines) for lines in sections if lines) + "\n"


def _confidence(file: ScannedFile) -> str:
    """Of the file's weakest match; a dash if it only inherits its license."""
    scores = [match.score for match in file.findings.matches if match.expression]
    return f"{min(scores):.2f}" if scores else "-"


def _notes(file: ScannedFile) -> list[str]:
    """Where to read for each NOASSERTION, and for each tag that was not understood."""
    labels = {"rider:added-text": "added terms", "rider:changed-text": "changed text", "terms": "unknown terms"}
    labels["tag:unknown-id"] = "unknown license id"
    return [
        plain(f"{file.path}:{_lines(match)}: {labels[match.rule]}: ") + plain(" ".join(match.text[:400].split()), 100)
        for match in (*file.findings.matches, *file.findings.clues)
        if match.rule in labels and match.path is None
    ]


def _lines(match: Match) -> str:
    return f"{match.start_line}-{match.end_line}" if match.end_line > match.start_line else str(match.start_line)


def _summary(scan: Scan) -> list[str]:
    read = [file for file in scan.files if not file.skipped]
    own = sum(file.findings.expression is not None for file in read)
    bare = sum(scan.effective[file.path] is None for file in read)
    line = (
        f"{counted(len(read), 'file')} scanned: {own:,} with a license in their text, {bare:,} under no known license."
    )
    skipped = ", ".join(f"{count:,} {reason}" for reason, count in _skipped(scan).items() if count)
    declared = [f"Declared: {render(scan.declared)}"] if scan.declared else []
    return [*declared, f"{line} Skipped: {skipped}." if skipped else line]


def warnings(scan: Scan) -> list[Diagnostic]:
    """The skipped files in which a license may well be."""
    return [
        Diagnostic("skipped-file", "warning", f"not scanned: {_SKIPPED_BECAUSE[file.skipped]}", Location(file.path))
        for file in scan.files
        if file.skipped and (file.skipped == "unreadable" or is_license_file(file.path) or len(scan.files) == 1)
    ]


def as_json(scan: Scan, diagnostics: bool, references: bool) -> str:
    detections = [detection for file in scan.files for detection in file.findings.detections]
    counts = Counter((_identifier(detection), render(detection.expression)) for detection in detections)
    found = {
        render(file.findings.expression)
        for file in scan.files
        if file.findings.expression and file.path not in scan.top_roots
    }
    report = {
        "schema": 1,
        "declared_license_expression": _shown(scan.declared),
        "other_license_expressions": sorted(found - {_shown(scan.declared)}),
        "license_detections": [
            {"identifier": identifier, "license_expression": expression, "detection_count": count}
            for (identifier, expression), count in sorted(counts.items())
        ],
        "skipped": _skipped(scan),
        "files": [_file(file, scan.effective[file.path], diagnostics) for file in scan.files],
    }
    if references:
        matches = [match for file in scan.files for match in (*file.findings.matches, *file.findings.clues)]
        report["license_references"] = _license_references([detection.expression for detection in detections])
        report["license_rule_references"] = _rule_references(matches)
    return json.dumps(report, indent=2) + "\n"


def _file(file: ScannedFile, effective: Node | None, diagnostics: bool) -> dict[str, Any]:
    return {
        "path": file.path,
        "size": file.size if file.skipped in (None, "binary") else None,
        "skipped": file.skipped,
        "detected_license_expression": _shown(file.findings.expression),
        "effective_license_expression": _shown(effective),
        "license_detections": [
            {
                "license_expression": render(detection.expression),
                "identifier": _identifier(detection),
                "matches": [_match(match, file.path) for match in detection.matches],
                **({"detection_log": list(detection.log)} if diagnostics else {}),
            }
            for detection in file.findings.detections
        ],
        "license_clues": [_match(clue, file.path) for clue in file.findings.clues],
    }


def _match(match: Match, path: str) -> dict[str, Any]:
    return {
        "license_expression": _shown(match.expression),
        "from_file": match.path or path,
        "score": match.score,
        "start_line": match.start_line,
        "end_line": match.end_line,
        "offset": match.start,
        "extent": match.end - match.start,
        "matcher": match.matcher,
        "rule_identifier": match.rule,
        "matched_text": match.text,
    }


def _identifier(detection: Detection) -> str:
    """The same for the same words, wherever they stand and however they are laid out."""
    expression = render(detection.expression)
    digest = hashlib.sha256(" ".join([expression, *(_digest(match.text) for match in detection.matches)]).encode())
    return f"{re.sub(r'[^a-z0-9]+', '_', expression.lower()).strip('_')[:80]}-{digest.hexdigest()[:16]}"


@lru_cache(maxsize=1024)
def _digest(text: str) -> str:
    return hashlib.sha256(" ".join(Document(text).words).encode()).hexdigest()


def _license_references(expressions: list[Node]) -> list[dict[str, Any]]:
    names = {name for tree in expressions for term in terms(tree) for name in split_term(term) if name}
    entries = {name: corpus.spdx_entries().get(name.removesuffix("+")) for name in sorted(names - {NOASSERTION})}
    return [
        {"key": key, "name": entry and entry.name, "category": category(key), "text": entry and entry.text}
        for key, entry in entries.items()
    ]


def _rule_references(matches: list[Match]) -> list[dict[str, Any]]:
    rules = {match.rule: match.matcher for match in matches}
    known = {
        reference.rule: reference
        for reference in (*corpus.license_patterns(), *corpus.spdx_texts(corpus.spdx_entries()))
    }
    return [
        {
            "identifier": rule,
            "matcher": matcher,
            "license_expression": known[rule].term if rule in known else None,
            "text": known[rule].pattern if rule in known else None,
        }
        for rule, matcher in sorted(rules.items())
    ]


def _skipped(scan: Scan) -> dict[str, int]:
    return {reason: sum(file.skipped == reason for file in scan.files) for reason in get_args(Skipped)}


def _shown(tree: Node | None) -> str | None:
    return None if tree is None else render(tree)
