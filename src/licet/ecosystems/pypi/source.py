"""Python packages, whichever tool locked them."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

from licet.ecosystems.common.package_files import FoundPackage, PackageFiles
from licet.ecosystems.common.public_hosts import public_host
from licet.ecosystems.common.source import PackageSource
from licet.ecosystems.pypi.claims import python_claims
from licet.ecosystems.pypi.config import PythonConfig
from licet.ecosystems.pypi.installed import Environments
from licet.ecosystems.pypi.metadata import read_distribution, same_version
from licet.errors import NotFound, Refused
from licet.model.licenses import Declaration
from licet.model.packages import Package
from licet.network.settings import NetworkSettings
from licet.network.urls import segment
from licet.parsing.values import items, string_at, table

if TYPE_CHECKING:
    from licet.network.client import Client
    from licet.network.server import Server


class PypiSource(PackageSource):
    @cached_property
    def _config(self) -> PythonConfig:
        return PythonConfig(self.context)

    @cached_property
    def _environments(self) -> Environments:
        return Environments(self.context)

    @cached_property
    def _without_json(self) -> set[str]:
        """The indexes that turned out to serve the simple API only."""
        return set()

    def installed(self, package: Package) -> Iterable[PackageFiles]:
        return self._environments.candidates(package)

    def read(self, package: Package, contents: PackageFiles) -> FoundPackage | None:
        return read_distribution(package, contents)

    def public_registry(self) -> str:
        return f"https://{public_host('pypi')}/simple/"

    def is_public(self, url: str) -> bool:
        # Old Pipfiles name the public index by its first home, under Python's own domain.
        former = public_host("pypi").replace(".", ".python.")
        return super().is_public(url) or url.startswith(f"https://{former}/")

    def registry_of(self, package: Package) -> tuple[str | None, ...]:
        return self._config.indexes(package)

    def user_settings(self) -> NetworkSettings:
        return self._config.user_settings()

    def authorization(self, url: str, package: Package) -> str | None:
        return self._config.authorization(url, package, self.trust)

    def from_registry(self, package: Package, client: Client) -> FoundPackage:
        """Where the lockfile leaves several indexes open, only one that lacks the package lets the next be asked."""
        *earlier, last = self.registry_of(package)
        for index in earlier:
            with suppress(NotFound):
                return self._from_index(index, package, client)
        return self._from_index(last, package, client)

    def _from_index(self, index: str | None, package: Package, client: Client) -> FoundPackage:
        from licet.ecosystems.pypi import simple

        server = self.connect(self.registry_address(index), package, client)
        has_json = (index is None or self.is_public(index)) and server.url.endswith("/simple/")
        if has_json and server.url not in self._without_json:
            try:
                if declared := _release(server, package):
                    return FoundPackage(declared, lambda: simple.lookup(server, package, whole=True).files())
            except (NotFound, Refused):
                copy = simple.lookup(server, package)
                self._without_json.add(server.url)
                return copy
        return simple.lookup(server, package)


def _release(server: Server, package: Package) -> Declaration | None:
    """What the release's JSON declares. None if it declares nothing, as on mirrors that drop the newer fields."""
    link = f"../pypi/{segment(package.name)}/{segment(package.version)}/json"
    info = table(server.json(link), "info")
    claims = python_claims(info.get("license_expression"), info.get("license"), items(info, "classifiers"))
    if claims and same_version(string_at(info, "version") or package.version, package.version):
        return Declaration(claims, "registry", url=server.shown(link))
    return None
