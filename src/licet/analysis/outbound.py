"""Which licenses a project could ship under, and which packages rule one out."""

from collections.abc import Iterator
from typing import NamedTuple

from licet.expressions import Node, license_id, render
from licet.expressions.later import is_range
from licet.expressions.options import EVERY_TERM
from licet.model.results import PackageResult, Tier
from licet.pipeline import CheckedProject
from licet.policy import Engine, Policy, Subject
from licet.policy.compatibility import matrix_licenses
from licet.policy.engine import Masks
from licet.policy.entries import SEVERITY, ListEntry
from licet.policy.keys import PROPRIETARY


class Obstacle(NamedTuple):
    result: PackageResult
    tier: Tier
    reasons: tuple[str, ...]


class Candidate(NamedTuple):
    """One outbound option, and the packages that speak against it, the gravest first."""

    license: str
    tier: Tier
    obstacles: tuple[Obstacle, ...]


class Prospects(NamedTuple):
    lockfile: str
    outbound: str | None
    candidates: tuple[Candidate, ...]
    unresolved: tuple[PackageResult, ...]  # shipped packages that nothing could be said for
    barred: tuple[PackageResult, ...]  # shipped packages that the policy's lists deny, whatever the project's license


def prospects(judged: CheckedProject, wanted: Node | None = None) -> Prospects:
    """Tests the options of `wanted`, or else every license that there is data for."""
    licenses = _every_license(judged) if wanted is None else [wanted]
    shipped: dict[Subject, list[PackageResult]] = {}
    for subject, result in zip(judged.subjects, judged.results, strict=True):
        if subject and not subject.dev:
            shipped.setdefault(subject, []).append(result)
    by_lists = Engine(_whatever_the_outbound(judged.policy))
    passing = {subject: by_lists.masks(subject, None).passing for subject in shipped}
    barred = [subject for subject in shipped if not by_lists.options(subject.tree).exist(passing[subject])]
    # A package keeps to the options that the lists let pass; one that has none is tested with all of its own.
    usable = passing | dict.fromkeys(barred, EVERY_TERM)
    engines = (Engine(_compatibility_alone(judged.policy), license, by_lists) for license in licenses)
    candidates = {each.license: each for engine in engines for each in _tested(engine, shipped, usable)}
    return Prospects(
        judged.lockfile.path,
        None if judged.outbound is None else render(judged.outbound),
        tuple(candidates.values()),
        tuple(result for result in judged.results if result.unresolved and result.package.scope != "dev"),
        tuple(result for subject in barred for result in shipped[subject]),
    )


def _whatever_the_outbound(policy: Policy) -> Policy:
    """The built-in policy leaves strong copyleft to the project's license, so its lists alone do not deny it."""
    left_open = [ListEntry("category:strong-copyleft", "allowed", depth=len(policy.files) + 1)]
    return policy._replace(entries=(*policy.entries, *left_open)) if policy.copyleft_where_it_fits else policy


def _compatibility_alone(policy: Policy) -> Policy:
    """A custom license is left to `[can-use]` and to its category too. What is not identified is for review."""
    custom = (ListEntry("LicenseRef-*", "allowed"), ListEntry("DocumentRef-*", "allowed"))
    return policy._replace(entries=custom, unlisted="allowed", unknown="review", copyleft_where_it_fits=False)


def _every_license(judged: CheckedProject) -> list[Node]:
    names = {*filter(None, map(license_id, matrix_licenses())), *judged.policy.can_use, PROPRIETARY}
    known = sorted((name for name in names if not is_range(name) and "-scancode-" not in name), key=str.lower)
    return [*known, *([] if judged.outbound is None else [judged.outbound])]


def _tested(
    engine: Engine, shipped: dict[Subject, list[PackageResult]], usable: dict[Subject, int]
) -> Iterator[Candidate]:
    for under in engine.outbound:
        obstacles = []
        for subject, results in shipped.items():
            options = engine.options(subject.tree)
            tier = Masks(*(mask & usable[subject] for mask in engine.masks(subject, under))).tier(options)
            if tier != "allowed":
                each = (engine.option(subject, mask, [under]) for mask in options.first(8, usable[subject]))
                reasons = tuple(dict.fromkeys(v.message for option in each for v in option.violations))
                obstacles += [Obstacle(result, tier, reasons) for result in results]
        obstacles.sort(key=lambda obstacle: -SEVERITY[obstacle.tier])
        yield Candidate(" AND ".join(under), obstacles[0].tier if obstacles else "allowed", tuple(obstacles))
