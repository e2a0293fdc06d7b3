"""Formats verdict counts, shortened lists of names and very large numbers."""

from collections import Counter
from collections.abc import Collection, Iterable
from itertools import islice

from licet.model.diagnostics import Diagnostic
from licet.model.results import Verdict

WORST_FIRST: tuple[Verdict, ...] = ("denied", "unresolved", "review", "allowed", "skipped")
STATUS_BY_EXIT_CODE = {0: "passed", 1: "failed", 2: "could not check"}

_MAX_BITS_FOR_STR = 10_000  # about 3,000 digits; Python's `str` refuses an integer of more than 4,300


def verdict_rank(verdict: Verdict) -> int:
    """Returns a sort key that puts the worst verdict first."""
    return WORST_FIRST.index(verdict)


def verdict_counts(counts: Counter[Verdict]) -> str:
    """Formats counts by verdict, the worst first: `1 denied, 2 for review`, or `none`."""
    parts = []
    for verdict in WORST_FIRST:
        if not counts[verdict]:
            continue
        if verdict == "review":
            parts.append(f"{counts[verdict]:,} for review")
        else:
            parts.append(f"{counts[verdict]:,} {verdict}")
    return ", ".join(parts) or "none"


def count_errors(diagnostics: Iterable[Diagnostic]) -> int:
    """Returns how many of the diagnostics are errors."""
    return sum(diagnostic.level == "error" for diagnostic in diagnostics)


def short_list(names: Collection[str], limit: int = 5) -> str:
    """Joins the first `limit` names and counts the others: `a, b and 3 more`."""
    text = ", ".join(islice(names, limit))
    if len(names) > limit:
        text += f" and {len(names) - limit:,} more"
    return text


def decimal(number: int) -> str:
    """Returns the digits of an integer of any size."""
    if number.bit_length() < _MAX_BITS_FOR_STR:
        return str(number)
    from decimal import Decimal  # imported on use, to spare a plain check's start-up

    return format(Decimal(number), "f")
