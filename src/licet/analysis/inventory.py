"""Every package of a run with its license, whatever its verdict: what `licet list` shows."""

from typing import NamedTuple

from licet.model.diagnostics import Diagnostic
from licet.model.licenses import Unresolved
from licet.model.results import PackageResult
from licet.pipeline import CheckedProject, FoundProject, Settings, analyse
from licet.pipeline.licenses import License, ProjectLicenses
from licet.resolver import Resolver


class Inventory(NamedTuple):
    found: list[FoundProject]
    projects: list[CheckedProject]
    diagnostics: list[Diagnostic]

    @property
    def results(self) -> list[PackageResult]:
        return [result for project in self.projects for result in project.results]

    @property
    def is_complete(self) -> bool:
        """Whether every file could be read."""
        return all(diagnostic.level != "error" for diagnostic in self.diagnostics)


def take_inventory(settings: Settings) -> Inventory:
    """Dev packages that the policy skips stay skipped, but get the license that a local source knows."""
    report, found, judged = analyse(settings)
    # A check cannot do without the project's own license; a list can.
    diagnostics = [d._replace(level="warning") if d.code == "no-outbound" else d for d in report.diagnostics]
    with Resolver(offline=True, verify=False, deep=settings.deep) as resolver:
        projects = [
            _with_skipped(project, ProjectLicenses(resolver, where, diagnostics))
            for where, project in zip(found, judged, strict=True)
        ]
    return Inventory(found, projects, list(dict.fromkeys([*diagnostics, *resolver.diagnostics])))


def _with_skipped(project: CheckedProject, licenses: ProjectLicenses) -> CheckedProject:
    results = list(project.results)
    unread = [i for i, o in enumerate(results) if o.verdict == "skipped" and not project.policy.ignores(o.package)]
    for index, found in zip(unread, licenses.of([results[i].package for i in unread], remote=False), strict=True):
        results[index] = _with_license(results[index], found)
    return project._replace(results=results)


def _with_license(result: PackageResult, found: License) -> PackageResult:
    if isinstance(found, Unresolved):
        hint = 'install it, or set `dev` to "review" so that it is looked up'
        return result._replace(unresolved=Unresolved("no local source knows this skipped dev package", hint))
    return result._replace(expression=found.expression, licenses=found.statements)
