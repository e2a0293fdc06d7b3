"""Go modules. go.mod has no license field, so a module's license files always conclude it."""

import posixpath
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from licet.ecosystems.common import public_hosts
from licet.ecosystems.common.netrc import netrc_logins
from licet.ecosystems.common.package_files import FoundPackage, PackageFiles
from licet.ecosystems.common.source import PackageSource, download_zip, is_read_in_parts
from licet.ecosystems.golang.config import GoConfig, Proxy
from licet.ecosystems.golang.imports import Imports, follow_imports, import_path
from licet.ecosystems.golang.installed import InstalledModules, download_path, zipped_in
from licet.errors import LicetError, NotFound, Unavailable
from licet.fs.paths import join
from licet.model.packages import Package
from licet.network.settings import NetworkSettings
from licet.network.urls import host_of, local_path

if TYPE_CHECKING:
    from licet.ecosystems.common.access import Memory
    from licet.network.client import Client

_DOWNLOAD_HINT = "run `go mod download`; `licet lock` then writes licet.lock, with which checks need no download"


class GolangSource(PackageSource):
    """The source of Go modules."""

    links_folders = True

    _imports: Imports | None = None  # until they are needed

    @cached_property
    def _config(self) -> GoConfig:
        return GoConfig(self.context)

    @cached_property
    def _installed(self) -> InstalledModules:
        return InstalledModules(self.context, self._config)

    @cached_property
    def _logins(self) -> dict[str, str]:
        return netrc_logins(self.context)

    def linked_folders(self, package: Package, memory: Callable[[], "Memory"], *, deep: bool) -> frozenset[str] | None:
        """The folders of a module that hold an imported package, and those above them.

        vendor/modules.txt lists them. Without it the imports are followed, and where that leaves a gap, only `deep`
        takes every folder to be imported.
        """
        imported = self._installed.vendored.imported_folders(package)
        if imported is None:
            if self._imports is None:
                self._imports = follow_imports(self.context, self._source_files, memory)
            if deep and not self._imports.is_complete:
                return None
            imported = self._imports.folders.get(import_path(package))
        folders = {""}
        for folder in imported or ():
            while folder not in folders:
                folders.add(folder)
                folder = posixpath.dirname(folder)
        return frozenset(folders)

    def lists_folders(self, package: Package) -> bool:
        """Whether vendor/modules.txt has the module."""
        return self._installed.vendored.imported_folders(package) is not None

    def installed(self, package: Package) -> Iterator[PackageFiles]:
        """A module's files in vendor/ and the module cache, then in each proxy that is a folder."""
        if package.origin.kind != "registry":
            return
        yield from self._installed.candidates(package)
        for proxy in self._proxies(package):
            files = self._from_folder(proxy.url, package)
            if files:
                yield files

    def public_registry(self) -> str:
        """The address of Go's public module proxy."""
        return public_hosts.download_server("golang")

    def registry_of(self, package: Package) -> tuple[str | None, ...]:
        """The addresses of a module's proxies, in order."""
        return tuple(proxy.url for proxy in self._proxies(package))

    def user_settings(self) -> NetworkSettings:
        """The proxies in the user's own GOPROXY."""
        return NetworkSettings(tuple(proxy.url for proxy in self._config.proxies(own=True) if proxy.url))

    def authorization(self, url: str, package: Package) -> str | None:
        """The login that the user's .netrc has for an address's host."""
        return self._logins.get(host_of(url))

    def from_registry(self, package: Package, client: "Client") -> FoundPackage:
        """The module from the first of its proxies that has it. A private module's name never goes to the public one.

        As for Go, a proxy that lacks the module lets the next be asked, and an optional one does so on any failure.
        """
        is_private = self._config.is_private(package.name)
        failures: list[Unavailable] = []
        for proxy in self._proxies(package):
            if is_private and (proxy.url is None or self.is_public(proxy.url)):
                continue
            try:
                return self._from_proxy(proxy.url, package, client).found_with(())
            except NotFound as failure:
                failures.append(failure)
            except Unavailable as failure:
                if not proxy.is_optional:
                    raise
                failures.append(failure)
        if failures:
            raise _failure_to_report(failures)
        setting = "GOPROXY"
        if is_private or self._config.bypasses_proxies(package.name):
            setting = "GOPRIVATE or GONOPROXY"
        raise Unavailable(f"it is not in the module cache, and {setting} leaves no proxy to ask", _DOWNLOAD_HINT)

    def _source_files(self, package: Package) -> PackageFiles | None:
        try:
            if package.origin.kind == "file":
                return self.context.package_files(join(self.context.directory, package.origin.url or ""))
            return next(self.installed(package), None)
        except LicetError:
            return None

    def _proxies(self, package: Package) -> list[Proxy]:
        if package.origin.url:
            return [Proxy(package.origin.url)]
        if self._config.bypasses_proxies(package.name):
            return []
        return self._config.proxies()

    def _from_proxy(self, url: str | None, package: Package, client: "Client") -> PackageFiles:
        if url and local_path(url):
            files = self._from_folder(url, package)
            if files is None:
                raise NotFound("the folder in GOPROXY does not have it", _DOWNLOAD_HINT)
            return files
        link = f"./{download_path(package)}.zip"
        server = self.connect(self.registry_address(url), package, client)
        # No proxy publishes go.sum's checksum, and it is of all the files.
        archive = download_zip(server, link, prefer_whole=self.context.verify and bool(package.checksum))
        files = archive.below(package.label)  # the zip has a folder `module@version`
        if files is None:
            raise Unavailable(f"the archive from {server.endpoint} does not hold the locked version")
        from licet.ecosystems.golang.checksums import check_against_go_sum  # loads zipfile

        if not is_read_in_parts(archive):
            check_against_go_sum(archive.tree, package.checksum)
        elif package.checksum and not self.context.verify:
            self.unconfirmed.add(package)
        return files

    def _from_folder(self, url: str | None, package: Package) -> PackageFiles | None:
        """The module's files from a `file://` proxy. None if it lacks them, or if the proxy is of another kind."""
        path = local_path(url or "")
        if not path:
            return None
        folders = self.context.folders_at([path], own=url in self.user_settings().addresses)
        if not folders:
            return None
        return zipped_in(folders[0], package)


def _failure_to_report(failures: list[Unavailable]) -> Unavailable:
    """The first that leaves open whether a proxy has the module, else the first of all."""
    for failure in failures:
        if not isinstance(failure, NotFound):
            return failure
    return failures[0]
