"""Verdicts from the database alone: as they were recorded, or under another policy.

A million packages fall into a few hundred *cases*, within which every policy rules alike. Only cases are judged.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from licet.expressions import Node, parse, render
from licet.group.reading import GroupData, StoredLockfile, StoredPackage, StoredProject
from licet.group.records import CLARIFICATION, UNTOLD_LIST, Facts, LockfileFacts, StoredResult, decision_of
from licet.model.diagnostics import Diagnostic
from licet.model.licenses import Declaration, Unresolved
from licet.model.packages import Lockfile, Package
from licet.model.results import LicenseStatement
from licet.pipeline import CheckedProject
from licet.pipeline.diagnostics import outbound_diagnostics, policy_diagnostics
from licet.pipeline.projects import VENDORED
from licet.pipeline.verdicts import judge
from licet.policy import Clarification, Policy, Subject

_ADD_AGAIN = "add the project's checkout again with this --policy"
_NO_LOCKFILE = Lockfile("", "", ())


class Judge(ABC):
    @abstractmethod
    def scope(self, project: StoredProject) -> tuple[list[StoredLockfile], list[Diagnostic]]:
        """The lockfiles that count, and what there is to say about the project."""

    @abstractmethod
    def case(self, package: StoredPackage) -> int:
        """A number that alike packages share."""

    @abstractmethod
    def decide(self, lockfile: LockfileFacts, cases: Counter[int]) -> Mapping[int, StoredResult]:
        """A decision for each of a lockfile's cases. Lockfiles that are judged alike get the very same mapping."""

    def remarks(self) -> list[Diagnostic]:
        """What there is to say about no project in particular."""
        return []


class AsRecorded(Judge):
    def __init__(self, contents: GroupData) -> None:
        self._decisions = {
            package.decision: contents.decision(package.decision) for package in contents.packages.values()
        }

    def scope(self, project: StoredProject) -> tuple[list[StoredLockfile], list[Diagnostic]]:
        return [each for each in project.lockfiles if not each.facts.left_out], list(project.remarks.recorded)

    def case(self, package: StoredPackage) -> int:
        return package.decision

    def decide(self, lockfile: LockfileFacts, cases: Counter[int]) -> Mapping[int, StoredResult]:
        return self._decisions


class _Licensed(NamedTuple):
    expression: str
    subject: Subject
    clarification: LicenseStatement | None


class UnderPolicy(Judge):
    def __init__(self, contents: GroupData, policy: Policy) -> None:
        self._contents, self._policy = contents, policy
        patterns = [*policy.ignore, *(w.package for w in policy.waivers), *(c.package for c in policy.clarifications)]
        self._name_starts = tuple({pattern.name.partition("*")[0] for pattern in patterns})
        self._unnamed: dict[tuple[int, str, str], int] = {}
        self._numbers: dict[_Licensed | StoredResult, int] = {}
        self._cases: list[_Licensed | StoredResult] = []
        self._outbounds: dict[Node | None, _Outbound] = {}
        self._outbound_of: dict[object, _Outbound] = {}  # by what a manifest states

    def scope(self, project: StoredProject) -> tuple[list[StoredLockfile], list[Diagnostic]]:
        policy = self._policy._replace(folder=project.top)
        copies = [each for each in project.lockfiles if each.facts.format == VENDORED]
        wanted = [each for each in copies if set(each.facts.vendored) == set(policy.vendored) != set()]
        lockfiles = [each for each in project.lockfiles if each not in copies and not policy.excludes(each.facts.path)]
        lockfiles += wanted
        said = [each for each in project.remarks.lasting if not (each.location and policy.excludes(each.location.path))]
        if policy.vendored and not wanted:
            message = f"the code that `vendored` names was not recorded; {_ADD_AGAIN}"
            said.append(Diagnostic("not-recorded", "error", message))
        if not lockfiles and not any(each.level == "error" for each in said):
            message = "no lockfile was recorded, or the policy's `exclude` leaves out every one; add one, or narrow it"
            said.append(Diagnostic("no-lockfile", "error", message))
        for lockfile in lockfiles:
            if (judged := self._outbound(lockfile.facts).judged).outbound is None:
                said += outbound_diagnostics(judged._replace(lockfile=_lockfile(lockfile.facts)))
        return lockfiles, said

    def remarks(self) -> list[Diagnostic]:
        return list(policy_diagnostics([judge(self._policy, _NO_LOCKFILE, [], "deny")], searched=(), named=False))

    def case(self, package: StoredPackage) -> int:
        if package.name.startswith(self._name_starts):
            return self._number(package)
        alike = (package.facts, package.ecosystem, package.scope)  # no entry of the policy can be for it by name
        if alike not in self._unnamed:
            self._unnamed[alike] = self._number(package)
        return self._unnamed[alike]

    def _number(self, stored: StoredPackage) -> int:
        case = _case(self._policy, stored.package(), self._contents.facts(stored.facts))
        if case not in self._numbers:
            self._numbers[case] = len(self._cases)
            self._cases.append(case)
        return self._numbers[case]

    def decide(self, lockfile: LockfileFacts, cases: Counter[int]) -> Mapping[int, StoredResult]:
        return self._outbound(lockfile).decide(cases)

    def _outbound(self, lockfile: LockfileFacts) -> _Outbound:
        stated = (lockfile.ecosystem, lockfile.own_license)
        if stated not in self._outbound_of:
            judged = judge(self._policy, _lockfile(lockfile), [], "deny")
            self._outbound_of[stated] = self._outbounds.setdefault(judged.outbound, _Outbound(judged, self._cases))
        return self._outbound_of[stated]


