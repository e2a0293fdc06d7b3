"""Judges versions that a project has not locked, as a check would if it had."""

import re
from collections.abc import Sequence
from typing import Any

from licet.ecosystems import ECOSYSTEMS
from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.releases import Release, Releases
from licet.errors import Unavailable
from licet.model.packages import Package
from licet.model.results import FailOn, PackageResult
from licet.pipeline import Analysis, FoundProject
from licet.pipeline.licenses import ProjectLicenses
from licet.pipeline.organization import worse
from licet.pipeline.verdicts import judge
from licet.resolver import Resolver

_PLAIN_NAME = r"[@\w][\w@/.~-]*"  # no option, and nothing that a package manager would take for an address


class Candidates:
    """The other versions of one project's packages."""

    def __init__(self, analysis: Analysis, project: FoundProject, resolver: Resolver, fail_on: FailOn) -> None:
        self._project = project
        self._resolver = resolver
        self._fail_on = fail_on
        self._releases: dict[str, Releases] = {}
        self._policies = [project.policy]
        if analysis.organization:
            self._policies.append(analysis.organization.in_place_of(project.policy, project.folder))

    def releases(self, package: Package) -> Releases:
        """Returns the registries of a package's ecosystem. Raises Unavailable if licet cannot list its versions."""
        ecosystem = ECOSYSTEMS.get(package.ecosystem)
        if ecosystem is None or ecosystem.releases is None or self._project.lockfile.ecosystem is None:
            raise Unavailable("licet lists other versions only for npm, Cargo and Python projects")
        if package.origin.kind != "registry" or not re.fullmatch(_PLAIN_NAME, package.name):
            raise Unavailable("it is not from a registry")
        if package.ecosystem not in self._releases:
            context = ProjectContext(self._project.folder, self._project.lockfile)
            self._releases[package.ecosystem] = ecosystem.releases(context, self._resolver.open_client())
        return self._releases[package.ecosystem]

    def judge(self, packages: Sequence[Package], *, deep: bool = False) -> list[PackageResult]:
        """Returns the result for each package: the worse one, if there is an organization's policy too."""
        lockfile = self._project.lockfile._replace(packages=tuple(packages))
        results: list[PackageResult] = []
        for policy in self._policies:
            sources = ProjectLicenses(self._resolver, self._project._replace(policy=policy), diagnostics=[])
            judged = judge(policy, lockfile, sources.of(packages, deep=deep), self._fail_on).results
            results = list(map(worse, results or judged, judged))
        return results


def at_release(package: Package, release: Release) -> Package:
    """Returns a package at another version, without what the lockfile says of the locked one."""
    return package._replace(
        version=release.version,
        declared=release.declared,
        concluded=None,
        checksum=None,
        installed_at=(),
        artifacts=(),
    )


def is_newer(release: Release, package: Package) -> bool:
    """Returns whether a release comes after the locked version, which it does if that cannot be ordered."""
    version_key = ECOSYSTEMS[package.ecosystem].version_key
    assert version_key is not None  # an ecosystem that lists versions can order them
    locked: Any = version_key(package.version)
    return locked is None or bool(version_key(release.version) > locked)
