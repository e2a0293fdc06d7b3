"""Tells which reference texts a file may hold, and where, from a sample of each text's n-grams.

Building an `Index` depends on the references alone. Searching it depends on the file.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from math import sqrt
from typing import NamedTuple

from licet.detection.corpus import Reference
from licet.detection.template import fixed_passages
from licet.detection.words import Gram, grams, split_words

_GRAM = 4  # words
# What is sampled of a long text, since the index is built in every run.
_EXCERPTS = 14
_EXCERPT_LENGTH = 80  # characters
_CHARACTERS_PER_WORD = 6
_LEAST_SHARE = 0.3  # of a text's sample, for the text to be a candidate
# Words of work beyond a multiple of the file's length. A text that is passed over is reported as unexplained.
BUDGET = 200_000
_LEAST_SLACK = 40  # words on either side of a place
_MOST_DRIFT = 600  # words by which a hit may be off, for a row to go on with it


class Hit(NamedTuple):
    """An n-gram that starts at the word `at` of the file, and roughly at `position` of a reference."""

    at: int
    position: int


class Candidate(NamedTuple):
    """A reference of which the file has enough. `shared` has each such n-gram's position in the reference."""

    reference: Reference
    sample_size: int
    shared: dict[Gram, int]

    @property
    def share(self) -> float:
        return len(self.shared) / self.sample_size


class Place(NamedTuple):
    """A window of the file's words in which a reference may be. `share` is how much of its sample is there."""

    share: float
    reference: Reference
    hits: list[int]
    window: range


class Candidates(NamedTuple):
    """The candidates for one file, the likeliest first, and the words at which their n-grams occur."""

    references: list[Candidate]
    occurrences: dict[Gram, list[int]]

    def places(self, chosen: Iterable[Candidate], word_count: int) -> list[Place]:
        """Returns where some of the candidates may be, the likeliest places first."""
        places = []
        budget = BUDGET + word_count
        for candidate in chosen:
            hits = sorted(
                Hit(at, position) for gram, position in candidate.shared.items() for at in self.occurrences[gram]
            )
            length = len(candidate.reference.pattern) // _CHARACTERS_PER_WORD
            if word_count < 1.5 * length:  # room for one copy only
                places.append(Place(candidate.share, candidate.reference, [hit.at for hit in hits], range(word_count)))
                continue
            slack = _LEAST_SLACK + length // 8
            for row in _rows(hits):
                share = len(row) / candidate.sample_size
                if share >= _LEAST_SHARE:
                    start = max(0, row[0].at - row[0].position - slack)
                    stop = min(word_count, row[-1].at + length - row[-1].position + slack)
                    places.append(Place(share, candidate.reference, [hit.at for hit in row], range(start, stop)))
            budget -= len(hits)
            if budget < 0:
                break
        return sorted(places, key=lambda place: -place.share)

    def share_within(self, candidate: Candidate, span: range) -> float:
        """Returns how much of a candidate's sample lies in a span of words, in any order."""
        within = 0
        for gram in candidate.shared:
            hits = self.occurrences[gram]
            within += bisect_left(hits, span.start) < bisect_left(hits, span.stop)
        return within / candidate.sample_size


class Index:
    """A sample of each reference's n-grams."""

    def __init__(self, references: Iterable[Reference]) -> None:
        self._references = list(references)
        self._sample_sizes: list[int] = []
        # For each n-gram, the number of each reference that has it, and its position there.
        self._owners: dict[Gram, list[tuple[int, int]]] = defaultdict(list)
        for number, reference in enumerate(self._references):
            sample = _sample(reference.pattern)
            self._sample_sizes.append(len(sample))
            for gram, position in sample.items():
                self._owners[gram].append((number, position))

    def candidates(self, words: Sequence[str]) -> Candidates:
        """Returns the references of which some words hold enough."""
        occurrences: dict[Gram, list[int]] = {gram: [] for gram in self._owners.keys() & grams(words, _GRAM)}
        if not occurrences:
            return Candidates([], {})
        for at, gram in enumerate(grams(words, _GRAM)):
            if gram in occurrences:
                occurrences[gram].append(at)

        shared: dict[int, dict[Gram, int]] = defaultdict(dict)
        for gram in occurrences:
            for number, position in self._owners[gram]:
                shared[number][gram] = position
        references = [
            Candidate(self._references[number], self._sample_sizes[number], shared[number])
            for number in sorted(shared)
            if len(shared[number]) >= _LEAST_SHARE * self._sample_sizes[number]
        ]
        return Candidates(sorted(references, key=lambda candidate: -candidate.share), occurrences)


def _sample(pattern: str) -> dict[Gram, int]:
    """N-grams of the pattern's fixed text, each with a rough count of the words before it."""
    excerpts = {}  # by their offset
    step = len(pattern) // _EXCERPTS
    if step > 4 * _EXCERPT_LENGTH:
        # Nearly all of a long text is fixed. The words at an excerpt's ends may be cut.
        for offset in range(step // 2, len(pattern), step):
            excerpts[offset] = split_words(pattern[offset : offset + _EXCERPT_LENGTH])[1:-1]
    else:
        offset = 0
        for passage in fixed_passages(pattern):
            excerpts[offset] = split_words(passage)
            offset += len(passage)

    sample: dict[Gram, int] = {}
    for offset, words in excerpts.items():
        for skip in range(0, len(words) - _GRAM + 1, _GRAM):
            sample.setdefault(tuple(words[skip : skip + _GRAM]), offset // _CHARACTERS_PER_WORD + skip)
    return sample


def _rows(hits: list[Hit]) -> list[list[Hit]]:
    """Sorts hits into rows that advance in both texts: one row for each copy of the reference."""
    rows: list[list[Hit]] = []
    open_rows: list[list[Hit]] = []
    for hit in hits:
        row = _closest_row(open_rows, hit)
        if row is None:
            row = []
            rows.append(row)
            # To keep the work linear, only the two latest rows stay open, and the longest of the others.
            live = [other for other in open_rows if hit.at - other[-1].at < 2 * _MOST_DRIFT]
            live.sort(key=lambda other: other[-1])
            open_rows = [*sorted(live[:-2], key=len)[-1:], *live[-2:], row]
        row.append(hit)
    return rows


def _closest_row(rows: list[list[Hit]], hit: Hit) -> list[Hit] | None:
    closest = None
    least_drift = float(_MOST_DRIFT)
    for row in rows:
        in_file = hit.at - row[-1].at
        in_reference = hit.position - row[-1].position
        drift = abs(in_file - in_reference) / sqrt(len(row))  # a long row is the likelier owner
        if in_reference > 0 and drift < least_drift and in_file < _MOST_DRIFT + 2 * in_reference:
            closest, least_drift = row, drift
    return closest
