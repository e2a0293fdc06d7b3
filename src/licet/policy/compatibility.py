"""Whether a project under one license (outbound) can include a dependency under another (inbound).

OSADL's matrix answers first. Where that is silent, the license's category does. docs/compatibility.md lists the rules.
"""

from collections.abc import Mapping, Sequence

from licet.expressions import category
from licet.expressions.catalog import is_reference
from licet.expressions.copyleft import LINKING_EXCEPTIONS
from licet.expressions.tree import split_term
from licet.model.results import Tier
from licet.model.tuples import NamedTuple
from licet.policy.entries import SEVERITY
from licet.policy.osadl import in_matrix, matrix_licenses, matrix_tier

__all__ = ["LINKING_EXCEPTIONS", "MATRIX", "Compatibility", "Fit", "matrix_licenses", "worst"]

MATRIX = "the OSADL matrix"
_PERMISSIVE = ("permissive", "public-domain")
_COPYLEFT = ("weak-copyleft", "strong-copyleft")
_GNU_LICENSES = ("GPL-", "LGPL-", "AGPL-")

_CREDIT_CLAUSE = "it requires an acknowledgment, and the GNU licenses allow no such further condition"
_PATENT_CLAUSE = "its patent and indemnity terms fit only version 3 of the GNU licenses"
# What stands in the way where the matrix keeps a permissive license out of a project under a GNU license.
_GNU_OBSTACLES = {
    "Apache-1.0": _CREDIT_CLAUSE,
    "Apache-1.1": _CREDIT_CLAUSE,
    "Apache-2.0": _PATENT_CLAUSE,
    "BSD-4-Clause": _CREDIT_CLAUSE,
    "BSD-4-Clause-UC": _CREDIT_CLAUSE,
    "ECL-2.0": _PATENT_CLAUSE,
    "FTL": _CREDIT_CLAUSE,
    "Minpack": _CREDIT_CLAUSE,
    "OpenSSL": _CREDIT_CLAUSE,
    "PHP-3.01": "it restricts the names of derived products, and the GNU licenses allow no such further condition",
    "Python-2.0": "the license of Python 2.0 has a choice-of-law clause, which Python-2.0.1 and PSF-2.0 do not impose",
    "XFree86-1.1": _CREDIT_CLAUSE,
    "zlib-acknowledgement": _CREDIT_CLAUSE,
}
# Packages give the id Python-2.0 to the license of any Python release, so the id alone is no evidence of a conflict.
_PYTHON_DOUBT = (
    "the id is used both for Python 2.0's license, whose choice-of-law clause conflicts with the GPL, and for that of "
    "later releases, which fits; if the package has the later text, clarify it as Python-2.0.1"
)


class Fit(NamedTuple):
    """Whether one license can include another, and which rule said so."""

    tier: Tier
    basis: str  # the rule in words, for messages
    by_matrix: bool = False  # the matrix's cell for the two licenses decided
    by_linking_exception: bool = False  # it fits only because its exception lets any program link with it
    obstacle: str = ""  # the clause that the matrix's "no" rests on, where that is known


class Compatibility:
    """Tests pairs of licenses under a policy's `linking` and `[can-use]`."""

    def __init__(self, linking: str, can_use: Mapping[str, Sequence[str]]) -> None:
        self._as_library = linking == "library"
        self._can_use = {outbound.lower(): usable for outbound, usable in can_use.items()}

    def fit(self, outbound: str, inbound: str) -> Fit:
        """Returns whether a project under `outbound` can include `inbound`. Neither term may be an or-later one."""
        by_data = self._fit_by_data(outbound, inbound)
        if by_data.tier == "allowed":
            return by_data
        return self._fit_by_can_use(outbound, inbound) or by_data

    def _fit_by_data(self, outbound: str, inbound: str) -> Fit:
        own_license = split_term(outbound).license
        license, exception = split_term(inbound)
        if license.lower() == own_license.lower() and not in_matrix(outbound):
            return Fit("allowed", "its own license")
        if inbound == "Apache-2.0 WITH LLVM-exception" and own_license.startswith(("GPL-2.0", "LGPL-2.")):
            return Fit("allowed", "the LLVM exception")

        # The matrix has few terms with an exception, so each side is also tried without its own.
        tier = (
            matrix_tier(outbound, inbound)
            or matrix_tier(outbound, license)
            or matrix_tier(own_license, inbound)
            or matrix_tier(own_license, license)
        )
        if tier == "allowed":
            return Fit(tier, MATRIX, by_matrix=True)

        # The matrix is about one combined work. A library that stays a separate work may fit where it does not.
        if self._as_library:
            if exception in LINKING_EXCEPTIONS:
                return Fit("allowed", f"{exception}, for a library", by_linking_exception=True)
            if category(license) == "weak-copyleft" and category(own_license) not in _COPYLEFT:
                return Fit("allowed", "weak copyleft, as a library")
            if tier == "review" and category(license) in _PERMISSIVE and category(own_license) not in _COPYLEFT:
                return Fit("allowed", "permissive, as a library")

        if tier == "denied" and own_license.startswith(_GNU_LICENSES):
            if license == "Python-2.0" and self._as_library:
                return Fit("review", _PYTHON_DOUBT)
            return Fit(tier, MATRIX, by_matrix=True, obstacle=_GNU_OBSTACLES.get(license, ""))
        if tier is not None:
            return Fit(tier, MATRIX, by_matrix=True)
        return _fit_by_category(own_license, license)

    def _fit_by_can_use(self, outbound: str, inbound: str) -> Fit | None:
        inbound_names = (inbound.lower(), split_term(inbound).license.lower())
        for usable in self._usable_by(outbound):
            if usable.lower() in inbound_names:
                return Fit("allowed", "[can-use]")
            # What a usable license can include by the matrix comes with it, but not what it may merely link to.
            if matrix_tier(usable, inbound) == "allowed":
                return Fit("allowed", f"[can-use], through {usable}")
        return None

    def _usable_by(self, outbound: str) -> list[str]:
        """The licenses that `[can-use]` leads to from a term, directly or through others, nearest first."""
        own = [outbound, split_term(outbound).license]
        usable: list[str] = []
        waiting = list(own)
        while waiting:
            user = waiting.pop(0)
            for license in self._can_use.get(user.lower(), ()):
                if license not in own and license not in usable:
                    usable.append(license)
                    waiting.append(license)
        return usable


def worst(fits: Sequence[Fit]) -> Fit:
    """Returns the first of the fits that have the most severe tier."""
    return max(fits, key=lambda fit: SEVERITY[fit.tier])


def _fit_by_category(outbound: str, inbound: str) -> Fit:
    """Decides for two licenses, without exceptions, that the matrix has no cell for."""
    inbound_category = category(inbound)
    if inbound_category in _PERMISSIVE:
        return Fit("allowed", f"its category, {inbound_category}")
    if inbound_category in _COPYLEFT and _is_proprietary(outbound) and matrix_tier("MIT", inbound) == "denied":
        return Fit("denied", f"{MATRIX}: not even MIT can include it")
    return Fit("review", f"outside {MATRIX}")


def _is_proprietary(license: str) -> bool:
    """Whether no copyleft code can be passed on under a license. A custom license is taken to be such a one."""
    own_category = category(license)
    if own_category is None:
        return is_reference(license)
    return own_category in ("proprietary", "source-available")
