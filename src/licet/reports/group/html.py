"""The group's report as an HTML page."""

from licet.group.rows import PackageRow
from licet.group.view import GroupView, ProjectVerdict
from licet.reports.group import summary
from licet.reports.html.content import PageContent, PagePackage, PageProject, describe_place
from licet.reports.html.page import render_page

_MAX_PLACES = 3  # of one package; with a filter, all are shown
_LARGE_PAGE = 5000  # rows, past which a package without a finding has one place


def render(view: GroupView) -> str:
    """Returns the group, which has at least one project, as one HTML page."""
    content = PageContent(
        title="Group license report",
        exit_code=view.exit_code,
        details=_details(view),
        diagnostics=view.diagnostics(),
        advice=(),
        project_noun="project",
        projects=[_page_project(project) for project in view.listed_projects],
        users=view.share_projects.names,
        packages=[_page_package(view, row) for row in view.rows],
    )
    return render_page(content)


def _details(view: GroupView) -> dict[str, str]:
    details = {
        "Projects": summary.project_counts(view),
        "Judged": summary.judged_by(view),
        "Recorded": _recorded_days(view),
        "A package counts": "once for each scope and finding",
    }
    if view.options.is_filtered:
        details["Filtered"] = f"{summary.filter_summary(view)} The result above is the whole group's."
    return details


def _recorded_days(view: GroupView) -> str:
    first_day = min(project.recorded for project in view.projects)
    last_day = max(project.recorded for project in view.projects)
    if first_day == last_day:
        return first_day
    return f"{first_day} to {last_day}"


def _page_project(project: ProjectVerdict) -> PageProject:
    note = f"recorded {project.recorded}{summary.gaps_suffix(project)}"
    return PageProject(project.name, project.verdict, project.counts, note)


def _page_package(view: GroupView, row: PackageRow) -> PagePackage:
    result = view.full_result(row)
    limit: int | None = 1
    if view.options.is_filtered:
        limit = None
    elif result.is_finding or len(view.rows) <= _LARGE_PAGE:
        limit = _MAX_PLACES
    descriptions = [f"{project}: {describe_place(package)}" for project, package in view.places(row, limit)]
    return PagePackage(result, view.share_projects.indexes_at(row.positions), descriptions)
