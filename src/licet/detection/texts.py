"""Finds whole license texts: aligns the index's candidates with a file, then picks those that explain the most."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cache

from licet.detection import corpus
from licet.detection.alignment import Alignment, align
from licet.detection.corpus import Reference
from licet.detection.prepared import prepared
from licet.detection.template import compiled
from licet.detection.text_index import BUDGET, Candidates, Index, Occurrences, Place, Samples, sample_each
from licet.model.tuples import NamedTuple

_WEAKEST = 0.6  # the score below which a resemblance is not even a clue
_CLOSE = 0.95  # the score from which a match keeps less likely candidates from being tried
_NEARLY_EXACT = 0.99
_LIKELY_SHARE = 0.6
_SETTLED = 101  # percent; more than any place has
_MARGIN = 20  # percent by which a place may trail a close match and still be tried
_LONG = 500  # words. A short pattern may be loose enough to take in a relative that has its own id
_LONG_PATTERN = 4000  # characters
_MOST_RELATIVES = 6  # that are tried in the place of one text
_SLACK = 20  # words on either side of that place
_ALONE = 100  # a text with fewer words around it was tried against every candidate
# Tried first, since an exact match spares trying their many near relatives; and preferred in a tie.
_COMMON = (
    "MIT", "Apache-2.0", "BSD-3-Clause", "BSD-2-Clause", "ISC", "GPL-2.0-only", "GPL-3.0-only", "LGPL-2.1-only",
    "MPL-2.0",
)  # fmt: skip
# A cue near a GNU license's name may be in an exception to it, which is worth loading the slower source for.
_GNU_WORDS = frozenset(("gnu", "gpl", "lgpl", "agpl", "gplv2", "gplv3"))
# The note on Linux's system calls has none of the others, and is signed.
_EXCEPTION_CUES = frozenset(("exception", "exceptions", "unlimited", "additional", "linus"))
_EXCEPTION_REACH = 200  # words
_LEAST_EXCEPTION_SCORE = 0.9  # projects write their own exceptions, much like the listed ones


class TextFound(NamedTuple):
    """A reference, and how a stretch of a file lines up with it."""

    reference: Reference
    alignment: Alignment


class TextFinder:
    """Searches files for a set of references. `samples` are theirs, if those are at hand."""

    def __init__(self, references: Sequence[Reference], samples: Samples | None = None) -> None:
        self._index = Index(references, samples or sample_each(references))

    def search(self, words: Sequence[str]) -> list[TextFound]:
        """Returns every alignment worth weighing. Many overlap; `best_of` picks among them."""
        candidates = self._index.candidates(words)
        if not candidates.references:
            return []
        aligner = _Aligner(words)
        common = {
            candidate.reference.rule: candidate
            for candidate in candidates.references
            if candidate.reference.term in _COMMON and candidate.share > _LIKELY_SHARE
        }
        found = list(aligner.try_places(candidates.places(common.values(), len(words)), passes=5))

        unsettled = aligner.unsettled(candidates.occurrences)
        if unsettled:
            rare = [
                candidate
                for candidate in candidates.references
                if candidate.reference.rule not in common and not candidate.sample.keys().isdisjoint(unsettled.keys())
            ]
            found += aligner.try_places(candidates.places(rare, len(words), near=unsettled), passes=1)
        return found + _relatives(words, found, candidates)


class _MainFinder(TextFinder):
    """The licenses, and the exceptions too in a file that seems to quote one."""

    def search(self, words: Sequence[str]) -> list[TextFound]:
        found = super().search(words)
        if _may_quote_an_exception(words, found):
            exceptions = _exception_finder().search(words)
            found += [text for text in exceptions if text.alignment.score >= _LEAST_EXCEPTION_SCORE]
        return found


def _may_quote_an_exception(words: Sequence[str], found: list[TextFound]) -> bool:
    """The GNU licenses have the cues in their own texts, which do not count."""
    if _GNU_WORDS.isdisjoint(words):
        return False
    outside = list(words)
    for text in found:
        span = text.alignment.span
        if len(span) > _LONG:
            outside[span.start : span.stop] = [""] * len(span)
    for at, word in enumerate(outside):
        if word in _EXCEPTION_CUES:
            around = words[max(0, at - _EXCEPTION_REACH) : at + _EXCEPTION_REACH]
            if not _GNU_WORDS.isdisjoint(around):
                return True
    return False


class _Aligner:
    """Aligns places with one file, and passes over those that cannot beat what was found there."""

    def __init__(self, words: Sequence[str]) -> None:
        self._words = words
        # For each word, the share in percent that a place needs to be worth trying there.
        self._bar = bytearray(len(words))

    def unsettled(self, occurrences: Occurrences) -> Occurrences:
        """Returns the occurrences outside the texts that were found exactly."""
        unsettled: Occurrences = {}
        for gram, hits in occurrences.items():
            for at in hits:
                if self._bar[at] != _SETTLED:
                    unsettled.setdefault(gram, []).append(at)
        return unsettled

    def try_places(self, places: list[Place], passes: int) -> Iterator[TextFound]:
        bar = self._bar
        budget = BUDGET + passes * len(self._words)
        for place in places:
            percent = 100 * place.share
            open_hits = len([at for at in place.hits if bar[at] <= percent])
            if open_hits < min(2, len(place.hits) // 8 + 1):
                continue
            window = self._window_of(place)
            for found in _aligned(self._words, window, place.reference):
                self._raise_bar(found, place.share)
                yield found
            budget -= len(window)
            if budget < 0:
                break

    def _window_of(self, place: Place) -> range:
        """A settled neighbor is no part of a common license, though a rare license may take in a common one."""
        first, last = place.hits[0], place.hits[-1]
        if place.reference.term not in _COMMON or _SETTLED in (self._bar[first], self._bar[last]):
            return place.window
        start = max(self._bar.rfind(_SETTLED, place.window.start, first) + 1, place.window.start)
        stop = self._bar.find(_SETTLED, last, place.window.stop)
        return range(start, stop if stop >= 0 else place.window.stop)

    def _raise_bar(self, found: TextFound, share: float) -> None:
        alignment = found.alignment
        if alignment.exact and (found.reference.term in _COMMON or len(alignment.span) > _LONG):
            height = _SETTLED
        elif alignment.score > _NEARLY_EXACT:
            height = int(100 * share) - _MARGIN // 2
        else:
            height = int(100 * share) - _MARGIN
        if alignment.score <= _CLOSE or height <= self._bar[alignment.span.start]:
            return

        # What is inserted stays open, as it may be the clause that makes this another license.
        start = alignment.span.start
        for gap in alignment.gaps:
            if len(gap.added) > gap.free:
                self._bar[start : gap.added.start] = bytes([height]) * (gap.added.start - start)
                start = gap.added.stop
        self._bar[start : alignment.span.stop] = bytes([height]) * (alignment.span.stop - start)


def _aligned(words: Sequence[str], window: range, reference: Reference) -> Iterator[TextFound]:
    for alignment in align(words, window, compiled(reference.pattern)):
        if alignment.score >= _WEAKEST:
            yield TextFound(reference, alignment)


def _relatives(words: Sequence[str], found: list[TextFound], candidates: Candidates) -> list[TextFound]:
    """Tries the near relatives of each text that was found inexactly, in just its place.

    Where a file holds many texts that are much alike, the index may give the right one no place, or rank it too low.
    CC-BY-4.0 would then pass for CC-BY-NC-4.0 less some words, and BSD-3-Clause for one of its rare variants.
    """
    relatives: list[TextFound] = []
    budget = BUDGET + len(words)
    for text in best_of(found):
        span = text.alignment.span
        is_long = len(span) > _LONG
        if text.alignment.exact or (is_long and text.alignment.score > _NEARLY_EXACT):
            continue
        if len(words) - len(span) < _ALONE:
            continue
        window = range(max(0, span.start - _SLACK), min(len(words), span.stop + _SLACK))
        likely = [
            candidate.reference
            for candidate in candidates.references
            if (is_long or candidate.reference.term in _COMMON)
            and candidate.reference is not text.reference
            and (len(candidate.reference.pattern) > _LONG_PATTERN) == is_long
            and candidates.share_within(candidate, span) > _LIKELY_SHARE
        ]
        for reference in likely[:_MOST_RELATIVES]:
            relatives += _aligned(words, window, reference)
            budget -= len(window)
        if budget < 0:
            break
    return relatives


def best_of(candidates: Sequence[TextFound]) -> list[TextFound]:
    """Returns the texts, in order and without overlap, that together explain a file best."""
    ordered = sorted(candidates, key=lambda found: found.alignment.core.stop)
    stops = [found.alignment.core.stop for found in ordered]
    # Weighted interval scheduling: totals[n] is the most that the first n texts can explain.
    totals = [0.0]
    counts_before = []  # for each text, how many texts end before it starts
    for index, found in enumerate(ordered):
        core = found.alignment.core
        shared_words = 2 + len(core) // 12  # neighbors may both claim a few
        counts_before.append(bisect_right(stops, core.start + shared_words, hi=index))
        value = max(found.alignment.value - _cost(found), found.alignment.score / 10)
        totals.append(max(totals[-1], totals[counts_before[-1]] + value))

    chosen = []
    count = len(ordered)
    while count:
        if totals[count] > totals[count - 1]:
            chosen.append(ordered[count - 1])
            count = counts_before[count - 1]
        else:
            count -= 1
    return _outermost(chosen)


def _cost(found: TextFound) -> int:
    """How many words a match must explain to be worth making. A rare license needs more evidence than a common one.

    Since each match costs something, one license beats two that split its text between them.
    """
    if found.reference.term in _COMMON:
        return 4
    cost = 5
    if not found.alignment.exact:
        cost += 6
    if found.reference.term.startswith("LicenseRef-"):
        cost += 6
    return cost


def _outermost(chosen: list[TextFound]) -> list[TextFound]:
    """Drops what a license quotes, as in the notice of its appendix."""
    kept: list[TextFound] = []
    for found in sorted(chosen, key=lambda found: (found.alignment.span.start, -found.alignment.span.stop)):
        if not kept or not _is_quoted_in(kept[-1].alignment, found.alignment.core):
            kept.append(found)
    return kept


def _is_quoted_in(outer: Alignment, inner: range) -> bool:
    is_inserted = any(inner[len(inner) // 2] in gap.added for gap in outer.gaps)
    return inner.stop <= outer.span.stop and not is_inserted


@cache
def main_index() -> TextFinder:
    """Returns the finder that every file is searched with."""
    references = corpus.license_patterns()
    return _MainFinder(references, Samples(*prepared("index", lambda: sample_each(references))))


def search_further(words: Sequence[str], found: Sequence[TextFound]) -> list[TextFound]:
    """Returns what the slower source adds: its other texts, and its own wording of those that were found inexactly."""
    inexact = dict.fromkeys(text.reference.term for text in found if not text.alignment.exact)
    return _further_finder().search(words) + TextFinder(corpus.spdx_texts(inexact)).search(words)


@cache
def _further_finder() -> TextFinder:
    return TextFinder(corpus.further_texts())


@cache
def _exception_finder() -> TextFinder:
    return TextFinder([reference for reference in corpus.further_texts() if reference.is_exception])
