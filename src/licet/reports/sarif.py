"""SARIF 2.1.0, as GitHub's code scanning takes it."""

import hashlib
import json
from typing import Any
from urllib.parse import quote

from licet.model.diagnostics import Diagnostic, Location
from licet.model.results import PackageResult, Report
from licet.reports import annotating, findings
from licet.reports.formatting import count_errors
from licet.terminal import counted, plain
from licet.version import __version__

SCHEMA = "https://json.schemastore.org/sarif-2.1.0.json"
_MAX_RESULTS = 5000  # code scanning keeps no more
# Not `primaryLocationLineHash`: GitHub's uploader works that out itself, and warns of any other value.
_FINGERPRINT_NAME = "licetPackage/v1"
_FINGERPRINT_DIGITS = 16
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
    """Returns the report as a SARIF log with one run.

    Pre-existing findings are among the results: code scanning would take one that is missing as fixed.
    """
    all_findings = findings.all_findings(report)
    diagnostics = list(report.diagnostics)
    if len(all_findings) > _MAX_RESULTS:
        left_out = counted(len(all_findings) - _MAX_RESULTS, "more finding")
        diagnostics.append(Diagnostic("left-out", "warning", f"left out to fit: {left_out}; see the JSON report"))
    invocation = {
        "executionSuccessful": count_errors(diagnostics) == 0,
        "exitCode": report.exit_code,
        "toolExecutionNotifications": [_notification(diagnostic) for diagnostic in diagnostics],
    }
    run = {
        "tool": {"driver": {"name": "licet", "version": __version__, "rules": list(_RULES.values())}},
        "invocations": [invocation],
        "results": [_result(result, has_base=bool(report.base)) for result in all_findings[:_MAX_RESULTS]],
    }
    return json.dumps({"$schema": SCHEMA, "version": "2.1.0", "runs": [run]}, indent=2) + "\n"


def _result(result: PackageResult, has_base: bool) -> dict[str, Any]:
    annotation = annotating.for_package(result)
    data: dict[str, Any] = {
        "ruleId": _RULES[result.verdict]["id"],
        "level": _LEVELS[annotation.level],
        "message": {"text": annotation.message.translate(_ESCAPES)},
        "locations": [_location(result.package.location)],
        "partialFingerprints": {_FINGERPRINT_NAME: _fingerprint(result)},
        "properties": {"purl": result.purl, "expression": result.expression},
    }
    if has_base and result.preexisting:
        data["baselineState"] = "unchanged"
    elif has_base:
        data["baselineState"] = "new"
    return data


def _fingerprint(result: PackageResult) -> str:
    """A lockfile's lines move all the time, so the package is what makes an alert the same one."""
    identity = json.dumps([result.package.location.path, result.purl, result.package.origin.url])
    digest = hashlib.sha256(identity.encode()).hexdigest()
    return digest[:_FINGERPRINT_DIGITS]


def _notification(diagnostic: Diagnostic) -> dict[str, Any]:
    locations = []
    if diagnostic.location:
        locations.append(_location(diagnostic.location))
    return {
        "descriptor": {"id": diagnostic.code},
        "level": _LEVELS[diagnostic.level],
        "message": {"text": plain(diagnostic.message).translate(_ESCAPES)},
        "locations": locations,
    }


def _location(location: Location) -> dict[str, Any]:
    line = location.line or 1
    # Code scanning requires columns, which licet does not keep, so the region is the start of the line.
    region = {"startLine": line, "startColumn": 1, "endLine": line, "endColumn": 2}
    uri = quote(location.path, errors="surrogateescape")
    return {"physicalLocation": {"artifactLocation": {"uri": uri}, "region": region}}
