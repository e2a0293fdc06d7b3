"""Finds a locked crate in the folders that `cargo vendor` fills."""

import os
import re
from collections.abc import Iterator
from functools import cached_property

from licet.ecosystems.cargo.config import CargoConfig
from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.package_files import PackageFiles
from licet.errors import LicetError
from licet.fs.disk import names_in
from licet.fs.paths import is_within, join
from licet.model.packages import Package
from licet.model.tuples import NamedTuple

# In .cargo-checksum.json: `"package": "0a1b2c"` for a crate from a registry, `"package": null` for one from git.
_PACKAGE_CHECKSUM = re.compile(r'"package"\s*:\s*(?:null|"(?P<checksum>\w*)")')


class _VendorFolder(NamedTuple):
    path: str  # in the repository if it lies there, otherwise on disk
    crate_folders: set[str]
    is_in_repository: bool


class VendoredCrates:
    """The crates in `vendor` beside the lockfile, and in each `directory` source of Cargo's configuration."""

    def __init__(self, context: ProjectContext, config: CargoConfig) -> None:
        self._context = context
        self._config = config

    @property
    def has_any(self) -> bool:
        """Whether any vendor folder has something in it."""
        return any(vendor.crate_folders for vendor in self._vendor_folders)

    def candidates(self, package: Package) -> Iterator[PackageFiles]:
        """Yields each vendored folder that has a crate's name, unless its checksum shows it to be another crate."""
        for vendor in self._vendor_folders:
            # Without `--versioned-dirs`, the folder of a crate's newest version has no version in its name.
            for name in (f"{package.name}-{package.version}", package.name):
                if name not in vendor.crate_folders:
                    continue
                files = self._files_in(vendor, name)
                if files and _checksum_matches(files, package):
                    yield files

    def _files_in(self, vendor: _VendorFolder, name: str) -> PackageFiles | None:
        if vendor.is_in_repository:
            return self._context.package_files(join(vendor.path, name))
        return self._context.package_files_on_disk(os.path.join(vendor.path, name))

    @cached_property
    def _vendor_folders(self) -> list[_VendorFolder]:
        context = self._context
        repository_paths = []
        outside = []
        for source in self._config.source_folders("directory"):
            if is_within(source.path, context.folder.root):
                repository_paths.append(context.folder.path_of(source.path))
            elif source.is_users:  # the repository's configuration may not lead out of the repository
                outside.append(_VendorFolder(source.path, set(names_in(source.path)), is_in_repository=False))
        repository_paths.append(join(context.directory, "vendor"))

        inside = []
        for path in dict.fromkeys(repository_paths):
            inside.append(_VendorFolder(path, set(context.entries(path)), is_in_repository=True))
        return inside + outside


def _checksum_matches(files: PackageFiles, package: Package) -> bool:
    try:
        recorded = _PACKAGE_CHECKSUM.search(files.text(".cargo-checksum.json") or "")
    except LicetError:
        return False
    if recorded is None:
        return True
    if package.origin.kind == "git":
        return recorded["checksum"] is None
    return package.checksum is None or package.checksum == recorded["checksum"]
