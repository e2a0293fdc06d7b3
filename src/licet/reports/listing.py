"""The dependency list as a table for the terminal, as JSON and as CSV."""

from collections.abc import Collection, Sequence

from licet.expressions import NOASSERTION
from licet.model.diagnostics import Diagnostic
from licet.model.results import PackageResult, ProjectResult
from licet.reports import csv, json, messages, statements
from licet.reports.formatting import short_list
from licet.terminal import counted, plain

_MAX_COLUMN_WIDTH = 48  # a longer cell pushes its own row out, and no other
_MAX_NAMES = 10
_TEXT_HEADER = ("package", "version", "scope", "verdict", "license")
_CSV_HEADER = (
    "purl",
    "ecosystem",
    "name",
    "version",
    "scope",
    "direct",
    "expression",
    "declared",
    "concluded",
    "raw",
    "source",
    "verdict",
    "lockfile",
    "line",
    "note",
    "own_expression",
    "parts",
    "unclear",
    "members",
    "ships",
)


def as_text(projects: Sequence[ProjectResult]) -> str:
    """Returns a table for each project, with its packages by name."""
    return "\n".join(_project_text(project) for project in projects)


def _project_text(project: ProjectResult) -> str:
    heading = f"{project.lockfile}: {counted(len(project.results), 'package')}"
    if project.versions_from:
        heading += f", with versions from {project.versions_from}"
    lines = [plain(heading)]
    if project.results:
        lines += _table_lines(project.results)
    return "\n".join(lines) + "\n"


def _table_lines(results: Sequence[PackageResult]) -> list[str]:
    rows = [_TEXT_HEADER]
    for result in sorted(results, key=lambda result: (result.package.name.lower(), result.package.version)):
        package = result.package
        license = plain(_license_cell(result))
        rows.append((plain(package.name), plain(package.version), package.scope, result.verdict, license))

    widths = [min(_MAX_COLUMN_WIDTH, max(map(len, column))) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        padded_cells = map(str.ljust, row, widths)
        lines.append("  " + "  ".join(padded_cells).rstrip())
    return lines


def _license_cell(result: PackageResult) -> str:
    if result.expression is None:
        return f"({messages.note_on(result)})"
    if result.parts:
        bundled = dict.fromkeys(messages.readable(part.expression) for part in result.parts)
        return f"{messages.own_license_of(result)}, bundling {short_list(bundled)}"
    license = result.expression
    if license != NOASSERTION:  # which the list shows as it is, where other reports say "unidentified license"
        license = messages.license_of(result)
    if NOASSERTION in license and statements.notes(result):
        return f"{license} ({statements.joined_notes(result)})"
    return license


def as_json(projects: Sequence[ProjectResult], diagnostics: Sequence[Diagnostic]) -> str:
    """Returns the packages and the diagnostics as JSON, in the form that a check's report has them."""
    return json.dump(
        {
            "schema": json.SCHEMA,
            "packages": json.packages_data(projects),
            "diagnostics": [json.diagnostic_data(diagnostic) for diagnostic in diagnostics],
        }
    )


def as_csv(projects: Sequence[ProjectResult]) -> str:
    """Returns CSV with a row for each package of each project."""
    rows = (_csv_row(result, project.lockfile) for project in projects for result in project.results)
    return csv.table(_CSV_HEADER, rows)


def _csv_row(result: PackageResult, lockfile: str) -> list[object]:
    package = result.package
    cells: dict[str, object] = {
        "purl": result.purl,
        "ecosystem": package.ecosystem,
        "name": package.name,
        "version": package.version,
        "scope": package.scope,
        "direct": package.direct,
        "expression": result.expression,
        "concluded": statements.concluded(result),
        "source": " ".join(dict.fromkeys(statement.source for statement in result.licenses)),
        "verdict": result.verdict,
        "lockfile": lockfile,
        "line": package.location.line,
        "note": messages.note_on(result),
        "own_expression": result.own_expression,
        "parts": "; ".join(messages.describe_part(part) for part in result.parts),
        "unclear": "; ".join(messages.describe_passage(passage) for passage in result.unclear),
        "members": " ".join(package.members),
        "ships": package.not_shipped is None,
    }
    declared = statements.declared(result)
    if declared:
        cells["declared"] = declared.expression
        cells["raw"] = declared.raw
    return [cells.get(column) for column in _CSV_HEADER]


def some(names: Collection[str]) -> str:
    """Joins the first ten names and counts the others, for a message that lists packages."""
    return short_list(names, _MAX_NAMES)


def unresolved_warning(results: Sequence[PackageResult]) -> list[Diagnostic]:
    """Returns one warning that names the unresolved packages, with the first one's hint; nothing if there are none."""
    names = []
    hints = []
    for result in results:
        if result.unresolved:
            names.append(messages.name_of(result.package))
            hints.append(result.unresolved.hint)
    if not names:
        return []
    message = f"{len(names):,} of {counted(len(results), 'package')} unresolved ({some(names)}); {hints[0]}"
    return [Diagnostic("unresolved", "warning", message)]
