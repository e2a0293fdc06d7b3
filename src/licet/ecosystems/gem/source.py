"""Ruby gems: installed specifications, read as text and never run, or the archive on the gem's server."""

from __future__ import annotations

import io
import posixpath
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property, partial
from typing import TYPE_CHECKING

from licet import limits
from licet.ecosystems.common.package_files import FoundPackage, PackageFiles
from licet.ecosystems.common.public_hosts import public_host
from licet.ecosystems.common.source import PackageSource
from licet.ecosystems.gem.config import BundlerConfig
from licet.ecosystems.gem.installed import InstalledGems
from licet.errors import LicetError, NotFound, Refused, Unavailable
from licet.fs.files import Tree, join
from licet.model.licenses import Claim, Declaration
from licet.model.packages import Package
from licet.network.settings import NetworkSettings
from licet.network.urls import segment
from licet.parsing import ruby
from licet.parsing.values import items, string_at

if TYPE_CHECKING:
    from licet.network.client import Client
    from licet.network.server import Server

_LICENSES = "licenses?"


class GemSource(PackageSource):
    @cached_property
    def _config(self) -> BundlerConfig:
        return BundlerConfig(self.context)

    @cached_property
    def _installed(self) -> InstalledGems:
        return InstalledGems(self.context, self._config)

    def installed(self, package: Package) -> Iterator[PackageFiles]:
        return self._installed.checkouts(package.origin.revision or "")

    def find_installed(self, package: Package) -> FoundPackage | None:
        """A published gem's specification lies beside its files, not among them."""
        if package.origin.kind != "registry":
            return super().find_installed(package)
        for find, read in ((self._installed.specifications, _from_gem_home), (self._installed.archives, _from_archive)):
            for folder, path in find(package):
                with suppress(LicetError):
                    if copy := read(package, folder, path):
                        return copy
        return None

    def read(self, package: Package, contents: PackageFiles) -> FoundPackage | None:
        """A source folder. Its gemspec mostly computes the version, which the locked commit pins."""
        for path in _gemspecs(contents.tree, contents.root):
            folder, file = posixpath.split(path)
            source = contents._replace(root=folder)
            text = source.text(file) or ""
            if (ruby.strings_of(text, "name") or [file.removesuffix(".gemspec")]) == [package.name]:
                return source.found_with(_claims(text), file, text, ruby.assignment(_LICENSES))
        return None

    def public_registry(self) -> str:
        return f"https://{public_host('gem', downloads=True)}/"

    def registry_of(self, package: Package) -> tuple[str | None, ...]:
        url = package.origin.url
        return ((self._config.has_mirrors and self._config.mirror_of(url or self.public_registry())) or url,)

    def user_settings(self) -> NetworkSettings:
        return NetworkSettings(tuple(self._config.own_addresses()))

    def authorization(self, url: str, package: Package) -> str | None:
        return self._config.authorization(url)

    def from_registry(self, package: Package, client: Client) -> FoundPackage:
        """Every server has the archives. Only for a gem that is built for single platforms is the API asked."""
        from licet.ecosystems.gem.archive import claims_in, files_in, read_metadata

        server = self.connect(self.registry_address(*self.registry_of(package)), package, client)
        link = stated_at = _archive_link(package)
        try:
            claims = claims_in(server.stream(link, read_metadata)[0], package)
        except (NotFound, Refused):  # object stores refuse what they do not have
            stated_at = f"./api/v2/rubygems/{segment(package.name)}/versions/{segment(package.version)}.json"
            claims, link = _from_api(server, stated_at, package)
        if claims is None:
            raise Unavailable(f"{server.endpoint} answered with another gem or version than the locked one")
        declared = Declaration(claims, "registry", url=server.shown(stated_at))
        return FoundPackage(declared, lambda: files_in(server.read(link), server.shown(link)))


def _claims(gemspec: str) -> tuple[Claim, ...]:
    return tuple(Claim("license", text) for text in ruby.strings_of(gemspec, _LICENSES) or () if text)


def _from_gem_home(package: Package, gem_home: PackageFiles, path: str) -> FoundPackage | None:
    text = gem_home.text(path) or ""
    if (ruby.strings_of(text, "name"), ruby.strings_of(text, "version")) != ([package.name], [package.version]):
        return None

    def contents() -> PackageFiles:
        if files := gem_home.below(f"gems/{posixpath.basename(path).removesuffix('.gemspec')}"):
            return files
        raise Unavailable("only its specification is installed")

    return gem_home.found_with(_claims(text), path, text, ruby.assignment(_LICENSES))._replace(files=contents)


def _from_archive(package: Package, cache: PackageFiles, path: str) -> FoundPackage | None:
    from licet.ecosystems.gem.archive import claims_in, files_in, read_metadata

    data = cache.tree.read_bytes(path, limits.DOWNLOAD) or b""
    claims = claims_in(read_metadata(io.BytesIO(data)), package)
    return None if claims is None else cache.found_with(claims, path)._replace(files=partial(files_in, data))


def _from_api(server: Server, link: str, package: Package) -> tuple[tuple[Claim, ...] | None, str]:
    """The claims, unless the answer is about another version, and the link to the archive."""
    release = server.json(link)
    is_locked = package.version in (string_at(release, "version"), string_at(release, "number"))
    claims = tuple(Claim("license", str(each)) for each in items(release, "licenses") if each)
    return claims if is_locked else None, _archive_link(package, string_at(release, "platform") or "ruby")


def _archive_link(package: Package, platform: str = "ruby") -> str:
    parts = (package.name, package.version, *([] if platform == "ruby" else [platform]))
    return f"./gems/{'-'.join(map(segment, parts))}.gem"


def _gemspecs(tree: Tree, root: str) -> Iterator[str]:
    """Bundler looks two folders deep."""
    folders = [root]
    for _ in range(3):
        entries = [
            (join(folder, name), is_folder) for folder in folders for name, is_folder in tree.entries(folder).items()
        ]
        yield from (path for path, is_folder in entries if not is_folder and path.endswith(".gemspec"))
        folders = [path for path, is_folder in entries if is_folder and not posixpath.basename(path).startswith(".")]
