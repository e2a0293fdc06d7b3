"""Lists the licenses in use that a first policy leaves for people to decide on."""

from collections.abc import Sequence

from licet.expressions import category
from licet.expressions.families import members
from licet.expressions.tree import split_term
from licet.init.fresh import PERMISSIVE_CATEGORIES
from licet.model.results import PackageResult, Verdict
from licet.model.tuples import NamedTuple
from licet.reports import listing, messages
from licet.reports.formatting import verdict_rank

_VERDICT_LABELS = {"denied": "denied", "review": "for review", "allowed": "allowed as imported"}
_MAX_LICENSE_LENGTH = 200


class _UndecidedLicense(NamedTuple):
    verdict: Verdict
    license: str


def undecided_licenses(results: Sequence[PackageResult], *, with_allowed: bool) -> list[str]:
    """Returns a line for each license that is a finding, the worst verdict first.

    `with_allowed` adds those that pass and are not plainly permissive. A line is such as
    `for review: MPL-2.0: zq-pdf 1.0.0, zq-lint 2.0.0 (dev)`.
    """
    names_by_license: dict[_UndecidedLicense, list[str]] = {}
    for result in results:
        if not _is_undecided(result) or not (result.is_finding or with_allowed):
            continue
        name = messages.name_of(result.package)
        if result.package.scope == "dev":
            name += " (dev)"
        key = _UndecidedLicense(result.verdict, messages.license_of(result)[:_MAX_LICENSE_LENGTH])
        names_by_license.setdefault(key, []).append(name)

    lines = []
    for key in sorted(names_by_license, key=lambda key: (verdict_rank(key.verdict), key.license)):
        names = listing.some(dict.fromkeys(names_by_license[key]))
        lines.append(f"{_VERDICT_LABELS[key.verdict]}: {key.license}: {names}")
    return lines


def _is_undecided(result: PackageResult) -> bool:
    if not result.options:  # there is no license to decide on
        return False
    if result.is_finding:
        return True
    return not all(_is_permissive(term) for term in result.options[0].licenses)


def _is_permissive(term: str) -> bool:
    """A vague name, such as BSD, is permissive if all that it may mean is."""
    license, _exception = split_term(term)
    meanings = members(license) or [license]
    return all(category(meaning) in PERMISSIVE_CATEGORIES for meaning in meanings)
