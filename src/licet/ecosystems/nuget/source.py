"""NuGet packages: the folder of installed packages, and feeds that speak version 3 of the protocol."""

import os
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from licet.ecosystems.common import public_hosts
from licet.ecosystems.common.package_files import FoundPackage, PackageFiles
from licet.ecosystems.common.source import PackageSource, download_zip
from licet.ecosystems.nuget.config import Feed, NugetConfig
from licet.ecosystems.nuget.versions import normalized
from licet.errors import NotFound, Unavailable
from licet.fs.user_folders import home
from licet.model.licenses import Claim, Declaration
from licet.model.packages import Package
from licet.network.settings import NetworkSettings
from licet.network.urls import as_folder, segment
from licet.parsing.documents import lenient_text, parse_json
from licet.parsing.values import string_at, tables
from licet.parsing.xml import parse_xml

if TYPE_CHECKING:
    from licet.network.client import Client
    from licet.network.server import Server

_INSTALL_RECORD = ".nupkg.metadata"
_BASE_ADDRESS = "PackageBaseAddress/3.0.0"


class NugetSource(PackageSource):
    """The source of .NET packages."""

    def installed(self, package: Package) -> Iterator[PackageFiles]:
        """Yields the package's folders, except one that was installed with other content than the locked."""
        for folder in self._package_folders:
            files = folder.below(f"{package.name.lower()}/{normalized(package.version)}")
            if files is None:
                continue
            content_hash = string_at(parse_json(files.text(_INSTALL_RECORD) or "{}", _INSTALL_RECORD), "contentHash")
            # An SBOM has a digest of the file in that place, which never ends as base64 does.
            if not content_hash or not (package.checksum or "").endswith("==") or content_hash == package.checksum:
                yield files

    def read(self, package: Package, files: PackageFiles) -> FoundPackage | None:
        """Returns the package as the nuspec among these files declares it. None if that is missing or another's."""
        for name in files.tree.entries(files.root):
            if name.lower() == f"{package.name.lower()}.nuspec":
                text = files.text(name) or ""
                claims = _claims(text, name, package)
                if claims is not None:
                    return files.found_with(claims, name, text, "<license")
        return None

    def public_registry(self) -> str:
        """Returns the address of the public feed's service index."""
        return public_hosts.nuget_index()

    def registry_of(self, package: Package) -> tuple[str | None, ...]:
        """Returns the addresses of the feeds that a package may come from."""
        return tuple(feed.address for feed in self._feeds(package))

    def user_settings(self) -> NetworkSettings:
        """Returns the feeds in the user's own configuration."""
        return self._config.user_settings()

    def authorization(self, url: str, package: Package) -> str | None:
        """Returns the login for the feed at an address."""
        for feed in self._feeds(package):
            if feed.address and feed.address.rstrip("/") == url:
                return self._config.authorization(feed, self.trust)
        return None

    def from_registry(self, package: Package, client: "Client") -> FoundPackage:
        """Returns the package from the first feed that has it. Only one that lacks it lets the next be asked."""
        failure: Unavailable = Unavailable("it is not installed, and no feed of it is a server", "run `dotnet restore`")
        for feed in self._feeds(package):
            if feed.address and "://" not in feed.address:
                continue
            server = self.connect(self.registry_address(feed.address).rstrip("/"), package, client)
            try:
                return self._from_feed(server, package)
            except NotFound as error:
                failure = error
        raise failure

    def _from_feed(self, server: "Server", package: Package) -> FoundPackage:
        name = segment(package.name.lower())
        version = segment(normalized(package.version))
        folder = f"{self._base_address(server)}{name}/{version}"
        link = f"{folder}/{name}.nuspec"
        claims = _claims(lenient_text(server.read(link)), f"{name}.nuspec", package)
        if claims is None:
            raise Unavailable(f"{server.endpoint} gave the nuspec of another package")
        # The lockfile's hash leaves out the signature that feeds add, so it is not that of the file.
        archive = f"{folder}/{name}.{version}.nupkg"
        declared = Declaration(claims, "registry", url=server.shown(link))
        return FoundPackage(declared, files=lambda: download_zip(server, archive))

    def _base_address(self, server: "Server") -> str:
        if server.url not in self._base_addresses:
            for resource in tables(server.json("").get("resources")):
                address = string_at(resource, "@id")
                if address and resource.get("@type") == _BASE_ADDRESS:
                    self._base_addresses[server.url] = as_folder(address)
                    break
            else:
                raise NotFound(f"the feed at {server.endpoint} has no {_BASE_ADDRESS}", "run `dotnet restore`")
        return self._base_addresses[server.url]

    def _feeds(self, package: Package) -> list[Feed]:
        if package.origin.url:  # an SBOM names it
            return [Feed("", package.origin.url)]
        return self._config.feeds_for(package.name)

    @cached_property
    def _config(self) -> NugetConfig:
        return NugetConfig(self.context)

    @cached_property
    def _base_addresses(self) -> dict[str, str]:
        """By the address of each service index that was read."""
        return {}

    @cached_property
    def _package_folders(self) -> list[PackageFiles]:
        folders = self.context.folders_at([os.environ.get("NUGET_PACKAGES") or home(".nuget", "packages")])
        configured = self._config.packages_folder()
        if configured:
            folders += self.context.folders_at([configured.value], own=configured.file.own)
        return folders


def _claims(nuspec: str, path: str, package: Package) -> tuple[Claim, ...] | None:
    """Returns what a nuspec says of its license, or None if it is another package's."""
    root = parse_xml(nuspec, path, "package")
    is_same_version = normalized(root.value("metadata", "version")) == normalized(package.version)
    if root.value("metadata", "id").lower() != package.name.lower() or not is_same_version:
        return None
    for license in root.all("metadata", "license"):
        if license.attributes.get("type") == "file":
            return (Claim("file", license.text.replace("\\", "/")),)
        return (Claim("license", license.text),)
    url = root.value("metadata", "licenseUrl")
    if url:
        return (Claim("license", url, url),)
    return ()
