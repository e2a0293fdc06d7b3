"""A first policy from the project's own license and what it uses today, and what is left for people to decide."""

from collections import Counter
from collections.abc import Sequence

from licet.expressions import Node, category, render
from licet.expressions.catalog import is_reference
from licet.expressions.families import members
from licet.expressions.tree import split_term
from licet.init.draft import Draft
from licet.model.results import PackageResult
from licet.policy.keys import PROPRIETARY
from licet.policy.model import AUTO
from licet.reports import listing, messages

_SAFE = ("permissive", "public-domain")
_STATES = {"denied": "denied", "review": "for review", "allowed": "allowed as imported"}


def fresh_draft(own_licenses: Sequence[Node | None]) -> Draft:
    draft = Draft("written by `licet init`")
    _set_outbound(draft, own_licenses)
    name_licenses_in_use(draft, ())
    draft.set("review", ["category:weak-copyleft"], "Reported, but does not block: LGPL, MPL, EPL and the like.")
    draft.set("unlisted", "deny", "Every other license, such as GPL and AGPL.")
    draft.set("unknown", "deny", "A license that is missing, custom or cannot be identified.")
    draft.set("dev", "review", "Dev dependencies do not ship, so they are reported and never block.")
    return draft


def _set_outbound(draft: Draft, own_licenses: Sequence[Node | None]) -> None:
    why = "Each dependency that ships must be compatible with"
    stated = {own for own in own_licenses if own is not None}
    if not stated or None in own_licenses:
        cause = "Not every manifest states an exact license" if stated else "No manifest states an exact license"
        advice = f'{cause}, so compatibility is not checked. Name yours here; "proprietary" stands for closed source.'
        draft.suggest("outbound", "proprietary", advice)
    elif len(stated) > 1:
        draft.set("outbound", AUTO, f"{why} the license in its project's manifest.")
    else:
        own = render(stated.pop())
        draft.set("outbound", "proprietary" if own == PROPRIETARY else own, f"{why} the project's own license.")


def name_licenses_in_use(draft: Draft, results: Sequence[PackageResult]) -> None:
    """Puts before the allowed categories those of their licenses that are in use. That changes no verdict."""
    used = Counter(term for result in results if result.options for term in result.options[0].licenses)
    in_use = [term for term, _ in used.most_common() if category(term) in _SAFE and not is_reference(term)]
    why = "The permissive licenses in use, the most common first, then all others." if in_use else "Always fine."
    draft.set("allow", [*in_use, *(f"category:{name}" for name in _SAFE)], why)


def decisions(results: Sequence[PackageResult]) -> list[str]:
    """One line for each license in use that is not plainly permissive, the most pressing first."""
    groups: dict[tuple[str, str], dict[str, None]] = {}
    for result in results:
        if result.options and (result.is_finding or not all(map(_is_safe, result.options[0].licenses))):
            name = messages.name_of(result.package) + (" (dev)" if result.package.scope == "dev" else "")
            groups.setdefault((result.verdict, messages.license_of(result)[:200]), {})[name] = None
    ordered = sorted(groups, key=lambda key: (list(_STATES).index(key[0]), key[1]))
    return [f"{_STATES[verdict]}: {license}: {listing.some(groups[verdict, license])}" for verdict, license in ordered]


def _is_safe(term: str) -> bool:
    license = split_term(term)[0]
    return all(category(each) in _SAFE for each in members(license) or [license])
