"""Finds a locked crate on this machine: vendored, in a git checkout, or downloaded from its registry."""

import os
from collections.abc import Iterator
from functools import cached_property

from licet.ecosystems.cargo.config import CargoConfig, cargo_home
from licet.ecosystems.cargo.registry_cache import RegistryCaches
from licet.ecosystems.cargo.vendor import VendoredCrates
from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.package_files import PackageFiles
from licet.fs.disk import names_in
from licet.model.packages import Package
from licet.model.tuples import NamedTuple

_SHORTEST_COMMIT_PREFIX = 7


class _Checkout(NamedTuple):
    commit_prefix: str
    path: str


class InstalledCrates:
    """All places in which Cargo keeps the crates of one project."""

    def __init__(self, context: ProjectContext, config: CargoConfig) -> None:
        self._context = context
        self.vendored = VendoredCrates(context, config)
        self._registry_caches = RegistryCaches(context, config)

    def candidates(self, package: Package) -> Iterator[PackageFiles]:
        """Yields each folder or archive that may hold a locked crate, vendored ones first."""
        yield from self.vendored.candidates(package)
        if package.origin.kind == "git":
            yield from self._checkouts_of(package.origin.revision or "")
        elif package.origin.kind == "registry":
            yield from self._registry_caches.candidates(package)

    def _checkouts_of(self, commit: str) -> Iterator[PackageFiles]:
        for checkout in self._checkouts:
            if commit.startswith(checkout.commit_prefix):
                yield self._context.package_files_on_disk(checkout.path)._replace(inherits=True)

    @cached_property
    def _checkouts(self) -> list[_Checkout]:
        """Cargo checks a commit out to a folder such as `git/checkouts/zq-12ab34cd/0a1b2c3`."""
        root = cargo_home("git", "checkouts")
        checkouts = []
        for repository in names_in(root):
            for commit_prefix in names_in(os.path.join(root, repository)):
                if len(commit_prefix) >= _SHORTEST_COMMIT_PREFIX:
                    checkouts.append(_Checkout(commit_prefix, os.path.join(root, repository, commit_prefix)))
        return checkouts
