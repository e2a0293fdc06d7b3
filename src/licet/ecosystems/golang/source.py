"""Go modules. go.mod has no license field, so a module's license files always conclude it."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from licet.ecosystems.common.netrc import netrc_logins
from licet.ecosystems.common.package_files import FoundPackage, PackageFiles
from licet.ecosystems.common.public_hosts import public_host
from licet.ecosystems.common.source import PackageSource, download
from licet.ecosystems.golang.config import GoConfig, Proxy
from licet.ecosystems.golang.installed import InstalledModules, download_path, zipped_in
from licet.errors import NotFound, Unavailable
from licet.model.packages import Package
from licet.network.settings import NetworkSettings
from licet.network.urls import host_of, local_path

if TYPE_CHECKING:
    from licet.network.client import Client

_DOWNLOAD = "run `go mod download`; `licet lock` then writes licet.lock, with which checks need no download"


class GolangSource(PackageSource):
    @cached_property
    def _config(self) -> GoConfig:
        return GoConfig(self.context)

    @cached_property
    def _installed(self) -> InstalledModules:
        return InstalledModules(self.context, self._config)

    @cached_property
    def _logins(self) -> dict[str, str]:
        return netrc_logins(self.context)

    def installed(self, package: Package) -> Iterator[PackageFiles]:
        if package.origin.kind == "registry":
            yield from filter(None, self._installed.candidates(package))
            yield from filter(None, (self._from_folder(proxy.url, package) for proxy in self._proxies(package)))

    def public_registry(self) -> str:
        return f"https://{public_host('golang', downloads=True)}/"

    def registry_of(self, package: Package) -> tuple[str | None, ...]:
        return tuple(proxy.url for proxy in self._proxies(package))

    def user_settings(self) -> NetworkSettings:
        return NetworkSettings(tuple(proxy.url for proxy in self._config.proxies(own=True) if proxy.url))

    def authorization(self, url: str, package: Package) -> str | None:
        return self._logins.get(host_of(url))

    def from_registry(self, package: Package, client: Client) -> FoundPackage:
        """Of several failures, one that leaves open whether a proxy has the module is reported."""
        failures: list[Unavailable] = []
        is_private = self._config.is_private(package.name)
        for proxy in self._proxies(package):
            if is_private and (proxy.url is None or self.is_public(proxy.url)):
                continue
            try:
                return self._from_proxy(proxy.url, package, client).found_with(())
            except Unavailable as failure:
                if not proxy.is_optional and not isinstance(failure, NotFound):
                    raise
                failures.append(failure)
        if failures:
            raise min(failures, key=lambda failure: isinstance(failure, NotFound))
        setting = "GOPRIVATE or GONOPROXY" if is_private or self._config.bypasses_proxies(package.name) else "GOPROXY"
        raise Unavailable(f"it is not in the module cache, and {setting} leaves no proxy to ask", _DOWNLOAD)

    def _proxies(self, package: Package) -> list[Proxy]:
        if package.origin.url:
            return [Proxy(package.origin.url)]
        return [] if self._config.bypasses_proxies(package.name) else self._config.proxies()

    def _from_proxy(self, url: str | None, package: Package, client: Client) -> PackageFiles:
        if url and local_path(url):
            if contents := self._from_folder(url, package):
                return contents
            raise NotFound("the folder in GOPROXY does not have it", _DOWNLOAD)
        link = f"./{download_path(package)}.zip"
        server = self.connect(self.registry_address(url), package, client)
        if contents := download(server, link, unwrap=False).below(package.label):
            return contents
        raise Unavailable(f"the archive from {server.endpoint} does not hold the locked version")

    def _from_folder(self, url: str | None, package: Package) -> PackageFiles | None:
        """From a `file://` proxy."""
        path = local_path(url or "")
        folders = self.context.folders_at([path], own=url in self.user_settings().addresses) if path else []
        return zipped_in(folders[0], package) if folders else None
