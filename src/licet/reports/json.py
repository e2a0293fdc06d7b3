"""The JSON report. Keys are only ever added; `schema` changes if one has to change its meaning."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

from licet.model.diagnostics import Diagnostic, Location
from licet.model.licenses import Evidence, Unresolved
from licet.model.packages import Origin
from licet.model.results import (
    LicenseStatement,
    Option,
    Outbound,
    PackageResult,
    Previous,
    ProjectResult,
    Report,
    Violation,
)
from licet.reports.formatting import decimal
from licet.reports.summary import advice

SCHEMA = 1

_encode = json.JSONEncoder(check_circular=False).encode


def render(report: Report) -> str:
    """Returns the report as the JSON document of `licet check --format json`."""
    return dump(
        {
            "schema": SCHEMA,
            "verdict": report.verdict,
            "exit_code": report.exit_code,
            "base": report.base,
            "org_policy": report.org_policy,
            "projects": [_project_data(project) for project in report.projects],
            "excluded": list(report.excluded),
            "unchecked": list(report.unchecked),
            "packages": packages_data(report.projects),
            "advice": advice(report),
            "diagnostics": [diagnostic_data(diagnostic) for diagnostic in report.diagnostics],
        }
    )


def dump(data: dict[str, Any]) -> str:
    """Returns JSON with one line for each item of a top-level list: good to grep and diff, and quick to write.

    Such a list may be an iterator, whose items then need not all exist at once.
    """
    pieces = []
    for key, value in data.items():
        pieces.append(f",\n {_encode(key)}: ")
        pieces += _pieces_of(value)
    pieces[0] = "{" + pieces[0].removeprefix(",")
    pieces.append("\n}\n")
    # An Actions runner obeys `##[...]` anywhere in a line of output. This spelling is the same JSON.
    return "".join(pieces).replace("##[", "##\\u005b")


def _pieces_of(value: Any) -> list[str]:
    if not isinstance(value, list | Iterator):
        return [_encode(value)]
    lines = [f",\n  {_encode(item)}" for item in value]
    if not lines:
        return ["[]"]
    lines[0] = "[" + lines[0].removeprefix(",")
    return [*lines, "\n ]"]


def _project_data(project: ProjectResult) -> dict[str, Any]:
    return {
        "lockfile": project.lockfile,
        "format": project.format,
        "policy": project.policy,
        "own_license": project.own_license,
        "combinations": count_data(project.combinations),
        "outbound": fields_data(project.outbound),
        "versions_from": project.versions_from,
        "removed": [result.purl for result in project.removed],
        "fixed": [result.purl for result in project.fixed],
        "members": [{"folder": member.folder, "own_license": member.own_license} for member in project.members],
        "ships": _ships_data(project),
        "fixture": project.is_fixture,
        "deep": project.deep,
    }


def _ships_data(project: ProjectResult) -> dict[str, Any]:
    """What `[ships]` meant for one lockfile. `features` are those on top of the default ones, or None for all."""
    targets = project.targets
    features = None
    if targets.features == "default":
        features = []
    elif targets.features != "all":
        features = list(targets.features)
    return {
        "platforms": [str(platform) for platform in targets.platforms],
        "python": targets.python,
        "features": features,
        "dev_members": [member.folder for member in project.members if member.is_dev],
        "also": project.also,
    }


def packages_data(projects: Iterable[ProjectResult]) -> Iterator[dict[str, Any]]:
    """Yields the report's `packages`: one object for each package of each project."""
    for project in projects:
        for result in project.results:
            yield package_data(result, project.lockfile)


def package_data(result: PackageResult, lockfile: str) -> dict[str, Any]:
    """Returns the JSON object for one package of the lockfile at the path `lockfile`."""
    package = result.package
    via = []
    if package.via:
        via = package.via.labels()
    return {
        "purl": result.purl,
        "ecosystem": package.ecosystem,
        "name": package.name,
        "version": package.version,
        "origin": origin_data(package.origin),
        "lockfile": lockfile,
        "scope": package.scope,
        "direct": package.direct,
        "via": via,
        "members": package.members,
        "ships": package.not_shipped is None,
        "location": location_data(package.location),
        "expression": result.expression,
        "own_expression": result.own_expression,
        "parts": [part._asdict() for part in result.parts],
        "unclear": [passage._asdict() for passage in result.unclear],
        "licenses": [_statement_data(statement) for statement in result.licenses],
        "verdict": result.verdict,
        "blocking": result.blocking,
        "by_org_policy": result.by_org_policy,
        "note": result.note,
        "unresolved": fields_data(result.unresolved),
        "change": result.change,
        "previous": fields_data(result.previous),
        "preexisting": result.preexisting,
        "options_truncated": result.options_truncated,
        "options": [option_data(option) for option in result.options],
    }


def origin_data(origin: Origin) -> dict[str, Any]:
    """Returns the JSON object for where a package comes from."""
    return {"kind": origin.kind, "url": origin.url, "revision": origin.revision}


def _statement_data(statement: LicenseStatement) -> dict[str, Any]:
    return {
        "raw": statement.raw,
        "expression": statement.expression,
        "tree": statement.tree,
        "type": statement.type,
        "source": statement.source,
        "location": location_data(statement.location),
        "url": statement.url,
        "evidence": fields_data(statement.evidence),
        "notes": statement.notes,
        "file": statement.file,
        "sha256": statement.sha256,
    }


def option_data(option: Option) -> dict[str, Any]:
    """Returns the JSON object for one option, with its violations."""
    violations = [violation_data(violation) for violation in option.violations]
    return {"licenses": option.licenses, "verdict": option.verdict, "violations": violations}


def violation_data(violation: Violation) -> dict[str, Any]:
    """Returns the JSON object for one violation."""
    return {
        "license": violation.license,
        "reason": violation.reason,
        "verdict": violation.tier,
        "message": violation.message,
        "rule": location_data(violation.rule),
    }


def diagnostic_data(diagnostic: Diagnostic) -> dict[str, Any]:
    """Returns the JSON object for one diagnostic."""
    return {
        "code": diagnostic.code,
        "level": diagnostic.level,
        "message": diagnostic.message,
        "location": location_data(diagnostic.location),
    }


def location_data(location: Location | None) -> dict[str, Any] | None:
    """Returns the JSON object for a place in a file, or None for None."""
    if location is None:
        return None
    return {"path": location.path, "line": location.line}


def fields_data(value: Evidence | Outbound | Previous | Unresolved | None) -> dict[str, Any] | None:
    """Returns a named tuple as an object with its field names for keys, or None for None."""
    if value is None:
        return None
    return value._asdict()


def count_data(count: int | None) -> str | None:
    """Returns a count as a string, since it may be too large for a JSON reader's numbers, or None for None."""
    if count is None:
        return None
    return decimal(count)
