"""Collects every package of a run with its license, whatever its verdict, for `licet list`."""

from licet.expressions import render
from licet.model.diagnostics import Diagnostic
from licet.model.licenses import Unresolved
from licet.model.results import PackageResult
from licet.model.tuples import NamedTuple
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

    def only_direct(self) -> "Inventory":
        """Returns the inventory with only the packages that a project or one of its members asks for."""
        return self._replace(projects=[_only_direct(project) for project in self.projects])


def _only_direct(project: CheckedProject) -> CheckedProject:
    kept = [position for position, result in enumerate(project.results) if result.package.direct]
    results = [project.results[position] for position in kept]
    lockfile = project.lockfile._replace(packages=tuple(result.package for result in results), edges=())
    subjects = [project.subjects[position] for position in kept]
    return project._replace(lockfile=lockfile, subjects=subjects, results=results)


def take_inventory(settings: Settings) -> Inventory:
    """Runs a check and returns its projects. A skipped package gets its license too, if a local source knows it."""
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
    skipped = []
    for position, result in enumerate(project.results):
        if result.verdict == "skipped" and not project.policy.ignores(result.package):
            skipped.append(position)

    results = list(project.results)
    for position, license in licenses.by_position(project.lockfile.packages, skipped, remote=False).items():
        results[position] = _with_license(results[position], license)
    return project._replace(results=results)


def _with_license(result: PackageResult, license: License) -> PackageResult:
    if isinstance(license, Unresolved):
        if result.package.not_shipped:  # Nothing installs it, and nobody needs its license.
            return result
        return result._replace(unresolved=_NOT_LOCAL)
    return result._replace(
        expression=license.expression,
        licenses=license.statements,
        own_expression=render(license.own or license.tree),
        parts=license.parts,
        unclear=license.unclear,
    )
