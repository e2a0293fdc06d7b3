"""The dependency list as a table for the terminal, as JSON and as CSV."""

from collections.abc import Collection, Sequence
from itertools import islice

from licet.model.diagnostics import Diagnostic
from licet.model.results import LicenseStatement, PackageResult, ProjectResult
from licet.reports import csv, json, messages
from licet.terminal import counted, plain

_WIDEST_COLUMN = 48  # a longer cell pushes its own row out, and no other
_MOST_NAMES = 10
_CSV_HEADER = (
    *("purl", "ecosystem", "name", "version", "scope", "direct", "expression", "declared", "concluded", "raw"),
    *("source", "verdict", "lockfile", "line", "note"),
)


def as_text(projects: Sequence[ProjectResult]) -> str:
    return "\n".join(_table(project) for project in projects)


def _table(project: ProjectResult) -> str:
    rows = [("package", "version", "scope", "verdict", "license")]
    for result in sorted(project.results, key=lambda o: (o.package.name.lower(), o.package.version)):
        package = result.package
        rows.append((plain(package.name), plain(package.version), package.scope, result.verdict, _license(result)))
    widths = [min(max(map(len, column)), _WIDEST_COLUMN) for column in zip(*rows, strict=True)]
    lines = ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows] if project.results else []
    return "\n".join([plain(f"{project.lockfile}: {counted(len(project.results), 'package')}"), *lines, ""])


def _license(result: PackageResult) -> str:
    if result.expression is None:
        return plain(f"({note(result)})")
    shown = "NOASSERTION" if result.expression == "NOASSERTION" else messages.license_of(result)
    doubts = _doubts(result) if "NOASSERTION" in shown else ""
    return plain(f"{shown} ({doubts})" if doubts else shown)


def _doubts(result: PackageResult) -> str:
    return "; ".join(dict.fromkeys(note for statement in result.licenses for note in statement.notes))


def note(result: PackageResult) -> str:
    """Why a package has no license, an unidentified one, or a verdict other than its license's."""
    if result.unresolved:
        return result.unresolved.reason
    return "; ".join(filter(None, [result.note, _doubts(result)]))


def as_json(projects: Sequence[ProjectResult], diagnostics: Sequence[Diagnostic]) -> str:
    return json.dump(
        {
            "schema": json.SCHEMA,
            "packages": [json.outcome_data(o, project.lockfile) for project in projects for o in project.results],
            "diagnostics": [json.diagnostic_data(diagnostic) for diagnostic in diagnostics],
        }
    )


def as_csv(projects: Sequence[ProjectResult]) -> str:
    return csv.table(_CSV_HEADER, (_row(o, project.lockfile) for project in projects for o in project.results))


def _row(result: PackageResult, lockfile: str) -> tuple[object, ...]:
    package, own = result.package, declared(result)
    return (
        *(result.purl, package.ecosystem, package.name, package.version, package.scope, package.direct),
        *(result.expression, own and own.expression, concluded(result), own and own.raw),
        " ".join(dict.fromkeys(statement.source for statement in result.licenses)),
        *(result.verdict, lockfile, package.location.line, note(result)),
    )


def some(names: Collection[str]) -> str:
    """The first names of a list, and how many more there are."""
    more = f" and {len(names) - _MOST_NAMES:,} more" if len(names) > _MOST_NAMES else ""
    return ", ".join(islice(names, _MOST_NAMES)) + more


def unresolved_warning(results: Sequence[PackageResult]) -> list[Diagnostic]:
    """How many packages have no license to show, if any."""
    unresolved = [(messages.name_of(o.package), o.unresolved) for o in results if o.unresolved]
    if not unresolved:
        return []
    share = f"{len(unresolved):,} of {counted(len(results), 'package')} unresolved"
    message = f"{share} ({some([name for name, _ in unresolved])}); {unresolved[0][1].hint}"
    return [Diagnostic("unresolved", "warning", message)]


def declared(result: PackageResult) -> LicenseStatement | None:
    """What the authors state. Where `--verify` found two statements, the one that it believed."""
    return next((statement for statement in result.licenses if statement.type == "declared"), None)


def concluded(result: PackageResult) -> str | None:
    """The whole expression that holds, if license files or a clarification had a part in it."""
    return result.expression if any(statement.type == "concluded" for statement in result.licenses) else None
