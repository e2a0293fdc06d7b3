"""Applies a new policy's `ignore`, `dev`, clarifications and `[lists]` to a recorded package, to find its case."""

from licet.expressions import all_of, parse, render
from licet.group.records import (
    CLARIFICATION,
    LIST_MEANING_UNKNOWN,
    FileDigest,
    StoredLicense,
    StoredResult,
    stored_result,
)
from licet.model.diagnostics import Location
from licet.model.licenses import Contradicted, Unresolved
from licet.model.packages import Lockfile, Package
from licet.model.results import LicenseStatement
from licet.model.tuples import NamedTuple
from licet.pipeline.licenses import ResolvedLicense
from licet.pipeline.package_results import skipped_result, unresolved_result
from licet.policy import Clarification, Policy, Subject

ADD_AGAIN_HINT = "add the project's checkout again with this --policy"


class LicensedCase(NamedTuple):
    """Packages with one expression, which the policy's engine has yet to judge."""

    package: Package  # with only the ecosystem and the scope that they share
    license: ResolvedLicense
    subject: Subject


# A skipped or unresolved package needs no engine, so its case is its result.
Case = LicensedCase | StoredResult


def case_of(policy: Policy, package: Package, license: StoredLicense) -> Case:
    """Returns all that a package's verdict under `policy` depends on, given its recorded license."""
    package = package._replace(
        not_shipped=license.not_shipped, other_platform=license.other_platform, is_on_request=license.is_on_request
    )
    if policy.skips(package):
        return stored_result(skipped_result(policy, package))

    clarification = _find_clarification(policy, package, license)
    if isinstance(clarification, Unresolved):
        return _unresolved_case(policy, package, clarification, is_unchecked=False)
    if clarification is not None:
        statement = _statement_of(clarification)
        return _licensed_case(policy, package, ResolvedLicense(clarification.tree, statement.expression, (statement,)))

    resolved = _recorded_license(policy, package, license)
    if isinstance(resolved, Unresolved):
        is_unchecked = license.is_unchecked and resolved == license.unresolved
        return _unresolved_case(policy, package, resolved, is_unchecked=is_unchecked)
    return _licensed_case(policy, package, resolved)


def with_parts(own: str, license: StoredLicense) -> str:
    """Returns the expression that is judged, given a package's own license."""
    if not license.parts:
        return own
    return render(all_of([parse(own).tree, *(parse(part.expression).tree for part in license.parts)]))


def _unresolved_case(policy: Policy, package: Package, cause: Unresolved, *, is_unchecked: bool) -> StoredResult:
    lockfile = Lockfile(path="", format="", packages=(), gaps_are_unchecked=is_unchecked)
    return stored_result(unresolved_result(policy, lockfile, package, cause, "deny"))


def _licensed_case(policy: Policy, package: Package, license: ResolvedLicense) -> LicensedCase:
    subject = Subject(license.tree, package.scope == "dev", policy.waivers_for(package), bool(license.unclear))
    return LicensedCase(Package(package.ecosystem, "", "", Location(""), scope=package.scope), license, subject)


def _statement_of(clarification: Clarification) -> LicenseStatement:
    return LicenseStatement(
        raw=clarification.raw,
        expression=render(clarification.tree),
        tree=None,
        type="concluded",
        source=CLARIFICATION,
        location=clarification.at,
        file=clarification.file,
    )


def _find_clarification(policy: Policy, package: Package, license: StoredLicense) -> Clarification | Unresolved | None:
    """The first that holds. Unresolved if that depends on a file which was not recorded."""
    recorded_files = {digest.file for digest in license.digests}
    for clarification in policy.clarifications.matching(package):
        if not clarification.file:
            return clarification
        if clarification.file not in recorded_files:
            reason = f"its clarification is pinned to {clarification.file}, which was not recorded"
            return Unresolved(reason, ADD_AGAIN_HINT)
        if FileDigest(clarification.file, clarification.sha256) in license.digests:
            return clarification
    return None


def _recorded_license(policy: Policy, package: Package, license: StoredLicense) -> ResolvedLicense | Unresolved:
    if license.confidence is not None and license.confidence < policy.threshold:
        return Unresolved("its license text was matched below this policy's confidence-threshold", ADD_AGAIN_HINT)
    list_operator = policy.lists.get(package.ecosystem)
    own = license.own or license.expression
    expression = license.expression
    if license.lists and list_operator:
        own = {"and": license.lists.all, "or": license.lists.any}[list_operator]
        if own is None:
            return LIST_MEANING_UNKNOWN
        expression = with_parts(own, license)
    if own is None or expression is None:
        return license.unresolved or LIST_MEANING_UNKNOWN

    unverified = license.unverified
    if unverified and license.is_contradicted:
        unverified = Contradicted(*unverified)
    return ResolvedLicense(
        parse(expression).tree,
        expression,
        statements=(),
        own=parse(own).tree,
        parts=license.parts,
        unclear=license.unclear,
        unverified=unverified,
        is_plain_list=license.is_plain_list,
    )
