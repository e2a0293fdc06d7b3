"""Chooses the release for each requirement: by the pins, licet.lock, the environment and the index, in that order."""

from typing import TYPE_CHECKING

from licet.ecosystems.common.origins import without_credentials
from licet.ecosystems.pypi.catalog import Catalog
from licet.ecosystems.pypi.markers import all_of
from licet.ecosystems.pypi.releases import INDEX, PINS, satisfies
from licet.ecosystems.pypi.requirements import PythonRequirement
from licet.ecosystems.pypi.wishes import release_in
from licet.errors import NotFound, Unavailable
from licet.model.tuples import NamedTuple

if TYPE_CHECKING:
    from licet.ecosystems.pypi.solver import Solution


class Choice(NamedTuple):
    """A release that meets a requirement."""

    version: str
    source: str  # of the version, in the words of releases.py
    url: str = ""  # for one that is not from an index
    marker: str = ""  # of the pin


class Choices:
    """The choices for one file. Make all of those for the target first: there a package has only one version."""

    def __init__(self, catalog: Catalog, solution: "Solution | None") -> None:
        self._catalog = catalog
        self._solution = solution
        self._made: dict[str, list[Choice]] = {}

    def pinned(self, requirement: PythonRequirement) -> Choice:
        """Returns the release of a requirement that has a pin or an address."""
        version = requirement.pin or ""
        if requirement.url:
            name, version = release_in(requirement.url)
            if name != requirement.name:
                version = ""
        return Choice(version, PINS, without_credentials(requirement.url), requirement.marker)

    def choose(self, requirement: PythonRequirement, where: str, *, on_target: bool) -> list[Choice]:
        """Returns the releases for a requirement that is needed `where` a marker holds; none if no source knows one.

        There are several if it is pinned under several markers. Raises LicetError with the cause of a failure.
        """
        catalog = self._catalog
        if requirement.url:
            return [self.pinned(requirement)]
        pins = catalog.pins.get(requirement.name, [])
        pins = [
            pin for pin in pins if not pin.marker or catalog.builds.can_ship(all_of(requirement.marker, pin.marker))
        ]
        if pins and (not on_target or catalog.pin_on_target(requirement.name)):
            return list(dict.fromkeys(map(self.pinned, pins)))

        specifiers = catalog.specifiers(requirement, on_target=on_target)
        made = self._made.setdefault(requirement.name, [])
        for choice in made:
            if _meets(choice.version, specifiers):
                return [choice]
        if made and on_target:
            raise conflict(made[0], requirement)
        new_choice = self._new_choice(requirement.name, specifiers, where, on_target=on_target)
        if new_choice is None:
            return []
        made.append(new_choice)
        return [new_choice]

    def _new_choice(self, name: str, specifiers: list[str], where: str, *, on_target: bool) -> Choice | None:
        local = self._catalog.local.versions(name)
        solution = self._solution
        if solution and on_target and name in solution.conflicts:
            raise solution.conflicts[name]
        versions = list(local)
        if solution and name in solution.versions:
            versions.insert(0, solution.versions[name])
        for version in versions:
            if _meets(version, specifiers):
                return Choice(version, local.get(version, INDEX))
        if solution and solution.failure:
            raise solution.failure

        index = self._catalog.index
        if index is None:
            return None
        for version, pythons in index.versions_elsewhere(self._catalog.package(name), specifiers):
            if self._catalog.builds.can_ship(all_of(where, pythons)):
                return Choice(version, INDEX)
        raise NotFound("its index has no version that meets the requirements", "ask for a version that it has")


def conflict(choice: Choice, requirement: PythonRequirement) -> Unavailable:
    """Returns the error for a requirement that the version on the target does not meet."""
    reason = (
        f"version {choice.version} (by {choice.source}) is in conflict with a requirement of {requirement.specifier}"
    )
    return Unavailable(reason, "resolve the conflict")


def _meets(version: str, specifiers: list[str]) -> bool:
    return all(satisfies(version, specifier) for specifier in specifiers)
