"""The dependency list as a table for the terminal, as JSON and as CSV."""

from collections.abc import Collection, Sequence
from itertools import islice

from licet.model import Diagnostic
from licet.reports import csv, json, wording
from licet.results import LicenseStatement, Outcome, Project
from licet.terminal import counted, plain

_WIDEST_COLUMN = 48  # a longer cell pushes its own row out, and no other
_MOST_NAMES = 10
_CSV_HEADER = (
    *("purl", "ecosystem", "name", "version", "scope", "direct", "expression", "declared", "concluded", "raw"),
    *("source", "verdict", "lockfile", "line", "note"),
)


def as_text(projects: Sequence[Project]) -> str:
    return "\n".join(_table(project) for project in projects)


def _table(project: Project) -> str:
    rows = [("package", "version", "scope", "verdict", "license")]
    for outcome in sorted(project.outcomes, key=lambda o: (o.package.name.lower(), o.package.version)):
        package = outcome.package
        rows.append((plain(package.name), plain(package.version), package.scope, outcome.verdict, _license(outcome)))
    widths = [min(max(map(len, column)), _WIDEST_COLUMN) for column in zip(*rows, strict=True)]
    lines = ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows] if project.outcomes else []
    return "\n".join([plain(f"{project.lockfile}: {counted(len(project.outcomes), 'package')}"), *lines, ""])


def _license(outcome: Outcome) -> str:
    if outcome.expression is None:
        return plain(f"({note(outcome)})")
    shown = "NOASSERTION" if outcome.expression == "NOASSERTION" else wording.license_of(outcome)
    doubts = _doubts(outcome) if "NOASSERTION" in shown else ""
    return plain(f"{shown} ({doubts})" if doubts else shown)


def _doubts(outcome: Outcome) -> str:
    return "; ".join(dict.fromkeys(note for statement in outcome.licenses for note in statement.notes))


def note(outcome: Outcome) -> str:
    """Why a package has no license, an unidentified one, or a verdict other than its license's."""
    if outcome.unresolved:
        return outcome.unresolved.reason
    return "; ".join(filter(None, [outcome.note, _doubts(outcome)]))


def as_json(projects: Sequence[Project], diagnostics: Sequence[Diagnostic]) -> str:
    return json.dump(
        {
            "schema": json.SCHEMA,
            "packages": [json.outcome_data(o, project.lockfile) for project in projects for o in project.outcomes],
            "diagnostics": [json.diagnostic_data(diagnostic) for diagnostic in diagnostics],
        }
    )


def as_csv(projects: Sequence[Project]) -> str:
    return csv.table(_CSV_HEADER, (_row(o, project.lockfile) for project in projects for o in project.outcomes))


def _row(outcome: Outcome, lockfile: str) -> tuple[object, ...]:
    package, own = outcome.package, declared(outcome)
    return (
        *(outcome.purl, package.ecosystem, package.name, package.version, package.scope, package.direct),
        *(outcome.expression, own and own.expression, concluded(outcome), own and own.raw),
        " ".join(dict.fromkeys(statement.source for statement in outcome.licenses)),
        *(outcome.verdict, lockfile, package.location.line, note(outcome)),
    )


def some(names: Collection[str]) -> str:
    """The first names of a list, and how many more there are."""
    more = f" and {len(names) - _MOST_NAMES:,} more" if len(names) > _MOST_NAMES else ""
    return ", ".join(islice(names, _MOST_NAMES)) + more


def unresolved_warning(outcomes: Sequence[Outcome]) -> list[Diagnostic]:
    """How many packages have no license to show, if any."""
    unresolved = [(wording.name_of(o.package), o.unresolved) for o in outcomes if o.unresolved]
    if not unresolved:
        return []
    share = f"{len(unresolved):,} of {counted(len(outcomes), 'package')} unresolved"
    message = f"{share} ({some([name for name, _ in unresolved])}); {unresolved[0][1].hint}"
    return [Diagnostic("unresolved", "warning", message)]


def declared(outcome: Outcome) -> LicenseStatement | None:
    """What the authors state. Where `--verify` found two statements, the one that it believed."""
    return next((statement for statement in outcome.licenses if statement.type == "declared"), None)


def concluded(outcome: Outcome) -> str | None:
    """The whole expression that holds, if license files or a clarification had a part in it."""
    return outcome.expression if any(statement.type == "concluded" for statement in outcome.licenses) else None
