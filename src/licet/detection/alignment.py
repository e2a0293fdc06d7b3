"""Lines a stretch of a file up with a template, word by word, and scores how alike the two are.

Throughout, `at` is the index of a word in the file, and `position` that of a word in the template.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from difflib import Match, SequenceMatcher
from functools import lru_cache
from itertools import pairwise, repeat
from math import sqrt

from licet.detection.template import ANCHOR, Template
from licet.model.tuples import NamedTuple

_LONGEST_INSERTION = 600  # words; past it, what follows is another text
_LOOK_BACK = 40  # runs
_RIVALS = 3  # runs kept of those that start at one word
_LOOK_AHEAD = 12  # positions that are searched for the file's next word
_LARGEST_DIFF = 40_000  # words of the file times words of the template
_LONGEST_NAME = 15  # words
_PARAGRAPH = 25  # words
_SENTENCE = 6  # an insertion this long is reported by itself, and so is left out of the score
_TIE_BREAKER = 1e-6
_REMEMBERED = 512  # results of each kind
_LONGEST_REMEMBERED = 8000  # words

# An alignment's value, in words explained. What a template spells out counts for more than what it merely allows.
_BONUS_PER_WORD = 0.15
_VALUE_OF_A_FREE_WORD = 0.7
_COST_OF_A_MISSING_WORD = 1.5
_COST_OF_A_CHANGED_WORD = 0.3
_COST_OF_AN_INSERTED_WORD = 0.4
_MOST_INSERTED_WORDS_CHARGED = 30


class Run(NamedTuple):
    """Words that are the same in the file, from `at`, and in the template, from `position`."""

    at: int
    position: int
    size: int


class Gap(NamedTuple):
    """A place inside an alignment where the file and the template differ."""

    added: range  # of the file's words
    dropped: list[int]  # positions in the template
    after: int  # the template's last position before the gap
    before: int  # and its first one after it
    free: int  # how many words of any kind the template allows here


class Alignment(NamedTuple):
    """A stretch of a file that follows a template."""

    span: range  # of the file's words
    core: range  # the span, less optional parts at its ends that stand far off
    gaps: list[Gap]
    score: float  # the cosine of the two texts as vectors of aligned words
    value: float  # how much of the file it explains, less what it gets wrong
    exact: bool
    coverage: float  # the share of the template's words that the file has, of those on the closest route


def align(words: Sequence[str], window: range, template: Template) -> Iterator[Alignment]:
    """Yields each stretch of the window that follows the template for a while, the best first.

    A word is only ever compared with the template's, so all other words are alike here. Copies of a license that differ
    in such words, as in the holder's name, are aligned once. The gaps still point at each copy's own words.
    """
    if len(window) > _LONGEST_REMEMBERED:
        yield from align_afresh(words, window, template)
        return
    outline = tuple(map(template.vocabulary.get, words[window.start : window.stop], repeat("")))
    for alignment in _alignments_of(outline, template):
        yield _moved(alignment, window.start)


def align_afresh(words: Sequence[str], window: range, template: Template) -> Iterator[Alignment]:
    """Yields what `align` does, without recalling an earlier result."""
    for chain in _chains(_shared_runs(words, window, template), template):
        yield _measure(_completed(chain, words, window, template), template)


@lru_cache(maxsize=_REMEMBERED)
def _alignments_of(outline: tuple[str, ...], template: Template) -> list[Alignment]:
    """In a list of licenses, each copy has other words around it, and is still measured once."""
    words, window = list(outline), range(len(outline))
    alignments = []
    for chain in _chains(_shared_runs(words, window, template), template):
        runs = _completed(chain, words, window, template)
        start = runs[0].at
        from_start = tuple([(at - start, position, size) for at, position, size in runs])
        alignments.append(_moved(_measure_once(from_start, template), start))
    return alignments


@lru_cache(maxsize=_REMEMBERED)
def _measure_once(runs: tuple[tuple[int, int, int], ...], template: Template) -> Alignment:
    return _measure([Run(*run) for run in runs], template)


def _moved(alignment: Alignment, by: int) -> Alignment:
    if not by:
        return alignment

    def moved(words: range) -> range:
        return range(words.start + by, words.stop + by)

    gaps = [Gap(moved(gap.added), gap.dropped, gap.after, gap.before, gap.free) for gap in alignment.gaps]
    return alignment._replace(span=moved(alignment.span), core=moved(alignment.core), gaps=gaps)


def _shared_runs(words: Sequence[str], window: range, template: Template) -> list[Run]:
    runs: list[Run] = []
    anchors, template_words = template.anchors, template.words
    at = window.start
    expected = 0  # the position after the last run
    while at <= window.stop - ANCHOR:
        positions = anchors.get((words[at], words[at + 1], words[at + 2]))
        if not positions:
            at += 1
            continue
        rivals = []
        for position in positions:
            size = ANCHOR
            limit = min(window.stop - at, len(template_words) - position)
            while size < limit and words[at + size] == template_words[position + size]:
                size += 1
            rivals.append(Run(at, position, size))
        if len(rivals) > 1:
            _sort_rivals(rivals, expected)
        # A phrase that the template repeats must not crowd the other runs out of the look back.
        runs += rivals[:_RIVALS]
        at += rivals[0].size
        expected = rivals[0].position + rivals[0].size
    return runs


def _sort_rivals(rivals: list[Run], expected: int) -> None:
    """The longest first, then the nearest to where the template was left off."""
    rivals.sort(key=lambda run: (-run.size, abs(run.position - expected)))


def _chains(runs: list[Run], template: Template) -> Iterator[list[Run]]:
    """Rows of runs that advance together in both texts, best first. No two share a run."""
    totals, previous = _best_predecessors(runs, template.needed_before)
    shortest = max(template.needed_before[-1] // 4, 2 * ANCHOR)
    used: set[int] = set()
    for last in sorted(range(len(runs)), key=totals.__getitem__, reverse=True):
        if last in used:
            continue
        chain = []
        index = last
        while index >= 0 and index not in used:
            used.add(index)
            chain.append(runs[index])
            index = previous[index]
        if sum(run.size for run in chain) >= shortest:
            chain.reverse()
            yield [chain[0], *(_without_overlap(left, right) for left, right in pairwise(chain))]


def _best_predecessors(runs: list[Run], needed_before: list[int]) -> tuple[list[float], list[int]]:
    """For each run, the worth of the best chain that ends in it, and the run before it in that chain or -1."""
    totals: list[float] = []
    previous: list[int] = []
    highest: list[float] = []  # of the totals up to each run
    for index, (next_at, next_position, next_size) in enumerate(runs):
        best_total, best_index = 0.0, -1
        for other in reversed(range(max(0, index - _LOOK_BACK), index)):
            if highest[other] <= best_total:
                break
            if totals[other] <= best_total:
                continue
            at, position, size = runs[other]
            added = next_at - at - size
            if not 0 <= added <= _LONGEST_INSERTION:
                continue
            # Where the file repeats a word, both runs may claim the template's one.
            overlap = position + size - next_position
            if overlap <= 0:
                overlap = 0
            elif overlap >= _SENTENCE or overlap >= next_size or overlap >= size:
                continue
            skipped = needed_before[next_position + overlap] - needed_before[position + size]
            # The roots make one long gap cheaper than several short ones.
            cost = 2 * overlap + 0.8 * sqrt(added) + 0.4 * sqrt(skipped) + 0.02 * (added + skipped)
            if totals[other] - cost > best_total:
                best_total, best_index = totals[other] - cost, other
        # Of branches that start alike, the first is the usual wording.
        totals.append(best_total + next_size - next_position * _TIE_BREAKER)
        previous.append(best_index)
        highest.append(max(highest[-1:] + totals[-1:]))
    return totals, previous


def _without_overlap(left: Run, right: Run) -> Run:
    overlap = left.position + left.size - right.position
    if overlap <= 0:
        return right
    return Run(right.at + overlap, right.position + overlap, right.size - overlap)


def _completed(chain: list[Run], words: Sequence[str], window: range, template: Template) -> list[Run]:
    """The chain with the shared words that were too few in a row to be anchors."""
    first, last = chain[0], chain[-1]
    head = _follow(words, range(window.start, first.at)[::-1], range(first.position)[::-1], template)
    runs = [*reversed(head), first]
    for left, right in pairwise(chain):
        in_file = range(left.at + left.size, right.at)
        in_template = range(left.position + left.size, right.position)
        if in_file and in_template:
            runs += _runs_in_gap(words, in_file, in_template, template)
        runs.append(right)
    in_file = range(last.at + last.size, window.stop)
    in_template = range(last.position + last.size, len(template.words))
    return runs + _follow(words, in_file, in_template, template)


def _follow(words: Sequence[str], in_file: range, in_template: range, template: Template) -> list[Run]:
    """Follows the file word by word, in either direction, for as long as the template can keep up."""
    runs = []
    needed_before = template.needed_before
    for at in in_file:
        for step, position in enumerate(in_template[:_LOOK_AHEAD]):
            if template.words[position] == words[at]:
                runs.append(Run(at, position, 1))
                in_template = in_template[step + 1 :]
                break
            is_needed = needed_before[position + 1] > needed_before[position]
            if is_needed and step >= ANCHOR:
                return runs
        else:
            break
    return runs


def _runs_in_gap(words: Sequence[str], in_file: range, in_template: range, template: Template) -> list[Run]:
    if len(in_file) * len(in_template) > _LARGEST_DIFF:
        return []
    if _is_insertion(in_file, in_template, template):
        # Words in its middle that the template also has are chance, so only its two ends are followed.
        head = _follow(words, in_file, in_template, template)
        if head:
            in_template = range(head[-1].position + 1, in_template.stop)
        tail = _follow(words, in_file[len(head) :][::-1], in_template[::-1], template)
        return head + tail[::-1]
    written = tuple(words[in_file.start : in_file.stop])
    expected = tuple(template.words[in_template.start : in_template.stop])
    blocks = _shared_blocks(written, expected)
    return [Run(in_file.start + block.a, in_template.start + block.b, block.size) for block in blocks]


@lru_cache(maxsize=_REMEMBERED)
def _shared_blocks(written: tuple[str, ...], expected: tuple[str, ...]) -> list[Match]:
    blocks = SequenceMatcher(None, written, expected, autojunk=False).get_matching_blocks()
    return [block for block in blocks if block.size]


def _is_insertion(in_file: range, in_template: range, template: Template) -> bool:
    needed = template.needed_before[in_template.stop] - template.needed_before[in_template.start]
    if needed > ANCHOR or len(in_file) - len(in_template) <= ANCHOR:
        return False
    return len(in_file) > _SENTENCE + needed + template.free_words(in_template.start, in_template.stop)


def _measure(runs: list[Run], template: Template) -> Alignment:
    found = bytearray(len(template.words))
    for run in runs:
        found[run.position : run.position + run.size] = b"\1" * run.size
    route = template.closest_route(found)
    runs = _without_strays(runs, route.taken)
    gaps = list(_gaps(runs, route.missing, template))

    # These count words by their weights.
    weights = template.weights
    shared = sum(sum(weights[run.position : run.position + run.size]) for run in runs)
    missing = sum(weights[position] for position in route.missing)
    changed = inserted = free = 0.0
    for gap in gaps:
        free += min(len(gap.added), gap.free, _LONGEST_NAME) * weights[gap.after]
        extra = max(0, len(gap.added) - gap.free)
        inserted += extra * weights[gap.after]
        if extra < _SENTENCE + len(gap.dropped):
            changed += extra * weights[gap.after]

    gain = shared + _BONUS_PER_WORD * sum(run.size for run in runs) + _VALUE_OF_A_FREE_WORD * free
    loss = _COST_OF_A_MISSING_WORD * missing + _COST_OF_A_CHANGED_WORD * changed
    loss += _COST_OF_AN_INSERTED_WORD * min(inserted, _MOST_INSERTED_WORDS_CHARGED)
    loss += len(template.words) * 10 * _TIE_BREAKER  # a tie goes to the shorter template
    span = range(runs[0].at, runs[-1].at + runs[-1].size)
    return Alignment(
        span,
        _core(span, gaps, template),
        gaps,
        score=shared / sqrt((shared + missing) * (shared + changed)),
        value=gain - loss,
        exact=not route.missing and not inserted,
        coverage=route.present / max(1, route.present + len(route.missing)),
    )


def _without_strays(runs: list[Run], taken: list[range]) -> list[Run]:
    """Drops the runs at either end that are in no branch that the text follows, and may be the next license's."""

    def is_taken(run: Run) -> bool:
        return any(part.start < run.position + run.size and run.position < part.stop for part in taken)

    first = next((index for index, run in enumerate(runs) if is_taken(run)), 0)
    last = next((index for index in reversed(range(len(runs))) if is_taken(runs[index])), len(runs) - 1)
    return runs[first : last + 1]


def _gaps(runs: list[Run], missing: list[int], template: Template) -> Iterator[Gap]:
    for left, right in pairwise(runs):
        start = left.position + left.size
        added = range(left.at + left.size, right.at)
        dropped = missing[bisect_left(missing, start) : bisect_left(missing, right.position)]
        if added or dropped:
            yield Gap(added, dropped, start - 1, right.position, template.free_words(start, right.position))


def _core(span: range, gaps: list[Gap], template: Template) -> range:
    needed_before = template.needed_before
    start, stop = span.start, span.stop
    for gap in gaps:
        if len(gap.added) <= _PARAGRAPH:
            continue
        if needed_before[gap.after + 1] == 0:  # all before the gap is optional
            start = gap.added.stop
        if needed_before[gap.before] == needed_before[-1]:  # all after it is
            stop = min(stop, gap.added.start)
    return range(start, stop)
