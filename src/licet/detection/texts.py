"""Finding whole license texts: candidates by n-grams, then the alignments that explain the most."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import accumulate
from typing import NamedTuple

from licet.detection import corpus
from licet.detection.alignment import Alignment, align
from licet.detection.corpus import Reference
from licet.detection.template import compiled, fixed_passages
from licet.detection.words import Gram, grams, split_words

_WEAKEST = 0.6  # the score below which a resemblance is not even a clue
_GRAM = 4
_EXCERPTS, _EXCERPT_LENGTH = 14, 80  # what is indexed of a long text; the index is built in every run
_CHARACTERS_PER_WORD = 6
_LEAST_SHARE = 0.3  # of a text's indexed n-grams
# Words of work beyond a multiple of the document's length. A text passed over is reported as unexplained.
_BUDGET = 200_000
_SETTLED = 101  # percent; more than any place has
_MARGIN = 20  # percent by which a place may trail a close match and still be tried
_LONG = 500  # words. A short pattern may be loose enough to take in a relative that has its own id
# Tried first, since an exact match spares trying their many near relatives; and preferred in a tie.
_COMMON = (
    *("MIT", "Apache-2.0", "BSD-3-Clause", "BSD-2-Clause", "ISC", "GPL-2.0-only", "GPL-3.0-only"),
    *("LGPL-2.1-only", "MPL-2.0"),
)


Occurrences = dict[Gram, list[int]]


class TextFound(NamedTuple):
    reference: Reference
    alignment: Alignment


class _Candidate(NamedTuple):
    reference: Reference
    size: int  # of its sample
    shared: list[tuple[Gram, int]]  # the n-grams of its sample that the document has, with their positions


class _Place(NamedTuple):
    """Where n-grams say that a reference may be."""

    share: float
    reference: Reference
    hits: list[int]
    window: range


class Index:
    """A sample of each reference's n-grams."""

    def __init__(self, references: Iterable[Reference]) -> None:
        self._references = list(references)
        self._sizes: list[int] = []
        self._owners: dict[Gram, list[tuple[int, int]]] = defaultdict(list)
        for number, reference in enumerate(self._references):
            sample = _sample(reference.pattern)
            self._sizes.append(len(sample))
            for gram, position in sample.items():
                self._owners[gram].append((number, position))

    def search(self, words: Sequence[str]) -> list[TextFound]:
        """Every alignment worth weighing. Many overlap; `best_of` picks among them."""
        occurrences: Occurrences = {gram: [] for gram in self._owners.keys() & grams(words, _GRAM)}
        if not occurrences:
            return []
        for at, gram in enumerate(grams(words, _GRAM)):
            if gram in occurrences:
                occurrences[gram].append(at)
        shared: dict[int, list[tuple[Gram, int]]] = defaultdict(list)
        for gram in occurrences:
            for number, position in self._owners[gram]:
                shared[number].append((gram, position))
        candidates = [
            _Candidate(self._references[number], self._sizes[number], shared[number])
            for number in sorted(shared, key=lambda number: (-len(shared[number]) / self._sizes[number], number))
            if len(shared[number]) >= _LEAST_SHARE * self._sizes[number]
        ]
        # For each word, the share in percent that a place needs to be worth trying against what was found there.
        bar = bytearray(len(words))
        common = [candidate for candidate in candidates if _is_common_and_likely(candidate)]
        found = list(_aligned(words, _places(common, occurrences, len(words)), bar, passes=5))
        unsettled = {gram for gram, ats in occurrences.items() if any(bar[at] < _SETTLED for at in ats)}
        rare = [each for each in candidates if each not in common and any(gram in unsettled for gram, _ in each.shared)]
        return found + list(_aligned(words, _places(rare, occurrences, len(words)), bar, passes=1))


def _is_common_and_likely(candidate: _Candidate) -> bool:
    return candidate.reference.term in _COMMON and len(candidate.shared) > 0.6 * candidate.size


def _places(candidates: list[_Candidate], occurrences: Occurrences, end: int) -> list[_Place]:
    """Where each candidate may be, the likeliest places first."""
    places = []
    budget = _BUDGET + end
    for reference, size, shared in candidates:
        hits = sorted((at, position) for gram, position in shared for at in occurrences[gram])
        length = len(reference.pattern) // _CHARACTERS_PER_WORD
        slack = 40 + length // 8
        if end < 1.5 * length:  # room for one copy only
            places.append(_Place(len(shared) / size, reference, [at for at, _ in hits], range(end)))
            continue
        for row in _rows(hits):
            if len(row) >= _LEAST_SHARE * size:
                start, stop = row[0][0] - row[0][1] - slack, row[-1][0] + length - row[-1][1] + slack
                window = range(max(0, start), min(end, stop))
                places.append(_Place(len(row) / size, reference, [at for at, _ in row], window))
        if (budget := budget - len(hits)) < 0:
            break
    return sorted(places, key=lambda place: -place.share)


