"""The group's report as CSV."""

from licet.group.rows import PackageRow
from licet.group.view import GroupView
from licet.reports import csv

_LOCKFILE_COLUMNS = ("project", "project_verdict", "lockfile")
_PACKAGE_COLUMNS = ("ecosystem", "name", "version", "scope", "expression", "verdict")


def render(view: GroupView) -> str:
    """Returns a row for each package of each lockfile, and one for a project without any, so no verdict is missing."""
    no_lockfile = None
    no_package = [None] * len(_PACKAGE_COLUMNS)
    empty_projects = [
        [project.name, project.verdict, no_lockfile, *no_package]
        for project in view.listed_projects
        if not project.counts
    ]
    text = csv.table(_LOCKFILE_COLUMNS + _PACKAGE_COLUMNS, empty_projects)

    # There may be a million rows, so each is joined from two halves that are escaped only once.
    lockfile_half = _lockfile_halves(view).__getitem__
    package_halves = csv.lines(_package_cells(row) for row in view.rows)
    pieces = [text]
    for row, package_half in zip(view.rows, package_halves, strict=True):
        ending = f",{package_half}\n"
        pieces.append(ending.join(map(lockfile_half, row.positions)))
        pieces.append(ending)
    return "".join(pieces)


def _lockfile_halves(view: GroupView) -> list[str]:
    """The `_LOCKFILE_COLUMNS` of each share as CSV."""
    verdicts = {project.name: project.verdict for project in view.projects}
    lockfiles = [share.lockfile for share in view.shares]
    return list(csv.lines((each.project, verdicts[each.project], each.details.path) for each in lockfiles))


def _package_cells(row: PackageRow) -> tuple[str | None, ...]:
    package = row.package
    return package.ecosystem, package.name, package.version, package.scope, row.result.expression, row.result.verdict
