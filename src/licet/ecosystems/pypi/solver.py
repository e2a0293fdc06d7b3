"""Finds versions that fit each other on the catalog's target, with resolvelib, as pip does."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from resolvelib import AbstractProvider, BaseReporter, ResolutionImpossible, ResolutionTooDeep, Resolver

from licet.ecosystems.pypi.catalog import Catalog, requirements_for
from licet.ecosystems.pypi.index_releases import IndexReleases
from licet.ecosystems.pypi.releases import satisfies
from licet.ecosystems.pypi.requirements import PythonRequirement
from licet.errors import LicetError, Unavailable
from licet.model.purl import python_name
from licet.model.tuples import NamedTuple
from licet.network.workers import in_parallel
from licet.terminal import plain

_MAX_ROUNDS = 10_000
_MAX_RELEASES = 2_000  # whose metadata is read
_MAX_RELEASES_OF_ONE = 100
_MAX_ATTEMPTS = 5  # each leaves out the packages that the one before found in conflict
_MAX_SHOWN_LENGTH = 200

_Key = tuple[str, str]  # a package's name, and one of its extras or ""


class _Ask(NamedTuple):
    name: str
    extra: str
    specifiers: tuple[str, ...]


class _Candidate(NamedTuple):
    name: str
    extra: str
    version: str


class Solution(NamedTuple):
    """The version of each package that has one, and why others have none."""

    versions: dict[str, str]
    conflicts: dict[str, LicetError]
    failure: LicetError | None = None  # why no package has one


def solve(catalog: Catalog, index: IndexReleases, requirements: Sequence[PythonRequirement]) -> Solution:
    """Returns versions for these requirements and all that they need. Packages in conflict are left out."""
    provider = _Provider(catalog, index)
    provider.prefetch(requirements)
    for _ in range(_MAX_ATTEMPTS):
        try:
            result = Resolver(provider, BaseReporter()).resolve(provider.asks(requirements), max_rounds=_MAX_ROUNDS)
        except ResolutionImpossible as error:
            provider.leave_out(error.causes)
        except ResolutionTooDeep:
            break
        else:
            return Solution({each.name: each.version for each in result.mapping.values()}, provider.conflicts)
    failure = Unavailable("no versions that fit each other were found within licet's limits", "narrow or lock them")
    return Solution({}, provider.conflicts, failure)


class _Provider(AbstractProvider[_Ask, _Candidate, _Key]):
    def __init__(self, catalog: Catalog, index: IndexReleases) -> None:
        self._catalog = catalog
        self._index = index
        self.conflicts: dict[str, LicetError] = {}
        self._read: set[tuple[str, str]] = set()
        self._read_counts: Counter[str] = Counter()
        self._ranks: dict[str, int] = {}  # the order in which names were met, which is by depth

    def asks(self, requirements: Iterable[PythonRequirement], *, by_a_pin: bool = False) -> list[_Ask]:
        """Returns what to resolve for some requirements. What no index can answer is left for the walk to report."""
        asks = []
        for requirement in requirements:
            name = requirement.name
            self._ranks.setdefault(name, len(self._ranks))
            pin = self._catalog.pin_on_target(name)
            if requirement.url or name in self._catalog.wishes.own_names or (pin and pin.url):
                continue
            specifiers = tuple(self._catalog.specifiers(requirement))
            if pin and (by_a_pin or name in self.conflicts):  # no choice is left that could mend a conflict
                specifiers = ()
            if pin or (name not in self.conflicts and self._is_listed(name, specifiers)):
                asks += [_Ask(name, python_name(extra), specifiers) for extra in ("", *requirement.extras)]
        return asks

    def leave_out(self, causes: Iterable[Any]) -> None:
        """Records the packages that resolvelib found no version for."""
        wanted: dict[str, dict[str, None]] = {}
        for ask, parent in causes:
            asker = "the project"
            if parent is not None:
                asker = f"{parent.name} {parent.version}"
            specifier = ",".join(filter(None, ask.specifiers)) or "any version"
            wanted.setdefault(ask.name, {})[f"{asker} needs {specifier}"] = None
        for name, clauses in wanted.items():
            needs = plain(", and ".join(clauses), _MAX_SHOWN_LENGTH)
            self.conflicts[name] = Unavailable(f"no version meets the requirements ({needs})", "resolve the conflict")

    def prefetch(self, requirements: Sequence[PythonRequirement]) -> None:
        """Asks in parallel, level by level, for the likeliest releases. resolvelib would ask for one at a time."""
        seen: set[tuple[str, tuple[str, ...]]] = set()
        while requirements and len(seen) < _MAX_RELEASES:
            level = {(each.name, each.extras): each for each in requirements if (each.name, each.extras) not in seen}
            seen.update(level)
            wanted = [
                each for each in level.values() if not each.url and each.name not in self._catalog.wishes.own_names
            ]
            versions = in_parallel("Looking up Python versions", self._likeliest_version, wanted)
            likeliest = [(each, version) for each, version in zip(wanted, versions, strict=True) if version]
            unknown = [
                self._catalog.package(each.name, version)
                for each, version in likeliest
                if self._catalog.known_requires(each.name, version) is None
            ]
            in_parallel("Looking up Python dependencies", partial(_quietly, self._index.requires), unknown)
            requirements = [
                needed
                for each, version in likeliest
                for extra in ("", *each.extras)
                for needed in self._needs(_Candidate(each.name, python_name(extra), version))
            ]

    def identify(self, requirement_or_candidate: _Ask | _Candidate) -> _Key:
        return requirement_or_candidate.name, requirement_or_candidate.extra

    def get_preference(
        self,
        identifier: _Key,
        resolutions: Mapping[_Key, _Candidate],
        candidates: Mapping[_Key, Iterator[_Candidate]],
        information: Mapping[_Key, Iterator[Any]],
        backtrack_causes: Sequence[Any],
    ) -> tuple[bool, bool, int, _Key]:
        name, _ = identifier
        is_exact = any(each.startswith("==") for ask, _ in information[identifier] for each in ask.specifiers)
        caused_backtracking = any(ask.name == name for ask, _ in backtrack_causes)
        return not is_exact, not caused_backtracking, self._ranks[name], identifier

    def find_matches(
        self,
        identifier: _Key,
        requirements: Mapping[_Key, Iterator[_Ask]],
        incompatibilities: Mapping[_Key, Iterator[_Candidate]],
    ) -> Callable[[], Iterator[_Candidate]]:
        name, extra = identifier
        asks = [ask for key in {identifier, (name, "")} for ask in requirements.get(key, ())]
        specifiers = [specifier for ask in asks for specifier in ask.specifiers]
        excluded = {candidate.version for candidate in incompatibilities.get(identifier, ())}
        return lambda: (
            _Candidate(name, extra, each) for each in self._versions(name, specifiers) if each not in excluded
        )

    def is_satisfied_by(self, requirement: _Ask, candidate: _Candidate) -> bool:
        return all(satisfies(candidate.version, specifier) for specifier in requirement.specifiers)

    def get_dependencies(self, candidate: _Candidate) -> list[_Ask]:
        name, extra, version = candidate
        if (name, version) not in self._read:
            self._read.add((name, version))
            self._read_counts[name] += 1
        if len(self._read) > _MAX_RELEASES or self._read_counts[name] > _MAX_RELEASES_OF_ONE:
            raise ResolutionTooDeep(len(self._read))
        asks = self.asks(self._needs(candidate), by_a_pin=self._catalog.pin_on_target(name) is not None)
        if extra:
            asks.append(_Ask(name, "", (f"=={version}",)))
        return asks

    def _needs(self, candidate: _Candidate) -> list[PythonRequirement]:
        requires = None
        with suppress(LicetError):  # the walk meets the same error, and reports it
            requires = self._catalog.requires(candidate.name, candidate.version)
        requirements = requirements_for(requires or (), candidate.extra)
        return [each for each in requirements if self._catalog.holds(each.marker, candidate.extra)]

    def _versions(self, name: str, specifiers: Sequence[str]) -> Iterator[str]:
        """Yields the versions to try, in order. The index is asked only once the local ones are used up."""
        pin = self._catalog.pin_on_target(name)
        local = list(self._catalog.local.versions(name))
        if pin:
            local = [pin.pin or ""]
        for version in local:
            if all(satisfies(version, specifier) for specifier in specifiers):
                yield version
        if not pin:
            yield from (version for version in self._index_versions(name, specifiers) or () if version not in local)

    def _index_versions(self, name: str, specifiers: Sequence[str]) -> list[str] | None:
        """None if the indexes cannot be asked, or none has the package."""
        with suppress(LicetError):
            prereleases = self._catalog.wishes.allows_prereleases
            return self._index.versions(self._catalog.package(name), specifiers, prereleases=prereleases)
        return None

    def _is_listed(self, name: str, specifiers: Sequence[str]) -> bool:
        return any(self._versions(name, specifiers)) or self._index_versions(name, specifiers) is not None

    def _likeliest_version(self, requirement: PythonRequirement) -> str:
        return next(self._versions(requirement.name, self._catalog.specifiers(requirement)), "")


def _quietly(ask: Callable[[Any], object], package: object) -> None:
    with suppress(LicetError):  # the client keeps the error for whoever asks next
        ask(package)
