"""Runs a whole check: finds the projects, looks up their licenses, judges them and builds the report.

The modules for a base and for an organization's policy are imported only by a run that has one.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from licet import log
from licet.errors import FileError, LicetError
from licet.fs.files import Folder
from licet.model.diagnostics import Diagnostic
from licet.model.results import Report, overall
from licet.model.tuples import NamedTuple
from licet.pipeline.diagnostics import outbound_diagnostics, policy_diagnostics
from licet.pipeline.finding import find_projects
from licet.pipeline.licenses import ProjectLicenses
from licet.pipeline.projects import FoundProject, FoundProjects
from licet.pipeline.reading import ProjectReader
from licet.pipeline.settings import Settings
from licet.pipeline.unchecked import unchecked_files, unresolved_diagnostics
from licet.pipeline.verdicts import CheckedProject, judge_by_position, positions_to_judge
from licet.policy import Policy
from licet.resolver import Resolver

if TYPE_CHECKING:
    from licet.pipeline.base import Base
    from licet.pipeline.organization import OrgPolicy


class Analysis(NamedTuple):
    """A report, and each of its projects as found and as judged, for commands that ask further questions."""

    report: Report
    found: list[FoundProject]
    judged: list[CheckedProject]
    organization: "OrgPolicy | None" = None


def check(settings: Settings) -> Report:
    """Runs a check and returns its report, in which a file that cannot be read is an error diagnostic.

    Raises LicetError if the policy that `settings` names cannot be read.
    """
    return analyse(settings).report


def analyse(settings: Settings) -> Analysis:
    """As `check`, but also returns the projects behind the report."""
    with Resolver(offline=settings.offline, verify=settings.verify, deep=settings.deep) as resolver:
        run = _Run(settings, resolver)
        found = run.find()
        projects = run.judge(found.projects)
        own_judged = [checked for _, checked in projects]
        excluded = found.excluded
        org_policy = None
        organization = None
        if settings.org_policy is not None:
            from licet.pipeline.organization import OrgPolicy, merge

            organization = OrgPolicy(settings.org_policy, run.reader.remote_policies, run.base)
            org_policy = organization.policy.files[0]
            org_found = run.find(organization.in_place_of)
            projects = merge(projects, run.judge(org_found.projects + organization.for_vendored(found.projects)))
            excluded = sorted(set(excluded).intersection(org_found.excluded))

    judged = [checked for _, checked in projects]
    diagnostics = run.diagnostics + resolver.diagnostics
    diagnostics += policy_diagnostics(own_judged, found.searched, named=settings.policy is not None)
    has_error = any(diagnostic.level == "error" for diagnostic in diagnostics)
    if not has_error and not any(map(_is_judged, judged)) and unchecked_files(diagnostics):
        message = "no package could be judged; see the warnings on the unchecked files"
        diagnostics.append(Diagnostic("nothing-checked", "error", message))

    report = conclude(judged, list(dict.fromkeys(diagnostics)))._replace(
        excluded=tuple(excluded), org_policy=org_policy
    )
    summaries = [
        summary._replace(is_fixture=project.selection.is_fixture, deep=summary.deep or settings.deep)
        for summary, (project, _) in zip(report.projects, projects, strict=True)
    ]
    report = report._replace(projects=tuple(summaries))
    if run.compared_base is not None:
        report = report._replace(base=run.compared_base.id)
    return Analysis(report, [project for project, _ in projects], judged, organization)


class _Run:
    """Finds and judges projects with one resolver and one base. What there is to say collects in `diagnostics`."""

    def __init__(self, settings: Settings, resolver: Resolver) -> None:
        self._settings = settings
        self._resolver = resolver
        self.diagnostics: list[Diagnostic] = []
        self.base: Base | None = None
        self.compared_base: Base | None = None  # None if the base only lends its policy
        reader = partial(ProjectReader, resolver, with_edges=settings.with_edges, policy_token=settings.policy_token)
        self.reader = reader()
        if settings.base is not None:
            from licet.pipeline import base

            self.base = base.Base(settings.base, self.diagnostics)
            if settings.only_new:
                self.compared_base = self.base
                self.reader = reader(self.base.revision_if_any, resolve_all=settings.resolve_all)

    def find(self, in_place_of: Callable[[Policy, Folder], Policy] | None = None) -> FoundProjects:
        policy_tree = None
        if self._settings.policy_from_base:
            if self.base is None:
                hint = "give a base, or use the head's policy"
                raise LicetError("there is no base to read the policy from", hint=hint)
            log.debug("policies are read from the base")
            policy_tree = self.base.revision
        found = find_projects(
            self._settings.paths,
            self._settings.policy,
            policy_tree,
            reader=self.reader,
            in_place_of=in_place_of,
            as_if_found=self._settings.as_if_found,
        )
        self.diagnostics += found.diagnostics
        return found

    def judge(self, projects: Sequence[FoundProject]) -> list[tuple[FoundProject, CheckedProject]]:
        """Returns each project with its verdicts. One that cannot be judged is left out, with an error."""
        judged = []
        for project in projects:
            try:
                checked = self._judge_project(project)
            except FileError as error:  # such as an unreadable licet.lock
                self.diagnostics.append(error.diagnostic())
                continue
            self.diagnostics += outbound_diagnostics(checked)
            self.diagnostics += unresolved_diagnostics(checked.results, checked.policy)
            judged.append((project, checked))
        return judged

    def _judge_project(self, project: FoundProject) -> CheckedProject:
        """Judges a project against the base, or by itself if there is no base that can be read."""
        licenses = ProjectLicenses(
            self._resolver, project, self.diagnostics, may_lack_files=self._settings.may_lack_files
        )
        base = self.compared_base
        if base is not None:
            from licet.pipeline.comparison import Comparison

            base_lockfile = base.lockfile_of(project, self.reader)
            if base_lockfile is not None:
                revision = base.revision(project.folder)
                return Comparison(project, licenses, base_lockfile, revision, self._settings).judge()
        packages = project.lockfile.packages
        deep = self._settings.deep_changed and base is not None  # With a base that cannot be read, all are new.
        found = licenses.by_position(packages, positions_to_judge(project.policy, packages), remote=True, deep=deep)
        return judge_by_position(project.policy, project.lockfile, found, self._settings.fail_on)


def _is_judged(project: CheckedProject) -> bool:
    """Returns whether a project was judged at all, which a file with nothing but unresolved packages is not."""
    if not project.lockfile.gaps_are_unchecked:
        return True
    return any(not result.is_unchecked for result in project.results)


def conclude(judged: Sequence[CheckedProject], diagnostics: Sequence[Diagnostic]) -> Report:
    """Returns the report on some judged projects, with its overall verdict and exit code."""
    results = [result for project in judged for result in project.results]
    new_verdicts = {result.verdict for result in results if not result.preexisting and not result.is_unchecked}
    blocking_verdicts = {result.verdict for result in results if result.blocking}
    verdict, exit_code = overall(new_verdicts, blocking_verdicts, diagnostics)
    projects = tuple(project.summary() for project in judged)
    return Report(verdict, exit_code, projects, tuple(diagnostics), unchecked=unchecked_files(diagnostics))
