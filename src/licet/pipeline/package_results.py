"""Builds one package's result, with the rules that do not depend on its license: verification, platforms, skipping."""

from licet.ecosystems import ECOSYSTEMS
from licet.expressions import render
from licet.model.licenses import Contradicted, Unresolved
from licet.model.packages import Lockfile, Package
from licet.model.results import BLOCKING, FailOn, PackageResult, Verdict
from licet.pipeline.licenses import ResolvedLicense
from licet.policy import Policy, SubjectResult
from licet.resolver.lookup import NOT_ASKED, OFFLINE

_FOR_ANOTHER_PLATFORM = Unresolved(
    "it is for another platform, so no install here has it, and licet asked no registry",
    "list the platforms that you ship under `[ships]` in the policy, or run `licet lock` with a network",
)
NOT_INSTALLED_BY_DEFAULT = Unresolved(
    "a plain install leaves it out, and licet asked no registry", "install it, or run `licet lock` with a network"
)


def judged_result(
    policy: Policy, package: Package, license: ResolvedLicense, judged: SubjectResult, fail_on: FailOn
) -> PackageResult:
    """Returns the result for a package whose license is known. `judged` is what the engine makes of that license."""
    own_expression = license.expression
    if license.parts and license.own is not None:
        own_expression = render(license.own)
    is_blocking = judged.verdict in BLOCKING[fail_on]
    result = PackageResult(
        package,
        judged.verdict,
        is_blocking,
        license.expression,
        license.statements,
        judged.options,
        judged.truncated,
        note=judged.note,
        own_expression=own_expression,
        parts=license.parts,
        unclear=license.unclear,
    )
    if license.is_plain_list and result.is_finding and result.note is None:
        result = result._replace(note=_note_on_lists(policy, package))
    if license.unverified and judged.verdict != "denied":
        return _unverified(policy, result, license.unverified, fail_on)
    return result


def _note_on_lists(policy: Policy, package: Package) -> str | None:
    """Names `[lists]` where a policy file reads a list more strictly than the ecosystem itself does."""
    ecosystem = ECOSYSTEMS.get(package.ecosystem)
    if ecosystem is None or ecosystem.list_rule.built_in != "or" or package.ecosystem in policy.lists:
        return None
    return (
        f'all the licenses that it lists apply; to read such lists as a choice, add {ecosystem.name} = "or" to [lists]'
    )


def _unverified(policy: Policy, result: PackageResult, cause: Unresolved, fail_on: FailOn) -> PackageResult:
    """A package that only the repository vouches for is never allowed under `--verify`.

    One whose files the registry contradicts is no mere doubt: other code than was judged would be installed.
    """
    reason = f"its license could not be confirmed: {cause.reason}"
    is_lenient_dev = policy.dev == "review" and result.package.scope == "dev"
    if (policy.unverified == "review" and not isinstance(cause, Contradicted)) or is_lenient_dev:
        result = result._replace(verdict="review", note=f"{reason}; {cause.hint}")
    else:
        result = result._replace(verdict="unresolved", unresolved=Unresolved(reason, cause.hint), options=())
    return result._replace(blocking=result.verdict in BLOCKING[fail_on])


def unresolved_result(
    policy: Policy, lockfile: Lockfile, package: Package, unresolved: Unresolved, fail_on: FailOn
) -> PackageResult:
    """Returns the result for a package whose license no source knows."""
    verdict: Verdict = "unresolved"
    note = None
    if package.other_platform and unresolved in (OFFLINE, NOT_ASKED):
        verdict = "review"
        note = package.other_platform
        unresolved = _FOR_ANOTHER_PLATFORM
        if package.is_on_request:
            unresolved = NOT_INSTALLED_BY_DEFAULT
    if lockfile.gaps_are_unchecked:
        return PackageResult(package, verdict, blocking=False, unresolved=unresolved, note=note, is_unchecked=True)
    if policy.unresolved == "review" or (policy.dev == "review" and package.scope == "dev"):
        verdict = "review"
    return PackageResult(package, verdict, blocking=verdict in BLOCKING[fail_on], unresolved=unresolved, note=note)


def skipped_result(policy: Policy, package: Package) -> PackageResult:
    """Returns the result for a package that is neither looked up nor judged, with the reason as its note."""
    if policy.ignores(package):
        note = "the policy ignores it"
    elif package.not_shipped:
        note = f"it does not ship: {package.not_shipped}"
    else:
        note = 'a dev dependency (dev = "skip")'
    return PackageResult(package, "skipped", blocking=False, note=note)
