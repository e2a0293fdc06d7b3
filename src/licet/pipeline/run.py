"""Runs a whole check: finds the projects, looks up their licenses, judges them and builds the report."""

from collections.abc import Sequence
from typing import NamedTuple

from licet import log
from licet.errors import LicetError
from licet.fs.git import Revision
from licet.model.diagnostics import Diagnostic
from licet.model.results import FailOn, Report, overall
from licet.pipeline.base import Base
from licet.pipeline.comparison import judge_against_base
from licet.pipeline.diagnostics import outbound_diagnostics, policy_diagnostics
from licet.pipeline.licenses import ProjectLicenses
from licet.pipeline.projects import FoundProject, FoundProjects, find_projects
from licet.pipeline.verdicts import CheckedProject, judge_by_position, positions_to_judge
from licet.resolver import Resolver


class Settings(NamedTuple):
    """What to check and how: the options of `licet check` and of the Action."""

    paths: Sequence[str] = (".",)
    policy: str | None = None  # a file that replaces each lockfile's nearest policy
    base: str | Revision | None = None  # the commit to compare with
    offline: bool = False
    verify: bool = False
    deep: bool = False
    fail_on: FailOn = "deny"
    policy_from_base: bool = False
    only_new: bool = True  # if not, only the policy is taken from the base


class Analysis(NamedTuple):
    """A report, and each of its projects as found and as judged, for commands that ask further questions."""

    report: Report
    found: list[FoundProject]
    judged: list[CheckedProject]


def check(settings: Settings) -> Report:
    """Runs a check and returns its report, in which a file that cannot be read is an error diagnostic.

    Raises LicetError if the policy that `settings` names cannot be read.
    """
    return analyse(settings).report


def analyse(settings: Settings) -> Analysis:
    """As `check`, but also returns the projects behind the report."""
    diagnostics: list[Diagnostic] = []
    base = None
    if settings.base is not None:
        base = Base(settings.base, diagnostics)
    found = _find(settings, base)
    diagnostics += found.diagnostics
    if not settings.only_new:
        base = None

    judged = []
    with Resolver(offline=settings.offline, verify=settings.verify, deep=settings.deep) as resolver:
        for project in found.projects:
            licenses = ProjectLicenses(resolver, project, diagnostics)
            judged.append(_judge_project(project, licenses, base, settings.fail_on))

    diagnostics += resolver.diagnostics
    diagnostics += policy_diagnostics(judged, found.searched, named=settings.policy is not None)
    for checked in judged:
        diagnostics += outbound_diagnostics(checked)

    report = conclude(judged, list(dict.fromkeys(diagnostics)))._replace(excluded=tuple(found.excluded))
    if base is not None:
        report = report._replace(base=base.id)
    return Analysis(report, found.projects, judged)


def _find(settings: Settings, base: Base | None) -> FoundProjects:
    if not settings.policy_from_base:
        return find_projects(settings.paths, settings.policy)
    if base is None:
        raise LicetError("there is no base to read the policy from", hint="give a base, or use the head's policy")
    log.debug("policies are read from the base")
    return find_projects(settings.paths, settings.policy, policy_tree=base.revision)


def _judge_project(
    project: FoundProject, licenses: ProjectLicenses, base: Base | None, fail_on: FailOn
) -> CheckedProject:
    """Judges a project against the base, or by itself if there is no base that can be read."""
    if base is not None:
        base_lockfile = base.lockfile_of(project)
        if base_lockfile is not None:
            return judge_against_base(project, licenses, base_lockfile, base.revision(project.folder), fail_on)
    packages = project.lockfile.packages
    found = licenses.by_position(packages, positions_to_judge(project.policy, packages), remote=True)
    return judge_by_position(project.policy, project.lockfile, found, fail_on)


def conclude(judged: Sequence[CheckedProject], diagnostics: Sequence[Diagnostic]) -> Report:
    """Returns the report on some judged projects, with its overall verdict and exit code."""
    results = [result for project in judged for result in project.results]
    new_verdicts = {result.verdict for result in results if not result.preexisting}
    blocking_verdicts = {result.verdict for result in results if result.blocking}
    verdict, exit_code = overall(new_verdicts, blocking_verdicts, diagnostics)
    return Report(verdict, exit_code, tuple(project.summary() for project in judged), tuple(diagnostics))
