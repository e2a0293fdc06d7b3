"""What a page says, whether of one check or of a group. All of it is plain text."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from licet.model.diagnostics import Diagnostic
from licet.model.packages import Package
from licet.model.results import PackageResult, Verdict
from licet.reports import messages

# The gravest first, each with its name on the page.
VERDICTS: dict[Verdict, str] = {
    "denied": "Denied",
    "unresolved": "Unresolved",
    "review": "Needs review",
    "allowed": "Allowed",
    "skipped": "Skipped",
}


class Item(NamedTuple):
    """One row of the table of packages."""

    result: PackageResult
    users: Sequence[str]  # names of lockfiles or of projects
    places: Sequence[str]  # how the first of them come to have it


class Summary(NamedTuple):
    """One lockfile of a check, or one project of a group."""

    name: str
    verdict: Verdict
    counts: Counter[Verdict]
    remark: str


class Content(NamedTuple):
    title: str
    exit_code: int
    facts: Sequence[tuple[str, str]]
    diagnostics: Sequence[tuple[str | None, Diagnostic]]  # each with its project's name, in a group
    advice: Sequence[str]
    unit: str  # what a summary is of
    summaries: Sequence[Summary]
    items: Sequence[Item]


def place_of(package: Package) -> str:
    return f"{package.location}, {messages.chain(package)}"


def license_label(result: PackageResult) -> str:
    return "not read" if result.verdict == "skipped" and not result.expression else messages.license_of(result)
