"""Finds the packages whose newest version has another license."""

from licet.analysis.candidates import Candidates, at_release, is_newer
from licet.ecosystems.common.releases import Release
from licet.errors import LicetError, Unavailable, unresolved
from licet.expressions import parse
from licet.expressions.equivalence import equivalent
from licet.expressions.settling import narrowed
from licet.model.diagnostics import Diagnostic
from licet.model.fixes import Upgrade
from licet.model.licenses import Unresolved
from licet.model.packages import Package
from licet.model.results import PackageResult
from licet.model.tuples import NamedTuple
from licet.network.workers import in_parallel
from licet.pipeline import Analysis, Settings
from licet.resolver import Resolver
from licet.resolver.diagnostics import warnings_by_cause


class Upgrades(NamedTuple):
    """What `licet upgrades` found."""

    upgrades: list[Upgrade]
    compared: int  # packages whose newest version is known, with its license
    not_compared: int  # all others that a check judges
    diagnostics: list[Diagnostic]


def find_upgrades(analysis: Analysis, settings: Settings) -> Upgrades:
    """Asks the registries for the newest version of each judged package."""
    upgrades = []
    failures: list[tuple[Package, Unresolved]] = []
    judged_count = 0
    with Resolver(deep=settings.deep) as resolver:
        for project, checked in zip(analysis.found, analysis.judged, strict=True):
            candidates = Candidates(analysis, project, resolver, settings.fail_on)
            results = [result for result in checked.results if result.verdict != "skipped"]
            judged_count += len(results)
            behind = _behind(candidates, results, failures)
            newest = candidates.judge([at_release(result.package, release) for result, release in behind])
            for (locked, _), new in zip(behind, newest, strict=True):
                package = locked.package
                if new.unresolved:
                    failures.append((package, new.unresolved))
                elif new.expression and locked.expression and _has_another_license(locked, new):
                    upgrade = Upgrade(
                        name=package.name,
                        version=package.version,
                        to=new.package.version,
                        expression=new.expression,
                        verdict=new.verdict,
                        locked_expression=locked.expression,
                        lockfile=project.lockfile.path,
                    )
                    upgrades.append(upgrade)
    diagnostics = list(warnings_by_cause("unresolved", "not compared:", failures))
    return Upgrades(upgrades, judged_count - len(failures), len(failures), diagnostics)


def _behind(
    candidates: Candidates, results: list[PackageResult], failures: list[tuple[Package, Unresolved]]
) -> list[tuple[PackageResult, Release]]:
    """Returns each package that has a newer version, with the newest. Adds to `failures` where it cannot tell."""
    listable = []
    for result in results:
        try:
            candidates.releases(result.package)
        except Unavailable as error:
            failures.append((result.package, Unresolved(error.message, "watch its releases yourself")))
            continue
        if result.unresolved:
            failures.append((result.package, result.unresolved))
        else:
            listable.append(result)

    def newest_of(result: PackageResult) -> Release | Unresolved | None:
        try:
            return candidates.releases(result.package).newest(result.package)
        except LicetError as error:
            return unresolved(error)

    behind = []
    for result, newest in zip(listable, in_parallel("Looking for newer versions", newest_of, listable), strict=True):
        if isinstance(newest, Unresolved):
            failures.append((result.package, newest))
        elif newest and is_newer(newest, result.package):
            behind.append((result, newest))
    return behind


def _has_another_license(locked: PackageResult, new: PackageResult) -> bool:
    """Parts count only through the verdict, since one side's files may be unread. `BSD` made exact is no change."""
    if new.verdict == "denied" and locked.verdict != "denied":
        return True
    old_tree = parse(locked.own_expression or "").tree
    new_tree = parse(new.own_expression or "").tree
    return not equivalent(narrowed(old_tree, new_tree), narrowed(new_tree, old_tree))
