"""Vague names. "BSD" or "GPL" names a family of licenses, and licet never picks a member for it."""

from licet.expressions.later import is_range, published_from, versions_of
from licet.expressions.tree import split_term

# A family stays a valid SPDX term as a LicenseRef.
_PREFIX = "LicenseRef-vague-"
# ScanCode's id for a bare dedication. It has a category, but no text and so no family.
PUBLIC_DOMAIN = "LicenseRef-scancode-public-domain"

_LISTED = {
    "BSD": ("BSD-2-Clause", "BSD-3-Clause"),
    "LGPL-2": ("LGPL-2.0-only", "LGPL-2.1-only"),
    "Python": ("PSF-2.0", "Python-2.0", "Python-2.0.1"),
    "W3C": ("W3C", "W3C-19980720", "W3C-20150513"),
}
_VERSIONED = (
    *("AFL", "AGPL", "Apache", "APSL", "Artistic", "CDDL", "CECILL", "EFL", "EPL", "EUPL", "GFDL", "GPL", "LGPL"),
    *("LPPL", "MPL", "NPL", "OFL", "OSL", "PHP", "RPL", "ZPL"),
    *("CC-BY", "CC-BY-NC", "CC-BY-NC-ND", "CC-BY-NC-SA", "CC-BY-ND", "CC-BY-SA"),
)
FAMILIES = (*_LISTED, *_VERSIONED)


def vague(family: str) -> str:
    return _PREFIX + family


def family_of(license: str) -> str | None:
    """The family that a vague license stands for."""
    family = license.removeprefix(_PREFIX)
    return family if family != license and family in FAMILIES else None


def members(license: str) -> tuple[str, ...]:
    """What a vague license may be. Empty for any other."""
    family = family_of(license)
    return () if family is None else _LISTED.get(family) or versions_of(family)


def is_vague(term: str) -> bool:
    license = split_term(term)[0]
    return license == PUBLIC_DOMAIN or family_of(license) is not None


def narrows(term: str, vague_term: str) -> bool:
    """Whether `term` is a more exact way to say `vague_term`."""
    license, family = split_term(term)[0], split_term(vague_term)[0]
    if family == PUBLIC_DOMAIN:
        return license in ("CC0-1.0", "CC-PDDC", "CC-PDM-1.0", "Unlicense", "blessing")
    # Any license of the name counts here, such as BSD-4-Clause for "BSD": the text outranks the usual meaning.
    first = published_from(license)[0] if is_range(license) else license
    return first in members(family) or (family_of(family) == "BSD" and (first.startswith("BSD-") or first == "0BSD"))
