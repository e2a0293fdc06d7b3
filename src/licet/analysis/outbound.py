"""Tells which licenses a project could ship under, and which packages rule one out."""

from collections.abc import Mapping, Sequence

from licet.expressions import Node, license_id, render
from licet.expressions.later import is_range
from licet.expressions.options import EVERY_TERM
from licet.model.results import PackageResult, Tier
from licet.model.tuples import NamedTuple
from licet.pipeline import CheckedProject
from licet.policy import Engine, Policy, Subject
from licet.policy.compatibility import matrix_licenses
from licet.policy.engine import Masks
from licet.policy.entries import SEVERITY, ListEntry
from licet.policy.model import PROPRIETARY
from licet.policy.term_rules import OutboundOption

_EXPLAINED_OPTIONS = 8  # how many options of a package give their reasons


class Obstacle(NamedTuple):
    """A package that rules out a license for the project, or needs review under it."""

    result: PackageResult
    tier: Tier
    reasons: tuple[str, ...]


class Candidate(NamedTuple):
    """A license that the project might ship under, and the packages in its way, the denied ones first."""

    license: str
    tier: Tier
    obstacles: tuple[Obstacle, ...]


class OutboundResult(NamedTuple):
    """The licenses that were tested for one lockfile."""

    lockfile: str
    outbound: str | None  # the project's license today
    candidates: tuple[Candidate, ...]
    unresolved: tuple[PackageResult, ...]  # shipped packages whose license is not known
    barred: tuple[PackageResult, ...]  # shipped packages that the policy's lists deny, whatever the project's license


def outbound_options(project: CheckedProject, wanted: Node | None = None) -> OutboundResult:
    """Tests what a project ships against each option of `wanted`, or else against every license with data."""
    shipped: dict[Subject, list[PackageResult]] = {}
    for subject, result in zip(project.subjects, project.results, strict=True):
        if subject is not None and not subject.dev:
            shipped.setdefault(subject, []).append(result)

    # A package keeps to the options that the lists let pass. One that has none is tested with all of its own.
    by_lists = Engine(_lists_alone(project.policy))
    usable: dict[Subject, int] = {}
    barred: list[PackageResult] = []
    for subject, results in shipped.items():
        passing = by_lists.masks(subject, None).passing
        if by_lists.options(subject.tree).exist(passing):
            usable[subject] = passing
        else:
            usable[subject] = EVERY_TERM
            barred += results

    policy = _compatibility_alone(project.policy)
    candidates: dict[str, Candidate] = {}
    for license in _licenses_to_test(project, wanted):
        engine = Engine(policy, license, sibling=by_lists)
        for under in engine.outbound:
            candidate = _test(engine, under, shipped, usable)
            candidates[candidate.license] = candidate

    outbound = None
    if project.outbound is not None:
        outbound = render(project.outbound)
    return OutboundResult(
        lockfile=project.lockfile.path,
        outbound=outbound,
        candidates=tuple(candidates.values()),
        unresolved=tuple(result for result in project.results if result.unresolved and result.package.scope != "dev"),
        barred=tuple(barred),
    )


def _lists_alone(policy: Policy) -> Policy:
    """Returns a policy that denies only what this one denies whatever the project's license is."""
    if not policy.copyleft_where_it_fits:
        return policy
    # The built-in policy leaves strong copyleft to the project's license. At this depth, every other entry wins a tie.
    strong_copyleft = ListEntry("category:strong-copyleft", "allowed", depth=len(policy.files) + 1)
    return policy._replace(entries=(*policy.entries, strong_copyleft))


def _compatibility_alone(policy: Policy) -> Policy:
    """Returns a policy whose lists allow every license, custom ones too. What is not identified is for review."""
    custom = (ListEntry("LicenseRef-*", "allowed"), ListEntry("DocumentRef-*", "allowed"))
    return policy._replace(entries=custom, unlisted="allowed", unknown="review", copyleft_where_it_fits=False)


def _licenses_to_test(project: CheckedProject, wanted: Node | None) -> list[Node]:
    """Returns `wanted`, or else the licenses of the matrix and of `[can-use]`, and the project's own."""
    if wanted is not None:
        return [wanted]
    names = {PROPRIETARY, *project.policy.can_use}
    names.update(filter(None, map(license_id, matrix_licenses())))
    single_versions = [name for name in names if not is_range(name) and "-scancode-" not in name]
    licenses: list[Node] = [*sorted(single_versions, key=str.lower)]
    if project.outbound is not None:
        licenses.append(project.outbound)
    return licenses


def _test(
    engine: Engine,
    under: OutboundOption,
    shipped: Mapping[Subject, Sequence[PackageResult]],
    usable: Mapping[Subject, int],
) -> Candidate:
    """Tests one outbound option. `usable` has the mask of the terms that each subject may be used under."""
    obstacles = []
    for subject, results in shipped.items():
        compatible = engine.masks(subject, under)
        masks = Masks(allowed=compatible.allowed & usable[subject], passing=compatible.passing & usable[subject])
        tier = masks.tier(engine.options(subject.tree))
        if tier != "allowed":
            reasons = _reasons(engine, subject, under, usable[subject])
            obstacles += [Obstacle(result, tier, reasons) for result in results]
    obstacles.sort(key=lambda obstacle: SEVERITY[obstacle.tier], reverse=True)

    worst: Tier = "allowed"
    if obstacles:
        worst = obstacles[0].tier
    return Candidate(" AND ".join(under), worst, tuple(obstacles))


def _reasons(engine: Engine, subject: Subject, under: OutboundOption, usable: int) -> tuple[str, ...]:
    """Returns the distinct messages of the violations in a subject's first usable options."""
    messages = []
    for mask in engine.options(subject.tree).first(_EXPLAINED_OPTIONS, usable):
        option = engine.option(subject, mask, [under])
        messages += [violation.message for violation in option.violations]
    return tuple(dict.fromkeys(messages))
