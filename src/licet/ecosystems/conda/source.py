"""Conda packages. pixi.lock states their licenses, and the package cache has the texts. No channel is asked."""

import os
import posixpath
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from licet.ecosystems.common.package_files import FoundPackage, PackageFiles
from licet.ecosystems.common.source import PackageSource
from licet.errors import Unavailable
from licet.fs.user_folders import user_folder
from licet.model.licenses import Claim
from licet.model.packages import Package
from licet.model.purl import unquote
from licet.parsing.documents import parse_json
from licet.parsing.values import string_at

if TYPE_CHECKING:
    from licet.network.client import Client

_INDEX = "info/index.json"
_LICENSES = "info/licenses"


class CondaSource(PackageSource):
    """The source of conda packages."""

    def installed(self, package: Package) -> Iterator[PackageFiles]:
        """Yields each locked build that is unpacked in a cache, in a folder named as its file is."""
        for artifact in package.artifacts:
            file_name = unquote(posixpath.basename(artifact.address))
            for cache in self._caches:
                files = cache.below(file_name.removesuffix(".conda").removesuffix(".tar.bz2"))
                if files:
                    yield files

    def read(self, package: Package, files: PackageFiles) -> FoundPackage | None:
        """Returns the package as its index.json declares it. None if that is missing or another's."""
        index = parse_json(files.text(_INDEX) or "{}", _INDEX)
        if (string_at(index, "name"), string_at(index, "version")) != (package.name, package.version):
            return None
        claims: tuple[Claim, ...] = ()
        license = string_at(index, "license")
        if license:
            claims = (Claim("license", license),)
        found = files.found_with(claims, _INDEX)
        licenses = files.below(_LICENSES)
        if licenses is None:
            return found
        # All that the recipe put there is a license file, whatever its name.
        names = [name for name, is_folder in licenses.tree.entries("").items() if not is_folder]
        listed = licenses._replace(listed=tuple(names))
        return found._replace(files=lambda: listed)

    def fetch(self, package: Package, client: "Client") -> FoundPackage:
        """Raises Unavailable."""
        raise Unavailable("it is not in pixi's cache, and licet asks no conda channel", "run `pixi install`")

    @cached_property
    def _caches(self) -> list[PackageFiles]:
        folders = [os.environ.get("PIXI_CACHE_DIR"), os.environ.get("RATTLER_CACHE_DIR")]
        folders += [user_folder("cache", "pixi"), user_folder("cache", "rattler", "cache")]
        return self.context.folders_at(os.path.join(folder, "pkgs") for folder in folders if folder)
