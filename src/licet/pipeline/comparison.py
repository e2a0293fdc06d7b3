"""Judges a project against its base, with as few requests as that takes."""

from collections.abc import Mapping, Sequence

from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.public_origins import PublicOrigins
from licet.fs.files import Tree
from licet.model.licenses import Unresolved
from licet.model.packages import Lockfile
from licet.model.results import PackageResult
from licet.pipeline.ancestry import find_ancestries
from licet.pipeline.changes import BaseResults
from licet.pipeline.licenses import License, ProjectLicenses, ResolvedLicense
from licet.pipeline.projects import FoundProject
from licet.pipeline.settings import Settings
from licet.pipeline.verdicts import CheckedProject, judge_by_position, positions_to_judge
from licet.resolver.lookup import NOT_ASKED, OFFLINE

_NOT_LOOKED_UP = "it is unchanged, and no local source knows its license, so it was not looked up"


class Comparison:
    """Compares a project with `base_lockfile`, which was read from the commit `revision`.

    Both sides are judged by today's policy. Only changed packages, and the base's versions of those that have a
    finding, cost a request. Packages are given by their position in their lockfile.
    """

    def __init__(
        self,
        project: FoundProject,
        licenses: ProjectLicenses,
        base_lockfile: Lockfile,
        revision: Tree,
        settings: Settings,
    ) -> None:
        self._project = project
        self._licenses = licenses
        self._base_lockfile = base_lockfile
        self._revision = revision
        self._settings = settings
        self._packages = project.lockfile.packages
        origins = PublicOrigins(ProjectContext(project.folder, project.lockfile))
        self._ancestries = find_ancestries(self._packages, base_lockfile.packages, origins.origin_of)

    def judge(self) -> CheckedProject:
        """Returns the project's verdicts, each compared with the base."""
        policy = self._project.policy
        fail_on = self._settings.fail_on
        wanted = positions_to_judge(policy, self._packages)
        untouched = [position for position in wanted if self._ancestries[position].is_untouched]
        changed = [position for position in wanted if not self._ancestries[position].is_untouched]

        # 1. Look up what is untouched, on both sides, in local sources.
        before = self._look_up_base(positions_to_judge(policy, self._base_lockfile.packages), remote=False)
        now = self._licenses.by_position(self._packages, untouched, remote=False)
        if self._settings.verify:
            changed += [position for position in untouched if self._is_restated(position, now, before)]
        self._take_from_base(set(untouched).difference(changed), now, before)

        # 2. Look up the rest, and judge.
        if self._settings.resolve_all:
            now |= self._look_up_unanswered(untouched, now)
        now |= self._licenses.by_position(self._packages, changed, remote=True, deep=self._settings.deep_changed)
        checked = judge_by_position(policy, self._project.lockfile, now, fail_on)

        # 3. Ask the registries about the base only where the answer can show that a finding is pre-existing.
        decisive: set[int] = set()
        for position in changed:
            if checked.results[position].is_finding and isinstance(now[position], ResolvedLicense):
                decisive.update(self._ancestries[position].ancestors)
        before |= self._look_up_base(sorted(decisive & before.keys()), remote=True)

        # 4. The same files had the same license, even if only today's sources can tell which.
        for position in wanted:
            same = self._ancestries[position].same
            if same is not None and _is_less_known(before.get(same), now[position]):
                before[same] = now[position]

        # 5. Judge the base's packages, and compare.
        base_results = judge_by_position(policy, self._base_lockfile, _as_verified(before), fail_on).results
        base = BaseResults(base_results, before)
        results = []
        for position, result in enumerate(checked.results):
            ancestry = self._ancestries[position]
            if ancestry.is_untouched and now.get(position) in (NOT_ASKED, OFFLINE):
                result = PackageResult(result.package, "skipped", blocking=False, note=_NOT_LOOKED_UP)
            results.append(base.compare(result, now.get(position), ancestry))
        return self._with_departures(checked._replace(results=results), base_results)

    def _look_up_base(self, positions: Sequence[int], *, remote: bool) -> dict[int, License]:
        deep = remote and self._settings.deep_changed
        packages = self._base_lockfile.packages
        return self._licenses.by_position(packages, positions, remote=remote, revision=self._revision, deep=deep)

    def _look_up_unanswered(self, positions: Sequence[int], now: Mapping[int, License]) -> dict[int, License]:
        unanswered = [position for position in positions if _is_incomplete(now[position])]
        found = self._licenses.by_position(self._packages, unanswered, remote=True)
        return _as_verified(found)  # The change did not bring them.

    def _is_restated(self, position: int, now: Mapping[int, License], before: Mapping[int, License]) -> bool:
        """Returns whether the change edits what licet.lock or installed files say of a package that it leaves alone."""
        license = now[position]
        same = self._ancestries[position].same
        if not isinstance(license, ResolvedLicense) or same is None:
            return False
        earlier = before.get(same)
        return not isinstance(earlier, ResolvedLicense) or earlier.expression != license.expression

    def _take_from_base(self, positions: set[int], now: dict[int, License], before: Mapping[int, License]) -> None:
        """Gives each of these untouched packages the base's license, if only the base's files state one."""
        for position in positions:
            same = self._ancestries[position].same
            if same is None or not isinstance(now[position], Unresolved):
                continue
            earlier = before.get(same)
            if isinstance(earlier, ResolvedLicense):
                now[position] = earlier

    def _with_departures(self, checked: CheckedProject, base_results: Sequence[PackageResult]) -> CheckedProject:
        """Adds the packages that the change removes, and the base's findings that it ends."""
        names = {(package.ecosystem, package.name) for package in self._packages}
        unsettled: set[int] = set()  # the ancestors of what is still a finding, or was not judged
        for result, ancestry in zip(checked.results, self._ancestries, strict=True):
            if result.is_finding or result.is_unchecked or result.note == _NOT_LOOKED_UP:
                unsettled.update(ancestry.ancestors)
        removed = [result for result in base_results if (result.package.ecosystem, result.package.name) not in names]
        fixed = [
            result
            for position, result in enumerate(base_results)
            if result.is_finding and not result.unresolved and position not in unsettled
        ]
        return checked._replace(removed=tuple(removed), fixed=tuple(fixed))


def _is_incomplete(license: License) -> bool:
    return isinstance(license, Unresolved) or license.terms_digest is None


def _is_less_known(earlier: License | None, license: License) -> bool:
    """Returns whether the base has no answer for a package, or only its statement without the files it needs."""
    if earlier is None or isinstance(earlier, Unresolved):
        return earlier is not None
    if earlier.terms_digest is not None or isinstance(license, Unresolved):
        return False
    return earlier.statements[0].raw == license.statements[0].raw


def _as_verified(licenses: Mapping[int, License]) -> dict[int, License]:
    """Only what a change brings must be confirmed, so the doubt on anything else changes no verdict."""
    confirmed = dict(licenses)
    for position, license in licenses.items():
        if isinstance(license, ResolvedLicense) and license.unverified:
            confirmed[position] = license._replace(unverified=None)
    return confirmed
