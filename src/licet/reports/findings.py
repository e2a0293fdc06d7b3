"""The parts of a report that a reviewer is shown: what is new, the gravest first."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from licet.model.results import PackageResult, Report
from licet.policy.loading import BUILT_IN_NAME, POLICY_FILE
from licet.reports import messages

_GRAVITY = {"denied": 0, "unresolved": 1, "review": 2}


class PolicyAddition(NamedTuple):
    """The TOML that would settle the blocking findings under one policy file."""

    file: str
    toml: str
    is_new: bool
    is_cut: bool


def by_gravity(results: list[PackageResult]) -> list[PackageResult]:
    """Findings in the order in which they are kept when not all fit."""
    return sorted(results, key=lambda result: (not result.blocking, result.preexisting, _GRAVITY[result.verdict]))


def new_findings(report: Report) -> list[PackageResult]:
    return by_gravity([result for result in report.results if result.is_finding and not result.preexisting])


def count_preexisting(report: Report) -> int:
    return sum(result.is_finding and result.preexisting for result in report.results)


def relicensed(report: Report) -> list[PackageResult]:
    return [result for result in report.results if result.change == "relicensed"]


def relicensing(result: PackageResult) -> str:
    """Such as "zq-chart 2.1.0 is under BUSL-1.1; 2.0.0 was under MIT"."""
    now = f"{messages.name_of(result.package)} is under {messages.license_of(result)}"
    before = result.previous
    return f"{now}; {before.version} was under {before.expression or 'an unknown license'}" if before else now


def policy_additions(report: Report, most: int) -> Iterator[PolicyAddition]:
    """For at most `most` packages a file."""
    blocked: dict[str | None, list[PackageResult]] = {}
    for project in report.projects:
        for result in project.results:
            if result.blocking and result.options:
                blocked.setdefault(project.policy[0] if project.policy else None, []).append(result)
    for file, results in blocked.items():
        toml = messages.policy_lines(results[:most])
        if file is None:  # Without this line, a file of exceptions alone would allow every license.
            toml = f'extends = "{BUILT_IN_NAME}"\n\n{toml}'
        elif file.endswith("pyproject.toml"):
            toml = re.sub(r"(?m)^\[\[", "[[tool.licet.", toml)
        yield PolicyAddition(file or POLICY_FILE, toml, file is None, len(results) > most)
