"""Collects every package of a run with its license, whatever its verdict, for `licet list`."""

from typing import NamedTuple

from licet.model.diagnostics import Diagnostic
from licet.model.licenses import Unresolved
from licet.model.results import PackageResult
from licet.pipeline import CheckedProject, FoundProject, Settings, analyse
from licet.pipeline.licenses import License, ProjectLicenses
from licet.resolver import Resolver

_NOT_LOCAL = Unresolved(
    "no local source knows this skipped dev package", 'install it, or set `dev` to "review" so that it is looked up'
)


class Inventory(NamedTuple):
    """The projects of a run, as found and as judged."""

    found: list[FoundProject]
    projects: list[CheckedProject]
    diagnostics: list[Diagnostic]

    @property
    def results(self) -> list[PackageResult]:
        """The results of all projects, in order."""
        return [result for project in self.projects for result in project.results]

    @property
    def is_complete(self) -> bool:
        """Whether every file could be read."""
        return all(diagnostic.level != "error" for diagnostic in self.diagnostics)


def take_inventory(settings: Settings) -> Inventory:
    """Runs a check and returns its projects. A skipped dev package gets its license too, if a local source knows it."""
    analysis = analyse(settings)
    diagnostics = []
    for diagnostic in analysis.report.diagnostics:
        if diagnostic.code == "no-outbound":  # A check cannot do without the project's own license; a list can.
            diagnostic = diagnostic._replace(level="warning")
        diagnostics.append(diagnostic)

    projects = []
    with Resolver(offline=True, verify=False, deep=settings.deep) as resolver:
        for found, checked in zip(analysis.found, analysis.judged, strict=True):
            projects.append(_with_skipped_licenses(checked, ProjectLicenses(resolver, found, diagnostics)))
    diagnostics += resolver.diagnostics
    return Inventory(analysis.found, projects, list(dict.fromkeys(diagnostics)))


def _with_skipped_licenses(project: CheckedProject, licenses: ProjectLicenses) -> CheckedProject:
    skipped_dev = []
    for position, result in enumerate(project.results):
        if result.verdict == "skipped" and not project.policy.ignores(result.package):
            skipped_dev.append(position)

    results = list(project.results)
    for position, license in licenses.by_position(project.lockfile.packages, skipped_dev, remote=False).items():
        results[position] = _with_license(results[position], license)
    return project._replace(results=results)


def _with_license(result: PackageResult, license: License) -> PackageResult:
    if isinstance(license, Unresolved):
        return result._replace(unresolved=_NOT_LOCAL)
    return result._replace(expression=license.expression, licenses=license.statements)
