"""Which files below a folder are the project's own lockfiles."""

import os
import posixpath
import re
from collections.abc import Iterable
from typing import NamedTuple

from licet.ecosystems import ECOSYSTEMS
from licet.errors import FileError, GitError
from licet.fs.files import Folder, join
from licet.fs.git import listed_files, run_git
from licet.lockfiles.formats import is_lockfile, kind_of
from licet.lockfiles.unchecked import unchecked_notices
from licet.model.diagnostics import Diagnostic, Location

# Only tools make folders of these names.
_INSTALLED = {".git", ".hg", ".svn", ".terraform", "Carthage"}.union(
    *(row.installed_folders for row in ECOSYSTEMS.values())
)
# A tool leaves one of these in a folder that it fills, whatever the folder's name.
_INSTALLED_MARKS = {"CACHEDIR.TAG"}.union(*(row.installed_marks for row in ECOSYSTEMS.values()))
# People use these names too, so a lockfile below one gets a notice, unless a tool left its mark there.
_VENDORED = frozenset(("vendor", "vendored", "_vendor", "third_party", "third-party", "thirdparty"))
_VENDORED_MARKS = {name for row in ECOSYSTEMS.values() for name in row.vendor_marks}
_SUPERSEDED_BY = dict(pair for row in ECOSYSTEMS.values() for pair in row.superseded)


class Discovery(NamedTuple):
    lockfiles: list[str]
    notices: list[Diagnostic]


def discover(tree: Folder, folder: str) -> Discovery:
    """The lockfiles at or below a folder, and a notice for each thing there that a user might think is checked."""
    paths, notices = _listed(tree, folder) or _walked(tree, folder)
    own, vendored = _sift(paths, folder)
    own = [path for path in own if os.path.lexists(os.path.join(tree.base, path))]
    lockfiles = _lockfiles(own)
    for path, lockfile in vendored.items():
        message = f"this folder counts as vendored, so {lockfile} is not checked; to check it, name it as a path"
        notices.append(Diagnostic("vendored-folder", "notice", message, Location(path)))
    notices += unchecked_notices(tree, own, lockfiles)
    return Discovery(lockfiles, sorted(notices, key=lambda notice: str(notice.location)))


def lockfiles_among(paths: Iterable[str], folder: str = "") -> list[str]:
    """What `discover` would find at or below `folder`, if these were the files."""
    own, _ = _sift([path for path in paths if not folder or path.startswith(f"{folder}/")], folder)
    return _lockfiles(own)


def _lockfiles(paths: list[str]) -> list[str]:
    found = set(filter(is_lockfile, paths))
    used = []
    for path in sorted(found):
        folder, name = posixpath.split(path)
        if name not in _SUPERSEDED_BY or join(folder, _SUPERSEDED_BY[name]) not in found:
            used.append(path)
    return used


def _sift(paths: list[str], folder: str) -> tuple[list[str], dict[str, str]]:
    """The project's own dependency files, and one lockfile for each folder that only its name marks as vendored."""
    marked = set()
    candidates = []
    for path in paths:
        parent, _, name = path.rpartition("/")
        if name in _INSTALLED_MARKS or (name in _VENDORED_MARKS and posixpath.basename(parent) in _VENDORED):
            marked.add(parent)
        elif is_lockfile(path) or kind_of(path):
            candidates.append(path)
    own = []
    vendored: dict[str, str] = {}
    for path in sorted(candidates):
        names = path[len(folder) :].lstrip("/").split("/")[:-1]
        folders = ["/".join(filter(None, [folder, *names[:depth]])) for depth in range(1, len(names) + 1)]
        if not _INSTALLED.isdisjoint(names) or not marked.isdisjoint(folders):
            continue
        # A file directly in `vendor` belongs to a project of that name: copies lie a level further down.
        holder = next((folders[depth] for depth, name in enumerate(names[:-1]) if name in _VENDORED), None)
        if holder is None:
            own.append(path)
        elif is_lockfile(path):
            vendored.setdefault(holder, path)
    return own, vendored


def _listed(tree: Folder, folder: str) -> tuple[list[str], list[Diagnostic]] | None:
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
    # git lists another repository as one path: `name/` if untracked, else like a file.
    nested = [path.rstrip("/") for path in paths if path.endswith("/") or path in submodules or _is_clone(tree, path)]
    return paths, [_nested_notice(path) for path in nested if _INSTALLED.isdisjoint(path.split("/"))]


def _is_ignored(tree: Folder, folder: str) -> bool:
    try:
        run_git(tree.root, "check-ignore", "--quiet", "--", f"./{folder}/")
    except GitError:
        return False
    return True


def _submodules(tree: Folder) -> set[str]:
    try:
        text = tree.read_text(".gitmodules")
    except FileError:
        return set()
    return {path.strip(' \t"') for path in re.findall(r"(?m)^[ \t]*path[ \t]*=(.*)", text)} if text else set()


def _is_clone(tree: Folder, path: str) -> bool:
    """Finds a repository that was added without `.gitmodules`, at no cost for the many files that have a suffix."""
    return "." not in path.rpartition("/")[2] and os.path.exists(os.path.join(tree.root, path, ".git"))


def _nested_notice(path: str) -> Diagnostic:
    message = "this is a submodule or another repository, so it is not checked; to check it, name it as a path"
    return Diagnostic("nested-repository", "notice", message, Location(path))


def _walked(tree: Folder, folder: str) -> tuple[list[str], list[Diagnostic]]:
    paths: list[str] = []
    notices = []

    def report(error: OSError) -> None:
        message = f"cannot list the folder ({error.strerror}), so it is not checked; check its permissions"
        notices.append(Diagnostic("unreadable-folder", "warning", message, Location(tree.path_of(error.filename))))

    top = os.path.join(tree.base, folder)
    for parent, folders, names in os.walk(top, onerror=report):
        is_installed = parent != top and not _INSTALLED_MARKS.isdisjoint(names)
        folders[:] = [] if is_installed else [name for name in folders if name not in _INSTALLED]
        prefix = "/".join(filter(None, [folder, *parent[len(top) :].split(os.sep)]))
        paths += [f"{prefix}/{name}" if prefix else name for name in names]
    return paths, notices
