"""Finds, for each blocking package, the nearest version that passes, or else a direct dependency that drops it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property

from licet.analysis.candidates import Candidates, at_release, is_newer
from licet.ecosystems.common.releases import Move, Need, Release, Releases
from licet.errors import LicetError
from licet.model.fixes import Fix
from licet.model.packages import Lockfile, Package
from licet.model.results import PackageResult
from licet.pipeline import Analysis, Settings
from licet.resolver import Resolver
from licet.terminal import counted

# Of the versions that each cost a request: how many are tried in one direction, and in a whole run.
MAX_IN_A_DIRECTION = 12
MAX_IN_A_RUN = 400
_BATCH = 3
_MAX_DEPENDENTS = 10


def find_fixes(analysis: Analysis, settings: Settings, limit: int | None = None) -> list[Fix]:
    """Returns a fix for each blocking package, or for the first `limit`. The analysis must be made `with_edges`."""
    fixes: list[Fix] = []
    budget = _Budget()
    with Resolver() as resolver:
        for project, checked in zip(analysis.found, analysis.judged, strict=True):
            candidates = Candidates(analysis, project, resolver, settings.fail_on)
            graph = _Graph(checked.lockfile)
            for position, result in enumerate(checked.results):
                if result.blocking and len(fixes) != limit:
                    # What only a package's files showed must be looked for in the other versions' files.
                    has_findings_in_files = any(statement.type == "concluded" for statement in result.licenses)
                    deep = settings.deep or project.policy.deep or has_findings_in_files
                    fixes.append(_Search(candidates, graph, position, budget, deep=deep).fix())
    return fixes


class _Budget:
    remaining = MAX_IN_A_RUN


class _Graph:
    """A lockfile's packages, each known by its position."""

    def __init__(self, lockfile: Lockfile) -> None:
        self.path = lockfile.path
        self.packages = lockfile.packages
        self.edges = lockfile.edges

    @cached_property
    def dependents(self) -> dict[int, list[int]]:
        dependents: dict[int, list[int]] = {position: [] for position in range(len(self.packages))}
        for position, needs in enumerate(self.edges):
            for needed in needs:
                dependents[needed].append(position)
        return dependents

    def leading_to(self, target: int) -> list[int]:
        """Returns the packages that need one at any depth, the nearest first."""
        found = [target]
        seen = {target}
        for position in found:  # the list grows on the way
            further = [each for each in self.dependents[position] if each not in seen]
            seen.update(further)
            found += further
        return found[1:]


