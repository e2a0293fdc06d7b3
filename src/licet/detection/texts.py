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

WEAKEST = 0.6  # the score below which a resemblance is not even a clue

_GRAM = 4
_EXCERPTS, _EXCERPT_LENGTH = 14, 80  # what is indexed of a long text; the index is built in every run
_CHARACTERS_PER_WORD = 6
_LEAST_SHARE = 0.25  # of a text's indexed n-grams
_COST_OF_A_MATCH = 8  # so that one license beats two that split its text between them
# Tried first, since an exact match spares trying their many near relatives; and preferred in a tie.
_COMMON = (
    *("MIT", "Apache-2.0", "BSD-3-Clause", "BSD-2-Clause", "ISC", "GPL-2.0-only", "GPL-3.0-only"),
    *("LGPL-2.1-only", "MPL-2.0"),
)


class TextFound(NamedTuple):
    reference: Reference
    alignment: Alignment


class _Place(NamedTuple):
    """Where n-grams say that a reference may be."""

    share: float
    number: int  # of the reference
    hits: list[int]
    window: range


class Index:
    """A sample of each reference's n-grams."""

    def __init__(self, references: Iterable[Reference]) -> None:
        self.references = sorted(references, key=lambda reference: reference.term not in _COMMON)
        self._sizes: list[int] = []
        self._owners: dict[Gram, list[tuple[int, int]]] = defaultdict(list)
        for number, reference in enumerate(self.references):
            sample = _sample(reference.pattern)
            self._sizes.append(len(sample))
            for gram, position in sample.items():
                self._owners[gram].append((number, position))

    def search(self, words: Sequence[str]) -> list[TextFound]:
        """Every alignment worth weighing. Many overlap; `best_of` picks among them."""
        found = []
        settled = bytearray(len(words))
        # Bounds the work by the document's length. A text passed over is left unexplained, and reported as such.
        budget = 150_000 + 3 * len(words)
        for place in sorted(self._places(words), key=self._promise):
            open_hits = [at for at in place.hits if not settled[at]]
            if len(open_hits) < min(2, len(place.hits) // 8 + 1) or budget < 0:
                continue
            budget -= len(place.window)
            reference = self.references[place.number]
            for alignment in align(words, place.window, compiled(reference.pattern)):
                if alignment.score >= WEAKEST:
                    found.append(TextFound(reference, alignment))
                    if alignment.exact:
                        settled[alignment.span.start : alignment.span.stop] = b"\1" * len(alignment.span)
        return found

    def _promise(self, place: _Place) -> tuple[bool, float]:
        is_likely = self.references[place.number].term in _COMMON and place.share > 0.7
        return not is_likely, -place.share

    def _places(self, words: Sequence[str]) -> Iterator[_Place]:
        occurrences: dict[Gram, list[int]] = {gram: [] for gram in self._owners.keys() & grams(words, _GRAM)}
        if not occurrences:
            return
        for at, gram in enumerate(grams(words, _GRAM)):
            if gram in occurrences:
                occurrences[gram].append(at)
        shared: dict[int, list[tuple[Gram, int]]] = defaultdict(list)
        for gram in occurrences:
            for number, position in self._owners[gram]:
                shared[number].append((gram, position))
        budget = 500_000 + len(words)
        for number in sorted(shared, key=lambda number: (-len(shared[number]) / self._sizes[number], number)):
            is_common = self.references[number].term in _COMMON
            if len(shared[number]) >= _LEAST_SHARE * self._sizes[number] and (budget > 0 or is_common):
                hits = sorted((at, position) for gram, position in shared[number] for at in occurrences[gram])
                budget -= len(hits)
                yield from self._places_of(number, hits, len(words))

    def _places_of(self, number: int, hits: list[tuple[int, int]], end: int) -> Iterator[_Place]:
        length = len(self.references[number].pattern) // _CHARACTERS_PER_WORD
        slack = 40 + length // 8
        # A document that has room for one copy only needs no sorting out.
        for row in (
            [sorted({position: (at, position) for at, position in hits}.values())]
            if end < 1.5 * length
            else _rows(hits)
        ):
            share = len(row) / self._sizes[number]
            if share >= _LEAST_SHARE:
                start, stop = row[0][0] - row[0][1] - slack, row[-1][0] + length - row[-1][1] + slack
                window = range(end) if end < 1.5 * length else range(max(0, start), min(end, stop))
                yield _Place(share, number, [at for at, _ in row], window)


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
        # Neighbors may both claim a word or two, such as a title's.
        links.append(bisect_right(stops, found.alignment.core.start + 2, hi=index))
        bonus = (found.reference.term in _COMMON) + 3 * (found.reference.term in _COMMON or found.alignment.exact)
        value = max(found.alignment.value + bonus - _COST_OF_A_MATCH, found.alignment.score / 10)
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


@cache
def further_index() -> Index:
    return Index(corpus.further_texts())
