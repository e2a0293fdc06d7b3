"""Turns one project's packages and their licenses into verdicts."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from licet.ecosystems.declared import read_claims
from licet.expressions import NOASSERTION, Node, render, terms
from licet.expressions.families import is_vague
from licet.model.licenses import Unresolved
from licet.model.packages import Lockfile, Package
from licet.model.results import BLOCKING, FailOn, Outbound, PackageResult, ProjectResult, Verdict
from licet.pipeline.licenses import License, ResolvedLicense
from licet.policy import Engine, EngineResult, Policy, Subject, SubjectResult
from licet.policy.keys import PROPRIETARY
from licet.policy.model import AUTO


class CheckedProject(NamedTuple):
    """A project's verdicts, with what they were computed from. The lists run parallel to the lockfile's packages."""

    lockfile: Lockfile
    engine: Engine
    outbound: Node | None  # the license that the packages were tested for compatibility with
    subjects: list[Subject | None]  # None where a package is skipped or unresolved
    engine_result: EngineResult
    results: list[PackageResult]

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
        return ProjectResult(
            lockfile=self.lockfile.path,
            format=self.lockfile.format,
            policy=self.policy.files,
            combinations=self.engine.count_combinations(self.subject_counts()),
            outbound=outbound,
            results=tuple(self.results),
            own_license=own_expression,
        )


def outbound_license(policy: Policy, lockfile: Lockfile) -> Node | None:
    """Returns the license to test compatibility with: the policy's `outbound`, or the manifest's if that is "auto"."""
    if policy.outbound == AUTO:
        return own_license(policy, lockfile)
    return policy.outbound


def own_license(policy: Policy, lockfile: Lockfile) -> Node | None:
    """Returns the license in a project's manifest, or None if it states none that is exact enough to test against."""
    if lockfile.own_license is None:
        return None
    parsed = read_claims(lockfile.own_license.claims, lockfile.ecosystem or "generic", policy.lists)
    if parsed.tree == NOASSERTION and parsed.reserved:
        return PROPRIETARY
    if any(term == NOASSERTION or is_vague(term) for term in terms(parsed.tree)):
        return None
    return parsed.tree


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
            subjects.append(Subject(license.tree, package.scope == "dev", policy.waivers_for(package)))
        else:
            subjects.append(None)

    outbound = outbound_license(policy, lockfile)
    engine = Engine(policy, outbound)
    engine_result = engine.judge(filter(None, subjects))

    results = []
    for package, license, subject in zip(lockfile.packages, licenses, subjects, strict=True):
        if subject is not None and isinstance(license, ResolvedLicense):
            results.append(_judged_result(package, license, engine_result.by_subject[subject], fail_on))
        elif isinstance(license, Unresolved):
            results.append(_unresolved_result(policy, package, license, fail_on))
        else:
            results.append(_skipped_result(policy, package))
    return CheckedProject(lockfile, engine, outbound, subjects, engine_result, results)


def _judged_result(package: Package, license: ResolvedLicense, result: SubjectResult, fail_on: FailOn) -> PackageResult:
    return PackageResult(
        package,
        result.verdict,
        blocking=result.verdict in BLOCKING[fail_on],
        expression=license.expression,
        licenses=license.statements,
        options=result.options,
        options_truncated=result.truncated,
        note=result.note,
    )


def _unresolved_result(policy: Policy, package: Package, unresolved: Unresolved, fail_on: FailOn) -> PackageResult:
    verdict: Verdict = "unresolved"
    if policy.unresolved == "review" or (policy.dev == "review" and package.scope == "dev"):
        verdict = "review"
    return PackageResult(package, verdict, blocking=verdict in BLOCKING[fail_on], unresolved=unresolved)


def _skipped_result(policy: Policy, package: Package) -> PackageResult:
    note = 'a dev dependency (dev = "skip")'
    if policy.ignores(package):
        note = "the policy ignores it"
    return PackageResult(package, "skipped", blocking=False, note=note)
