"""A whole check."""

from collections.abc import Sequence
from typing import NamedTuple

from licet.errors import LicetError
from licet.fs.git import Revision
from licet.model.diagnostics import Diagnostic
from licet.model.results import FailOn, Report, overall
from licet.pipeline.base import Base
from licet.pipeline.changes import Comparison
from licet.pipeline.diagnostics import outbound_diagnostics, policy_diagnostics
from licet.pipeline.licenses import ProjectLicenses
from licet.pipeline.projects import FoundProject, find_projects
from licet.pipeline.verdicts import CheckedProject, judge
from licet.resolver import Resolver


class Settings(NamedTuple):
    paths: Sequence[str] = (".",)
    policy: str | None = None
    base: str | Revision | None = None
    offline: bool = False
    verify: bool = False
    deep: bool = False
    fail_on: FailOn = "deny"
    policy_from_base: bool = False
    only_new: bool = True  # if not, the base only lends its policy


class Analysis(NamedTuple):
    """A report, with what each of its projects was read and judged by, for commands that ask further questions."""

    report: Report
    found: list[FoundProject]
    judged: list[CheckedProject]


def check(settings: Settings) -> Report:
    """What cannot be read is an error diagnostic in the report. Raises LicetError if a named policy is at fault."""
    return analyse(settings).report


def analyse(settings: Settings) -> Analysis:
    diagnostics: list[Diagnostic] = []
    base = None if settings.base is None else Base(settings.base, diagnostics)
    if settings.policy_from_base and base is None:
        raise LicetError("there is no base to read the policy from", hint="give a base, or use the head's policy")
    found = find_projects(
        settings.paths, settings.policy, base.revision if base and settings.policy_from_base else None
    )
    diagnostics += found.diagnostics
    base = base if settings.only_new else None
    with Resolver(offline=settings.offline, verify=settings.verify, deep=settings.deep) as resolver:
        judged = [_judge(project, resolver, base, settings.fail_on, diagnostics) for project in found.projects]
    diagnostics += resolver.diagnostics
    diagnostics += policy_diagnostics(judged, found.searched, named=settings.policy is not None)
    diagnostics += [remark for project in judged for remark in outbound_diagnostics(project)]
    report = conclude(judged, list(dict.fromkeys(diagnostics)))
    return Analysis(
        report._replace(base=base.id if base else None, excluded=tuple(found.excluded)), found.projects, judged
    )


def _judge(
    project: FoundProject, resolver: Resolver, base: Base | None, fail_on: FailOn, diagnostics: list[Diagnostic]
) -> CheckedProject:
    folder, lockfile, policy = project
    licenses = ProjectLicenses(resolver, project, diagnostics)
    if base and (earlier := base.earlier(project)) is not None:
        return Comparison(project, licenses, earlier, base.revision(folder)).judge(fail_on)
    skipped = [policy.skips(package) for package in lockfile.packages]
    found = iter(licenses.of([package for package, skip in zip(lockfile.packages, skipped, strict=True) if not skip]))
    return judge(policy, lockfile, [None if skip else next(found) for skip in skipped], fail_on)


def conclude(judged: Sequence[CheckedProject], diagnostics: Sequence[Diagnostic]) -> Report:
    results = [result for project in judged for result in project.results]
    new = {result.verdict for result in results if not result.preexisting}
    verdict, exit_code = overall(new, {result.verdict for result in results if result.blocking}, diagnostics)
    return Report(verdict, exit_code, tuple(project.summary() for project in judged), tuple(diagnostics))
