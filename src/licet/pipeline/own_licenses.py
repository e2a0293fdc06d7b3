"""The licenses that a project and its workspace members ship under, which their packages must be compatible with."""

from licet.ecosystems.declared import read_claims
from licet.expressions import NOASSERTION, Node, terms
from licet.expressions.families import is_vague
from licet.model.licenses import Declaration
from licet.model.packages import Lockfile
from licet.policy import Policy
from licet.policy.model import AUTO, PROPRIETARY


def outbound_license(policy: Policy, lockfile: Lockfile) -> Node | None:
    """Returns the license to test compatibility with: the policy's `outbound`, or the manifest's if that is "auto"."""
    if policy.outbound == AUTO:
        return own_license(policy, lockfile)
    return policy.outbound


def own_license(policy: Policy, lockfile: Lockfile) -> Node | None:
    """Returns the license in a project's manifest, or None if it states none that is exact enough to test against."""
    return _exact_license(policy, lockfile, lockfile.own_license)


def member_licenses(policy: Policy, lockfile: Lockfile) -> dict[str, Node]:
    """Returns the license of each workspace member that states its own, by folder. A policy's `outbound` is for all."""
    licenses = {}
    if policy.outbound == AUTO:
        for member in lockfile.members:
            license = _exact_license(policy, lockfile, member.own_license)
            if license is not None:
                licenses[member.folder] = license
    return licenses


def _exact_license(policy: Policy, lockfile: Lockfile, declared: Declaration | None) -> Node | None:
    if declared is None:
        return None
    parsed = read_claims(declared.claims, lockfile.ecosystem or "generic", policy.lists)
    if parsed.tree == NOASSERTION and parsed.reserved:
        return PROPRIETARY
    if any(term == NOASSERTION or is_vague(term) for term in terms(parsed.tree)):
        return None
    return parsed.tree
