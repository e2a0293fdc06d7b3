"""A first policy from the project's own license and the licenses that it uses today."""

from collections import Counter
from collections.abc import Sequence

from licet.expressions import Node, category, render
from licet.expressions.catalog import is_reference
from licet.init.draft import Draft
from licet.model.results import PackageResult
from licet.policy.keys import PROPRIETARY
from licet.policy.model import AUTO

PERMISSIVE_CATEGORIES = ("permissive", "public-domain")


def fresh_draft(own_licenses: Sequence[Node | None]) -> Draft:
    """Returns a policy that allows permissive licenses, reports weak copyleft and denies the rest.

    `own_licenses` has each project's own license, or None where its manifest states no exact one.
    """
    draft = Draft("written by `licet init`")
    _set_outbound(draft, own_licenses)
    allow_permissive(draft, results=())
    draft.set("review", ["category:weak-copyleft"], "Reported, but does not block: LGPL, MPL, EPL and the like.")
    draft.set("unlisted", "deny", "Every other license, such as GPL and AGPL.")
    draft.set("unknown", "deny", "A license that is missing, custom or cannot be identified.")
    draft.set("dev", "review", "Dev dependencies do not ship, so they are reported and never block.")
    return draft


def _set_outbound(draft: Draft, own_licenses: Sequence[Node | None]) -> None:
    stated = {license for license in own_licenses if license is not None}
    not_checked = 'so compatibility is not checked. Name yours here; "proprietary" stands for closed source.'
    must_fit = "Each dependency that ships must be compatible with"
    if not stated:
        draft.suggest("outbound", "proprietary", f"No manifest states an exact license, {not_checked}")
    elif None in own_licenses:
        draft.suggest("outbound", "proprietary", f"Not every manifest states an exact license, {not_checked}")
    elif len(stated) > 1:
        draft.set("outbound", AUTO, f"{must_fit} the license in its project's manifest.")
    else:
        outbound = render(stated.pop())
        if outbound == PROPRIETARY:
            outbound = "proprietary"
        draft.set("outbound", outbound, f"{must_fit} the project's own license.")


def allow_permissive(draft: Draft, results: Sequence[PackageResult]) -> None:
    """Sets `allow` to the permissive categories, after those of their licenses that `results` use.

    Naming the licenses is for the reader, and changes no verdict.
    """
    counts: Counter[str] = Counter()
    for result in results:
        if result.options:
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
