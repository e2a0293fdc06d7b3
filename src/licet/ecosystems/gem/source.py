"""Ruby gems: installed specifications, cached archives, git checkouts, or the archive on the gem's server."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from licet.ecosystems.common import public_hosts
from licet.ecosystems.common.package_files import FoundPackage, PackageFiles
from licet.ecosystems.common.source import PackageSource
from licet.ecosystems.gem.config import BundlerConfig
from licet.ecosystems.gem.gemspecs import read_installed_gem, read_source_folder
from licet.ecosystems.gem.installed import GemFile, InstalledGems
from licet.errors import LicetError
from licet.model.packages import Package
from licet.network.settings import NetworkSettings

if TYPE_CHECKING:
    from licet.network.client import Client


class GemSource(PackageSource):
    """The source of Ruby gems."""

    @cached_property
    def _config(self) -> BundlerConfig:
        return BundlerConfig(self.context)

    @cached_property
    def _installed(self) -> InstalledGems:
        return InstalledGems(self.context, self._config)

    def installed(self, package: Package) -> Iterator[PackageFiles]:
        """Bundler's checkouts of a git dependency's commit."""
        return self._installed.checkouts(package.origin.revision or "")

    def find_installed(self, package: Package) -> FoundPackage | None:
        """The gem on this machine, else None. A published gem's specification lies beside its files, not among them."""
        if package.origin.kind != "registry":
            return super().find_installed(package)
        found = _first_readable(package, self._installed.specifications(package), read_installed_gem)
        if found:
            return found
        archives = self._installed.archives(package)
        if not archives:
            return None
        from licet.ecosystems.gem.archive import read_cached_gem  # loads YAML and the archive readers

        return _first_readable(package, archives, read_cached_gem)

    def read(self, package: Package, files: PackageFiles) -> FoundPackage | None:
        """The gem in a source folder. None if no gemspec there has its name."""
        return read_source_folder(package, files)

    def public_registry(self) -> str:
        """The address of the public gem server."""
        return public_hosts.download_server("gem")

    def registry_of(self, package: Package) -> tuple[str | None, ...]:
        """The lockfile's remote for a gem, or that remote's mirror."""
        remote = package.origin.url
        if not self._config.has_mirrors:  # spares the call of `public_registry`
            return (remote,)
        mirror = self._config.mirror_of(remote or self.public_registry())
        return (mirror or remote,)

    def user_settings(self) -> NetworkSettings:
        """The servers that the user's own Bundler settings name."""
        return NetworkSettings(tuple(self._config.own_addresses()))

    def authorization(self, url: str, package: Package) -> str | None:
        """The login that Bundler's settings have for an address."""
        return self._config.authorization(url)

    def from_registry(self, package: Package, client: "Client") -> FoundPackage:
        """The gem from its server."""
        from licet.ecosystems.gem.registry import fetch_gem  # loads the HTTP client

        [remote] = self.registry_of(package)
        server = self.connect(self.registry_address(remote), package, client)
        return fetch_gem(server, package)


def _first_readable(
    package: Package, candidates: list[GemFile], read: Callable[[Package, PackageFiles, str], FoundPackage | None]
) -> FoundPackage | None:
    for candidate in candidates:
        try:
            found = read(package, candidate.folder, candidate.path)
        except LicetError:
            continue  # a damaged file is no evidence
        if found:
            return found
    return None
