"""`licet combinations`, as text and as JSON."""

from collections.abc import Iterator, Sequence
from typing import Any

from licet.analysis.combinations import Combination, Combinations
from licet.model.purl import format_purl
from licet.reports import messages
from licet.reports.json import SCHEMA, dump
from licet.terminal import counted, plain

_MOST_CHOICES = 20


def as_text(projects: Sequence[Combinations]) -> str:
    return "\n".join("".join(f"{plain(line)}\n" for line in _project(project)) for project in projects)


def _project(project: Combinations) -> Iterator[str]:
    total, passing, allowed = (_count(count) or "too many to count" for count in project[1:4])
    yield f"{project.lockfile}: {total} combination{'' if project.total == 1 else 's'}"
    yield f"  passing: {passing}" + ("" if passing == allowed else f" (without review: {allowed})")
    if project.unresolved:
        yield f"  This leaves out {counted(project.unresolved, 'unresolved package')}; see `licet check`."
    for number, combination in enumerate(project.first, 1):
        yield f"  {number}. {combination.verdict}"
        # Packages are varied from the last one up, so these hold whatever sets the listed combinations apart.
        if hidden := len(combination.choices[:-_MOST_CHOICES]):
            yield f"       {counted(hidden, 'more package')} with a choice, each on its best option"
        for package, licenses in combination.choices[-_MOST_CHOICES:]:
            yield f"       {messages.name_of(package)}: {' AND '.join(licenses)}"


def _count(count: int | None) -> str | None:
    return None if count is None else messages.decimal(count)


def as_json(projects: Sequence[Combinations]) -> str:
    rows = [
        project._asdict()
        | {name: _count(getattr(project, name)) for name in ("total", "passing", "allowed")}
        | {"first": [_combination(combination) for combination in project.first]}
        for project in projects
    ]
    return dump({"schema": SCHEMA, "projects": rows})


def _combination(combination: Combination) -> dict[str, Any]:
    choices = [{"purl": format_purl(*package[:3]), "licenses": licenses} for package, licenses in combination.choices]
    return {"verdict": combination.verdict, "choices": choices}
