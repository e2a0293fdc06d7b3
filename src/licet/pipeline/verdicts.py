"""One project's packages and licenses, to verdicts."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from licet.ecosystems.declared import read_claims
from licet.expressions import Node, render
from licet.model.licenses import Unresolved
from licet.model.packages import Lockfile, Package
from licet.model.results import BLOCKING, FailOn, Outbound, PackageResult, ProjectResult, Verdict
from licet.pipeline.licenses import License, ResolvedLicense
from licet.policy import Engine, EngineResult, Policy, Subject
from licet.policy.keys import outbound_of
from licet.policy.model import AUTO


class CheckedProject(NamedTuple):
    """A project's verdicts, with what they were computed from. The lists run parallel to its packages."""

    lockfile: Lockfile
    engine: Engine
    outbound: Node | None
    subjects: list[Subject | None]  # None where a package is skipped or unresolved
    engine_result: EngineResult
    results: list[PackageResult]

    @property
    def policy(self) -> Policy:
        return self.engine.policy

    def subject_counts(self) -> Counter[Subject]:
        return Counter(filter(None, self.subjects))

    def packages_of(self, subjects: Sequence[Subject]) -> list[Package]:
        wanted = set(subjects)
        return [p for p, subject in zip(self.lockfile.packages, self.subjects, strict=True) if subject in wanted]

    def summary(self) -> ProjectResult:
        own = own_license(self.policy, self.lockfile)
        viable = tuple(" AND ".join(option) for option in self.engine_result.viable)
        return ProjectResult(
            self.lockfile.path,
            self.lockfile.format,
            self.policy.files,
            self.engine.count_combinations(self.subject_counts()),
            None if self.outbound is None else Outbound(render(self.outbound), viable),
            tuple(self.results),
            None if own is None else render(own),
        )


def outbound_license(policy: Policy, lockfile: Lockfile) -> Node | None:
    return own_license(policy, lockfile) if policy.outbound == AUTO else policy.outbound


def own_license(policy: Policy, lockfile: Lockfile) -> Node | None:
    if lockfile.own_license is None:
        return None
    reading = read_claims(lockfile.own_license.claims, lockfile.ecosystem or "generic", policy.lists)
    return outbound_of(reading.tree, reading.reserved)


def judge(policy: Policy, lockfile: Lockfile, licenses: Sequence[License | None], fail_on: FailOn) -> CheckedProject:
    """`licenses` has one item a package; None for one that the policy skips."""
    outbound = outbound_license(policy, lockfile)
    engine = Engine(policy, outbound)
    subjects = [
        Subject(found.tree, package.scope == "dev", policy.waivers_for(package))
        if isinstance(found, ResolvedLicense)
        else None
        for package, found in zip(lockfile.packages, licenses, strict=True)
    ]
    engine_result = engine.judge(filter(None, subjects))
    blocking = BLOCKING[fail_on]
    results = []
    for package, found, subject in zip(lockfile.packages, licenses, subjects, strict=True):
        if subject and isinstance(found, ResolvedLicense):
            verdict, options, truncated, note = engine_result.by_subject[subject]
            known = (found.expression, found.statements, options, truncated)
            results.append(PackageResult(package, verdict, verdict in blocking, *known, note=note))
        elif isinstance(found, Unresolved):
            lenient = policy.unresolved == "review" or (policy.dev == "review" and package.scope == "dev")
            open_verdict: Verdict = "review" if lenient else "unresolved"
            results.append(PackageResult(package, open_verdict, open_verdict in blocking, unresolved=found))
        else:
            note = "the policy ignores it" if policy.ignores(package) else 'a dev dependency (dev = "skip")'
            results.append(PackageResult(package, "skipped", False, note=note))
    return CheckedProject(lockfile, engine, outbound, subjects, engine_result, results)
