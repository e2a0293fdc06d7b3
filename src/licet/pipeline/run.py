"""Runs a whole check: finds the projects, looks up their licenses, judges them and builds the report."""

from collections.abc import Sequence
from typing import NamedTuple

from licet import log
from licet.errors import FileError, LicetError
from licet.model.diagnostics import Diagnostic
from licet.model.results import Report, overall
from licet.pipeline.base import Base
from licet.pipeline.comparison import Comparison
from licet.pipeline.diagnostics import outbound_diagnostics, policy_diagnostics
from licet.pipeline.finding import find_projects
from licet.pipeline.licenses import ProjectLicenses
from licet.pipeline.projects import FoundProject, FoundProjects
from licet.pipeline.reading import ProjectReader
from licet.pipeline.settings import Settings
from licet.pipeline.unchecked import unchecked_files, unresolved_diagnostics
from licet.pipeline.verdicts import CheckedProject, judge_by_position, positions_to_judge
from licet.resolver import Resolver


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
    with Resolver(offline=settings.offline, verify=settings.verify, deep=settings.deep) as resolver:
        compared_base = None
        reader = ProjectReader(resolver, with_edges=settings.with_edges)
        if base is not None and settings.only_new:
            compared_base = base
            reader = ProjectReader(resolver, base.revision_if_any, with_edges=settings.with_edges)
        found = _find(settings, base, reader)
        diagnostics += found.diagnostics

        judged = []
        for project in found.projects:
            licenses = ProjectLicenses(resolver, project, diagnostics)
            try:
                judged.append(_judge_project(project, licenses, compared_base, reader, settings))
            except FileError as error:  # such as an unreadable licet.lock
                diagnostics.append(error.diagnostic())
                found = found._replace(projects=[other for other in found.projects if other is not project])

    diagnostics += resolver.diagnostics
    diagnostics += policy_diagnostics(judged, found.searched, named=settings.policy is not None)
    for checked in judged:
        diagnostics += outbound_diagnostics(checked)
        diagnostics += unresolved_diagnostics(checked.results, checked.policy)

    has_error = any(diagnostic.level == "error" for diagnostic in diagnostics)
    if not has_error and not any(map(_is_judged, judged)) and unchecked_files(diagnostics):
        message = "no package could be judged; see the warnings on the unchecked files"
        diagnostics.append(Diagnostic("nothing-checked", "error", message))

    report = conclude(judged, list(dict.fromkeys(diagnostics)))._replace(excluded=tuple(found.excluded))
    if compared_base is not None:
        report = report._replace(base=compared_base.id)
    return Analysis(report, found.projects, judged)


def _find(settings: Settings, base: Base | None, reader: ProjectReader) -> FoundProjects:
    if not settings.policy_from_base:
        return find_projects(settings.paths, settings.policy, reader=reader)
    if base is None:
        raise LicetError("there is no base to read the policy from", hint="give a base, or use the head's policy")
    log.debug("policies are read from the base")
    return find_projects(settings.paths, settings.policy, policy_tree=base.revision, reader=reader)


def _judge_project(
    project: FoundProject, licenses: ProjectLicenses, base: Base | None, reader: ProjectReader, settings: Settings
) -> CheckedProject:
    """Judges a project against the base, or by itself if there is no base that can be read."""
    if base is not None:
        base_lockfile = base.lockfile_of(project, reader)
        if base_lockfile is not None:
            return Comparison(project, licenses, base_lockfile, base.revision(project.folder), settings).judge()
    packages = project.lockfile.packages
    deep = settings.deep_changed and base is not None  # With a base that cannot be read, every package is new.
    found = licenses.by_position(packages, positions_to_judge(project.policy, packages), remote=True, deep=deep)
    return judge_by_position(project.policy, project.lockfile, found, settings.fail_on)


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
