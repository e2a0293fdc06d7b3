"""Applies a new policy's `ignore`, `dev`, clarifications and `[lists]` to a recorded package, to find its case."""

from typing import NamedTuple

from licet.expressions import Node, parse, render
from licet.group.records import CLARIFICATION, LIST_MEANING_UNKNOWN, StoredLicense, StoredResult, stored_result
from licet.model.licenses import Unresolved
from licet.model.packages import Lockfile, Package
from licet.model.results import LicenseStatement
from licet.pipeline.verdicts import judge
from licet.policy import Clarification, Policy, Subject

ADD_AGAIN_HINT = "add the project's checkout again with this --policy"


class LicensedCase(NamedTuple):
    """Packages with one expression, which the policy's engine has yet to judge."""

    expression: str
    subject: Subject
    clarification: LicenseStatement | None


# A skipped or unresolved package needs no engine, so its case is its result.
Case = LicensedCase | StoredResult


def case_of(policy: Policy, package: Package, license: StoredLicense) -> Case:
    """Returns all that a package's verdict under `policy` depends on, given its recorded license."""
    if policy.skips(package):
        return _result_without_license(policy, package, None)

    clarification = _find_clarification(policy, package, license)
    if isinstance(clarification, Unresolved):
        return _result_without_license(policy, package, clarification)
    if clarification is not None:
        statement = _statement_of(clarification)
        return LicensedCase(statement.expression, _subject(policy, package, clarification.tree), statement)

    expression = _recorded_expression(policy, package, license)
    if isinstance(expression, Unresolved):
        return _result_without_license(policy, package, expression)
    return LicensedCase(expression, _subject(policy, package, parse(expression).tree), clarification=None)


def _result_without_license(policy: Policy, package: Package, unresolved: Unresolved | None) -> StoredResult:
    """What a check says of a package that is unresolved, or else skipped."""
    lockfile = Lockfile(path="", format="", packages=(package,))
    [result] = judge(policy, lockfile, [unresolved], "deny").results
    return stored_result(result)


def _subject(policy: Policy, package: Package, tree: Node) -> Subject:
    return Subject(tree, dev=package.scope == "dev", waivers=policy.waivers_for(package))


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
    sha256_by_file = {digest.file: digest.sha256 for digest in license.digests}
    for clarification in policy.clarifications.matching(package):
        if not clarification.file:
            return clarification
        if clarification.file not in sha256_by_file:
            reason = f"its clarification is pinned to {clarification.file}, which was not recorded"
            return Unresolved(reason, ADD_AGAIN_HINT)
        if sha256_by_file[clarification.file] == clarification.sha256:
            return clarification
    return None


def _recorded_expression(policy: Policy, package: Package, license: StoredLicense) -> str | Unresolved:
    if license.confidence is not None and license.confidence < policy.threshold:
        return Unresolved("its license text was matched below this policy's confidence-threshold", ADD_AGAIN_HINT)
    list_operator = policy.lists.get(package.ecosystem)
    if license.lists and list_operator == "and":
        return license.lists.all or LIST_MEANING_UNKNOWN
    if license.lists and list_operator == "or":
        return license.lists.any or LIST_MEANING_UNKNOWN
    return license.expression or license.unresolved or LIST_MEANING_UNKNOWN
