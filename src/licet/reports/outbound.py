"""`licet outbound`, as text and as JSON."""

import textwrap
from collections.abc import Sequence
from typing import Any

from licet.analysis.outbound import Candidate, OutboundResult
from licet.model.results import Tier
from licet.reports import messages
from licet.reports.json import SCHEMA, dump, location_data
from licet.terminal import counted, plain

_CREDIT = "By OSADL's compatibility matrix (CC-BY-4.0) and license categories. A reading of data, not legal advice."
_TIER_LABELS = {"allowed": "possible", "review": "possible after review", "denied": "not possible"}
_WRAP_WIDTH = 96


def as_text(projects: Sequence[OutboundResult], why_not: bool) -> str:
    """Returns the licenses that each project could ship under. With `why_not`, the packages that rule each one out."""
    lines = []
    for project in projects:
        lines += _project_lines(project, why_not)
        lines.append("")
    lines.append(_CREDIT)
    return "".join(f"{plain(line)}\n" for line in lines)


def _project_lines(project: OutboundResult, why_not: bool) -> list[str]:
    heading = project.lockfile
    if project.outbound:
        heading += f" (now {project.outbound})"
    lines = [heading]
    if why_not:
        for candidate in project.candidates:
            lines += _candidate_lines(candidate)
    else:
        lines += _overview_lines(project)
    if project.barred:
        lines.append(f"  Under any license, the policy's lists still deny {counted(len(project.barred), 'package')}.")
    if project.unresolved:
        unresolved = counted(len(project.unresolved), "unresolved package")
        lines.append(f"  This leaves out {unresolved}, which may rule out more; see `licet check`.")
    return lines


def _candidate_lines(candidate: Candidate) -> list[str]:
    lines = [f"  {candidate.license}: {_TIER_LABELS[candidate.tier]}"]
    for obstacle in candidate.obstacles:
        package = obstacle.result.package
        lines.append(f"    {package.location}: {messages.name_of(package)}, {messages.chain(package)}")
        lines += [f"      {reason}" for reason in obstacle.reasons]
    return lines


def _overview_lines(project: OutboundResult) -> list[str]:
    lines = _license_list_lines("allowed", _licenses_in_tier(project, "allowed"))
    for_review = _licenses_in_tier(project, "review")
    if for_review:
        lines += _license_list_lines("review", for_review)
    denied = _licenses_in_tier(project, "denied")
    if denied:
        lines.append(f"  {_TIER_LABELS['denied']}: {counted(len(denied), 'license')}; --why-not LICENSE tells why")
    return lines


def _license_list_lines(tier: Tier, licenses: list[str]) -> list[str]:
    lines = [f"  {_TIER_LABELS[tier]} ({len(licenses)}):"]
    for line in textwrap.wrap(", ".join(licenses), _WRAP_WIDTH, break_on_hyphens=False):
        lines.append(f"    {line}")
    return lines


def _licenses_in_tier(project: OutboundResult, tier: Tier) -> list[str]:
    return [candidate.license for candidate in project.candidates if candidate.tier == tier]


def as_json(projects: Sequence[OutboundResult], why_not: bool) -> str:
    """Returns each project's possible licenses as JSON. With `why_not`, also the packages that rule each one out."""
    return dump({"schema": SCHEMA, "projects": [_project_data(project, why_not) for project in projects]})


def _project_data(project: OutboundResult, why_not: bool) -> dict[str, Any]:
    candidates = None
    if why_not:
        candidates = [_candidate_data(candidate) for candidate in project.candidates]
    return {
        "lockfile": project.lockfile,
        "outbound": project.outbound,
        "allowed": _licenses_in_tier(project, "allowed"),
        "review": _licenses_in_tier(project, "review"),
        "denied": _licenses_in_tier(project, "denied"),
        "unresolved": [result.purl for result in project.unresolved],
        "denied_by_lists": [result.purl for result in project.barred],
        "why_not": candidates,
    }


def _candidate_data(candidate: Candidate) -> dict[str, Any]:
    packages = [
        {
            "purl": obstacle.result.purl,
            "location": location_data(obstacle.result.package.location),
            "verdict": obstacle.tier,
            "reasons": obstacle.reasons,
        }
        for obstacle in candidate.obstacles
    ]
    return {"license": candidate.license, "verdict": candidate.tier, "packages": packages}
