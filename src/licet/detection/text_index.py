"""Tells which reference texts a file may hold, and where, from a sample of each text's n-grams.

Building an `Index` depends on the references alone. Searching it depends on the file.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import chain, compress, count, repeat
from math import sqrt
from operator import itemgetter

from licet.detection.corpus import Reference
from licet.detection.template import fixed_passages
from licet.detection.words import Gram, grams, split_words
from licet.model.tuples import NamedTuple

_GRAM = 4  # words
# What is sampled of a long text, since a first run has to build the index.
_EXCERPTS = 14
_EXCERPT_LENGTH = 80  # characters
_CHARACTERS_PER_WORD = 6
_LEAST_SHARE = 0.3  # of a text's sample, for the text to be a candidate
_MOST_OF_A_SAMPLE = 0.6
# Words of work beyond a multiple of the file's length. A text that is passed over is reported as unexplained.
BUDGET = 500_000
_LEAST_SLACK = 40  # words on either side of a place
_MOST_DRIFT = 600  # words by which a hit may be off, for a row to go on with it
_FEW_COPIES = 8  # of a candidate's sample. A file with more is a long list of licenses, most of them settled
_REMEMBERED = 256  # sets of n-grams whose candidates are kept

# An n-gram's first word in the file, and roughly its position in a reference. A long file has too many for a class.
Hit = tuple[int, int]
# The words of a file at which each n-gram starts, in order. An index knows its n-grams by number, from 1.
Occurrences = dict[int, list[int]]


class Candidate(NamedTuple):
    """A reference of which the file has enough. `sample` has each sampled n-gram's position in the reference."""

    reference: Reference
    sample: dict[int, int]
    share: float  # of the sample, which the file has


class Place(NamedTuple):
    """A window of the file's words in which a reference may be. `share` is how much of its sample is there."""

    share: float
    reference: Reference
    hits: list[int]
    window: range


class Candidates(NamedTuple):
    """The candidates for one file, the likeliest first, and the words at which their n-grams occur."""

    references: Sequence[Candidate]
    occurrences: Occurrences

    def places(self, chosen: Iterable[Candidate], word_count: int, near: Occurrences | None = None) -> list[Place]:
        """Returns where some of the candidates may be, the likeliest places first.

        `near` has the occurrences that are still to be explained. A candidate is not sought far from its own.
        """
        places = []
        budget = BUDGET + word_count
        for candidate in chosen:
            shared = self._shared(candidate)
            length = len(candidate.reference.pattern) // _CHARACTERS_PER_WORD
            if word_count < 1.5 * length:  # room for one copy only
                hits = sorted(chain.from_iterable(map(self.occurrences.__getitem__, shared)))
                places.append(Place(candidate.share, candidate.reference, hits, range(word_count)))
                continue
            hit_count = sum(map(len, map(self.occurrences.__getitem__, shared)))
            stretches = [range(word_count)]
            if near is not None and hit_count > _FEW_COPIES * len(shared):
                wanted = sorted(at for gram in near.keys() & shared for at in near[gram])
                stretches = _stretches_around(wanted, length + _LEAST_SLACK)
            slack = _LEAST_SLACK + length // 8
            for row in _rows(self._hits(candidate, stretches)):
                share = len(row) / len(candidate.sample)
                if share >= _LEAST_SHARE:
                    (first_at, first_position), (last_at, last_position) = row[0], row[-1]
                    start = max(0, first_at - first_position - slack)
                    stop = min(word_count, last_at + length - last_position + slack)
                    starts = [at for at, _ in row]
                    if near is not None and share > _MOST_OF_A_SAMPLE:
                        starts += self._cut_off(shared, range(first_at, last_at + 1), stop)
                    places.append(Place(share, candidate.reference, starts, range(start, stop)))
            budget -= hit_count
            if budget < 0:
                break
        return sorted(places, key=lambda place: -place.share)

    def _cut_off(self, shared: set[int], row: range, stop: int) -> list[int]:
        """Returns where the n-grams that a row lacks follow it.

        A phrase that a reference has twice may end the row early, before the clause that sets X11 apart from MIT.
        """
        starts = []
        for gram in shared:
            hits = self.occurrences[gram]
            first = bisect_left(hits, row.start)
            if first < len(hits) and row.stop <= hits[first] < stop:
                starts.append(hits[first])
        return sorted(starts)

    def _shared(self, candidate: Candidate) -> set[int]:
        return candidate.sample.keys() & self.occurrences.keys()

    def _hits(self, candidate: Candidate, stretches: list[range]) -> list[Hit]:
        hits: list[Hit] = []
        for gram in self._shared(candidate):
            starts = self.occurrences[gram]
            for stretch in stretches:
                within = starts[bisect_left(starts, stretch.start) : bisect_left(starts, stretch.stop)]
                hits += zip(within, repeat(candidate.sample[gram]))
        return sorted(hits, key=itemgetter(0))

    def share_within(self, candidate: Candidate, span: range) -> float:
        """Returns how much of a candidate's sample lies in a span of words, in any order."""
        within = 0
        for gram in self._shared(candidate):
            hits = self.occurrences[gram]
            within += bisect_left(hits, span.start) < bisect_left(hits, span.stop)
        return within / len(candidate.sample)


