"""The group as its reports show it: each project's verdict, and each package with the projects that use it."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence

from licet.group.filters import ReportFilter
from licet.group.policy_verdicts import PolicyVerdicts
from licet.group.reading import GroupData, StoredLockfile, StoredProject
from licet.group.records import StoredResult
from licet.group.rows import LicenseRow, PackageRow, ShareProjects, license_rows, package_rows
from licet.group.verdicts import RecordedVerdicts, Share, VerdictSource
from licet.model.diagnostics import Diagnostic
from licet.model.packages import Package
from licet.model.results import BLOCKING, FailOn, LicenseStatement, PackageResult, Verdict, overall
from licet.model.tuples import NamedTuple
from licet.pipeline.unchecked import unchecked_files
from licet.policy import Policy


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
    verdicts: set[Verdict]  # that count towards its own, which those of unchecked packages do not

    @property
    def unchecked(self) -> tuple[str, ...]:
        """The dependency files that were not judged in full."""
        return unchecked_files(self.diagnostics)


class GroupView:
    """Judges every recorded project, and holds what the renderers need. Use it while the database is open.

    Filters narrow `rows` and `listed_projects`. `projects`, `verdict` and `exit_code` are always the whole group's.
    """

    def __init__(self, data: GroupData, options: ReportOptions) -> None:
        self.options = options
        self._data = data
        report_filter = ReportFilter(data, options.licenses, options.packages)
        self._verdicts = _verdict_source(data, options.policy)

        self.shares: list[Share] = []  # of all projects; a row's `positions` are in this list
        self.projects = [self._judge_project(project) for project in data.projects()]
        self._group_diagnostics = self._verdicts.group_diagnostics()
        self.verdict, self.exit_code = self._verdict_and_exit_code(
            {verdict for project in self.projects for verdict in project.verdicts},
            [diagnostic for project in self.projects for diagnostic in project.diagnostics],
        )

        self.share_projects = ShareProjects(self.shares)
        case_by_package = self._verdicts.case_by_package
        self.rows = package_rows(data.packages.values(), case_by_package, self.shares, self.share_projects)
        self.listed_projects = self.projects
        if options.is_filtered:
            self._narrow(report_filter)

    def blocks(self, result: StoredResult) -> bool:
        """Whether a result fails the run under `--fail-on`."""
        return result.verdict in BLOCKING[self.options.fail_on] and not result.is_unchecked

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
        if result.expression:
            statements = self._data.evidence(row.package.evidence_id)
        if result.clarification:
            statements = (result.clarification, *statements)
        return PackageResult(
            package=row.package.to_package(),
            verdict=result.verdict,
            blocking=self.blocks(result),
            expression=result.expression,
            licenses=statements,
            options=result.options,
            options_truncated=result.options_truncated,
            unresolved=result.unresolved,
            note=result.note,
            own_expression=result.own or result.expression,
            parts=result.parts,
            unclear=result.unclear,
            is_unchecked=result.is_unchecked,
        )

    def places(self, row: PackageRow, limit: int | None = None) -> Iterator[tuple[str, Package]]:
        """Yields a project's name and the package as it has it, for up to `limit` lockfiles that use a row, by name."""
        for position in row.positions[:limit]:
            lockfile = self.shares[position].lockfile
            yield lockfile.project, self._data.package_in(lockfile, row.other_ids.get(position, row.package.id))

    def _judge_project(self, project: StoredProject) -> ProjectVerdict:
        judged = self._verdicts.judge(project)
        self.shares += judged.shares
        counts: Counter[Verdict] = Counter()
        verdicts = set()
        for share in judged.shares:
            for case, count in share.case_counts.items():
                result = share.results[case]
                counts[result.verdict] += count
                if not result.is_unchecked:
                    verdicts.add(result.verdict)
        verdict, exit_code = self._verdict_and_exit_code(verdicts, judged.diagnostics)
        return ProjectVerdict(
            name=project.name,
            verdict=verdict,
            exit_code=exit_code,
            recorded=project.recorded,
            lockfiles=list({share.lockfile.id: share.lockfile for share in judged.shares}.values()),
            counts=counts,
            diagnostics=judged.diagnostics,
            verdicts=verdicts,
        )

    def _verdict_and_exit_code(
        self, verdicts: Collection[Verdict], diagnostics: Iterable[Diagnostic]
    ) -> tuple[Verdict, int]:
        blocking = {verdict for verdict in verdicts if verdict in BLOCKING[self.options.fail_on]}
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
