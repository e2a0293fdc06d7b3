"""Vague names. "BSD" or "GPL" names a family of licenses, and licet never picks a member for it."""

from licet.expressions.later import first_version, versions_of
from licet.expressions.tree import split_term

# A family stays a valid SPDX term as a LicenseRef.
_PREFIX = "LicenseRef-vague-"
# ScanCode's id for a bare dedication. It has a category, but no text and so no family.
PUBLIC_DOMAIN = "LicenseRef-scancode-public-domain"
_PUBLIC_DOMAIN_DEDICATIONS = ("CC0-1.0", "CC-PDDC", "CC-PDM-1.0", "Unlicense", "blessing")

_LISTED_FAMILIES = {
    "BSD": ("BSD-2-Clause", "BSD-3-Clause"),
    "LGPL-2": ("LGPL-2.0-only", "LGPL-2.1-only"),
    "Python": ("PSF-2.0", "Python-2.0", "Python-2.0.1"),
    "W3C": ("W3C", "W3C-19980720", "W3C-20150513"),
}
# The members of these are the versions on the SPDX list.
_VERSIONED_FAMILIES = (
    "AFL", "AGPL", "Apache", "APSL", "Artistic", "CDDL", "CECILL", "EFL", "EPL", "EUPL", "GFDL", "GPL", "LGPL",
    "LPPL", "MPL", "NPL", "OFL", "OSL", "PHP", "RPL", "ZPL",
    "CC-BY", "CC-BY-NC", "CC-BY-NC-ND", "CC-BY-NC-SA", "CC-BY-ND", "CC-BY-SA",
)  # fmt: skip
FAMILIES = (*_LISTED_FAMILIES, *_VERSIONED_FAMILIES)


def vague(family: str) -> str:
    """Returns the license that stands for a whole family: `BSD` gives `LicenseRef-vague-BSD`."""
    return _PREFIX + family


def family_of(license: str) -> str | None:
    """Returns the family that a vague license stands for, and None for any other license."""
    family = license.removeprefix(_PREFIX)
    if license.startswith(_PREFIX) and family in FAMILIES:
        return family
    return None


def members(license: str) -> tuple[str, ...]:
    """Returns the licenses that a vague license may be, and none for any other license."""
    family = family_of(license)
    if family is None:
        return ()
    return _LISTED_FAMILIES.get(family) or versions_of(family)


def is_vague(term: str) -> bool:
    """Whether a term names a family, or the public domain, and not one license."""
    license = split_term(term).license
    return license == PUBLIC_DOMAIN or family_of(license) is not None


def narrows(term: str, vague_term: str) -> bool:
    """Whether `term` is a more exact way to say `vague_term`, as `GPL-2.0-or-later` is for "GPL"."""
    license = split_term(term).license
    vague_license = split_term(vague_term).license
    if vague_license == PUBLIC_DOMAIN:
        return license in _PUBLIC_DOMAIN_DEDICATIONS
    if family_of(vague_license) == "BSD":
        # Any license of the name counts, such as BSD-4-Clause: a package's text outranks the usual meaning.
        return license.startswith("BSD-") or license == "0BSD"
    return first_version(license) in members(vague_license)
