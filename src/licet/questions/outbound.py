"""Which licenses a project could ship under, and which packages rule one out."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from licet.expressions import Node, license_id, render
from licet.expressions.later import is_range
from licet.expressions.options import EVERY_TERM
from licet.pipeline import Judged
from licet.policy import Engine, Subject
from licet.policy.compatibility import matrix_licenses
from licet.policy.engine import Masks
from licet.policy.entries import SEVERITY
from licet.policy.keys import PROPRIETARY
from licet.results import Outcome, Tier


class Obstacle(NamedTuple):
    outcome: Outcome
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
    unresolved: tuple[Outcome, ...]  # shipped packages that nothing could be said for


def prospects(judged: Judged, wanted: Node | None = None) -> Prospects:
    """Tests the options of `wanted`, or else every license that there is data for."""
    licenses = _every_license(judged) if wanted is None else [wanted]
    shipped: dict[Subject, list[Outcome]] = {}
    for subject, outcome in zip(judged.subjects, judged.outcomes, strict=True):
        if subject and not subject.dev:
            shipped.setdefault(subject, []).append(outcome)
    candidates = {each.license: each for license in licenses for each in _tested(judged, license, shipped)}
    return Prospects(
        judged.lockfile.path,
        None if judged.outbound is None else render(judged.outbound),
        tuple(candidates.values()),
        tuple(outcome for outcome in judged.outcomes if outcome.unresolved and outcome.package.scope != "dev"),
    )


def _every_license(judged: Judged) -> list[Node]:
    names = {*filter(None, map(license_id, matrix_licenses())), *judged.policy.can_use, PROPRIETARY}
    known = sorted((name for name in names if not is_range(name) and "-scancode-" not in name), key=str.lower)
    return [*known, *([] if judged.outbound is None else [judged.outbound])]


def _tested(judged: Judged, license: Node, shipped: dict[Subject, list[Outcome]]) -> Iterator[Candidate]:
    """A package may use the options that the policy's lists let pass; if there are none, any of its options."""
    policy = judged.policy
    listed = Engine(policy, license)
    unlisted = policy._replace(entries=(), unlisted="allowed", unknown="review", copyleft_where_it_fits=False)
    fitting = Engine(unlisted, license, listed.vocabulary)
    for under in fitting.outbound:
        obstacles = []
        for subject, outcomes in shipped.items():
            options, usable = fitting.options(subject.tree), listed.masks(subject, None).passing
            usable = usable if options.exist(usable) else EVERY_TERM
            tier = Masks(*(mask & usable for mask in fitting.masks(subject, under))).tier(options)
            if tier != "allowed":
                each = (fitting.option(subject, mask, [under]) for mask in options.first(8, usable))
                reasons = tuple(dict.fromkeys(v.message for option in each for v in option.violations))
                obstacles += [Obstacle(outcome, tier, reasons) for outcome in outcomes]
        obstacles.sort(key=lambda obstacle: -SEVERITY[obstacle.tier])
        yield Candidate(" AND ".join(under), obstacles[0].tier if obstacles else "allowed", tuple(obstacles))
