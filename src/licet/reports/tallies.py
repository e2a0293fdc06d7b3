"""Many things in few words."""

from collections import Counter
from collections.abc import Sequence

from licet.model.results import Verdict

GRAVEST_FIRST: tuple[Verdict, ...] = ("denied", "unresolved", "review", "allowed", "skipped")
_MOST_NAMES = 5


def tally(counts: Counter[Verdict]) -> str:
    """Such as "1 denied, 2 for review"."""
    present = filter(counts.__getitem__, GRAVEST_FIRST)
    return ", ".join(f"{counts[each]:,} {'for review' if each == 'review' else each}" for each in present) or "none"


def some(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_NAMES:,} more" if len(names) > _MOST_NAMES else ""
    return ", ".join(names[:_MOST_NAMES]) + more
