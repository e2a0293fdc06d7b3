"""The group's report, as text, JSON and CSV."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from licet.group.reading import origin_of
from licet.group.records import StoredResult
from licet.group.view import GroupView, ProjectVerdict, Row
from licet.model.purl import format_purl
from licet.model.results import Verdict
from licet.reports import group_messages, messages
from licet.reports.csv import table
from licet.reports.json import diagnostic_data, dump, option_data
from licet.reports.tallies import GRAVEST_FIRST, some, tally
from licet.terminal import counted, plain

SCHEMA = 1
_WIDEST_COLUMN = 48
_WIDTH = 400  # of a cell, against a hostile name
_PROJECT_COLUMNS = ("project", "project_verdict", "lockfile")
_PACKAGE_COLUMNS = ("ecosystem", "name", "version", "scope", "expression", "verdict")


def render_text(view: GroupView) -> str:
    """The longest part first, so that the verdicts are what stays on the screen."""
    blocks = [_uses(view)] if view.question.is_filtered else [_dependencies(view), _licenses(view)]
    blocks += [_findings(view), _projects(view.listed), [plain(line) for line in group_messages.summary(view)]]
    return "\n\n".join("\n".join(block) for block in blocks if block) + "\n"


def _dependencies(view: GroupView) -> list[str]:
    rows = [(*_named(row), some(row.projects)) for row in view.rows]
    return _columns(("PACKAGE", "ECOSYSTEM", "SCOPE", "LICENSE", "VERDICT", "USED BY"), rows)


def _uses(view: GroupView) -> list[str]:
    rows = [
        (*_named(row), project, f"{package.location}, {messages.chain(package)}")
        for row in view.rows
        for project, package in view.places(row)
    ]
    return _columns(("PACKAGE", "ECOSYSTEM", "SCOPE", "LICENSE", "VERDICT", "PROJECT", "WHERE"), rows)


def _label(row: Row) -> str:
    return f"{row.package.name} {row.package.version}".rstrip()


def _named(row: Row) -> tuple[str, ...]:
    package, decision = row.package, row.decision
    return _label(row), package.ecosystem, package.scope, decision.expression or "-", decision.verdict


def _licenses(view: GroupView) -> list[str]:
    rows = [(use.expression or "-", tally(use.counts), some(use.projects)) for use in view.licenses()]
    return _columns(("LICENSE", "PACKAGES", "USED BY"), rows)


def _findings(view: GroupView) -> list[str]:
    groups: dict[int, list[Row]] = {}
    for row in view.rows:
        if row.decision.verdict not in ("allowed", "skipped"):
            groups.setdefault(id(row.decision), []).append(row)
    lines = []
    for rows in sorted(groups.values(), key=lambda rows: GRAVEST_FIRST.index(rows[0].decision.verdict)):
        first = view.result(rows[0])
        packages = [_label(row) for row in rows]
        projects = sorted({name for row in rows for name in row.projects})
        lines += [
            f"{first.verdict}: {some(packages)} ({messages.license_of(first)})",
            f"  in {counted(len(projects), 'project')}: {some(projects)}",
            f"  why: {group_messages.why(first)}",
        ]
        if first.unresolved:
            lines.append(f"  next: {messages.way_out(first)}")
    return [plain(line, _WIDTH) for line in lines]


def _projects(projects: Sequence[ProjectVerdict]) -> list[str]:
    gravest_last = sorted(projects, key=lambda project: -GRAVEST_FIRST.index(project.verdict))
    rows = [(p.name, p.verdict, p.recorded, tally(p.counts) + group_messages.gaps(p)) for p in gravest_last]
    return _columns(("PROJECT", "VERDICT", "RECORDED", "PACKAGES"), rows)


def _columns(header: tuple[str, ...], rows: Sequence[tuple[str, ...]]) -> list[str]:
    if not rows:
        return []
    widths = [min(_WIDEST_COLUMN, max(map(len, column))) for column in zip(header, *rows, strict=True)]
    layout = "".join(f"{{:<{width}.{_WIDTH}}}  " for width in widths[:-1]) + f"{{:.{_WIDTH}}}"
    return [plain(layout.format(*row)) for row in (header, *rows)]


def render_json(view: GroupView) -> str:
    policy = view.question.policy
    return dump(
        {
            "schema": SCHEMA,
            "verdict": view.verdict,
            "exit_code": view.exit_code,
            "policy": None if policy is None else policy.files,
            "filters": {"license": view.question.licenses, "package": view.question.packages},
            "projects": [_project_data(project) for project in view.listed],
            "licenses": [use._asdict() | {"counts": _counts_data(use.counts)} for use in view.licenses()],
            "packages": list(_packages_data(view)),
            "diagnostics": [{"project": name} | diagnostic_data(each) for name, each in view.diagnostics()],
        }
    )


def _project_data(project: ProjectVerdict) -> dict[str, Any]:
    return {
        "name": project.name,
        "verdict": project.verdict,
        "exit_code": project.exit_code,
        "recorded": project.recorded,
        "lockfiles": [lockfile.facts.path for lockfile in project.lockfiles],
        "counts": _counts_data(project.counts),
    }


def _counts_data(counts: Counter[Verdict]) -> dict[Verdict, int]:
    return {verdict: counts[verdict] for verdict in GRAVEST_FIRST}


def _packages_data(view: GroupView) -> Iterator[dict[str, Any]]:
    shared: dict[int, dict[str, Any]] = {}
    for row in view.rows:
        package, origin = row.package, origin_of(row.package.origin)
        if id(row.decision) not in shared:
            shared[id(row.decision)] = _decision_data(row.decision, view)
        yield {
            "purl": format_purl(package.ecosystem, package.name, package.version),
            "ecosystem": package.ecosystem,
            "name": package.name,
            "version": package.version,
            "origin": {"kind": origin.kind, "url": origin.url, "revision": origin.revision},
            "scope": package.scope,
            **shared[id(row.decision)],
            "projects": row.projects,
        }


def _decision_data(decision: StoredResult, view: GroupView) -> dict[str, Any]:
    return {
        "expression": decision.expression,
        "verdict": decision.verdict,
        "blocking": view.blocks(decision.verdict),
        "note": decision.note,
        "unresolved": decision.unresolved and decision.unresolved._asdict(),
        "violations": option_data(decision.options[0])["violations"] if decision.options else [],
    }


def render_csv(view: GroupView) -> str:
    """A row for each package of each lockfile, and one for a project that has none, so that no verdict is missing."""
    lockfiles = [(project, lockfile) for project in view.listed for lockfile in project.lockfiles]
    # Rows are joined from halves that are each written once, since there may be a million of them.
    halves = _csv_lines((project.name, project.verdict, lockfile.facts.path) for project, lockfile in lockfiles)
    starts = {lockfile.id: half for (_, lockfile), half in zip(lockfiles, halves, strict=True)}
    ends = _csv_lines(
        (*row.package[:3], row.package.scope, row.decision.expression, row.decision.verdict) for row in view.rows
    )
    header = (*_PROJECT_COLUMNS, *_PACKAGE_COLUMNS)
    empty = [(each.name, each.verdict, *[None] * (len(header) - 2)) for each in view.listed if not each.counts]
    text = table(header, empty)
    for row, end in zip(view.rows, ends, strict=True):
        text += "".join([f"{starts[lockfile.id]},{end}\n" for _, found in row.users for lockfile in found])
    return text


def _csv_lines(rows: Iterable[Sequence[object]]) -> list[str]:
    return table((), rows).split("\n")[1:-1]


def render_html(view: GroupView) -> str:
    from licet.reports.html.group import render

    return render(view)


RENDERERS: dict[str, Callable[[GroupView], str]] = {
    "text": render_text,
    "json": render_json,
    "csv": render_csv,
    "html": render_html,
}
