"""Answers the questions of a resolution for one file: which versions may be used, and what a release needs."""

import re
import sys
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, Any

from licet.ecosystems.common.this_machine import this_platform
from licet.ecosystems.pypi.builds import Builds
from licet.ecosystems.pypi.environments import Interpreter
from licet.ecosystems.pypi.locked_files import index_artifact
from licet.ecosystems.pypi.markers import Python, can_hold, python_variables, telling_pythons
from licet.ecosystems.pypi.platforms import platform_variables
from licet.ecosystems.pypi.releases import LocalReleases, Requires
from licet.ecosystems.pypi.requirements import PythonRequirement, parse_requirement
from licet.ecosystems.pypi.source import PypiSource
from licet.ecosystems.pypi.wishes import Wishes
from licet.errors import LicetError
from licet.model.diagnostics import Location
from licet.model.packages import Package
from licet.model.purl import python_name
from licet.model.shipping import Platform
from licet.parsing.values import strings

if TYPE_CHECKING:
    from licet.ecosystems.pypi.index_releases import IndexReleases

_LATE_PATCH = 99  # stands for the latest release of a minor version


class Catalog:
    """The sources for one file's wishes. Until `open_index` is called, only local ones answer.

    Versions are chosen to fit each other on one target: a platform and a Python that ship, this machine's if possible.
    """

    def __init__(self, wishes: Wishes, builds: Builds) -> None:
        self.wishes = wishes
        self.builds = builds
        self._access = wishes.document.access
        self.local = LocalReleases(self._access)
        self.index: IndexReleases | None = None
        self._platform = _target_platform(builds)
        self._python = _target_python(builds)
        self._target = platform_variables(self._platform) | python_variables(self._python)
        self._target |= (builds.interpreter or Interpreter("")).variables
        self._requires: dict[tuple[str, str], Requires] = {}
        self._learned: dict[str, Any] = {}  # for the store
        # With a base, a change could have written the installed files itself.
        self.doubts_installed = False

        self.pins: dict[str, list[PythonRequirement]] = {}  # those with an address too
        self.constraints: dict[str, list[PythonRequirement]] = {}
        for requirement in [*(wish.requirement for wish in wishes.packages), *wishes.constraints]:
            if requirement.pin or requirement.url:
                self.pins.setdefault(requirement.name, []).append(requirement)
        for requirement in wishes.constraints:
            self.constraints.setdefault(requirement.name, []).append(requirement)
        # pip installs nothing that a file with hashes does not list.
        self.is_complete = bool(wishes.packages) and all(wish.checksums for wish in wishes.packages)

    def open_index(self) -> bool:
        """Lets the indexes answer from now on. Returns False if licet is offline."""
        client = self._access and self._access.client()
        if not client:
            return False
        from licet.ecosystems.pypi.index_releases import IndexReleases  # loads the HTTP client

        self.index = IndexReleases(self._source, client, self._platform, self._python)
        return True

    def holds(self, marker: str, extra: str = "") -> bool:
        """Returns whether a marker holds on the target."""
        return not marker or can_hold(marker, {**self._target, "extra": frozenset([extra])})

    def pin_on_target(self, name: str) -> PythonRequirement | None:
        """Returns the requirement that fixes a package's version or address on the target, if there is one."""
        return next((pin for pin in self.pins.get(name, ()) if self.holds(pin.marker)), None)

    def specifiers(self, requirement: PythonRequirement, *, on_target: bool = True) -> list[str]:
        """Returns the ranges that a version must be in to meet a requirement: its own, and the constraints'."""
        specifiers = [self.wishes.overrides.get(requirement.name, requirement.specifier)]
        for constraint in self.constraints.get(requirement.name, ()):
            if not constraint.marker or (on_target and self.holds(constraint.marker)):
                specifiers.append(constraint.specifier)
        return specifiers

    def package(self, name: str, version: str = "") -> Package:
        """Returns a package from an index, with all that decides which indexes are asked for it."""
        extra_indexes = self.wishes.extra_indexes
        if name in self.wishes.index_by_name:
            extra_indexes = []
        artifacts = tuple(map(index_artifact, dict.fromkeys(extra_indexes)))
        location = Location(self.wishes.document.path)
        return Package("pypi", name, version, location, self.wishes.registry_of(name), artifacts=artifacts)

    def known_requires(self, name: str, version: str) -> Requires | None:
        """Returns what a release needs, if that takes no request."""
        requires = self._requires.get((name, version))
        if requires is None:
            requires = self.local.recorded(name, version)
        if requires is None and not self.doubts_installed:
            requires = self.local.installed_requires(name, version)
        if requires is None:
            requires = self._recall(name, version)
        if requires is not None:
            self._requires[name, version] = requires
        return requires

    def requires(self, name: str, version: str) -> Requires | None:
        """As `known_requires`, but asks the index if it is open. Raises LicetError if that cannot tell."""
        requires = self.known_requires(name, version)
        if requires is not None:
            return requires
        installed = self.local.installed_requires(name, version)
        if self.index is None:
            return installed
        try:
            requires = self.index.requires(self.package(name, version))
        except LicetError:
            if installed is None:
                raise
            return installed
        self._requires[name, version] = requires
        self._learned[self._store_key(name, version)] = list(requires)
        return requires

    def remember(self) -> None:
        """Stores what the indexes said that releases need."""
        if self._access is not None:
            self._access.remember(self._learned)

    def _recall(self, name: str, version: str) -> Requires | None:
        if self._access is not None:
            with suppress(LicetError):  # unreadable configuration is reported when the index is asked
                for stored in self._access.recall([self._store_key(name, version)]).values():
                    return tuple(strings(stored))
        return None

    def _store_key(self, name: str, version: str) -> str:
        return f"pypi requires {name} {version} {self._source.source_key(self.package(name, version))}"

    @cached_property
    def _source(self) -> PypiSource:
        assert self._access is not None  # only what needs the access asks for the source
        return PypiSource("pypi", self._access.context())


def requirements_for(requires: Requires, extra: str) -> list[PythonRequirement]:
    """Returns those of a release's requirements that may apply always or, given an extra, that it adds."""
    requirements = []
    for requirement in map(parse_requirement, requires):
        if extra and "extra" not in requirement.marker:
            continue
        if can_hold(requirement.marker, {"extra": frozenset([extra])}):
            requirements.append(requirement._replace(extras=tuple(map(python_name, requirement.extras))))
    return requirements


def _target_platform(builds: Builds) -> Platform:
    here = this_platform()
    platforms = builds.targets.platforms
    if not platforms or any((each.os, each.cpu) == (here.os, here.cpu) for each in platforms):
        return here
    return platforms[0]


def _target_python(builds: Builds) -> Python:
    """The first that ships of: the installed one, the one that runs licet, and those that the ranges name."""
    candidates = []
    if builds.interpreter and builds.interpreter.version:
        candidates.append(_as_python(builds.interpreter.version))
    candidates.append(sys.version_info[:3])
    candidates += map(_as_python, builds.targets.python)
    candidates += [(major, minor, _LATE_PATCH) for major, minor, _ in telling_pythons(builds.pythons) or ()]
    candidates += telling_pythons(builds.pythons) or ()
    return next((each for each in candidates if can_hold(builds.pythons, python_variables(each))), candidates[0])


def _as_python(version: str) -> Python:
    major, minor, micro, *_ = *map(int, re.findall(r"[0-9]+", version)), _LATE_PATCH
    return major, minor, micro
