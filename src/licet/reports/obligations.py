"""What a license asks of those who ship it, in a few words. This goes by its category, and is no legal advice."""

from licet.expressions import category
from licet.expressions.copyleft import is_linkable_gpl, strictness
from licet.expressions.tree import split_term
from licet.model.results import PackageResult

_BY_CATEGORY = {
    "public-domain": "nothing",
    "permissive": "attribution",
    "weak-copyleft": "attribution, and publishing changes to it",
    "strong-copyleft": "attribution, and publishing the source of the work that includes it",
    "source-available": "keeping to its limits on use",
    "proprietary": "keeping to its owner's terms",
}
_NO_ATTRIBUTION = ("0BSD", "MIT-0", "WTFPL")
# The starts of the ids of licenses for which use over a network counts as distribution. These are model-labelled.
_NETWORK = ("AGPL-", "SSPL-", "OSL-", "NPOSL-", "EUPL-", "CPAL-", "RPL-", "RPSL-", "APSL-", "CAL-", "Watcom-")


def asks_for(term: str) -> str | None:
    """Returns what a license asks for, such as `attribution`. None for one without a category."""
    license = split_term(term).license
    if license in _NO_ATTRIBUTION:
        return "nothing"
    kind = category(license)
    if is_linkable_gpl(term):
        kind = "weak-copyleft"
    if license.startswith(_NETWORK):
        return "attribution, and publishing source, also to those who use it over a network"
    return _BY_CATEGORY.get(kind or "")


def strictest(result: PackageResult) -> str | None:
    """Returns the license of a package's best option that asks the most. None if any of them has no category."""
    if not result.options or not all(map(asks_for, result.options[0].licenses)):
        return None
    return max(result.options[0].licenses, key=lambda term: (strictness(term), term.startswith(_NETWORK)))
