"""Tells a project's own dependency files from those inside installed and vendored packages."""

import posixpath
from collections.abc import Iterable

from licet.ecosystems import ECOSYSTEMS
from licet.lockfiles.formats import is_lockfile, kind_of
from licet.model.tuples import NamedTuple

# Only tools make folders of these names. The table adds those of each ecosystem.
INSTALLED_FOLDERS = {".git", ".hg", ".svn", ".terraform", "Carthage"}
# A tool leaves one of these files in a folder that it fills, whatever the folder's name.
INSTALLED_MARKS = {"CACHEDIR.TAG"}
# People use these names too, so a lockfile below one gets a notice, unless a tool left one of the marks there.
_VENDOR_FOLDERS = {"vendor", "vendored", "_vendor", "third_party", "third-party", "thirdparty"}
_VENDOR_MARKS: set[str] = set()

for _ecosystem in ECOSYSTEMS.values():
    INSTALLED_FOLDERS.update(_ecosystem.installed_folders)
    INSTALLED_MARKS.update(_ecosystem.installed_marks)
    _VENDOR_MARKS.update(_ecosystem.vendor_marks)


class OwnFiles(NamedTuple):
    """The dependency files that count as the project's own, and what was left out that a user might expect there."""

    paths: list[str]  # lockfiles and other dependency files, sorted
    vendored: dict[str, str]  # for each folder that only its name marks as vendored, one lockfile below it


def own_files(paths: Iterable[str], top: str) -> OwnFiles:
    """Picks the project's own dependency files from the paths of all files below the folder `top`.

    Only the folders below `top` are considered, so a user who names `node_modules/a` gets its lockfile.
    """
    marked_folders = set()
    candidates = []
    for path in paths:
        folder, _, name = path.rpartition("/")
        is_vendor_mark = name in _VENDOR_MARKS and posixpath.basename(folder) in _VENDOR_FOLDERS
        if is_vendor_mark or name in INSTALLED_MARKS:
            marked_folders.add(folder)
        elif is_lockfile(path) or kind_of(path):
            candidates.append(path)

    own = []
    vendored: dict[str, str] = {}
    for path in sorted(candidates):
        folders = _folders_between(top, path)
        if _is_installed(folders, marked_folders):
            continue
        vendor_folder = _vendor_folder_among(folders)
        if vendor_folder is None:
            own.append(path)
        elif is_lockfile(path):
            vendored.setdefault(vendor_folder, path)
    return OwnFiles(own, vendored)


def _folders_between(top: str, path: str) -> list[str]:
    """The folders below `top` that hold a file: `a/b` and `a/b/c` for `a` and `a/b/c/go.mod`."""
    *names, _file_name = path[len(top) :].lstrip("/").split("/")
    folders = []
    folder = top
    for name in names:
        folder = posixpath.join(folder, name)
        folders.append(folder)
    return folders


def _is_installed(folders: list[str], marked_folders: set[str]) -> bool:
    return any(folder in marked_folders or posixpath.basename(folder) in INSTALLED_FOLDERS for folder in folders)


def _vendor_folder_among(folders: list[str]) -> str | None:
    # A file directly in `vendor` belongs to a project of that name: vendored packages lie a level further down.
    for folder in folders[:-1]:
        if posixpath.basename(folder) in _VENDOR_FOLDERS:
            return folder
    return None
