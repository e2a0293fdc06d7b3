"""The HTML report: one file that makes no request, for people who do not use a terminal."""

from collections import Counter
from posixpath import dirname

from licet.model.results import ProjectResult, Report, Verdict
from licet.reports import findings, messages
from licet.reports.formatting import verdict_rank
from licet.reports.html.content import PageContent, PagePackage, PageProject, describe_place
from licet.reports.html.page import render_page
from licet.reports.summary import advice, premises

_SHORT_COMMIT_LENGTH = 12


def render(report: Report) -> str:
    """Returns the report of a check as one HTML page."""
    packages = []
    indexes: dict[str, int] = {}  # by a lockfile's path
    for project in report.projects:
        used_by = [indexes.setdefault(project.lockfile, len(indexes))]
        for result in project.results:
            packages.append(PagePackage(result, used_by, places=[describe_place(result.package)]))
    projects = []
    if len(report.projects) > 1:
        projects = [_page_project(project, report) for project in report.projects]
    relicensings = [f"{messages.relicensing(result)}." for result in findings.relicensed(report)]

    content = PageContent(
        title="License report",
        exit_code=report.exit_code,
        details=_details(report),
        diagnostics=[(None, diagnostic) for diagnostic in report.diagnostics],
        advice=advice(report) + relicensings + premises(report),
        project_noun="lockfile",
        projects=projects,
        users=list(indexes),
        packages=packages,
    )
    return render_page(content)


def _details(report: Report) -> dict[str, str]:
    details = {}
    own_license = None
    if len(report.projects) == 1:
        [project] = report.projects
        details["Lockfile"] = project.lockfile
        own_license = _own_license(project)
    if report.projects:
        details["Policy"] = ", ".join(dict.fromkeys(_policy_name(project) for project in report.projects))
    if own_license:
        details["Project's license"] = own_license
    if report.base:
        details["Compared with"] = report.base[:_SHORT_COMMIT_LENGTH]
    return details


def _policy_name(project: ProjectResult) -> str:
    if project.policy:
        return project.policy[0]
    return "built in"


def _own_license(project: ProjectResult) -> str | None:
    if project.outbound:
        return project.outbound.expression
    return project.own_license


def _page_project(project: ProjectResult, report: Report) -> PageProject:
    counts = Counter(result.verdict for result in project.results)
    verdicts: list[Verdict] = ["allowed", *counts]
    own_license = _own_license(project)
    note = ""
    if _has_error_in_folder(report, dirname(project.lockfile)):
        verdicts.append("unresolved")
        note = "not fully checked"
    elif own_license:
        note = f"licensed under {own_license}"
    return PageProject(project.lockfile, min(verdicts, key=verdict_rank), counts, note)


def _has_error_in_folder(report: Report, folder: str) -> bool:
    for diagnostic in report.diagnostics:
        if diagnostic.level == "error" and diagnostic.location and dirname(diagnostic.location.path) == folder:
            return True
    return False
