"""Words that offer a choice of licenses without naming them, and how far they reach."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable

from licet.detection.matches import Match
from licet.detection.notice_grants import offers_paid_license

_LONGEST_OFFER = 400  # characters; a longer sentence is a clause of some agreement
# "This license applies, at your option, to the files in lib/"
_FOR_SOME_FILES = re.compile(r"(?i)\b(?:(?:to|for)\s+the|following|these|some)\s+(?:\w+\s+)?files\b|\bportions?\b")


def is_empty_offer(match: Match) -> bool:
    """Returns whether a match has the words of an offer, but offers no choice among the file's licenses."""
    if match.rule != "choice":
        return False
    return len(" ".join(match.text.split())) > _LONGEST_OFFER or offers_paid_license(match.text)


class Offers:
    """Where one file's offers start."""

    def __init__(self, matches: Iterable[Match]) -> None:
        offers = sorted((match for match in matches if match.matcher == "choice"), key=lambda match: match.start)
        self._all = [offer.start for offer in offers]
        self._for_the_whole = [offer.start for offer in offers if not _FOR_SOME_FILES.search(offer.text)]
        self._alternatives = [offer.start for offer in offers if offer.rule == "choice:alternatively"]

    def covers(self, grant_start: int, span: range) -> bool:
        """Returns whether an offer in a span covers a grant. One for some files covers no grant before it."""
        before_the_grant = range(span.start, min(span.stop, grant_start + 1))
        return _is_any_in(self._all, before_the_grant) or _is_any_in(self._for_the_whole, span)

    def has_alternative(self, span: range) -> bool:
        """Returns whether a sentence that starts in a span says "alternatively"."""
        return _is_any_in(self._alternatives, span)


def _is_any_in(positions: list[int], span: range) -> bool:
    return bisect_right(positions, span.stop - 1) > bisect_right(positions, span.start - 1)
