"""Counts the ways to pick one option for every package of a project, without listing them."""

from collections import Counter
from collections.abc import Iterable, Sequence

from licet.expressions import Options

# Each option of the project's own license can double the number of intersections that are added or taken out.
_INTERSECTION_LIMIT = 1024


def count_within_any(groups: Sequence[tuple[Options, int]], alternatives: Iterable[tuple[int, ...]]) -> int | None:
    """Returns how many combinations keep to at least one of the alternatives, or None if they cannot be counted.

    A group is the options of an expression, and the number of packages that have it. An alternative has one mask of
    usable terms for each group. A combination that keeps to several alternatives counts once, by inclusion and
    exclusion: |A or B| = |A| + |B| - |A and B|.
    """
    # How many times the combinations within each intersection of alternatives are added. Negative takes them out.
    coefficients: Counter[tuple[int, ...]] = Counter()
    for masks in alternatives:
        for earlier_masks, coefficient in list(coefficients.items()):
            intersection = tuple(mask & earlier for mask, earlier in zip(masks, earlier_masks, strict=True))
            coefficients[intersection] -= coefficient
        coefficients[masks] += 1
        if len(coefficients) > _INTERSECTION_LIMIT:
            return None

    total = 0
    for masks, coefficient in coefficients.items():
        if coefficient == 0:
            continue
        count = _count_within(groups, masks)
        if count is None:
            return None
        total += coefficient * count
    return total


def _count_within(groups: Sequence[tuple[Options, int]], masks: Sequence[int]) -> int | None:
    """Returns how many combinations keep to one mask for each group. Packages choose independently: it is a product."""
    packages_by_option_count: Counter[int | None] = Counter()
    for (options, packages), mask in zip(groups, masks, strict=True):
        packages_by_option_count[options.count(mask)] += packages
    if None in packages_by_option_count and 0 in packages_by_option_count:
        return 0  # whatever the number that is not known

    product = 1
    for option_count, packages in packages_by_option_count.items():
        if option_count is None:
            return None
        product *= option_count**packages
    return product
