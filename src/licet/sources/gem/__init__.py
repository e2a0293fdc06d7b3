"""Ruby gems: installed specifications, read as text and never run, or the archive on the gem's server."""

from __future__ import annotations

import io
import posixpath
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property, partial
from typing import TYPE_CHECKING

from licet import limits
from licet.errors import LicetError
from licet.files import Tree, join
from licet.model import Claim, Declaration, Package
from licet.sources import ruby
from licet.sources.contents import Contents, Copy
from licet.sources.ecosystem import Ecosystem, UserSettings
from licet.sources.failures import NotFound, Refused, Unavailable
from licet.sources.gem.config import BundlerConfig
from licet.sources.gem.layouts import Layouts
from licet.sources.urls import public_host, segment
from licet.values import items, string_at

if TYPE_CHECKING:
    from licet.sources.network.client import Client
    from licet.sources.network.server import Server

_LICENSES = "licenses?"


class Gem(Ecosystem):
    @cached_property
    def _config(self) -> BundlerConfig:
        return BundlerConfig(self.site)

    @cached_property
    def _layouts(self) -> Layouts:
        return Layouts(self.site, self._config)

    def installed(self, package: Package) -> Iterator[Contents]:
        return self._layouts.checkouts(package.origin.revision or "")

    def find_installed(self, package: Package) -> Copy | None:
        """A published gem's specification lies beside its files, not among them."""
        if package.origin.kind != "registry":
            return super().find_installed(package)
        for find, read in ((self._layouts.specifications, _from_gem_home), (self._layouts.archives, _from_archive)):
            for folder, path in find(package):
                with suppress(LicetError):
                    if copy := read(package, folder, path):
                        return copy
        return None

    def read(self, package: Package, contents: Contents) -> Copy | None:
        """A source folder. Its gemspec mostly computes the version, which the locked commit pins."""
        for path in _gemspecs(contents.tree, contents.root):
            folder, file = posixpath.split(path)
            source = contents._replace(root=folder)
            text = source.text(file) or ""
            if (ruby.strings_of(text, "name") or [file.removesuffix(".gemspec")]) == [package.name]:
                return source.copy(_claims(text), file, text, ruby.assignment(_LICENSES))
        return None

    def public_registry(self) -> str:
        return f"https://{public_host('gem', downloads=True)}/"

    def registry_of(self, package: Package) -> tuple[str | None, ...]:
        url = package.origin.url
        return ((self._config.has_mirrors and self._config.mirror_of(url or self.public_registry())) or url,)

    def user_settings(self) -> UserSettings:
        return UserSettings(tuple(self._config.own_addresses()))

    def authorization(self, url: str, package: Package) -> str | None:
        return self._config.authorization(url)

    def from_registry(self, package: Package, client: Client) -> Copy:
        """Every server has the archives. Only for a gem that is built for single platforms is the API asked."""
        from licet.sources.gem.archive import claims_in, files_in, read_metadata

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
        return Copy(declared, lambda: files_in(server.read(link), server.shown(link)))


def _claims(gemspec: str) -> tuple[Claim, ...]:
    return tuple(Claim("license", text) for text in ruby.strings_of(gemspec, _LICENSES) or () if text)


def _from_gem_home(package: Package, gem_home: Contents, path: str) -> Copy | None:
    text = gem_home.text(path) or ""
    if (ruby.strings_of(text, "name"), ruby.strings_of(text, "version")) != ([package.name], [package.version]):
        return None

    def contents() -> Contents:
        if files := gem_home.below(f"gems/{posixpath.basename(path).removesuffix('.gemspec')}"):
            return files
        raise Unavailable("only its specification is installed")

    return gem_home.copy(_claims(text), path, text, ruby.assignment(_LICENSES))._replace(contents=contents)


def _from_archive(package: Package, cache: Contents, path: str) -> Copy | None:
    from licet.sources.gem.archive import claims_in, files_in, read_metadata

    data = cache.tree.read_bytes(path, limits.DOWNLOAD) or b""
    claims = claims_in(read_metadata(io.BytesIO(data)), package)
    return None if claims is None else cache.copy(claims, path)._replace(contents=partial(files_in, data))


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