class _Outbound:
    """Judges for the lockfiles that have one outbound license.

    A case's verdict depends on its neighbors only through the outbound options that the engine chooses for
    them all, and only the cases that fare differently under different options have a say in that.
    """

    def __init__(self, judged: CheckedProject, cases: list[_Licensed | StoredResult]) -> None:
        self.judged, self._cases = judged, cases
        self._has_a_say: dict[int, bool] = {}
        self._by_choice: dict[object, dict[int, StoredResult]] = {}

    def decide(self, cases: Counter[int]) -> dict[int, StoredResult]:
        engine = self.judged.engine
        for number in cases.keys() - self._has_a_say.keys():
            case = self._cases[number]
            tiers = {engine.tier(case.subject, under) for under in engine.outbound if isinstance(case, _Licensed)}
            self._has_a_say[number] = len(tiers) > 1
        deciding = Counter({number: count for number, count in cases.items() if self._has_a_say[number]})
        decisions = self._by_choice.setdefault(engine.judge(self._subjects(deciding)).chosen, {})
        if new := cases.keys() - decisions.keys():
            by_subject = engine.judge(self._subjects(deciding | Counter(new))).by_subject
            for number in new:
                case = self._cases[number]
                if isinstance(case, _Licensed):
                    verdict, options, truncated, note = by_subject[case.subject]
                    case = StoredResult(verdict, case.expression, options, truncated, None, note, case.clarification)
                decisions[number] = case
        return decisions

    def _subjects(self, cases: Counter[int]) -> Counter[Subject]:
        subjects: Counter[Subject] = Counter()
        for number, count in cases.items():
            if isinstance(case := self._cases[number], _Licensed):
                subjects[case.subject] += count
        return subjects


def _lockfile(facts: LockfileFacts) -> Lockfile:
    own = None if facts.own_license is None else Declaration(facts.own_license, "manifest")
    return Lockfile(facts.path, facts.format, (), ecosystem=facts.ecosystem, own_license=own)


def _case(policy: Policy, package: Package, facts: Facts) -> _Licensed | StoredResult:
    """A decision at once if the package is skipped or unresolved."""
    found = None if policy.skips(package) else _clarification(policy, package, facts) or _stated(policy, package, facts)
    if found is None or isinstance(found, Unresolved):
        return decision_of(judge(policy, _NO_LOCKFILE._replace(packages=(package,)), [found], "deny").results[0])
    is_dev, waivers = package.scope == "dev", policy.waivers_for(package)
    if isinstance(found, str):
        return _Licensed(found, Subject(parse(found).tree, is_dev, waivers), None)
    expression = render(found.tree)
    statement = LicenseStatement(found.raw, expression, None, "concluded", CLARIFICATION, found.at)
    return _Licensed(expression, Subject(found.tree, is_dev, waivers), statement._replace(file=found.file))


def _clarification(policy: Policy, package: Package, facts: Facts) -> Clarification | Unresolved | None:
    """The first that holds. Unresolved if that depends on a file which was not recorded."""
    digests = dict(facts.digests)
    for each in policy.clarifications.matching(package):
        if each.file and each.file not in digests:
            return Unresolved(f"its clarification is pinned to {each.file}, which was not recorded", _ADD_AGAIN)
        if not each.file or digests[each.file] == each.sha256:
            return each
    return None


def _stated(policy: Policy, package: Package, facts: Facts) -> str | Unresolved:
    if facts.confidence is not None and facts.confidence < policy.threshold:
        return Unresolved("its license text was matched below this policy's confidence-threshold", _ADD_AGAIN)
    if facts.lists and (several := policy.lists.get(package.ecosystem)):
        return (facts.lists.all if several == "and" else facts.lists.any) or UNTOLD_LIST
    return facts.expression or facts.unresolved or UNTOLD_LIST
