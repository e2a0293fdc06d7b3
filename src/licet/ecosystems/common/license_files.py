"""Finds and reads the license files among a package's files: its own, and those of what it bundles."""

import os
import posixpath
import re
from collections import deque
from collections.abc import Collection, Iterator, Sequence

from licet import limits
from licet.detection import filenames
from licet.ecosystems.common.own_license_files import license_file, read_license_files
from licet.ecosystems.common.package_files import PackageFiles
from licet.errors import LicetError
from licet.expressions import license_id
from licet.fs.archives.guards import Interrupted
from licet.fs.files import Folder, Tree
from licet.fs.paths import escapes, join
from licet.model.licenses import FileRole, LicenseFile
from licet.model.tuples import NamedTuple

_MAX_FOLDERS = 20_000
_MAX_FILES = 500
_MAX_FILE_BYTES = limits.MIB
_MAX_TOTAL_BYTES = 8 * limits.MIB
_MAX_POINTERS = 50
_POINTER_REACH = 16 * limits.KIB  # characters at the top of a license file in which pointers are looked for
_CATALOG_SIZE = 8  # a folder with this many texts that are named by SPDX ids is a tool's data
# Other packages, which are judged by themselves, and what is built from this one.
_NOT_ENTERED = frozenset(("node_modules", "site-packages", "__pycache__", "bower_components"))
_PATH = r"[\w./-]+"
_INSIDE_A_PATH = re.compile(r"[./][\w./-]")  # which few lines have
# "ee/LICENSE", "TERMS.md", "legal/commercial-agreement.txt"
_NAME_OF_TERMS = r"(?i)licen[sc]e|terms|eula|agreement|commercial"


class LicenseFiles(NamedTuple):
    """A package's license files, sorted by path."""

    files: tuple[LicenseFile, ...]
    unread: str | None = None  # what was left out of the search for bundled code, and why


def find_license_files(
    package: PackageFiles, also: Sequence[str] = (), *, every_folder: bool = False, only: Collection[str] | None = None
) -> LicenseFiles:
    """Returns a package's own license files, those of the paths in `also` that exist, and those in its subfolders.

    Raises Unavailable only if one of the first two kinds cannot be read. With `every_folder`, folders that are named
    like tests and tools are searched too. `only` has the folders to search, if the others are known not to ship.
    """
    named = {join(path.replace("\\", "/")) for path in also}
    own = []
    for file in read_license_files(package, also):
        if file.path in named:
            file = file._replace(role="named")
        own.append(file)

    search = _Search(own, every_folder, only)
    search.read(package, _pointed_at(package, own), "nested")
    has_license = any(not filenames.is_notice_file(file.path) for file in own)
    found = list(search.walk(package))
    search.read(package, found, "nested")
    if package.beside:
        found = list(search.walk(package.beside))
        if not has_license:  # the wheel keeps its license file in the folder of its code
            outermost = [path for path in found if _is_in_own_folder(path) and filenames.may_be_own(path)]
            search.read(package.beside, outermost, "top")
        search.read(package.beside, found, "nested")
    if not has_license:
        readmes = [name for name in package.tree.entries(package.root) if filenames.is_readme(name)]
        search.read(package, sorted(readmes, key=len)[:1], "readme")
    return LicenseFiles(tuple(sorted(search.files.values())), search.unread)


