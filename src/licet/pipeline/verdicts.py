"""One project's packages and licenses, to verdicts."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from licet.expressions import Node, read_claims, render
from licet.model import Lockfile, Package, Unresolved
from licet.pipeline.licenses import License, Licensed
from licet.policy import Engine, Policy, ProjectJudgement, Subject
from licet.policy.keys import outbound_of
from licet.policy.model import AUTO
from licet.results import BLOCKING, FailOn, Outbound, Outcome, Project, Verdict


class Judged(NamedTuple):
    """A project's verdicts, with what they were computed from. The lists run parallel to its packages."""

    lockfile: Lockfile
    engine: Engine
    outbound: Node | None
    subjects: list[Subject | None]  # None where a package is skipped or unresolved
    judgement: ProjectJudgement
    outcomes: list[Outcome]

    @property
    def policy(self) -> Policy:
        return self.engine.policy

    def subject_counts(self) -> Counter[Subject]:
        return Counter(filter(None, self.subjects))

    def packages_of(self, subjects: Sequence[Subject]) -> list[Package]:
        wanted = set(subjects)
        return [p for p, subject in zip(self.lockfile.packages, self.subjects, strict=True) if subject in wanted]

    def summary(self) -> Project:
        own = own_license(self.policy, self.lockfile)
        viable = tuple(" AND ".join(option) for option in self.judgement.viable)
        return Project(
            self.lockfile.path,
            self.lockfile.format,
            self.policy.files,
            self.engine.count_combinations(self.subject_counts()),
            None if self.outbound is None else Outbound(render(self.outbound), viable),
            tuple(self.outcomes),
            None if own is None else render(own),
        )


def outbound_license(policy: Policy, lockfile: Lockfile) -> Node | None:
    return own_license(policy, lockfile) if policy.outbound == AUTO else policy.outbound


def own_license(policy: Policy, lockfile: Lockfile) -> Node | None:
    if lockfile.own_license is None:
        return None
    reading = read_claims(lockfile.own_license.claims, lockfile.ecosystem or "generic", policy.lists)
    return outbound_of(reading.tree, reading.reserved)


def judge(policy: Policy, lockfile: Lockfile, licenses: Sequence[License | None], fail_on: FailOn) -> Judged:
    """`licenses` has one item a package; None for one that the policy skips."""
    outbound = outbound_license(policy, lockfile)
    engine = Engine(policy, outbound)
    subjects = [
        Subject(found.tree, package.scope == "dev", policy.waivers_for(package))
        if isinstance(found, Licensed)
        else None
        for package, found in zip(lockfile.packages, licenses, strict=True)
    ]
    judgement = engine.judge(filter(None, subjects))
    blocking = BLOCKING[fail_on]
    outcomes = []
    for package, found, subject in zip(lockfile.packages, licenses, subjects, strict=True):
        if subject and isinstance(found, Licensed):
            verdict, options, truncated, note = judgement.judgements[subject]
            known = (found.expression, found.statements, options, truncated)
            outcomes.append(Outcome(package, verdict, verdict in blocking, *known, note=note))
        elif isinstance(found, Unresolved):
            lenient = policy.unresolved == "review" or (policy.dev == "review" and package.scope == "dev")
            open_verdict: Verdict = "review" if lenient else "unresolved"
            outcomes.append(Outcome(package, open_verdict, open_verdict in blocking, unresolved=found))
        else:
            note = "the policy ignores it" if policy.ignores(package) else 'a dev dependency (dev = "skip")'
            outcomes.append(Outcome(package, "skipped", False, note=note))
    return Judged(lockfile, engine, outbound, subjects, judgement, outcomes)
