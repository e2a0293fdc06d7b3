"""The report of `licet group report`: one renderer a format."""

from collections.abc import Callable

from licet.group.view import GroupView
from licet.reports.group import csv, json, text


def _render_html(view: GroupView) -> str:
    from licet.reports.group.html import render  # imported on use, to spare the other formats' start-up

    return render(view)


RENDERERS: dict[str, Callable[[GroupView], str]] = {
    "text": text.render,
    "json": json.render,
    "csv": csv.render,
    "html": _render_html,
}
