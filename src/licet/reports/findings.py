"""The parts of a report that a reviewer is shown: what is new, the gravest first."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from licet.policy.loading import BUILT_IN_NAME, POLICY_FILE
from licet.reports import wording
from licet.results import Outcome, Report

_GRAVITY = {"denied": 0, "unresolved": 1, "review": 2}


class PolicyAddition(NamedTuple):
    """The TOML that would settle the blocking findings under one policy file."""

    file: str
    toml: str
    is_new: bool
    is_cut: bool


def by_gravity(outcomes: list[Outcome]) -> list[Outcome]:
    """Findings in the order in which they are kept when not all fit."""
    return sorted(outcomes, key=lambda outcome: (not outcome.blocking, outcome.preexisting, _GRAVITY[outcome.verdict]))


def new_findings(report: Report) -> list[Outcome]:
    return by_gravity([outcome for outcome in report.outcomes if outcome.is_finding and not outcome.preexisting])


def count_preexisting(report: Report) -> int:
    return sum(outcome.is_finding and outcome.preexisting for outcome in report.outcomes)


def relicensed(report: Report) -> list[Outcome]:
    return [outcome for outcome in report.outcomes if outcome.change == "relicensed"]


def relicensing(outcome: Outcome) -> str:
    """Such as "zq-chart 2.1.0 is under BUSL-1.1; 2.0.0 was under MIT"."""
    now = f"{wording.name_of(outcome.package)} is under {wording.license_of(outcome)}"
    before = outcome.previous
    return f"{now}; {before.version} was under {before.expression or 'an unknown license'}" if before else now


def policy_additions(report: Report, most: int) -> Iterator[PolicyAddition]:
    """For at most `most` packages a file."""
    blocked: dict[str | None, list[Outcome]] = {}
    for project in report.projects:
        for outcome in project.outcomes:
            if outcome.blocking and outcome.options:
                blocked.setdefault(project.policy[0] if project.policy else None, []).append(outcome)
    for file, outcomes in blocked.items():
        toml = wording.policy_lines(outcomes[:most])
        if file is None:  # Without this line, a file of exceptions alone would allow every license.
            toml = f'extends = "{BUILT_IN_NAME}"\n\n{toml}'
        elif file.endswith("pyproject.toml"):
            toml = re.sub(r"(?m)^\[\[", "[[tool.licet.", toml)
        yield PolicyAddition(file or POLICY_FILE, toml, file is None, len(outcomes) > most)
