"""Every package of a run with its license, whatever its verdict: what `licet list` shows."""

from typing import NamedTuple

from licet.model import Diagnostic, Unresolved
from licet.pipeline import FoundProject, Judged, Settings, analyse
from licet.pipeline.licenses import License, Licenses
from licet.results import Outcome
from licet.sources import Resolver


class Inventory(NamedTuple):
    found: list[FoundProject]
    projects: list[Judged]
    diagnostics: list[Diagnostic]

    @property
    def outcomes(self) -> list[Outcome]:
        return [outcome for project in self.projects for outcome in project.outcomes]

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
            _with_skipped(project, Licenses(resolver, where, diagnostics))
            for where, project in zip(found, judged, strict=True)
        ]
    return Inventory(found, projects, list(dict.fromkeys([*diagnostics, *resolver.diagnostics])))


def _with_skipped(project: Judged, licenses: Licenses) -> Judged:
    outcomes = list(project.outcomes)
    unread = [i for i, o in enumerate(outcomes) if o.verdict == "skipped" and not project.policy.ignores(o.package)]
    for index, found in zip(unread, licenses.of([outcomes[i].package for i in unread], remote=False), strict=True):
        outcomes[index] = _with_license(outcomes[index], found)
    return project._replace(outcomes=outcomes)


def _with_license(outcome: Outcome, found: License) -> Outcome:
    if isinstance(found, Unresolved):
        hint = 'install it, or set `dev` to "review" so that it is looked up'
        return outcome._replace(unresolved=Unresolved("no local source knows this skipped dev package", hint))
    return outcome._replace(expression=found.expression, licenses=found.statements)
