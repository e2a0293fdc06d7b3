"""Whole-project combinations: one option for every package. They are counted exactly, and listed lazily."""

from collections.abc import Iterator
from functools import cache
from itertools import islice, product
from typing import NamedTuple

from licet.model.packages import Package
from licet.model.results import Tier
from licet.pipeline import CheckedProject
from licet.policy import Subject
from licet.policy.entries import SEVERITY
from licet.policy.term_rules import OutboundOption


class Combination(NamedTuple):
    verdict: Tier
    choices: tuple[tuple[Package, tuple[str, ...]], ...]  # of the packages that have more than one option


class Combinations(NamedTuple):
    """A count is None if some expression's options cannot be counted."""

    lockfile: str
    total: int | None
    passing: int | None
    allowed: int | None  # of those that pass, how many need no review
    first: tuple[Combination, ...]
    unresolved: int  # packages that are left out for want of a license


def combinations(judged: CheckedProject, limit: int) -> Combinations:
    engine, counts = judged.engine, judged.subject_counts()
    return Combinations(
        judged.lockfile.path,
        engine.count_all(counts),
        engine.count_combinations(counts),
        engine.count_combinations(counts, "allowed"),
        tuple(islice(_each(judged, max(limit, 2)), limit)),
        sum(result.unresolved is not None for result in judged.results),
    )


def _each(judged: CheckedProject, most: int) -> Iterator[Combination]:
    """A best combination comes first."""
    engine = judged.engine
    ranked = {
        subject: engine.ranked(subject, judged.engine_result.chosen[:1], most) for subject in judged.subject_counts()
    }
    pairs = zip(judged.lockfile.packages, judged.subjects, strict=True)
    choosing = [(package, subject) for package, subject in pairs if subject and len(ranked[subject]) > 1]
    fixed = [(subject, masks[0]) for subject, masks in ranked.items() if len(masks) == 1]
    masks_of = cache(engine.masks)

    def tier(picks: set[tuple[Subject, int]], under: OutboundOption | None) -> Tier:
        if all(option & ~masks_of(subject, under).allowed == 0 for subject, option in picks):
            return "allowed"
        return "denied" if any(option & ~masks_of(subject, under).passing for subject, option in picks) else "review"

    for options in product(*(ranked[subject] for _, subject in choosing)):
        picked = list(zip(choosing, options, strict=True))
        picks = {*fixed, *((subject, option) for (_, subject), option in picked)}
        verdict = min((tier(picks, under) for under in engine.outbound or (None,)), key=SEVERITY.__getitem__)
        yield Combination(verdict, tuple((package, engine.licenses(s.tree, option)) for (package, s), option in picked))