def _aligned(words: Sequence[str], places: list[_Place], bar: bytearray, passes: int) -> Iterator[TextFound]:
    budget = _BUDGET + passes * len(words)
    for share, reference, hits, window in places:
        if sum(bar[at] <= 100 * share for at in hits) < min(2, len(hits) // 8 + 1):
            continue
        # A settled neighbor is no part of this text, though a rare license may take in a common one.
        if reference.term in _COMMON and _SETTLED not in (bar[hits[0]], bar[hits[-1]]):
            start, stop = bar.rfind(_SETTLED, window.start, hits[0]), bar.find(_SETTLED, hits[-1], window.stop)
            window = range(max(start + 1, window.start), stop if stop >= 0 else window.stop)
        for alignment in align(words, window, compiled(reference.pattern)):
            if alignment.score >= _WEAKEST:
                found = TextFound(reference, alignment)
                _raise_bar(bar, found, share)
                yield found
        if (budget := budget - len(window)) < 0:
            break


def _raise_bar(bar: bytearray, found: TextFound, share: float) -> None:
    alignment = found.alignment
    is_final = alignment.exact and (found.reference.term in _COMMON or len(alignment.span) > _LONG)
    height = _SETTLED if is_final else int(100 * share) - (_MARGIN // 2 if alignment.score > 0.99 else _MARGIN)
    if alignment.score > 0.95 and height > bar[alignment.span.start]:
        # What is inserted may be the clause that makes it another license.
        inserted = (gap.added for gap in alignment.gaps if len(gap.added) > gap.free)
        edges = [alignment.span.start, *(edge for words in inserted for edge in (words.start, words.stop))]
        for start, stop in zip(edges[::2], [*edges[1::2], alignment.span.stop], strict=True):
            bar[start:stop] = bytes([height]) * (stop - start)


def _sample(pattern: str) -> dict[Gram, int]:
    """N-grams of the pattern's fixed text, each with a rough count of the words before it."""
    step = len(pattern) // _EXCERPTS
    if step > 4 * _EXCERPT_LENGTH:
        # Nearly all of a long text is fixed. The words at an excerpt's ends may be cut.
        starts = range(step // 2, len(pattern), step)
        excerpts = [(at, split_words(pattern[at : at + _EXCERPT_LENGTH])[1:-1]) for at in starts]
    else:
        passages = fixed_passages(pattern)
        excerpts = list(zip(accumulate(map(len, passages), initial=0), map(split_words, passages), strict=False))
    sample: dict[Gram, int] = {}
    for at, words in excerpts:
        for skip in range(0, len(words) - _GRAM + 1, _GRAM):
            sample.setdefault(tuple(words[skip : skip + _GRAM]), at // _CHARACTERS_PER_WORD + skip)
    return sample


def _rows(hits: list[tuple[int, int]]) -> list[list[tuple[int, int]]]:
    """Sorts hits into rows that advance in both texts: one row for each copy of the reference."""
    rows: list[list[tuple[int, int]]] = []
    recent: list[list[tuple[int, int]]] = []
    for hit in hits:
        at, position = hit
        best, least = None, 600.0
        for row in recent:
            drift = abs(at - row[-1][0] - position + row[-1][1]) / len(row) ** 0.5
            if position > row[-1][1] and drift < least and at - row[-1][0] < 600 + 2 * (position - row[-1][1]):
                best, least = row, drift
        if best is None:
            best = []
            rows.append(best)
            live = sorted((row for row in recent if at - row[-1][0] < 1200), key=lambda row: row[-1])
            recent = [*sorted(live[:-2], key=len)[-1:], *live[-2:], best]
        best.append(hit)
    return rows


def best_of(candidates: Sequence[TextFound]) -> list[TextFound]:
    """The texts, in order and without overlap, that together explain the document best."""
    ordered = sorted(candidates, key=lambda found: found.alignment.core.stop)
    stops = [found.alignment.core.stop for found in ordered]
    totals, links = [0.0], []
    for index, found in enumerate(ordered):
        # Neighbors may both claim a few words.
        links.append(bisect_right(stops, found.alignment.core.start + 2 + len(found.alignment.core) // 12, hi=index))
        value = max(found.alignment.value - _cost(found), found.alignment.score / 10)
        totals.append(max(totals[-1], totals[links[-1]] + value))
    chosen: list[TextFound] = []
    index = len(ordered)
    while index:
        if totals[index] > totals[index - 1]:
            chosen.append(ordered[index - 1])
            index = links[index - 1]
        else:
            index -= 1
    return _outermost(chosen)


def _cost(found: TextFound) -> int:
    """How many words a match must explain to be worth making. A rare license needs more evidence than a common one.

    Since each match costs something, one license beats two that split its text between them.
    """
    if found.reference.term in _COMMON:
        return 4
    return 5 + 6 * (not found.alignment.exact) + 6 * found.reference.term.startswith("LicenseRef-")


def _outermost(chosen: list[TextFound]) -> list[TextFound]:
    """Drops what a license quotes, as in the notice of its appendix."""
    kept: list[TextFound] = []
    for found in sorted(chosen, key=lambda found: (found.alignment.span.start, -found.alignment.span.stop)):
        outer = kept[-1].alignment if kept else None
        core = found.alignment.core
        if not outer or core.stop > outer.span.stop or any(core[len(core) // 2] in gap.added for gap in outer.gaps):
            kept.append(found)
    return kept


@cache
def main_index() -> Index:
    return Index(corpus.license_patterns())


def search_further(words: Sequence[str], found: Sequence[TextFound]) -> list[TextFound]:
    """What the slower source adds: its other texts, and its own wording of those that were found in another."""
    inexact = dict.fromkeys(text.reference.term for text in found if not text.alignment.exact)
    return _further_index().search(words) + Index(corpus.spdx_texts(inexact)).search(words)


@cache
def _further_index() -> Index:
    return Index(corpus.further_texts())
