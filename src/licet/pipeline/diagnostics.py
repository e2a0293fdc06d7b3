"""Diagnostics about a policy as a whole: entries that do nothing, and what the outbound license came to."""

from collections.abc import Iterator, Sequence

from licet.expressions import render
from licet.expressions.options import EVERY_TERM
from licet.model.diagnostics import Diagnostic, Location
from licet.model.packages import Package
from licet.pipeline.projects import is_below
from licet.pipeline.verdicts import CheckedProject
from licet.policy import Policy, Subject
from licet.policy.loading import BUILT_IN_NAME
from licet.policy.model import AUTO


def policy_diagnostics(
    projects: Sequence[CheckedProject], searched: Sequence[str], named: bool
) -> Iterator[Diagnostic]:
    """An entry counts as unused only where every lockfile that it could be for was read, or its policy was `named`."""
    policies = {judged.policy.files: judged.policy for judged in projects}
    used = {location for judged in projects for location in _used(judged)}
    for policy in policies.values():
        if _allows_everything(policy):
            message = f'this policy has no list, so it allows every license; add extends = "{BUILT_IN_NAME}" or a list'
            yield Diagnostic("empty-policy", "warning", message, Location(policy.files[0]))
        is_whole = named or any(is_below(policy.folder, folder) for folder in searched)
        for waiver in policy.waivers:
            if waiver.expired:
                message = f"the exception for {waiver.package.text} expired on {waiver.expires}; renew or remove it"
                yield Diagnostic("expired-exception", "warning", message, waiver.at)
            elif is_whole and waiver.at not in used:
                message = f"the exception for {waiver.package.text} applies to no package; remove it"
                yield Diagnostic("unused-exception", "warning", message, waiver.at)
        for clarification in policy.clarifications if is_whole else ():
            if clarification.at not in used:
                message = f"the clarification for {clarification.package.text} matches no package; remove it"
                yield Diagnostic("unused-clarification", "warning", message, clarification.at)


def _allows_everything(policy: Policy) -> bool:
    return not (policy.entries or policy.outbound or "unlisted" in policy.lines or policy.unlisted != "allowed")


def _used(judged: CheckedProject) -> Iterator[Location]:
    policy = judged.policy
    if not policy.waivers and not policy.clarifications:
        return
    for package, subject in zip(judged.lockfile.packages, judged.subjects, strict=True):
        yield from (each.at for each in policy.clarifications.matching(package))
        for waiver in subject.waivers if subject else policy.waivers_for(package):
            if subject is None or _changes_a_term(judged, subject._replace(waivers=(waiver,))):
                yield waiver.at


def _changes_a_term(judged: CheckedProject, subject: Subject) -> bool:
    terms = judged.engine.licenses(subject.tree, EVERY_TERM)
    plain = subject._replace(waivers=())
    return any(
        judged.engine.term_result(term, subject, None) != judged.engine.term_result(term, plain, None) for term in terms
    )


def outbound_diagnostics(judged: CheckedProject) -> Iterator[Diagnostic]:
    policy, lockfile, engine_result = judged.policy, judged.lockfile, judged.engine_result
    if judged.outbound is None:
        if policy.outbound == AUTO and "outbound" in policy.lines:
            message = (
                'outbound = "auto", but the project\'s manifest states no exact license, so compatibility was not '
                "checked; state one there, or set `outbound` to it"
            )
            yield Diagnostic("no-outbound", "error", message, Location(lockfile.path))
        return
    own = render(judged.outbound)
    # What fails under every option is a finding of its own, and no reason to prefer one.
    hopeless = set.intersection(*map(set, engine_result.failing.values()))
    obstacles = {
        " AND ".join(under or ()): judged.packages_of([subject for subject in subjects if subject not in hopeless])
        for under, subjects in engine_result.failing.items()
    }
    ruled_out = "; ".join(f"{name} is ruled out by {_some(found)}" for name, found in obstacles.items() if found)
    if all(obstacles.values()):
        message = f"no single option of the project's {own} serves all packages: {ruled_out}"
        yield Diagnostic("outbound-conflict", "warning", message, Location(lockfile.path))
    elif ruled_out and engine_result.viable:
        viable = " or ".join(" AND ".join(option) for option in engine_result.viable)
        message = f"the project's {own} is viable only as {viable}: {ruled_out}"
        yield Diagnostic("outbound-narrowed", "notice", message, Location(lockfile.path))


def _some(packages: list[Package]) -> str:
    more = f" and {len(packages) - 5:,} more" if len(packages) > 5 else ""
    return ", ".join(package.label for package in packages[:5]) + more
