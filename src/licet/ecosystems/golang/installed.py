"""Where Go keeps modules: vendor/, the module cache, and the layout that proxies share with it."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from licet import limits
from licet.detection import is_license_file
from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.package_files import PackageFiles
from licet.ecosystems.golang.config import GoConfig
from licet.errors import Unavailable
from licet.fs.files import join
from licet.model.packages import Package

# Go's own rules, which also keep a path inside the cache and an address inside the proxy.
_MODULE = re.compile(r"[a-z0-9-]+(?:\.[a-z0-9-]+)+(?:/[\w~-][\w.~-]*)*@v[\w.+-]+", re.ASCII)


class _Vendored(NamedTuple):
    vendor: PackageFiles
    path: str  # the one that the code imports, which a `replace` leaves as it is
    packages: set[str]


class InstalledModules:
    def __init__(self, context: ProjectContext, config: GoConfig) -> None:
        self._context, self._config = context, config

    def candidates(self, package: Package) -> Iterator[PackageFiles | None]:
        yield self._from_vendor(package)
        if not _MODULE.fullmatch(package.label):
            return
        for cache in self._caches:
            downloads = f"cache/download/{download_path(package)}"
            recorded = (cache.text(f"{downloads}.ziphash") or "").strip()
            if recorded and (package.checksum or "").startswith("h1:") and recorded != package.checksum:
                continue
            if cache.text(f"{downloads}.partial") is None:  # Go's mark for a folder that is still being unpacked
                yield cache.below(_escaped(package.label))
            yield zipped_in(cache.below("cache/download"), package)

    @cached_property
    def _caches(self) -> list[PackageFiles]:
        return self._context.folders_at([self._config.module_cache()])

    def _from_vendor(self, package: Package) -> PackageFiles | None:
        """From a folder that holds no imported package, `go mod vendor` copies only a few well-known file names."""
        module = self._vendored.get(package.label)
        contents = module.vendor.below(module.path) if module else None
        if module and contents and (module.path in module.packages or any(map(is_license_file, _files(contents)))):
            return contents
        return None

    @cached_property
    def _vendored(self) -> dict[str, _Vendored]:
        """By the path and version that the files came from. A workspace's vendor folder lies above its modules."""
        modules: dict[str, _Vendored] = {}
        for folder in self._context.tree.upwards(self._context.directory):
            if vendor := self._context.package_files(join(folder, "vendor")):
                for block in re.split(r"^# ", vendor.text("modules.txt") or "", flags=re.MULTILINE)[1:]:
                    head, *rows = block.split("\n")
                    required, source = head.partition("=>")[0].split(), head.rpartition("=>")[2].split()
                    if len(required) == len(source) == 2:
                        modules.setdefault("@".join(source), _Vendored(vendor, required[0], set(rows)))
        return modules


def download_path(package: Package) -> str:
    """Where a proxy keeps a version's files, less their ending."""
    if not _MODULE.fullmatch(package.label):
        raise Unavailable("its path or version is not that of a published Go module")
    return _escaped(f"{package.name}/@v/{package.version}")


def zipped_in(proxy: PackageFiles | None, package: Package) -> PackageFiles | None:
    """The module in a folder that is laid out like a proxy."""
    data = proxy.tree.read_bytes(f"{download_path(package)}.zip", limits.DOWNLOAD) if proxy else None
    if data is None:
        return None
    from licet.fs.archives import open_archive

    return PackageFiles(open_archive(data, unwrap=False)).below(package.label)


def _escaped(path: str) -> str:
    """Go writes a capital as `!` and its small letter, for file systems that ignore case."""
    return re.sub("[A-Z]", lambda capital: "!" + capital[0].lower(), path)


def _files(contents: PackageFiles) -> Iterator[str]:
    return (name for name, is_folder in contents.tree.entries("").items() if not is_folder)
