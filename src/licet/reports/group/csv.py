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
    lockfile_halves = _lockfile_halves(view)
    package_halves = csv.lines(_package_cells(row) for row in view.rows)
    for row, package_half in zip(view.rows, package_halves, strict=True):
        for usage in row.usages:
            text += "".join([f"{lockfile_halves[lockfile.id]},{package_half}\n" for lockfile in usage.lockfiles])
    return text


def _lockfile_halves(view: GroupView) -> dict[int, str]:
    """The `_LOCKFILE_COLUMNS` of each lockfile as CSV, by its id."""
    cells_by_id = {}
    for project in view.listed_projects:
        for lockfile in project.lockfiles:
            cells_by_id[lockfile.id] = (project.name, project.verdict, lockfile.details.path)
    return dict(zip(cells_by_id, csv.lines(cells_by_id.values()), strict=True))


def _package_cells(row: PackageRow) -> tuple[str | None, ...]:
    package = row.package
    return package.ecosystem, package.name, package.version, package.scope, row.result.expression, row.result.verdict
