"""Finds a locked package among the distributions that are installed in a project's environments."""

import posixpath
import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cached_property

from licet import limits
from licet.detection.filenames import has_license_hint
from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.package_files import PackageFiles
from licet.ecosystems.pypi.environments import environments_elsewhere, environments_in_project, site_packages_folders
from licet.ecosystems.pypi.metadata import same_version
from licet.errors import LicetError
from licet.fs.files import Folder, ListedTree
from licet.fs.paths import escapes, join
from licet.model.packages import Origin, Package
from licet.model.purl import python_name
from licet.model.tuples import NamedTuple
from licet.parsing.documents import parse_json
from licet.parsing.values import Table, string_at, table

# `zq_lib-1.0.dist-info`, `zq_lib-1.0-py3.12.egg-info`
_METADATA_FOLDER = re.compile(r"(?P<name>.+?)-(?P<version>\d[^-]*)(?:-py[\d.]+)?\.(?:dist|egg)-info")


class _Distribution(NamedTuple):
    version: str  # as the name of its metadata folder spells it
    tree: Folder  # the repository, or an environment elsewhere
    path: str  # of the metadata folder, in that tree


class Environments:
    """The distributions in every environment that may be the project's."""

    def __init__(self, context: ProjectContext) -> None:
        self._context = context

    def candidates(self, package: Package) -> Iterator[PackageFiles]:
        """Yields the metadata folder of each installed distribution that has the locked name, version and origin."""
        for distribution in self._distributions.get(package.name, ()):
            # A git dependency may have no version in the lockfile. Its commit identifies it.
            if package.origin.kind != "git":
                version = distribution.version.replace("_", "+")  # some installers escape the `+` of `1.0+local`
                if not same_version(version, package.version):
                    continue
            files = self._files_of(distribution)
            if files and _is_from_locked_origin(files, package, distribution.version):
                yield files._replace(beside=_recorded_files(distribution, files))

    def _files_of(self, distribution: _Distribution) -> PackageFiles | None:
        if distribution.tree is self._context.folder:
            return self._context.package_files(distribution.path)
        path_on_disk = distribution.tree.locate(distribution.path)
        if not path_on_disk:
            return None
        return self._context.package_files_on_disk(path_on_disk)

    @cached_property
    def _distributions(self) -> dict[str, list[_Distribution]]:
        """Every installed distribution, by normalized name. Those inside the project come first."""
        environments = [(self._context.folder, path) for path in environments_in_project(self._context)]
        environments += [(Folder(path), "") for path in environments_elsewhere(self._context)]

        distributions = defaultdict(list)
        for tree, environment in environments:
            for site_packages in site_packages_folders(tree, environment):
                for folder_name in tree.entries(site_packages):
                    match = _METADATA_FOLDER.fullmatch(folder_name)
                    if match:
                        distribution = _Distribution(match["version"], tree, join(site_packages, folder_name))
                        distributions[python_name(match["name"])].append(distribution)
        return distributions


class _RecordedFiles(ListedTree):
    """Those of the files in site-packages that a distribution's RECORD names, and that may be about licenses."""

    def __init__(self, distribution: _Distribution, metadata_folder: PackageFiles) -> None:
        self._distribution = distribution
        self._metadata_folder = metadata_folder

    @cached_property
    def paths(self) -> Collection[str]:
        """The paths, from site-packages."""
        import csv  # only a run that reads license files needs it

        try:
            lines = (self._metadata_folder.text("RECORD") or "").splitlines()
            rows = list(csv.reader(line for line in lines if has_license_hint(line)))
        except (LicetError, csv.Error):
            return ()
        return {join(row[0].replace("\\", "/")) for row in rows if row and not escapes(row[0])}

    def read_bytes(self, path: str, limit: int = limits.LOCKFILE) -> bytes | None:
        """Reads a file that RECORD names."""
        if path not in self.paths:
            return None
        site_packages = posixpath.dirname(self._distribution.path)
        return self._distribution.tree.read_bytes(join(site_packages, path), limit)


def _recorded_files(distribution: _Distribution, metadata_folder: PackageFiles) -> PackageFiles:
    shown = None
    if metadata_folder.shown is not None:
        shown = posixpath.dirname(metadata_folder.shown)
    return PackageFiles(_RecordedFiles(distribution, metadata_folder), shown=shown)


def _is_from_locked_origin(files: PackageFiles, package: Package, installed_version: str) -> bool:
    """Installers record every origin but an index in direct_url.json (PEP 610)."""
    try:
        text = files.text("direct_url.json")
        if text is None:
            return _may_lack_direct_url(files, package, installed_version)
        direct_url = table(parse_json(text, "direct_url.json"))
    except LicetError:
        return False
    return _direct_url_matches(direct_url, package.origin)


def _may_lack_direct_url(files: PackageFiles, package: Package, installed_version: str) -> bool:
    if package.origin.kind == "registry":
        return True
    # pylock.toml may give a private index's file by its address alone: an archive with no checksum.
    if package.origin.kind == "archive" and not package.checksum:
        return True
    # An installer that records its own name would have recorded the origin too.
    if files.text("INSTALLER") is not None:
        return False
    return package.origin.kind != "git" or same_version(installed_version, package.version)


def _direct_url_matches(direct_url: Table, origin: Origin) -> bool:
    if origin.kind == "git":
        return string_at(direct_url, "vcs_info", "commit_id") == origin.revision
    url = string_at(direct_url, "url") or ""
    if origin.kind == "archive":
        return _file_name(url) == _file_name(origin.url or "")
    if not url.startswith("file:") or "vcs_info" in direct_url:
        return False
    # Poetry before 1.4 installed an index's wheels from its cache, by their path.
    return origin.kind == "file" or "archive_info" in direct_url


def _file_name(url: str) -> str:
    address, _, _ = url.partition("#")
    _, _, name = address.rpartition("/")
    return name
