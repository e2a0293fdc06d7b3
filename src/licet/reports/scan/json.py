"""The report of `licet scan` as JSON."""

import hashlib
import json
import re
from collections import Counter
from functools import lru_cache
from typing import Any

from licet.detection import corpus
from licet.detection.coverage import coverage_of, matched_words
from licet.detection.matches import Detection, Match
from licet.detection.scanning import Scan
from licet.detection.walk import ScannedFile
from licet.expressions import NOASSERTION, Node, category, render, terms
from licet.expressions.tree import split_term
from licet.reports.scan.skipped import skipped_counts

SCHEMA = 1
_NOT_ALLOWED_IN_SLUG = re.compile(r"[^a-z0-9]+")  # "mit or apache-2.0" becomes mit_or_apache_2_0
_MAX_SLUG_LENGTH = 80
_DIGEST_DIGITS = 16


def as_json(scan: Scan, diagnostics: bool, references: bool) -> str:
    """Returns the scan as JSON.

    `diagnostics` adds each detection's log. `references` adds the licenses and the rules that matched, with texts.
    """
    detections = [detection for file in scan.files for detection in file.findings.detections]
    report = {
        "schema": SCHEMA,
        "declared_license_expression": _expression_data(scan.declared),
        "other_license_expressions": _other_expressions(scan),
        "license_detections": _distinct_detections(detections),
        "skipped": skipped_counts(scan),
        "files": [_file_data(file, scan.effective[file.path], with_log=diagnostics) for file in scan.files],
    }
    if references:
        report["license_references"] = _license_references(detections)
        report["license_rule_references"] = _rule_references(scan)
    return json.dumps(report, indent=2) + "\n"


def _expression_data(tree: Node | None) -> str | None:
    if tree is None:
        return None
    return render(tree)


def _other_expressions(scan: Scan) -> list[str]:
    """The expressions of the files that do not declare the tree's license, other than that license."""
    expressions = set()
    for file in scan.files:
        if file.findings.expression and file.path not in scan.top_roots:
            expressions.add(render(file.findings.expression))
    if scan.declared is not None:
        expressions.discard(render(scan.declared))
    return sorted(expressions)


def _distinct_detections(detections: list[Detection]) -> list[dict[str, Any]]:
    counts = Counter((_identifier(detection), render(detection.expression)) for detection in detections)
    return [
        {"identifier": identifier, "license_expression": expression, "detection_count": count}
        for (identifier, expression), count in sorted(counts.items())
    ]


def _file_data(file: ScannedFile, effective: Node | None, with_log: bool) -> dict[str, Any]:
    size = None
    if file.skipped in (None, "binary"):  # the other skipped files were not read
        size = file.size
    detections = [_detection_data(detection, file.path, with_log) for detection in file.findings.detections]
    return {
        "path": file.path,
        "size": size,
        "skipped": file.skipped,
        "detected_license_expression": _expression_data(file.findings.expression),
        "effective_license_expression": _expression_data(effective),
        "license_detections": detections,
        "license_clues": [_match_data(clue, file.path) for clue in file.findings.clues],
    }


def _detection_data(detection: Detection, path: str, with_log: bool) -> dict[str, Any]:
    data: dict[str, Any] = {
        "license_expression": render(detection.expression),
        "identifier": _identifier(detection),
        "matches": [_match_data(match, path) for match in detection.matches],
    }
    if with_log:
        data["detection_log"] = list(detection.log)
    return data


def _match_data(match: Match, path: str) -> dict[str, Any]:
    return {
        "license_expression": _expression_data(match.expression),
        "from_file": match.path or path,
        "score": match.score,
        "start_line": match.start_line,
        "end_line": match.end_line,
        "offset": match.start,
        "extent": match.end - match.start,
        "matched_length": len(matched_words(match.text)),
        "match_coverage": coverage_of(match),
        "matcher": match.matcher,
        "rule_identifier": match.rule,
        "matched_text": match.text,
    }


def _identifier(detection: Detection) -> str:
    """Such as `apache_2_0-5d41402abc4b2a76`: the same for the same words, wherever and however they are laid out."""
    expression = render(detection.expression)
    slug = _NOT_ALLOWED_IN_SLUG.sub("_", expression.lower()).strip("_")
    match_digests = [_words_digest(match.text) for match in detection.matches]
    digest = hashlib.sha256(" ".join([expression, *match_digests]).encode()).hexdigest()
    return f"{slug[:_MAX_SLUG_LENGTH]}-{digest[:_DIGEST_DIGITS]}"


@lru_cache(maxsize=1024)
def _words_digest(text: str) -> str:
    return hashlib.sha256(" ".join(matched_words(text)).encode()).hexdigest()


def _license_references(detections: list[Detection]) -> list[dict[str, Any]]:
    keys = set()
    for detection in detections:
        for term in terms(detection.expression):
            license, exception = split_term(term)
            keys.add(license)
            if exception:
                keys.add(exception)
    keys.discard(NOASSERTION)

    references = []
    for key in sorted(keys):
        data: dict[str, Any] = {"key": key, "name": None, "category": category(key), "text": None}
        entry = corpus.spdx_entries().get(key.removesuffix("+"))
        if entry:
            data["name"] = entry.name
            data["text"] = entry.text
        references.append(data)
    return references


def _rule_references(scan: Scan) -> list[dict[str, Any]]:
    matcher_by_rule = {}
    for file in scan.files:
        for match in (*file.findings.matches, *file.findings.clues):
            matcher_by_rule[match.rule] = match.matcher
    text_by_rule = corpus.references_by_rule("text") | corpus.references_by_rule("spdx")

    references = []
    for rule, matcher in sorted(matcher_by_rule.items()):
        data: dict[str, Any] = {"identifier": rule, "matcher": matcher, "license_expression": None, "text": None}
        if rule in text_by_rule:
            data["license_expression"] = text_by_rule[rule].term
            data["text"] = text_by_rule[rule].pattern
        references.append(data)
    return references
