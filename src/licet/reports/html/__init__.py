"""The HTML report: one file that makes no request, for people who do not use a terminal."""

from __future__ import annotations

from collections import Counter
from posixpath import dirname

from licet.model.results import ProjectResult, Report, Verdict
from licet.reports import findings, messages
from licet.reports.html.content import Content, Item, Summary, place_of
from licet.reports.html.page import page
from licet.reports.tallies import GRAVEST_FIRST


def render(report: Report) -> str:
    policies = dict.fromkeys(project.policy[0] if project.policy else "built in" for project in report.projects)
    facts = [("Policy", ", ".join(policies))] if policies else []
    if len(report.projects) == 1:
        facts.insert(0, ("Lockfile", report.projects[0].lockfile))
        if own := _own_license(report.projects[0]):
            facts.append(("Project's license", own))
    if report.base:
        facts.append(("Compared with", report.base[:12]))
    items = [
        Item(result, [project.lockfile], [place_of(result.package)])
        for project in report.projects
        for result in project.results
    ]
    return page(
        Content(
            title="License report",
            exit_code=report.exit_code,
            facts=facts,
            diagnostics=[(None, diagnostic) for diagnostic in report.diagnostics],
            advice=[*messages.advice(report), *(f"{findings.relicensing(o)}." for o in findings.relicensed(report))],
            unit="lockfile",
            summaries=[_summary(project, report) for project in report.projects] if len(report.projects) > 1 else [],
            items=items,
        )
    )


def _own_license(project: ProjectResult) -> str | None:
    return project.outbound.expression if project.outbound else project.own_license


def _summary(project: ProjectResult, report: Report) -> Summary:
    counts = Counter(result.verdict for result in project.results)
    errors = (each.location for each in report.diagnostics if each.level == "error")
    is_partial = any(at and dirname(at.path) == dirname(project.lockfile) for at in errors)
    at_best: Verdict = "unresolved" if is_partial else "allowed"
    verdict = min([at_best, *counts], key=GRAVEST_FIRST.index)
    own = _own_license(project)
    remark = "not fully checked" if is_partial else f"licensed under {own}" if own else ""
    return Summary(project.lockfile, verdict, counts, remark)