class Samples(NamedTuple):
    """A sample of the n-grams of each of some references, as JSON holds it. An n-gram's number counts from 1."""

    grams: list[Sequence[str]]  # by number
    owners: list[list[int]]  # by an n-gram's number, the indexes of the references that have it
    numbers: list[list[int]]  # by reference, the numbers of its n-grams
    positions: list[list[int]]  # by reference, roughly where those are in it


def sample_each(references: Iterable[Reference]) -> Samples:
    """Returns what an `Index` of some references is made from."""
    numbers: dict[Gram, int] = defaultdict(count(1).__next__)
    samples = [{numbers[gram]: position for gram, position in _sample(each.pattern).items()} for each in references]
    owners: list[list[int]] = [[] for _ in range(len(numbers) + 1)]
    for owner, sample in enumerate(samples):
        for number in sample:
            owners[number].append(owner)
    return Samples(list(numbers), owners, list(map(list, samples)), [list(sample.values()) for sample in samples])


class Index:
    """Finds the references that a file may hold, by their `samples`."""

    def __init__(self, references: Sequence[Reference], samples: Samples) -> None:
        self._references = references
        self._numbers = dict(zip(map(tuple, samples.grams), count(1)))
        self._samples = [dict(zip(*pair, strict=True)) for pair in zip(samples.numbers, samples.positions, strict=True)]
        self._owners = samples.owners
        # Copies of one license differ in their holders, and have the same n-grams.
        self._recall_candidates = lru_cache(_REMEMBERED)(self._candidates_with)

    def candidates(self, words: Sequence[str]) -> Candidates:
        """Returns the references of which some words hold enough."""
        occurrences: Occurrences = defaultdict(list)
        numbers = list(map(self._numbers.get, grams(words, _GRAM), repeat(0)))
        for at, gram in compress(enumerate(numbers), numbers):
            occurrences[gram].append(at)
        return Candidates(self._recall_candidates(frozenset(occurrences)), occurrences)

    def _candidates_with(self, present: frozenset[int]) -> Sequence[Candidate]:
        counts = Counter(chain.from_iterable(map(self._owners.__getitem__, present)))
        candidates = []
        for owner in sorted(counts):
            sample = self._samples[owner]
            if counts[owner] >= _LEAST_SHARE * len(sample):
                candidates.append(Candidate(self._references[owner], sample, counts[owner] / len(sample)))
        return sorted(candidates, key=lambda candidate: -candidate.share)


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
            if len(passage.strip()) > _GRAM:  # half of them are just a line break
                excerpts[offset] = split_words(passage)
            offset += len(passage)

    sample: dict[Gram, int] = {}
    for offset, words in excerpts.items():
        for skip in range(0, len(words) - _GRAM + 1, _GRAM):
            sample.setdefault(tuple(words[skip : skip + _GRAM]), offset // _CHARACTERS_PER_WORD + skip)
    return sample


def _stretches_around(words: list[int], reach: int) -> list[range]:
    """Returns the stretches within reach of some words, in order and without overlap."""
    stretches: list[range] = []
    for at in words:
        start = at - reach
        if stretches and start <= stretches[-1].stop:
            start = stretches.pop().start
        stretches.append(range(start, at + reach))
    return stretches


def _rows(hits: list[Hit]) -> list[list[Hit]]:
    """Sorts hits into rows that advance in both texts: one row for each copy of the reference."""
    rows: list[list[Hit]] = []
    open_rows: list[list[Hit]] = []
    for hit in hits:
        at, position = hit
        closest = None
        least_drift = float(_MOST_DRIFT)
        for row in open_rows:
            last_at, last_position = row[-1]
            if position > last_position:
                in_file = at - last_at
                in_reference = position - last_position
                drift = abs(in_file - in_reference) / sqrt(len(row))  # a long row is the likelier owner
                if drift < least_drift and in_file < _MOST_DRIFT + 2 * in_reference:
                    closest, least_drift = row, drift
        if closest is None:
            closest = []
            rows.append(closest)
            open_rows = [*_still_open(open_rows, at), closest]
        closest.append(hit)
    return rows


def _still_open(rows: list[list[Hit]], at: int) -> list[list[Hit]]:
    """To keep the work linear, only the two latest rows stay open, and the longest of the others."""
    live = [row for row in rows if at - row[-1][0] < 2 * _MOST_DRIFT]
    live.sort(key=itemgetter(-1))
    return [*sorted(live[:-2], key=len)[-1:], *live[-2:]]
