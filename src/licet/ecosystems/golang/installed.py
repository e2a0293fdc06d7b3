"""Finds a locked module on this machine: vendored, in the module cache, or in a folder laid out like a proxy."""

import re
from collections.abc import Iterator
from functools import cached_property

from licet import limits
from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.package_files import PackageFiles
from licet.ecosystems.golang.config import GoConfig
from licet.ecosystems.golang.vendor import VendoredModules
from licet.errors import Unavailable
from licet.model.packages import Package

# `git.example.test/acme/zq@v1.2.0`. These are Go's own rules, which also keep a path inside the cache and an address
# inside the proxy.
_PUBLISHED_MODULE = re.compile(r"[a-z0-9-]+(?:\.[a-z0-9-]+)+(?:/[\w~-][\w.~-]*)*@v[\w.+-]+", re.ASCII)

_DOWNLOADS_FOLDER = "cache/download"  # the part of the module cache that is laid out like a proxy


class InstalledModules:
    """All places in which Go keeps the modules of one project."""

    def __init__(self, context: ProjectContext, config: GoConfig) -> None:
        self._context = context
        self._config = config
        self.vendored = VendoredModules(context)

    def candidates(self, package: Package) -> Iterator[PackageFiles]:
        """Yields the files of a locked module: vendored, then unpacked in the module cache, then zipped there."""
        vendored = self.vendored.find(package)
        if vendored:
            yield vendored
        if _PUBLISHED_MODULE.fullmatch(package.label):
            for cache in self._module_caches:
                yield from _find_in_cache(cache, package)

    @cached_property
    def _module_caches(self) -> list[PackageFiles]:
        """The module cache, if it exists."""
        return self._context.folders_at([self._config.module_cache()])


def download_path(package: Package) -> str:
    """Returns where a proxy keeps a version's files, without their extension: `example.test/zq/@v/v1.2.0`.

    Raises Unavailable if no published module can have that path and version.
    """
    if not _PUBLISHED_MODULE.fullmatch(package.label):
        raise Unavailable("its path or version is not that of a published Go module")
    return _escape_capitals(f"{package.name}/@v/{package.version}")


def zipped_in(proxy: PackageFiles | None, package: Package) -> PackageFiles | None:
    """Returns the files of a module's zip in a folder that is laid out like a proxy, or None if it is not there."""
    if proxy is None:
        return None
    data = proxy.tree.read_bytes(f"{download_path(package)}.zip", limits.DOWNLOAD)
    if data is None:
        return None
    # Both are slow to import, and most modules are found unpacked.
    from licet.ecosystems.golang.checksums import check_against_go_sum
    from licet.fs.archives import open_archive

    archive = open_archive(data, unwrap=False)
    check_against_go_sum(archive, package.checksum)
    return PackageFiles(archive).below(package.label)


def _find_in_cache(cache: PackageFiles, package: Package) -> Iterator[PackageFiles]:
    download = f"{_DOWNLOADS_FOLDER}/{download_path(package)}"
    cached_checksum = (cache.text(f"{download}.ziphash") or "").strip()
    locked_checksum = package.checksum or ""
    # An SBOM may give a checksum of another kind than Go's `h1:`, which cannot be compared.
    if cached_checksum and locked_checksum.startswith("h1:") and cached_checksum != locked_checksum:
        return

    is_being_unpacked = cache.text(f"{download}.partial") is not None
    if not is_being_unpacked:
        unpacked = cache.below(_escape_capitals(package.label))
        if unpacked:
            yield unpacked
    zipped = zipped_in(cache.below(_DOWNLOADS_FOLDER), package)
    if zipped:
        yield zipped


def _escape_capitals(path: str) -> str:
    """Go writes `Acme` as `!acme`, for file systems that ignore case."""
    return re.sub("[A-Z]", lambda capital: "!" + capital.group().lower(), path)
