"""`licet combinations`, as text and as JSON."""

from collections.abc import Sequence
from typing import Any

from licet.analysis.combinations import Combination, Combinations
from licet.model.purl import format_purl
from licet.reports import messages
from licet.reports.formatting import decimal
from licet.reports.json import SCHEMA, count_data, dump
from licet.terminal import counted, plain

_MAX_CHOICES = 20  # packages shown for one combination


def as_text(projects: Sequence[Combinations]) -> str:
    """Returns a paragraph for each project: how many combinations there are, how many pass, and the first ones."""
    paragraphs = []
    for project in projects:
        paragraphs.append("".join(f"{plain(line)}\n" for line in _project_lines(project)))
    return "\n".join(paragraphs)


def _project_lines(project: Combinations) -> list[str]:
    heading = f"{project.lockfile}: {_count_text(project.total)} combination"
    if project.total != 1:
        heading += "s"
    passing = f"  passing: {_count_text(project.passing)}"
    if project.allowed != project.passing:
        passing += f" (without review: {_count_text(project.allowed)})"

    lines = [heading, passing]
    if project.unresolved:
        lines.append(f"  This leaves out {counted(project.unresolved, 'unresolved package')}; see `licet check`.")
    for number, combination in enumerate(project.first, start=1):
        lines.append(f"  {number}. {combination.verdict}")
        lines += [f"       {line}" for line in _choice_lines(combination)]
    return lines


def _choice_lines(combination: Combination) -> list[str]:
    lines = []
    hidden = len(combination.choices) - _MAX_CHOICES
    if hidden > 0:
        lines.append(f"{counted(hidden, 'more package')} with a choice, each on its best option")
    # Packages are varied from the last one up, so the last ones are what sets the listed combinations apart.
    for package, licenses in combination.choices[-_MAX_CHOICES:]:
        lines.append(f"{messages.name_of(package)}: {' AND '.join(licenses)}")
    return lines


def _count_text(count: int | None) -> str:
    if count is None:
        return "too many to count"
    return decimal(count)


def as_json(projects: Sequence[Combinations]) -> str:
    """Returns the projects' combinations as JSON. Their counts are strings, or null if they cannot be counted."""
    return dump({"schema": SCHEMA, "projects": [_project_data(project) for project in projects]})


def _project_data(project: Combinations) -> dict[str, Any]:
    return {
        "lockfile": project.lockfile,
        "total": count_data(project.total),
        "passing": count_data(project.passing),
        "allowed": count_data(project.allowed),
        "first": [_combination_data(combination) for combination in project.first],
        "unresolved": project.unresolved,
    }


def _combination_data(combination: Combination) -> dict[str, Any]:
    choices = []
    for package, licenses in combination.choices:
        choices.append({"purl": format_purl(package.ecosystem, package.name, package.version), "licenses": licenses})
    return {"verdict": combination.verdict, "choices": choices}
