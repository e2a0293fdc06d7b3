"""`licet outbound`, as text and as JSON."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

from licet.analysis.outbound import Candidate, Prospects
from licet.reports import messages
from licet.reports.json import SCHEMA, dump, location_data
from licet.terminal import counted, plain

_CREDIT = "By OSADL's compatibility matrix (CC-BY-4.0) and license categories. A reading of data, not legal advice."
_ANSWERS = {"allowed": "possible", "review": "possible after review", "denied": "not possible"}


def as_text(projects: Sequence[Prospects], why_not: bool) -> str:
    lines = [line for project in projects for line in (*_project(project, why_not), "")]
    return "".join(f"{plain(line)}\n" for line in (*lines, _CREDIT))


def _project(project: Prospects, why_not: bool) -> Iterator[str]:
    yield project.lockfile + (f" (now {project.outbound})" if project.outbound else "")
    for candidate in project.candidates if why_not else ():
        yield f"  {candidate.license}: {_ANSWERS[candidate.tier]}"
        for result, _, reasons in candidate.obstacles:
            package = result.package
            yield f"    {package.location}: {messages.name_of(package)}, {messages.chain(package)}"
            yield from (f"      {reason}" for reason in reasons)
    for tier in () if why_not else ("allowed", "review"):
        names = _licenses(project, tier)
        if names or tier == "allowed":
            yield f"  {_ANSWERS[tier]} ({len(names)}):"
            yield from (f"    {line}" for line in textwrap.wrap(", ".join(names), 96, break_on_hyphens=False))
    if not why_not and (ruled_out := len(_licenses(project, "denied"))):
        yield f"  {_ANSWERS['denied']}: {counted(ruled_out, 'license')}; --why-not LICENSE tells why"
    if project.barred:
        yield f"  Under any license, the policy's lists still deny {counted(len(project.barred), 'package')}."
    if project.unresolved:
        count = counted(len(project.unresolved), "unresolved package")
        yield f"  This leaves out {count}, which may rule out more; see `licet check`."


def _licenses(project: Prospects, tier: str) -> list[str]:
    return [candidate.license for candidate in project.candidates if candidate.tier == tier]


def as_json(projects: Sequence[Prospects], why_not: bool) -> str:
    rows = [
        {
            "lockfile": project.lockfile,
            "outbound": project.outbound,
            **{tier: _licenses(project, tier) for tier in _ANSWERS},
            "unresolved": [result.purl for result in project.unresolved],
            "denied_by_lists": [result.purl for result in project.barred],
            "why_not": [_candidate(candidate) for candidate in project.candidates] if why_not else None,
        }
        for project in projects
    ]
    return dump({"schema": SCHEMA, "projects": rows})


def _candidate(candidate: Candidate) -> dict[str, Any]:
    packages = [
        {"purl": result.purl, "location": location_data(result.package.location), "verdict": tier, "reasons": reasons}
        for result, tier, reasons in candidate.obstacles
    ]
    return {"license": candidate.license, "verdict": candidate.tier, "packages": packages}
