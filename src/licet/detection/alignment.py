"""Lining a stretch of a document up with a template, word by word, and scoring how alike the two are."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import pairwise
from math import sqrt
from typing import NamedTuple

from licet.detection.template import ANCHOR, Template

_LONGEST_INSERTION = 600  # words; past it, what follows is another text
_LOOK_BACK = 40  # runs
_RIVALS = 3  # runs kept of those that start at one word
_LARGEST_DIFF = 40_000  # words of the document times words of the template
_LONGEST_NAME = 15
_PARAGRAPH = 25
_SENTENCE = 6  # an insertion this long is reported by itself, and so is left out of the score


class Run(NamedTuple):
    """Words that are the same in the document, from `at`, and in the template, from `position`."""

    at: int
    position: int
    size: int


class Gap(NamedTuple):
    """A place inside an alignment where the document and the template differ."""

    added: range  # of the document's words
    dropped: list[int]  # positions in the template
    after: int  # the template's last position before the gap
    before: int  # and its first one after it
    free: int  # how many words of any kind the template allows here


class Alignment(NamedTuple):
    span: range  # of the document's words
    core: range  # the span, less optional parts at its ends that stand far off
    gaps: list[Gap]
    score: float  # the cosine of the two texts as vectors of aligned words
    value: float  # how much of the document it explains, less what it gets wrong
    exact: bool


def align(words: Sequence[str], window: range, template: Template) -> Iterator[Alignment]:
    """Each stretch of the window that follows the template for a while."""
    for chain in _chains(_shared_runs(words, window, template), template):
        yield _measure(_completed(chain, words, window, template), template)


def _shared_runs(words: Sequence[str], window: range, template: Template) -> list[Run]:
    runs: list[Run] = []
    anchors, theirs = template.anchors, template.words
    at, expected = window.start, 0
    while at <= window.stop - ANCHOR:
        positions = anchors.get((words[at], words[at + 1], words[at + 2]))
        if not positions:
            at += 1
            continue
        here = []
        for position in positions:
            size, limit = ANCHOR, min(window.stop - at, len(theirs) - position)
            while size < limit and words[at + size] == theirs[position + size]:
                size += 1
            here.append((-size, abs(position - expected), Run(at, position, size)))
        # A phrase that the template repeats must not crowd the other runs out of the look back.
        runs += [run for _, _, run in sorted(here)[:_RIVALS]]
        longest = min(here)[2]
        at, expected = at + longest.size, longest.position + longest.size
    return runs


def _chains(runs: list[Run], template: Template) -> Iterator[list[Run]]:
    """Rows of runs that advance together in both texts, best first. No two share a run."""
    needed = template.needed_before
    totals: list[float] = []
    previous: list[int] = []
    for index, run in enumerate(runs):
        best, link = 0.0, -1
        for other in reversed(range(max(0, index - _LOOK_BACK), index)):
            if totals[other] <= best:
                continue
            at, position, size = runs[other]
            added = run.at - at - size
            # Where the document repeats a word, both runs may claim the template's one.
            overlap = max(0, position + size - run.position)
            if 0 <= added <= _LONGEST_INSERTION and overlap < min(run.size, size, _SENTENCE):
                skipped = needed[run.position + overlap] - needed[position + size]
                total = totals[other] - 2 * overlap - 0.8 * sqrt(added) - 0.4 * sqrt(skipped) - 0.02 * (added + skipped)
                if total > best:
                    best, link = total, other
        # Of branches that start alike, the first is the usual wording.
        totals.append(best + run.size - run.position / 1e6)
        previous.append(link)
    used: set[int] = set()
    for last in sorted(range(len(runs)), key=lambda index: -totals[index]):
        chain = []
        while last >= 0 and last not in used:
            used.add(last)
            chain.append(runs[last])
            last = previous[last]
        if sum(run.size for run in chain) >= max(needed[-1] // 4, 2 * ANCHOR):
            yield [chain[-1], *(_after(left, right) for left, right in pairwise(reversed(chain)))]


def _after(left: Run, right: Run) -> Run:
    overlap = max(0, left.position + left.size - right.position)
    return Run(right.at + overlap, right.position + overlap, right.size - overlap)


def _completed(chain: list[Run], words: Sequence[str], window: range, template: Template) -> list[Run]:
    """The chain with the shared words that were too few in a row to be anchors."""
    first, last = chain[0], chain[-1]
    head = _creep(words, range(first.at - 1, window.start - 1, -1), range(first.position - 1, -1, -1), template)
    runs = [*reversed(head), first]
    for left, right in pairwise(chain):
        ours, theirs = range(left.at + left.size, right.at), range(left.position + left.size, right.position)
        if ours and theirs:
            runs += _between(words, ours, theirs, template)
        runs.append(right)
    ours, theirs = range(last.at + last.size, window.stop), range(last.position + last.size, len(template.words))
    return runs + _creep(words, ours, theirs, template)


def _creep(words: Sequence[str], ours: range, theirs: range, template: Template) -> list[Run]:
    """Follows the document word by word, in either direction, for as long as the template can keep up."""
    runs = []
    needed = template.needed_before
    for at in ours:
        for step, position in enumerate(theirs[:12]):
            if template.words[position] == words[at]:
                runs.append(Run(at, position, 1))
                theirs = theirs[step + 1 :]
                break
            if needed[position + 1] > needed[position] and step > 2:
                return runs
        else:
            break
    return runs


def _between(words: Sequence[str], ours: range, theirs: range, template: Template) -> list[Run]:
    if len(ours) * len(theirs) > _LARGEST_DIFF:
        return []
    needed = template.needed_before[theirs.stop] - template.needed_before[theirs.start]
    if len(ours) > _SENTENCE + needed + template.free_words(theirs.start, theirs.stop) and needed <= ANCHOR < len(
        ours
    ) - len(theirs):
        # An insertion: words in its middle that the template also has are chance.
        head = _creep(words, ours, theirs, template)
        rest = range(head[-1].position + 1, theirs.stop) if head else theirs
        return head + _creep(words, ours[len(head) :][::-1], rest[::-1], template)[::-1]
    differ = SequenceMatcher(None, words[ours.start : ours.stop], template.words[theirs.start : theirs.stop], False)
    return [Run(ours.start + a, theirs.start + b, size) for a, b, size in differ.get_matching_blocks() if size]


def _measure(runs: list[Run], template: Template) -> Alignment:
    found = bytearray(len(template.words))
    for run in runs:
        found[run.position : run.position + run.size] = b"\1" * run.size
    _, missing, taken = template.reading(found)
    runs = _without_strays(runs, taken)
    gaps = list(_gaps(runs, missing, template))
    shared = sum(sum(template.weights[run.position : run.position + run.size]) for run in runs)
    lacking = sum(template.weights[position] for position in missing)
    changed = inserted = 0.0
    for gap in gaps:
        extra = max(0, len(gap.added) - gap.free)
        inserted += extra * template.weights[gap.after]
        if extra < _SENTENCE + len(gap.dropped):
            changed += extra * template.weights[gap.after]
    span = range(runs[0].at, runs[-1].at + runs[-1].size)
    filled = sum(min(len(gap.added), gap.free, _LONGEST_NAME) * template.weights[gap.after] for gap in gaps)
    penalty = 1.5 * lacking + 0.3 * changed + 0.4 * min(inserted, 30)
    return Alignment(
        span,
        _core(span, gaps, template),
        gaps,
        score=shared / sqrt((shared + lacking) * (shared + changed)),
        # Words that a template spells out count for more than those it merely allows. A tie goes to the shorter one.
        value=shared + 0.15 * sum(run.size for run in runs) + 0.7 * filled - penalty - len(found) / 1e5,
        exact=not missing and not inserted,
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
    needed = template.needed_before
    wide = [gap for gap in gaps if len(gap.added) > _PARAGRAPH]
    start = max((gap.added.stop for gap in wide if needed[gap.after + 1] == 0), default=span.start)
    stop = min((gap.added.start for gap in wide if needed[gap.before] == needed[-1]), default=span.stop)
    return range(start, stop)
