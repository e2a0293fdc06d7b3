"""Lists the files below a folder: through git where it can tell which are ignored, else by walking the disk."""

import os
import posixpath
import re

from licet.errors import FileError, GitError
from licet.fs.files import Folder
from licet.fs.git import listed_files, run_git
from licet.lockfiles.own_files import INSTALLED_FOLDERS, INSTALLED_MARKS
from licet.model.diagnostics import Diagnostic, Location
from licet.model.tuples import NamedTuple

# `path = libs/a`, in .gitmodules
_SUBMODULE_PATH = r"(?m)^[ \t]*path[ \t]*=(?P<path>.*)"


class Listing(NamedTuple):
    """The paths of a folder's files, and a notice for each folder below it whose files are not among them."""

    paths: list[str]
    notices: list[Diagnostic]


def list_files(tree: Folder, folder: str) -> Listing:
    """The files at any depth below a folder. Git's list also has tracked files that were deleted since."""
    return _list_with_git(tree, folder) or _walk(tree, folder)


def _list_with_git(tree: Folder, folder: str) -> Listing | None:
    """The files that git does not ignore. None if git cannot tell, or ignores the very folder."""
    if tree.top or not os.path.exists(os.path.join(tree.root, ".git")):
        return None
    try:
        paths = listed_files(tree.root, folder)
    except GitError:
        return None
    if folder and not paths and _is_ignored(tree, folder):
        return None
    submodules = _submodules(tree)
    notices = []
    for path in paths:
        # git lists another repository as one path: `name/` if it is untracked, else like a file.
        is_repository = path.endswith("/") or path in submodules or _is_added_repository(tree, path)
        if is_repository and INSTALLED_FOLDERS.isdisjoint(path.split("/")):
            message = "this is a submodule or another repository, so it is not checked; to check it, name it as a path"
            notices.append(Diagnostic("nested-repository", "notice", message, Location(path.rstrip("/"))))
    return Listing(paths, notices)


def _is_ignored(tree: Folder, folder: str) -> bool:
    try:
        run_git(tree.root, "check-ignore", "--quiet", "--", f"./{folder}/")
    except GitError:
        return False
    return True


def _submodules(tree: Folder) -> set[str]:
    """The paths that .gitmodules names."""
    try:
        text = tree.read_text(".gitmodules")
    except FileError:
        return set()
    if not text:
        return set()
    return {match["path"].strip(' \t"') for match in re.finditer(_SUBMODULE_PATH, text)}


def _is_added_repository(tree: Folder, path: str) -> bool:
    """Whether a path is a repository that was added without `.gitmodules`."""
    name = path.rpartition("/")[2]
    if "." in name:  # taken for a file, which spares a look at the disk for nearly every path
        return False
    return os.path.exists(os.path.join(tree.root, path, ".git"))


def _walk(tree: Folder, folder: str) -> Listing:
    """The files on disk. It does not descend into what a tool has installed."""
    paths = []
    notices = []

    def report_unreadable(error: OSError) -> None:
        message = f"cannot list the folder ({error.strerror}), so it is not checked; check its permissions"
        notices.append(Diagnostic("unreadable-folder", "warning", message, Location(tree.path_of(error.filename))))

    top = os.path.join(tree.base, folder)
    for parent, subfolders, names in os.walk(top, onerror=report_unreadable):
        # os.walk descends only into what is left in `subfolders`.
        if parent != top and not INSTALLED_MARKS.isdisjoint(names):
            subfolders.clear()
        else:
            subfolders[:] = [name for name in subfolders if name not in INSTALLED_FOLDERS]
        below_top = parent[len(top) :].split(os.sep)
        prefix = posixpath.join(folder, *below_top, "")  # empty, or with a slash at its end
        paths.extend([prefix + name for name in names])
    return Listing(paths, notices)
