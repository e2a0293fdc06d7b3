"""The JSON report. Keys are only ever added; `schema` changes if one has to change its meaning."""

import json
from typing import Any

from licet.model.diagnostics import Diagnostic, Location
from licet.model.packages import Package
from licet.model.results import LicenseStatement, Option, PackageResult, ProjectResult, Report
from licet.reports.messages import advice, decimal

SCHEMA = 1


def render(report: Report) -> str:
    return dump(as_data(report))


def dump(data: dict[str, Any]) -> str:
    """JSON with one line for each item of a top-level list: good to grep and diff, and quick to write."""

    def value(item: Any) -> str:
        if not item or not isinstance(item, list):
            return _ENCODE(item)
        return "[\n  " + ",\n  ".join(map(_ENCODE, item)) + "\n ]"

    text = "{\n" + ",\n".join(f" {_ENCODE(key)}: {value(item)}" for key, item in data.items()) + "\n}\n"
    # An Actions runner obeys `##[...]` anywhere in a line of output. This spelling is the same JSON.
    return text.replace("##[", "##\\u005b")


_ENCODE = json.JSONEncoder(check_circular=False).encode


def as_data(report: Report) -> dict[str, Any]:
    return {
        "schema": SCHEMA,
        "verdict": report.verdict,
        "exit_code": report.exit_code,
        "base": report.base,
        "projects": [_project(project) for project in report.projects],
        "excluded": list(report.excluded),
        "packages": [outcome_data(o, project.lockfile) for project in report.projects for o in project.results],
        "advice": advice(report),
        "diagnostics": [diagnostic_data(diagnostic) for diagnostic in report.diagnostics],
    }


def _project(project: ProjectResult) -> dict[str, Any]:
    return {
        "lockfile": project.lockfile,
        "format": project.format,
        "policy": project.policy,
        "own_license": project.own_license,
        "combinations": None if project.combinations is None else decimal(project.combinations),
        "outbound": project.outbound and project.outbound._asdict(),
    }


def outcome_data(result: PackageResult, lockfile: str) -> dict[str, Any]:
    package = result.package
    return {
        "purl": result.purl,
        "ecosystem": package.ecosystem,
        "name": package.name,
        "version": package.version,
        "origin": _origin(package),
        "lockfile": lockfile,
        "scope": package.scope,
        "direct": package.direct,
        "via": package.via.labels() if package.via else [],
        "location": location_data(package.location),
        "expression": result.expression,
        "licenses": [_statement(statement) for statement in result.licenses],
        "verdict": result.verdict,
        "blocking": result.blocking,
        "note": result.note,
        "unresolved": result.unresolved and result.unresolved._asdict(),
        "change": result.change,
        "previous": result.previous and result.previous._asdict(),
        "preexisting": result.preexisting,
        "options_truncated": result.options_truncated,
        "options": [option_data(option) for option in result.options],
    }


def _origin(package: Package) -> dict[str, Any]:
    origin = package.origin
    return {"kind": origin.kind, "url": origin.url, "revision": origin.revision}


def _statement(statement: LicenseStatement) -> dict[str, Any]:
    data = statement._asdict()
    data["location"] = location_data(statement.location)
    data["evidence"] = statement.evidence and statement.evidence._asdict()
    return data


def option_data(option: Option) -> dict[str, Any]:
    violations = [
        {
            "license": v.license,
            "reason": v.reason,
            "verdict": v.tier,
            "message": v.message,
            "rule": location_data(v.rule),
        }
        for v in option.violations
    ]
    return {"licenses": option.licenses, "verdict": option.verdict, "violations": violations}


def diagnostic_data(diagnostic: Diagnostic) -> dict[str, Any]:
    return diagnostic._asdict() | {"location": location_data(diagnostic.location)}


def location_data(location: Location | None) -> dict[str, Any] | None:
    return None if location is None else {"path": location.path, "line": location.line}
