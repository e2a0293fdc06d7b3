"""The group as its reports show it: each project's verdict, and each package with the projects that use it."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from licet.group.filters import ReportFilter
from licet.group.policy_verdicts import PolicyVerdicts
from licet.group.reading import GroupData, StoredLockfile, StoredProject, missing_row_error
from licet.group.rows import LicenseRow, PackageRow, license_rows, package_rows
from licet.group.verdicts import RecordedVerdicts, ResultsByCase, VerdictSource
from licet.model.diagnostics import Diagnostic
from licet.model.packages import Package
from licet.model.results import BLOCKING, FailOn, LicenseStatement, PackageResult, Verdict, overall
from licet.policy import Policy

_NO_CASE = -1  # of an id that no package has


class ReportOptions(NamedTuple):
    """The options of `licet group report`."""

    policy: Policy | None = None  # None asks for the verdicts as recorded
    fail_on: FailOn = "deny"
    licenses: Sequence[str] = ()
    packages: Sequence[str] = ()

    @property
    def is_filtered(self) -> bool:
        """Whether `--license` or `--package` is given."""
        return bool(self.licenses or self.packages)


class ProjectVerdict(NamedTuple):
    """The verdict on one project of the group."""

    name: str
    verdict: Verdict
    exit_code: int
    recorded: str  # the day, as YYYY-MM-DD
    lockfiles: list[StoredLockfile]  # those that were judged
    counts: Counter[Verdict]  # of its packages
    diagnostics: list[Diagnostic]


class GroupView:
    """Judges every recorded project, and holds what the renderers need. Use it while the database is open.

    Filters narrow `rows` and `listed_projects`. `projects`, `verdict` and `exit_code` are always the whole group's.
    """

    def __init__(self, data: GroupData, options: ReportOptions) -> None:
        self.options = options
        self._data = data
        report_filter = ReportFilter(data, options.licenses, options.packages)
        self._verdicts = _verdict_source(data, options.policy)

        # Lists indexed by a package's id, since they are consulted once for every package of every project.
        id_count = max(data.packages, default=0) + 1
        self._case_by_package = [_NO_CASE] * id_count
        for package_id, package in data.packages.items():
            self._case_by_package[package_id] = self._verdicts.case_number(package)
        # `_judge_project` fills these two.
        self._lockfiles_by_package: list[list[StoredLockfile]] = [[] for _ in range(id_count)]
        self._results_by_lockfile: dict[int, ResultsByCase] = {}

        self.projects = [self._judge_project(project) for project in data.projects()]
        self._group_diagnostics = self._verdicts.group_diagnostics()
        self.verdict, self.exit_code = self._verdict_and_exit_code(
            {verdict for project in self.projects for verdict in project.counts},
            [diagnostic for project in self.projects for diagnostic in project.diagnostics],
        )

        self.rows = package_rows(
            data.packages, self._case_by_package, self._lockfiles_by_package, self._results_by_lockfile
        )
        self.listed_projects = self.projects
        if options.is_filtered:
            self._narrow(report_filter)

    def blocks(self, verdict: Verdict) -> bool:
        """Whether a verdict fails the run under `--fail-on`."""
        return verdict in BLOCKING[self.options.fail_on]

    def diagnostics(self) -> list[tuple[str | None, Diagnostic]]:
        """Returns every diagnostic after the name of its project, or after None if it is about the whole group."""
        pairs: list[tuple[str | None, Diagnostic]] = []
        for project in self.projects:
            pairs += [(project.name, diagnostic) for diagnostic in project.diagnostics]
        pairs += [(None, diagnostic) for diagnostic in self._group_diagnostics]
        return pairs

    def licenses(self) -> list[LicenseRow]:
        """Returns `rows` summed up by expression, the most used first."""
        return license_rows(self.rows, len(self.listed_projects))

    def full_result(self, row: PackageRow) -> PackageResult:
        """Returns a row as a check's result, with its evidence but apart from any lockfile."""
        result = row.result
        statements: tuple[LicenseStatement, ...] = ()
        if result.clarification:
            statements += (result.clarification,)
        if result.expression:
            statements += self._data.evidence(row.package.evidence_id)
        return PackageResult(
            package=row.package.to_package(),
            verdict=result.verdict,
            blocking=self.blocks(result.verdict),
            expression=result.expression,
            licenses=statements,
            options=result.options,
            options_truncated=result.options_truncated,
            unresolved=result.unresolved,
            note=result.note,
        )

    def places(self, row: PackageRow) -> Iterator[tuple[str, Package]]:
        """Yields a project's name and the package as it has it, for each lockfile that uses a row, in order of name."""
        places = {}
        for usage in row.usages:
            package_id = usage.package_id
            for lockfile in usage.lockfiles:
                places[lockfile.project, lockfile.id] = (lockfile, package_id)
        for key in sorted(places):
            lockfile, package_id = places[key]
            yield lockfile.project, self._data.package_in(lockfile, package_id)

    def _judge_project(self, project: StoredProject) -> ProjectVerdict:
        selected = self._verdicts.select_lockfiles(project)
        counts: Counter[Verdict] = Counter()
        lockfiles_by_package = self._lockfiles_by_package
        for lockfile in selected.lockfiles:
            package_ids = self._data.package_ids(lockfile)
            case_counts = self._count_cases(package_ids)
            results = self._verdicts.results(lockfile.details, case_counts)
            self._results_by_lockfile[lockfile.id] = results
            for case, count in case_counts.items():
                counts[results[case].verdict] += count
            for package_id in package_ids:
                lockfiles_by_package[package_id].append(lockfile)
        verdict, exit_code = self._verdict_and_exit_code(counts, selected.diagnostics)
        return ProjectVerdict(
            name=project.name,
            verdict=verdict,
            exit_code=exit_code,
            recorded=project.recorded,
            lockfiles=selected.lockfiles,
            counts=counts,
            diagnostics=selected.diagnostics,
        )

    def _count_cases(self, package_ids: list[int]) -> Counter[int]:
        """Also finds the ids that no package has, which `GroupData` does not check for."""
        try:
            case_counts = Counter(map(self._case_by_package.__getitem__, package_ids))
        except IndexError:
            raise missing_row_error("uses") from None
        if _NO_CASE in case_counts:
            raise missing_row_error("uses")
        return case_counts

    def _verdict_and_exit_code(
        self, verdicts: Collection[Verdict], diagnostics: Iterable[Diagnostic]
    ) -> tuple[Verdict, int]:
        blocking = {verdict for verdict in verdicts if self.blocks(verdict)}
        return overall(verdicts, blocking, diagnostics)

    def _narrow(self, report_filter: ReportFilter) -> None:
        unknown = sum(row.result.expression is None for row in self.rows)
        if self.options.licenses and unknown:
            message = f"--license cannot match packages that are unresolved or skipped, of which there are {unknown:,}"
            self._group_diagnostics.append(Diagnostic("license-not-known", "notice", message))
        self.rows = [row for row in self.rows if report_filter.selects(row.package, row.result.expression)]
        names = {name for row in self.rows for name in row.projects}
        self.listed_projects = [project for project in self.projects if project.name in names]


def _verdict_source(data: GroupData, policy: Policy | None) -> VerdictSource:
    if policy is None:
        return RecordedVerdicts(data)
    return PolicyVerdicts(data, policy)
