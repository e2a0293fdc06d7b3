"""The group as its reports show it: each project's verdict, and each package with those who use it."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from licet.group.filters import Filters
from licet.group.judging import AsRecorded, Judge, UnderPolicy
from licet.group.reading import GroupData, StoredLockfile, StoredPackage, StoredProject, dangling
from licet.group.records import StoredResult
from licet.model.diagnostics import Diagnostic
from licet.model.packages import Package
from licet.model.results import BLOCKING, FailOn, PackageResult, Verdict, overall
from licet.policy import Policy

_NO_CASE = -1


class Question(NamedTuple):
    policy: Policy | None = None  # None asks for the verdicts as recorded
    fail_on: FailOn = "deny"
    licenses: Sequence[str] = ()
    packages: Sequence[str] = ()

    @property
    def is_filtered(self) -> bool:
        return bool(self.licenses or self.packages)


class ProjectVerdict(NamedTuple):
    name: str
    verdict: Verdict
    exit_code: int
    recorded: str
    lockfiles: list[StoredLockfile]
    counts: Counter[Verdict]
    diagnostics: list[Diagnostic]


_Users = tuple[int, list[StoredLockfile]]  # a stored package, and lockfiles that have it


class Row(NamedTuple):
    """A package with one scope and one decision."""

    package: StoredPackage
    decision: StoredResult
    users: list[_Users]
    projects: list[str]  # their names, in order


class LicenseUse(NamedTuple):
    expression: str | None
    counts: Counter[Verdict]
    projects: list[str]


class GroupView:
    """Filters narrow `rows` and `listed`. The verdict and the exit code are always the whole group's."""

    def __init__(self, contents: GroupData, question: Question) -> None:
        self.question, self._contents = question, contents
        filters = Filters(contents, question.licenses, question.packages)
        self._judge: Judge = AsRecorded(contents) if question.policy is None else UnderPolicy(contents, question.policy)
        # Lists by a package's id, since they are consulted once for every package of every project.
        self._cases = [_NO_CASE] * (max(contents.packages, default=0) + 1)
        self._users: list[list[StoredLockfile]] = [[] for _ in self._cases]
        for id, package in contents.packages.items():
            self._cases[id] = self._judge.case(package)
        self._decisions: dict[int, Mapping[int, StoredResult]] = {}  # by a lockfile's id
        self.projects = [self._judge_project(project) for project in contents.projects()]
        self.remarks = self._judge.remarks()

        self.rows = self._rows()
        self.listed = self.projects
        if question.licenses and (unknown := sum(row.decision.expression is None for row in self.rows)):
            message = f"--license cannot match packages that are unresolved or skipped, of which there are {unknown:,}"
            self.remarks.append(Diagnostic("license-not-known", "notice", message))
        if question.is_filtered:
            self.rows = [row for row in self.rows if filters.admit(row.package, row.decision.expression)]
            names = {name for row in self.rows for name in row.projects}
            self.listed = [project for project in self.projects if project.name in names]

        self.verdict, self.exit_code = self._conclude(
            {verdict for project in self.projects for verdict in project.counts},
            (diagnostic for project in self.projects for diagnostic in project.diagnostics),
        )

    def _judge_project(self, project: StoredProject) -> ProjectVerdict:
        lockfiles, diagnostics = self._judge.scope(project)
        counts: Counter[Verdict] = Counter()
        users = self._users
        for lockfile in lockfiles:
            packages = self._contents.package_ids(lockfile)
            cases = self._count_cases(packages)
            decisions = self._decisions[lockfile.id] = self._judge.decide(lockfile.facts, cases)
            for case, count in cases.items():
                counts[decisions[case].verdict] += count
            for package in packages:
                users[package].append(lockfile)
        verdict, exit_code = self._conclude(counts, diagnostics)
        return ProjectVerdict(project.name, verdict, exit_code, project.recorded, lockfiles, counts, diagnostics)

    def _count_cases(self, packages: list[int]) -> Counter[int]:
        with suppress(IndexError):
            if _NO_CASE not in (cases := Counter(map(self._cases.__getitem__, packages))):
                return cases
        raise dangling("uses")

    def _conclude(self, verdicts: Collection[Verdict], diagnostics: Iterable[Diagnostic]) -> tuple[Verdict, int]:
        return overall(verdicts, set(filter(self.blocks, verdicts)), diagnostics)

    def _rows(self) -> list[Row]:
        """In the order of ecosystem, name and version. Equal decisions are one object."""
        rows: dict[tuple[object, ...], Row] = {}
        for number, decision, lockfiles in self._decided():
            package = self._contents.packages[number]
            projects = list(dict.fromkeys([lockfile.project for lockfile in lockfiles]))
            if row := rows.get(key := (package[:5], id(decision))):
                row.users.append((number, lockfiles))
                row.projects.extend(projects)
            else:
                rows[key] = Row(package, decision, [(number, lockfiles)], projects)
        for row in rows.values():
            if len(row.users) > 1:
                row.projects[:] = sorted(set(row.projects))
        return sorted(rows.values(), key=lambda row: (*row.package[:5], row.projects[0], row.decision.verdict))

    def _decided(self) -> Iterator[tuple[int, StoredResult, list[StoredLockfile]]]:
        """Each package's id with its decision and its lockfiles; once for each decision if they differ on it."""
        distinct: dict[StoredResult, StoredResult] = {}
        of_case: defaultdict[int, dict[int, StoredResult]] = defaultdict(dict)  # by the `id` of the mapping it is from
        for key, decisions in {id(each): each for each in self._decisions.values()}.items():
            for case, decision in decisions.items():
                of_case[case][key] = distinct.setdefault(decision, decision)
        is_unanimous = {case: len(set(map(id, found.values()))) == 1 for case, found in of_case.items()}
        for number, (case, lockfiles) in enumerate(zip(self._cases, self._users, strict=True)):
            if lockfiles and is_unanimous[case]:
                yield number, next(iter(of_case[case].values())), lockfiles
                continue
            alike: defaultdict[int, list[StoredLockfile]] = defaultdict(list)
            for lockfile in lockfiles:
                alike[id(self._decisions[lockfile.id])].append(lockfile)
            yield from ((number, of_case[case][key], some) for key, some in alike.items())

    def blocks(self, verdict: Verdict) -> bool:
        return verdict in BLOCKING[self.question.fail_on]

    def diagnostics(self) -> list[tuple[str | None, Diagnostic]]:
        """Each with its project's name, if it is about one."""
        own = [(project.name, each) for project in self.projects for each in project.diagnostics]
        return [*own, *((None, each) for each in self.remarks)]

    def licenses(self) -> list[LicenseUse]:
        """The rows by expression, the most used first."""
        counts: defaultdict[str | None, Counter[Verdict]] = defaultdict(Counter)
        projects: defaultdict[str | None, set[str]] = defaultdict(set)
        for row in self.rows:
            counts[row.decision.expression][row.decision.verdict] += 1
            if len(names := projects[row.decision.expression]) < len(self.listed):
                names.update(row.projects)
        uses = [LicenseUse(expression, counts[expression], sorted(projects[expression])) for expression in counts]
        return sorted(uses, key=lambda use: (-use.counts.total(), use.expression or ""))

    def result(self, row: Row) -> PackageResult:
        """A row with its evidence, apart from any lockfile."""
        verdict, expression, options, truncated, unresolved, note, clarification = row.decision
        evidence = self._contents.evidence(row.package.evidence) if expression else ()
        statements = (clarification, *evidence) if clarification else evidence
        known = (expression, statements, options, truncated, unresolved, note)
        return PackageResult(row.package.package(), verdict, self.blocks(verdict), *known)

    def places(self, row: Row) -> Iterator[tuple[str, Package]]:
        """Each project that uses a row, by name, with the package as its lockfile has it."""
        uses = {(lockfile.project, lockfile.id): (lockfile, id) for id, found in row.users for lockfile in found}
        return ((key[0], self._contents.placed(*uses[key])) for key in sorted(uses))
