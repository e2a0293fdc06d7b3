"""The sentences that the group's formats share."""

from __future__ import annotations

from collections import Counter

from licet.group.view import GroupView, ProjectVerdict
from licet.model.results import PackageResult
from licet.reports import messages
from licet.reports.tallies import tally
from licet.terminal import counted


def basis(view: GroupView) -> str:
    policy = view.question.policy
    return "as recorded" if policy is None else f"under {policy.files[0]}"


def summary(view: GroupView) -> list[str]:
    """What the filters found, if there are any, and the whole group in one line."""
    state = ("passed", "failed", "could not check")[view.exit_code]
    whole = f"licet: {state}: {counted(len(view.projects), 'project')} {basis(view)}: {verdicts(view)}"
    return [matches(view), whole] if view.question.is_filtered else [whole]


def verdicts(view: GroupView) -> str:
    return tally(Counter(project.verdict for project in view.projects))


def matches(view: GroupView) -> str:
    asked = ", and ".join(" or ".join(each) for each in (view.question.licenses, view.question.packages) if each)
    return f"Matching {asked}: {counted(len(view.rows), 'package')} in {counted(len(view.listed), 'project')}."


def why(result: PackageResult) -> str:
    """What stands against a finding's best option."""
    if result.unresolved:
        return result.unresolved.reason
    return messages.obstacles(result, result.options[0]) if result.options else result.note or ""


def gaps(project: ProjectVerdict) -> str:
    errors = sum(diagnostic.level == "error" for diagnostic in project.diagnostics)
    return f"; not fully checked ({counted(errors, 'error')})" if errors else ""
