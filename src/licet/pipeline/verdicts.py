"""Turns one project's packages and their licenses into verdicts."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cache

from licet.expressions import Node, render
from licet.model.licenses import Unresolved
from licet.model.packages import Lockfile, Package
from licet.model.results import FailOn, MemberResult, Outbound, PackageResult, ProjectResult
from licet.model.tuples import NamedTuple
from licet.pipeline.licenses import License, ResolvedLicense
from licet.pipeline.own_licenses import member_licenses, outbound_license, own_license
from licet.pipeline.package_results import judged_result, skipped_result, unresolved_result
from licet.policy import Engine, EngineResult, Policy, Subject
from licet.policy.entries import SEVERITY
from licet.policy.model import AUTO


class CheckedProject(NamedTuple):
    """A project's verdicts, with what they were computed from. The lists run parallel to the lockfile's packages."""

    lockfile: Lockfile
    engine: Engine
    outbound: Node | None  # the license that the packages were tested for compatibility with
    subjects: list[Subject | None]  # None where a package is skipped or unresolved
    engine_result: EngineResult
    results: list[PackageResult]
    removed: tuple[PackageResult, ...] = ()  # as in ProjectResult
    fixed: tuple[PackageResult, ...] = ()

    @property
    def policy(self) -> Policy:
        """The policy that the project was judged by."""
        return self.engine.policy

    def subject_counts(self) -> Counter[Subject]:
        """Returns how many of the packages have each subject."""
        return Counter(filter(None, self.subjects))

    def packages_of(self, subjects: Sequence[Subject]) -> list[Package]:
        """Returns the packages that have one of these subjects, in the lockfile's order."""
        wanted = set(subjects)
        pairs = zip(self.lockfile.packages, self.subjects, strict=True)
        return [package for package, subject in pairs if subject in wanted]

    def summary(self) -> ProjectResult:
        """Returns the project's part of a report."""
        outbound = None
        if self.outbound is not None:
            viable = tuple(" AND ".join(option) for option in self.engine_result.viable)
            outbound = Outbound(render(self.outbound), viable)
        own_expression = None
        own = own_license(self.policy, self.lockfile)
        if own is not None:
            own_expression = render(own)
        also: tuple[str, ...] = ()
        if self.policy.ships.also:
            also = tuple(sorted({each.label for each in self.lockfile.packages if self.policy.also_ships(each)}))
        return ProjectResult(
            lockfile=self.lockfile.path,
            format=self.lockfile.format,
            policy=self.policy.files,
            combinations=self.engine.count_combinations(self.subject_counts()),
            outbound=outbound,
            results=tuple(self.results),
            own_license=own_expression,
            versions_from=self.lockfile.versions_from,
            removed=self.removed,
            fixed=self.fixed,
            can_deny=self.policy.can_deny or self.outbound is not None,
            members=self._members(),
            targets=self.policy.ships.targets,
            also=also,
            deep=self.policy.deep,
        )

    def _members(self) -> tuple[MemberResult, ...]:
        stated = member_licenses(self.policy._replace(outbound=AUTO), self.lockfile)
        expressions = {folder: render(license) for folder, license in stated.items()}
        folders = [member.folder for member in self.lockfile.members]
        return tuple(MemberResult(each, expressions.get(each), self.policy.is_dev_member(each)) for each in folders)


def positions_to_judge(policy: Policy, packages: Sequence[Package]) -> list[int]:
    """Returns the positions of the packages that a policy does not skip."""
    return [position for position, package in enumerate(packages) if not policy.skips(package)]


def judge_by_position(
    policy: Policy, lockfile: Lockfile, licenses: Mapping[int, License], fail_on: FailOn
) -> CheckedProject:
    """As `judge`, with the licenses by each package's position. A package that has none is skipped."""
    in_order = [licenses.get(position) for position in range(len(lockfile.packages))]
    return judge(policy, lockfile, in_order, fail_on)


def judge(policy: Policy, lockfile: Lockfile, licenses: Sequence[License | None], fail_on: FailOn) -> CheckedProject:
    """Returns the verdicts on a lockfile's packages. `licenses` has one item a package; None for a skipped one."""
    subjects: list[Subject | None] = []
    for package, license in zip(lockfile.packages, licenses, strict=True):
        if isinstance(license, ResolvedLicense):
            is_dev = package.scope == "dev"
            subjects.append(Subject(license.tree, is_dev, policy.waivers_for(package), bool(license.unclear)))
        else:
            subjects.append(None)

    outbound = outbound_license(policy, lockfile)
    engine = Engine(policy, outbound)
    engine_result = engine.judge(filter(None, subjects))
    by_member = _judge_by_member(engine, outbound, lockfile, subjects)

    results = []
    for position, (package, license, subject) in enumerate(zip(lockfile.packages, licenses, subjects, strict=True)):
        if subject is not None and isinstance(license, ResolvedLicense):
            subject_result = by_member.get(position, engine_result).by_subject[subject]
            results.append(judged_result(policy, package, license, subject_result, fail_on))
        elif isinstance(license, Unresolved):
            results.append(unresolved_result(policy, lockfile, package, license, fail_on))
        else:
            results.append(skipped_result(policy, package))
    return CheckedProject(lockfile, engine, outbound, subjects, engine_result, results)


def _judge_by_member(
    engine: Engine, outbound: Node | None, lockfile: Lockfile, subjects: Sequence[Subject | None]
) -> dict[int, EngineResult]:
    """Judges each package against the license of each member that needs it. Returns its worst result, by position.

    It is empty if every member has the root's license, which is `outbound`.
    """
    licenses = member_licenses(engine.policy, lockfile)
    if all(license == outbound for license in licenses.values()):
        return {}

    @cache
    def licenses_of(members: tuple[str, ...]) -> list[Node | None]:
        return list(dict.fromkeys(licenses.get(member, outbound) for member in members)) or [outbound]

    by_license: dict[Node | None, dict[int, Subject]] = {}
    for position, subject in enumerate(subjects):
        if subject is not None:
            for license in licenses_of(lockfile.packages[position].members):
                by_license.setdefault(license, {})[position] = subject

    worst: dict[int, EngineResult] = {}
    for license, needed in by_license.items():
        result = Engine(engine.policy, license, sibling=engine).judge(needed.values())
        for position, subject in needed.items():
            earlier = worst.get(position)
            severity = SEVERITY[result.by_subject[subject].verdict]
            if earlier is None or severity > SEVERITY[earlier.by_subject[subject].verdict]:
                worst[position] = result
    return worst
