"""The group's report as a page."""

from __future__ import annotations

from itertools import islice

from licet.group.view import GroupView, Row
from licet.reports import group_messages
from licet.reports.html.content import Content, Item, Summary, place_of
from licet.reports.html.page import page

_MOST_PLACES = 3  # of one package; with a filter, all are shown


def render(view: GroupView) -> str:
    days = sorted({project.recorded for project in view.projects})
    facts = [
        ("Projects", group_messages.verdicts(view)),
        ("Judged", group_messages.basis(view)),
        ("Recorded", " to ".join(dict.fromkeys([days[0], days[-1]]))),
        ("A package counts", "once for each scope and finding"),
    ]
    if view.question.is_filtered:
        facts.append(("Filtered", f"{group_messages.matches(view)} The result above is the whole group's."))
    summaries = [
        Summary(
            project.name, project.verdict, project.counts, f"recorded {project.recorded}{group_messages.gaps(project)}"
        )
        for project in view.listed
    ]
    items = [_item(view, row) for row in view.rows]
    return page(
        Content("Group license report", view.exit_code, facts, view.diagnostics(), (), "project", summaries, items)
    )


def _item(view: GroupView, row: Row) -> Item:
    places = islice(view.places(row), None if view.question.is_filtered else _MOST_PLACES)
    return Item(view.result(row), row.projects, [f"{project}: {place_of(package)}" for project, package in places])
