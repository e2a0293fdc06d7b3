"""The group's report as JSON."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from licet.group.reading import read_origin
from licet.group.records import StoredResult
from licet.group.rows import LicenseRow
from licet.group.view import GroupView, ProjectVerdict
from licet.model.purl import format_purl
from licet.model.results import Verdict
from licet.reports.formatting import WORST_FIRST
from licet.reports.json import diagnostic_data, dump, fields_data, origin_data, violation_data

SCHEMA = 1


def render(view: GroupView) -> str:
    """Returns the group as JSON: its projects, and each license and package once with the projects that use it."""
    policy_files = None
    if view.options.policy is not None:
        policy_files = view.options.policy.files
    diagnostics = [{"project": project, **diagnostic_data(diagnostic)} for project, diagnostic in view.diagnostics()]
    return dump(
        {
            "schema": SCHEMA,
            "verdict": view.verdict,
            "exit_code": view.exit_code,
            "policy": policy_files,
            "filters": {"license": view.options.licenses, "package": view.options.packages},
            "projects": [_project_data(project) for project in view.listed_projects],
            "licenses": [_license_data(row) for row in view.licenses()],
            "packages": _packages_data(view),
            "diagnostics": diagnostics,
        }
    )


def _project_data(project: ProjectVerdict) -> dict[str, Any]:
    return {
        "name": project.name,
        "verdict": project.verdict,
        "exit_code": project.exit_code,
        "recorded": project.recorded,
        "lockfiles": [lockfile.details.path for lockfile in project.lockfiles],
        "unchecked": project.unchecked,
        "counts": _counts_data(project.counts),
    }


def _license_data(row: LicenseRow) -> dict[str, Any]:
    return {"expression": row.expression, "counts": _counts_data(row.counts), "projects": row.projects}


def _counts_data(counts: Counter[Verdict]) -> dict[Verdict, int]:
    return {verdict: counts[verdict] for verdict in WORST_FIRST}


def _packages_data(view: GroupView) -> Iterator[dict[str, Any]]:
    data_by_result: dict[int, dict[str, Any]] = {}  # thousands of rows share each result
    for row in view.rows:
        result_key = row.result_key
        if result_key not in data_by_result:
            data_by_result[result_key] = _result_data(row.result, view)
        package = row.package
        yield {
            "purl": format_purl(package.ecosystem, package.name, package.version),
            "ecosystem": package.ecosystem,
            "name": package.name,
            "version": package.version,
            "origin": origin_data(read_origin(package.origin)),
            "scope": package.scope,
            **data_by_result[result_key],
            "projects": row.projects,
        }


def _result_data(result: StoredResult, view: GroupView) -> dict[str, Any]:
    violations = []
    if result.options:
        violations = [violation_data(violation) for violation in result.options[0].violations]
    return {
        "expression": result.expression,
        "own_expression": result.own or result.expression,
        "parts": [part._asdict() for part in result.parts],
        "unclear": [passage._asdict() for passage in result.unclear],
        "ships": result.ships,
        "verdict": result.verdict,
        "blocking": view.blocks(result),
        "note": result.note,
        "unresolved": fields_data(result.unresolved),
        "violations": violations,
    }
