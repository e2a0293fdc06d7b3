"""A first policy from the project's own license and the licenses that it uses today."""

from collections import Counter
from collections.abc import Sequence

from licet.ecosystems.declared import read_claims
from licet.expressions import category, render, terms
from licet.expressions.catalog import is_reference
from licet.expressions.families import members
from licet.expressions.parsed import quoted
from licet.expressions.tree import split_term
from licet.init.draft import Draft
from licet.model.packages import Lockfile
from licet.model.results import PackageResult
from licet.pipeline.own_licenses import own_license
from licet.policy import BUILT_IN
from licet.policy.loading import BUILT_IN_NAME
from licet.policy.model import AUTO, PROPRIETARY

PERMISSIVE_CATEGORIES = ("permissive", "public-domain")
_MUST_FIT = "Each dependency that ships must be compatible with"


def fresh_draft(lockfiles: Sequence[Lockfile]) -> Draft:
    """Returns a policy that spells the built-in one out, and gives the same verdicts."""
    draft = Draft("written by `licet init`")
    comment = (
        "The built-in rules: strong copyleft passes only where your own license can include it, several licenses in a "
        "POM are a choice, and lockfiles in test and fixture folders are dev."
    )
    draft.set("extends", BUILT_IN_NAME, comment)
    _set_outbound(draft, lockfiles)
    allow_permissive(draft, results=())
    draft.set("review", ["category:weak-copyleft"], "Reported, but does not block: LGPL, MPL, EPL and the like.")
    draft.set("unlisted", "deny", "Every other license.")
    draft.set("unknown", "deny", "A license that is missing, custom or cannot be identified.")
    draft.set("dev", "review", "Dev dependencies do not ship, so they are reported and never block.")
    return draft


def _set_outbound(draft: Draft, lockfiles: Sequence[Lockfile]) -> None:
    licenses = [own_license(BUILT_IN, lockfile) for lockfile in lockfiles]
    stated = {license for license in licenses if license is not None}
    has_members = any(lockfile.members for lockfile in lockfiles)
    if not stated or None in licenses:
        _suggest_outbound(draft, lockfiles, some_state_one=bool(stated) or has_members)
    elif len(stated) > 1 or has_members:
        draft.set("outbound", AUTO, f"{_MUST_FIT} the license in the manifest of its project or workspace member.")
    else:
        outbound = render(stated.pop())
        if outbound == PROPRIETARY:
            outbound = "proprietary"
        draft.set("outbound", outbound, f"{_MUST_FIT} the project's own license.")


def _suggest_outbound(draft: Draft, lockfiles: Sequence[Lockfile], *, some_state_one: bool) -> None:
    """The key is left to the built-in policy, for which a manifest without an exact license is no error."""
    for lockfile in lockfiles:
        declared = lockfile.own_license
        if declared is None or not declared.claims or own_license(BUILT_IN, lockfile) is not None:
            continue
        written = quoted("; ".join(claim.text for claim in declared.claims))
        tree = read_claims(declared.claims, lockfile.ecosystem or "generic").tree
        meanings = [meaning for term in terms(tree) for meaning in members(split_term(term).license)]
        problem = "is no SPDX id"
        if meanings:
            problem = f"may mean any of {', '.join(meanings)}"
        remark = (
            f"{declared.location or lockfile.path}: your own license, {written}, {problem}, so no dependency is "
            "tested against it. State its SPDX id there, or as `outbound`."
        )
        draft.remarks.append(remark)

    if draft.remarks:
        draft.suggest("outbound", "YOUR-SPDX-ID", " ".join(draft.remarks))
        return
    comment = "No manifest states a license, so compatibility is not checked."
    if some_state_one:
        comment = f"{_MUST_FIT} the license in its project's manifest, but not every manifest states one."
    draft.suggest("outbound", "proprietary", f'{comment} Name yours here; "proprietary" stands for closed source.')


def allow_permissive(draft: Draft, results: Sequence[PackageResult]) -> None:
    """Sets `allow` to the permissive categories, after those of their licenses that `results` use.

    Naming the licenses is for the reader, and changes no verdict.
    """
    counts: Counter[str] = Counter()
    for result in results:
        if result.options and result.verdict == "allowed":
            counts.update(result.options[0].licenses)
    in_use = []
    for term, _count in counts.most_common():
        if category(term) in PERMISSIVE_CATEGORIES and not is_reference(term):
            in_use.append(term)

    categories = [f"category:{name}" for name in PERMISSIVE_CATEGORIES]
    comment = "Always fine."
    if in_use:
        comment = "The permissive licenses in use, the most common first, then all others."
    draft.set("allow", in_use + categories, comment)
