"""Counts the ways to pick one option for every package of a project, and lists the first few."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice, product

from licet.model.packages import Package
from licet.model.results import Tier
from licet.model.tuples import NamedTuple
from licet.pipeline import CheckedProject
from licet.policy import Subject
from licet.policy.engine import Masks
from licet.policy.entries import SEVERITY


class Combination(NamedTuple):
    """One option for every package, and the verdict on them together."""

    verdict: Tier
    choices: tuple[tuple[Package, tuple[str, ...]], ...]  # each package that has a choice, with its option's terms


class Combinations(NamedTuple):
    """The combinations of one lockfile. A count is None if some expression's options cannot be counted."""

    lockfile: str
    total: int | None
    passing: int | None
    allowed: int | None  # of those that pass, how many need no review
    first: tuple[Combination, ...]
    unresolved: int  # packages that are left out because their license is not known


def combinations(project: CheckedProject, limit: int) -> Combinations:
    """Returns the exact counts of a project's combinations, and the first `limit` of them, a best one first."""
    engine = project.engine
    counts = project.subject_counts()
    return Combinations(
        lockfile=project.lockfile.path,
        total=engine.count_all(counts),
        passing=engine.count_combinations(counts, "passing"),
        allowed=engine.count_combinations(counts, "allowed"),
        first=tuple(islice(_list_combinations(project, limit), limit)),
        unresolved=sum(result.unresolved is not None for result in project.results),
    )


def _list_combinations(project: CheckedProject, limit: int) -> Iterator[Combination]:
    """Yields combinations lazily, varying the last package first. No package needs more than `limit` options."""
    engine = project.engine
    subjects = project.subject_counts()
    best_outbound = project.engine_result.chosen[0]
    wanted = max(limit, 2)  # Two are needed to tell whether a package has a choice.
    options = {subject: engine.ranked(subject, [best_outbound], wanted) for subject in subjects}
    masks_by_outbound = [{subject: engine.masks(subject, under) for subject in subjects} for under in engine.candidates]

    without_choice = {(subject, own[0]) for subject, own in options.items() if len(own) == 1}
    with_choice = []
    for package, subject in zip(project.lockfile.packages, project.subjects, strict=True):
        if subject is not None and len(options[subject]) > 1:
            with_choice.append((package, subject))

    for picked in product(*(options[subject] for _, subject in with_choice)):
        picks = set(without_choice)
        choices = []
        for (package, subject), option in zip(with_choice, picked, strict=True):
            picks.add((subject, option))
            choices.append((package, engine.licenses(subject.tree, option)))
        tiers = [_worst_tier(picks, masks) for masks in masks_by_outbound]
        yield Combination(verdict=min(tiers, key=lambda tier: SEVERITY[tier]), choices=tuple(choices))


def _worst_tier(picks: Iterable[tuple[Subject, int]], masks: Mapping[Subject, Masks]) -> Tier:
    """Returns the worst tier of some options, each given as its subject and its mask."""
    worst: Tier = "allowed"
    for subject, option in picks:
        if option & ~masks[subject].passing:
            return "denied"
        if option & ~masks[subject].allowed:
            worst = "review"
    return worst
