"""Diagnostics about a policy as a whole: entries that have no effect, and problems with the project's own license."""

from collections.abc import Iterator, Sequence

from licet.ecosystems.declared import read_claims
from licet.expressions import render, terms
from licet.expressions.families import family_of
from licet.expressions.options import EVERY_TERM
from licet.model.diagnostics import Diagnostic, Location
from licet.model.packages import Package
from licet.pipeline.own_licenses import member_licenses
from licet.pipeline.projects import is_below
from licet.pipeline.verdicts import CheckedProject
from licet.policy import Engine, Policy, Subject, Waiver
from licet.policy.loading import BUILT_IN_NAME
from licet.policy.model import AUTO

_NAMED_PACKAGES = 5  # in one message


def policy_diagnostics(
    projects: Sequence[CheckedProject], searched: Sequence[str], named: bool
) -> Iterator[Diagnostic]:
    """Yields a warning for each policy that allows everything, and for each entry that is expired or unused.

    An entry counts as unused only if every lockfile that it could be for was read. That is so if its policy lies
    in one of the `searched` folders, or if the user `named` the policy.
    """
    policies = {project.policy.files: project.policy for project in projects}
    used: set[Location] = set()
    for project in projects:
        used.update(_used_entries(project))

    for policy in policies.values():
        if _allows_everything(policy):
            message = f'this policy has no list, so it allows every license; add extends = "{BUILT_IN_NAME}" or a list'
            yield Diagnostic("empty-policy", "warning", message, Location(policy.files[0]))
        all_were_read = named or any(is_below(policy.folder, folder) for folder in searched)
        for waiver in policy.waivers:
            if waiver.expired:
                message = f"the exception for {waiver.package.text} expired on {waiver.expires}; renew or remove it"
                yield Diagnostic("expired-exception", "warning", message, waiver.at)
            elif all_were_read and waiver.at not in used:
                message = f"the exception for {waiver.package.text} applies to no package; remove it"
                yield Diagnostic("unused-exception", "warning", message, waiver.at)
        for clarification in policy.clarifications:
            if all_were_read and clarification.at not in used:
                message = f"the clarification for {clarification.package.text} matches no package; remove it"
                yield Diagnostic("unused-clarification", "warning", message, clarification.at)


def _allows_everything(policy: Policy) -> bool:
    """Returns whether a policy has no rule at all. One that says `unlisted = "allow"` is taken to mean it."""
    if policy.entries or policy.outbound:
        return False
    return policy.unlisted == "allowed" and "unlisted" not in policy.lines


def _used_entries(project: CheckedProject) -> Iterator[Location]:
    """Yields the line of each clarification and exception that applies to one of a project's packages."""
    policy = project.policy
    if not policy.waivers and not policy.clarifications:
        return
    for package, subject in zip(project.lockfile.packages, project.subjects, strict=True):
        for clarification in policy.clarifications.matching(package):
            yield clarification.at
        if subject is None:
            # The package is skipped or unresolved, so nothing shows that it can do without its exceptions.
            for waiver in policy.waivers_for(package):
                yield waiver.at
            continue
        for waiver in subject.waivers:
            if _covers_a_term(project.engine, waiver, subject):
                yield waiver.at


def _covers_a_term(engine: Engine, waiver: Waiver, subject: Subject) -> bool:
    """Returns whether an exception, by itself, changes the result for some term of a package's expression."""
    with_waiver = subject._replace(waivers=(waiver,))
    without = subject._replace(waivers=())
    return any(
        engine.term_result(term, with_waiver, None) != engine.term_result(term, without, None)
        for term in engine.licenses(subject.tree, EVERY_TERM)
    )


def outbound_diagnostics(project: CheckedProject) -> Iterator[Diagnostic]:
    """Yields a diagnostic if a project's own license is missing, or if its packages rule out options of it."""
    policy = project.policy
    at = Location(project.lockfile.path)
    if project.outbound is None:
        states_none = not member_licenses(policy, project.lockfile)
        if policy.outbound == AUTO and "outbound" in policy.lines and states_none:
            message = (
                'outbound = "auto", but the project\'s manifest states no exact license, so compatibility was not '
                "checked; state one there, or set `outbound` to it"
            )
            yield Diagnostic("no-outbound", "error", message, at)
        yield from _vague_own_license(project)
        return

    own = render(project.outbound)
    conflicts = _conflicting_packages(project)
    ruled_out = "; ".join(
        f"{option} is ruled out by {_short_list(packages)}" for option, packages in conflicts.items() if packages
    )
    if all(conflicts.values()):
        message = f"no single option of the project's {own} serves all packages: {ruled_out}"
        yield Diagnostic("outbound-conflict", "warning", message, at)
    elif ruled_out and project.engine_result.viable:
        viable = " or ".join(" AND ".join(option) for option in project.engine_result.viable)
        message = f"the project's {own} is viable only as {viable}: {ruled_out}"
        yield Diagnostic("outbound-narrowed", "notice", message, at)


def _vague_own_license(project: CheckedProject) -> Iterator[Diagnostic]:
    """Yields a warning if a project names its license too loosely, and has a finding that the exact one may settle."""
    declared = project.lockfile.own_license
    if project.policy.outbound != AUTO or declared is None:
        return
    if not any(result.verdict == "denied" for result in project.results):
        return
    own = read_claims(declared.claims, project.lockfile.ecosystem or "generic")
    for term in terms(own.tree):
        family = family_of(term)
        if family is not None:
            message = (
                f'the project\'s own license, "{family}", does not say which one it is, so no package was tested '
                "against it; state its SPDX id here, or set `outbound` in the policy"
            )
            yield Diagnostic("vague-outbound", "warning", message, declared.location)
            return


def _conflicting_packages(project: CheckedProject) -> dict[str, list[Package]]:
    """Returns each option of the project's own license, with the packages that fail under it but not under all.

    A package that fails under every option is a finding of its own, and no reason to prefer one.
    """
    failing = project.engine_result.failing
    always_failing = set.intersection(*map(set, failing.values()))
    conflicts = {}
    for option, subjects in failing.items():
        conflicting = [subject for subject in subjects if subject not in always_failing]
        conflicts[" AND ".join(option or ())] = project.packages_of(conflicting)
    return conflicts


def _short_list(packages: Sequence[Package]) -> str:
    """Names the first few packages and counts the rest: `a@1, b@2, c@1, d@1, e@3 and 12 more`."""
    text = ", ".join(package.label for package in packages[:_NAMED_PACKAGES])
    if len(packages) > _NAMED_PACKAGES:
        text += f" and {len(packages) - _NAMED_PACKAGES:,} more"
    return text
