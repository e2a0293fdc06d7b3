"""The zip archives in which Yarn 2 and later keep packages. Under Plug'n'Play, nothing else is installed."""

import os
import posixpath
import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

from licet import limits
from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.package_files import PackageFiles
from licet.errors import LicetError
from licet.fs.disk import file_digest, names_in
from licet.fs.files import Folder, Subtree
from licet.fs.paths import join
from licet.fs.user_folders import home, xdg_folder
from licet.model.packages import Package
from licet.model.tuples import NamedTuple

# @scope-name-npm-1.0.0-5a1b2c3d4e-10c0.zip, where the package's protocol follows its name
_ARCHIVE_NAME = r"(?P<package>.+)-(?:npm-\d|https?-|git|patch-|file-).*\.zip$"


class _Archive(NamedTuple):
    on_disk: str
    in_repository: str | None = None  # its path there, if it is in the project's own cache


class YarnCache:
    """The project's cache, `.yarn/cache`, and the user's global ones."""

    def __init__(self, context: ProjectContext) -> None:
        self._context = context

    def candidates(self, package: Package, *, is_ambiguous: bool) -> Iterator[PackageFiles]:
        """Yields the files of each archive that holds the locked package.

        `is_ambiguous` says that the lockfile has the same name and version from another origin too.
        """
        _cache_key, _, checksum = (package.checksum or "").rpartition("/")
        for archive in self._archives.get(package.name.replace("/", "-"), ()):
            file_name = os.path.basename(archive.on_disk)
            if "-npm-" in file_name and f"-npm-{package.version}-" not in file_name:
                continue
            if checksum:
                is_locked = file_digest(archive.on_disk, "sha512") == checksum
            else:  # a global cache serves every registry, so a name proves nothing there
                is_locked = archive.in_repository is not None and not is_ambiguous
            if not is_locked:
                continue
            files = _open(archive, package)
            if files:
                yield files

    @cached_property
    def _archives(self) -> dict[str, list[_Archive]]:
        """Every archive, the project's own first, by its package's name in the form `@scope-name`."""
        archives = []
        project_cache = join(self._context.directory, ".yarn/cache")
        for file_name in self._context.folder.entries(project_cache):
            path = join(project_cache, file_name)
            on_disk = self._context.folder.locate(path)
            if on_disk:
                archives.append(_Archive(on_disk, path))
        for cache in _global_caches():
            archives += [_Archive(os.path.join(cache, file_name)) for file_name in names_in(cache)]

        by_package = defaultdict(list)
        for archive in archives:
            archive_name = re.match(_ARCHIVE_NAME, os.path.basename(archive.on_disk))
            if archive_name:
                by_package[archive_name["package"]].append(archive)
        return by_package


def _global_caches() -> list[str]:
    """The folders on disk in which the user's Yarn may keep archives."""
    yarn_folders = [os.environ.get("YARN_GLOBAL_FOLDER"), home(".yarn", "berry"), xdg_folder("data", "yarn", "berry")]
    if os.environ.get("LOCALAPPDATA"):
        yarn_folders.append(os.path.join(os.environ["LOCALAPPDATA"], "Yarn", "Berry"))
    caches = [os.path.join(folder, "cache") for folder in yarn_folders if folder]
    if os.environ.get("YARN_CACHE_FOLDER"):
        caches.insert(0, os.environ["YARN_CACHE_FOLDER"])
    return caches


def _open(archive: _Archive, package: Package) -> PackageFiles | None:
    """The package's folder in an archive; None if the archive is damaged or over a limit."""
    from licet.fs.archives import open_archive  # slow to import, and most projects have no archive to open

    folder, file_name = os.path.split(archive.on_disk)
    package_folder = join("node_modules", package.name)
    try:
        data = Folder(folder).read_bytes(file_name, limits.DOWNLOAD) or b""
        tree = Subtree(open_archive(data, unwrap=False), package_folder)
    except LicetError:
        return None
    if archive.in_repository is None:
        return PackageFiles(tree)
    return PackageFiles(tree, shown=posixpath.join(archive.in_repository, package_folder))
