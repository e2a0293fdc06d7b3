"""SARIF 2.1.0, as GitHub's code scanning takes it."""

import hashlib
import json
from typing import Any
from urllib.parse import quote

from licet.model.diagnostics import Diagnostic, Location
from licet.model.results import PackageResult, Report
from licet.reports import annotating, findings
from licet.terminal import counted, plain
from licet.version import __version__

SCHEMA = "https://json.schemastore.org/sarif-2.1.0.json"
MOST_RESULTS = 5000  # code scanning keeps no more
_LEVELS = {"error": "error", "warning": "warning", "notice": "note"}
# In a message, brackets make links and braces make placeholders.
_ESCAPES = str.maketrans({"\\": "\\\\", "[": "\\[", "]": "\\]", "{": "{{", "}": "}}"})

_RULES = {
    "denied": {
        "id": "license-denied",
        "shortDescription": {"text": "A dependency's license is denied"},
        "fullDescription": {"text": "Each way to comply with the dependency's license holds one that is denied."},
        "help": {"text": "Replace the dependency, or record an exception for it in the policy."},
        "defaultConfiguration": {"level": "error"},
    },
    "review": {
        "id": "license-review",
        "shortDescription": {"text": "A dependency's license needs review"},
        "fullDescription": {"text": "The policy neither allows nor denies the dependency's license outright."},
        "help": {"text": "Review the license, then allow it in the policy or replace the dependency."},
        "defaultConfiguration": {"level": "warning"},
    },
    "unresolved": {
        "id": "license-unresolved",
        "shortDescription": {"text": "A dependency's license could not be looked up"},
        "fullDescription": {"text": "Neither the repository, the installed files nor a registry gave its manifest."},
        "help": {"text": "Install the dependencies, let licet reach their registry, or commit a licet.lock."},
        "defaultConfiguration": {"level": "error"},
    },
}


def render(report: Report) -> str:
    """Pre-existing findings are among the results: code scanning would take one that is missing as fixed."""
    found = findings.by_gravity([result for result in report.results if result.is_finding])
    diagnostics = list(report.diagnostics)
    if len(found) > MOST_RESULTS:
        left_out = counted(len(found) - MOST_RESULTS, "more finding")
        diagnostics.append(Diagnostic("left-out", "warning", f"left out to fit: {left_out}; see the JSON report"))
    invocation = {
        "executionSuccessful": not any(diagnostic.level == "error" for diagnostic in diagnostics),
        "exitCode": report.exit_code,
        "toolExecutionNotifications": [_notification(diagnostic) for diagnostic in diagnostics],
    }
    run = {
        "tool": {"driver": {"name": "licet", "version": __version__, "rules": list(_RULES.values())}},
        "invocations": [invocation],
        "results": [_result(result, compared=bool(report.base)) for result in found[:MOST_RESULTS]],
    }
    return json.dumps({"$schema": SCHEMA, "version": "2.1.0", "runs": [run]}, indent=2) + "\n"


def _result(result: PackageResult, compared: bool) -> dict[str, Any]:
    note = annotating.for_package(result)
    # A lockfile's lines move all the time; the package is what makes an alert the same one.
    identity = json.dumps([result.package.location.path, result.purl, result.package.origin.url])
    entry: dict[str, Any] = {
        "ruleId": _RULES[result.verdict]["id"],
        "level": _LEVELS[note.level],
        "message": {"text": note.message.translate(_ESCAPES)},
        "locations": [_location(result.package.location)],
        "partialFingerprints": {"primaryLocationLineHash": hashlib.sha256(identity.encode()).hexdigest()[:16] + ":1"},
        "properties": {"purl": result.purl, "expression": result.expression},
    }
    if compared:
        entry["baselineState"] = "unchanged" if result.preexisting else "new"
    return entry


def _notification(diagnostic: Diagnostic) -> dict[str, Any]:
    return {
        "descriptor": {"id": diagnostic.code},
        "level": _LEVELS[diagnostic.level],
        "message": {"text": plain(diagnostic.message).translate(_ESCAPES)},
        "locations": [_location(diagnostic.location)] if diagnostic.location else [],
    }


def _location(location: Location) -> dict[str, Any]:
    line = location.line or 1
    # Code scanning requires columns, which licet does not keep, so the region is the start of the line.
    region = {"startLine": line, "startColumn": 1, "endLine": line, "endColumn": 2}
    uri = quote(location.path, errors="surrogateescape")
    return {"physicalLocation": {"artifactLocation": {"uri": uri}, "region": region}}