class _Search:
    """Reads further files for as long as the limits allow, and notes the first that it has to leave out."""

    def __init__(self, own: Sequence[LicenseFile], every_folder: bool, only: Collection[str] | None) -> None:
        self.files = {file.path: file for file in own}
        self.unread: str | None = None
        self._every_folder = every_folder
        self._only = only
        self._own_digests = {file.sha256 for file in own}
        self._files_left = _MAX_FILES
        self._bytes_left = _MAX_TOTAL_BYTES

    def walk(self, package: PackageFiles) -> Iterator[str]:
        """Yields the paths of the license files in a package's folders, the outermost first."""
        queue = deque([""])
        in_projects: set[str] = set()  # the folders of bundled projects
        for _ in range(_MAX_FOLDERS):
            if not queue:
                return
            folder = queue.popleft()
            names, folders = _list(package.tree, join(package.root, folder))
            licenses = _license_names(folder, names)
            for name in licenses:
                yield join(folder, name)
            is_project = bool(folder and licenses)
            if is_project or posixpath.dirname(folder) in in_projects:
                in_projects.add(folder)
            for name in folders:
                # The Perl modules of a project such as OpenSSL configure its build.
                is_build_tool = name == "perl" and folder in in_projects and self._only is None
                if not is_build_tool and self._is_entered(folder, name, is_project=is_project):
                    queue.append(posixpath.join(folder, name))
        if queue:
            self._leave_out(f"it has more than {_MAX_FOLDERS:,} folders")

    def read(self, package: PackageFiles, paths: Sequence[str], role: FileRole) -> None:
        """Adds the files at these paths, other than those that are known or only repeat the package's own."""
        for path in paths:
            if path in self.files:
                continue
            if self._files_left <= 0 or self._bytes_left <= 0:
                limit = f"{_MAX_FILES} files or {_MAX_TOTAL_BYTES // limits.MIB} MiB"
                self._leave_out(f"{path} and those after it are over the limit of {limit}")
                return
            self._files_left -= 1
            try:
                data = package.tree.read_bytes(join(package.root, path), _MAX_FILE_BYTES)
            except Interrupted:  # a list with a gap would be stored as the package's
                raise
            except LicetError as error:
                self._leave_out(f"{path}: {error.message}")
                continue
            if data is None:
                continue
            self._bytes_left -= len(data)
            file = license_file(path, data)._replace(role=role)
            if file.sha256 not in self._own_digests and "\0" not in file.text:
                self.files[path] = file
            if role == "top":
                self._own_digests.add(file.sha256)

    def _is_entered(self, parent: str, name: str, *, is_project: bool) -> bool:
        """`is_project` says that the parent is a bundled project's top folder."""
        if name in _NOT_ENTERED or (name.startswith(".") and name not in (".libs", ".dylibs")):
            return False
        if not parent and name.endswith(".dist-info"):  # a wheel's own, which has been read
            return False
        if self._only is not None:
            return posixpath.join(parent, name) in self._only or filenames.is_license_folder(name)
        if self._every_folder:
            return name != "testdata"
        return not filenames.is_unshipped_folder(name, posixpath.basename(parent), in_bundled_project=is_project)

    def _leave_out(self, reason: str) -> None:
        self.unread = self.unread or reason


def _is_in_own_folder(path: str) -> bool:
    """Whether a wheel's file lies in `zq`, or in a folder below it that is named the same, as `zq/static/zq` is."""
    folders = path.split("/")[:-1]
    return len(folders) <= 1 or folders[0] == folders[-1]


def _list(tree: Tree, folder: str) -> tuple[list[str], list[str]]:
    """Returns the names of a folder's files, and those of its folders. On disk, no link counts as a folder."""
    if isinstance(tree, Folder):
        # `Folder.entries` resolves every path, which would take most of the time of a walk.
        try:
            with os.scandir(os.path.join(tree.base, folder)) as listing:
                entries = {entry.name: entry.is_dir(follow_symlinks=False) for entry in listing}
        except (OSError, ValueError):
            entries = {}
    else:
        entries = tree.entries(folder)
    files = [name for name, is_folder in entries.items() if not is_folder]
    return files, sorted(name for name, is_folder in entries.items() if is_folder)


def _license_names(folder: str, names: Sequence[str]) -> list[str]:
    if filenames.is_license_folder(posixpath.basename(folder)):
        found = [name for name in names if filenames.is_plain_text(name)]
    elif not filenames.has_license_hint("/".join(names)):
        return []
    else:
        found = [name for name in names if filenames.is_bundled_license_file(name)]
    if len(found) >= _CATALOG_SIZE:
        ids = [name for name in found if license_id(posixpath.splitext(name)[0]) or license_id(name)]
        if len(ids) >= _CATALOG_SIZE:
            return []
    return sorted(found)


def _pointed_at(package: PackageFiles, own: Sequence[LicenseFile]) -> list[str]:
    """Returns the paths that the package's license files mention, and that may hold terms."""
    paths: dict[str, None] = {}
    for file in own:
        lines = filter(_INSIDE_A_PATH.search, file.text[:_POINTER_REACH].split("\n"))
        words = [word for word in " ".join(lines).split() if "/" in word or "." in word[:-1]]
        for word in re.findall(_PATH, " ".join(words)):
            path = word.rstrip(".").removeprefix("./")
            is_file_name = "/" in path or "." in path
            if is_file_name and re.search(_NAME_OF_TERMS, posixpath.basename(path)) and not escapes(path):
                paths[join(path)] = None
    wanted = [path for path in sorted(paths) if filenames.is_plain_text(path) and not filenames.is_unshipped_path(path)]
    return [path for path in wanted[:_MAX_POINTERS] if _exists(package, path)]


def _exists(package: PackageFiles, path: str) -> bool:
    folder, name = posixpath.split(join(package.root, path))
    return "node_modules" not in folder and package.tree.entries(folder).get(name) is False