class _Search:
    """The search for one blocking package's fix."""

    def __init__(self, candidates: Candidates, graph: _Graph, position: int, budget: _Budget, *, deep: bool) -> None:
        self._candidates = candidates
        self._graph = graph
        self._position = position
        self._package = graph.packages[position]
        self._budget = budget
        self._deep = deep
        self._results: dict[str, PackageResult] = {}  # by label
        self._notes: list[str] = []

    def fix(self) -> Fix:
        fix = None
        try:
            fix = self._own_version(is_ruled_out=False)
        except LicetError as error:
            self._note(f"its other versions could not be had: {error.message}")
        try:
            fix = fix or self._direct_dependency()
        except LicetError as error:
            self._note(f"the versions of its direct dependency could not be had: {error.message}")
        with suppress(LicetError):  # there is a note of it
            fix = fix or self._own_version(is_ruled_out=True)
        if fix is None:
            fix = Fix(self._package.name, self._package.version, to=None, command=None)
        return fix._replace(clears=self._package.label, lockfile=self._graph.path, notes=tuple(self._notes))

    def _own_version(self, *, is_ruled_out: bool) -> Fix | None:
        """Searches the versions that the package's dependents accept, or with `is_ruled_out` the others."""
        package = self._package
        releases = self._candidates.releases(package)
        wanted = [each for each in releases.of(package) if bool(self._objectors(each)) == is_ruled_out]
        found = self._nearest(package, wanted, lambda candidate: True)
        if found is None:
            return None
        version = found.package.version
        if not is_ruled_out:
            return self._moved(package, found)
        objector, need = self._objectors(Release(version))[0]
        self._note(f"{objector.label} asks for {need.range}, and may not work with {version}")
        step = f"{version} cannot be locked until {objector.name} accepts it"
        return _fix(package, found, releases.force(package, version) or Move(step=step))

    def _objectors(self, release: Release) -> list[tuple[Package, Need]]:
        releases = self._candidates.releases(self._package)
        return [(each, need) for each, need in self._asked_by if not releases.accepts(need.range, release.version)]

    @cached_property
    def _asked_by(self) -> list[tuple[Package, Need]]:
        """Each dependent with the range in which it asks for the locked version."""
        asked_by = []
        for position in self._graph.dependents[self._position][:_MAX_DEPENDENTS]:
            dependent = self._graph.packages[position]
            try:
                releases = self._candidates.releases(dependent)
                needs = [need for need in releases.needs(dependent) if need.name == self._package.name]
            except LicetError:
                self._note(f"licet could not tell which versions {dependent.label} accepts")
                continue
            asked_by += [(dependent, need) for need in needs if releases.accepts(need.range, self._package.version)]
        return asked_by

    def _direct_dependency(self) -> Fix | None:
        """Searches the versions of the nearest direct dependency for one whose own dependencies avoid the package."""
        packages = self._graph.packages
        above = self._graph.leading_to(self._position)
        direct = [position for position in above if packages[position].direct]
        if self._package.direct or not direct:
            return None
        top = packages[direct[0]]
        releases = self._candidates.releases(top)
        leading = {packages[position].name for position in above}
        locked_needs = {packages[position].name for position in self._graph.edges[direct[0]]}

        def needs_of(candidate: Package) -> list[Need]:
            return [need for need in releases.needs(candidate) if not need.is_optional or need.name in locked_needs]

        def drops_it(candidate: Package) -> bool:
            return not any(need.name in leading or self._brings_it(releases, need) for need in needs_of(candidate))

        found = self._nearest(top, releases.of(top), drops_it)
        if found is None:
            return None
        self._note(f"licet checked the license and the direct dependencies of {found.package.label}, and no deeper")
        new = sorted({need.name for need in needs_of(found.package)} - {package.name for package in packages})
        if new:
            self._note(f"it brings in {counted(len(new), 'new package')}: {', '.join(new[:_MAX_DEPENDENTS])}")
        for position in direct[1:_MAX_DEPENDENTS]:
            self._note(f"{packages[position].label} needs {self._package.name} too")
        return self._moved(top, found)

    def _brings_it(self, releases: Releases, need: Need) -> bool:
        """Returns whether a dependency leads to a version of the blocking package that does not pass."""
        if need.name != self._package.name:
            return False
        if releases.accepts(need.range, self._package.version):
            return True
        accepted = [each for each in releases.of(self._package) if releases.accepts(need.range, each.version)]
        return not accepted or not _passes(self._judged([at_release(self._package, accepted[-1])])[0])

    def _nearest(
        self, package: Package, releases: Sequence[Release], suits: Callable[[Package], bool]
    ) -> PackageResult | None:
        """Returns the first that suits and passes: within the declared range first, and newer before older."""
        registry = self._candidates.releases(package)
        declared = registry.declared_range(package)
        others = [release for release in releases if release.version != package.version]
        for is_in_range in (True, False):
            group = [each for each in others if registry.accepts(declared, each.version) == is_in_range]
            newer = [release for release in group if is_newer(release, package)]
            older = [release for release in reversed(group) if not is_newer(release, package)]
            for direction in (newer, older):
                for batch in self._batches(package, direction):
                    for result in self._judged([candidate for candidate in batch if suits(candidate)]):
                        if _passes(result):
                            return result
        return None

    def _batches(self, package: Package, releases: Sequence[Release]) -> Iterator[list[Package]]:
        """Yields the versions in order, a few at a time.

        Past the bound, those that cost a request are left out, but for the last: it is the likeliest to differ.
        """
        costly = [release.version for release in releases if self._costs_a_request(release)]
        left_out = costly[MAX_IN_A_DIRECTION - 1 : -1]
        before_bound = len(releases)
        if left_out:
            before_bound = [release.version for release in releases].index(left_out[0])
        yield from self._within_budget(package, releases[:before_bound])
        if left_out:
            versions = f"{counted(len(left_out), 'version')} of {package.name} from {left_out[0]} to {left_out[-1]}"
            self._note(f"licet did not try {versions}: the bound is {MAX_IN_A_DIRECTION} requests in each direction")
            skipped = set(left_out)
            rest = [release for release in releases[before_bound:] if release.version not in skipped]
            yield from self._within_budget(package, rest)

    def _within_budget(self, package: Package, releases: Sequence[Release]) -> Iterator[list[Package]]:
        for start in range(0, len(releases), _BATCH):
            batch = releases[start : start + _BATCH]
            cost = sum(map(self._costs_a_request, batch))
            if cost > self._budget.remaining:
                self._note(f"the search stopped at its bound of {MAX_IN_A_RUN} versions a run; name fewer paths")
                return
            self._budget.remaining -= cost
            yield [at_release(package, release) for release in batch]

    def _costs_a_request(self, release: Release) -> bool:
        return self._deep or release.declared is None

    def _judged(self, packages: Sequence[Package]) -> list[PackageResult]:
        new = [package for package in packages if package.label not in self._results]
        for result in self._candidates.judge(new, deep=self._deep):
            self._results[result.package.label] = result
            if result.unresolved:
                self._note(f"some versions could not be judged: {result.unresolved.reason}")
        return [self._results[package.label] for package in packages]

    def _moved(self, package: Package, found: PackageResult) -> Fix:
        releases = self._candidates.releases(package)
        version = found.package.version
        is_in_range = releases.accepts(releases.declared_range(package), version)
        if not is_in_range:
            self._note(f"{version} is outside the declared range, {releases.declared_range(package)}")
        return _fix(package, found, releases.move(package, version, is_in_range=is_in_range))

    def _note(self, text: str) -> None:
        if text not in self._notes:
            self._notes.append(text)


def _passes(result: PackageResult) -> bool:
    return not result.blocking and result.unresolved is None


def _fix(package: Package, found: PackageResult, move: Move) -> Fix:
    to = found.package.version
    return Fix(package.name, package.version, to, move.command, move.step, found.expression, found.verdict)
