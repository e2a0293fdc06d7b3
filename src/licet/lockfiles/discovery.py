"""Finds the project's own lockfiles below a folder."""

import os
import posixpath
from collections.abc import Iterable

from licet.fs.files import Folder
from licet.fs.git import sparse_files
from licet.fs.paths import join
from licet.lockfiles.formats import is_lockfile, superseded_by
from licet.lockfiles.listing import list_files
from licet.lockfiles.own_files import own_files
from licet.lockfiles.unchecked import find_uncovered
from licet.model.diagnostics import Diagnostic, Location
from licet.model.tuples import NamedTuple


class Discovery(NamedTuple):
    """The paths of the lockfiles to check, and notices on what is not checked. Each is sorted by path."""

    lockfiles: list[str]
    notices: list[Diagnostic]
    manifests: list[str]  # the other dependency files to check, for want of a lockfile
    members: dict[str, str]  # the manifests whose workspace has its lockfile above the folder, each with that lockfile


def discover(tree: Folder, folder: str) -> Discovery:
    """The lockfiles at or below a folder, and a notice for each thing there that a user might think is checked."""
    listing = list_files(tree, folder)
    own = own_files(listing.paths, folder)
    existing = [path for path in own.paths if os.path.lexists(os.path.join(tree.base, path))]
    lockfiles = _lockfiles_in_use(existing)

    notices = list(listing.notices)
    if len(existing) < len(own.paths):
        notices += _outside_a_sparse_checkout(tree, _lockfiles_in_use(own.paths), lockfiles)
    for vendor_folder, lockfile in own.vendored.items():
        message = f"this folder counts as vendored, so {lockfile} is not checked; to check it, name it as a path"
        notices.append(Diagnostic("vendored-folder", "notice", message, Location(vendor_folder)))
    uncovered = find_uncovered(tree, existing, lockfiles)
    notices += uncovered.warnings
    notices.sort(key=lambda notice: str(notice.location))
    return Discovery(lockfiles, notices, uncovered.readable, uncovered.members)


def _outside_a_sparse_checkout(tree: Folder, listed: list[str], existing: list[str]) -> list[Diagnostic]:
    """A warning for each listed lockfile that git keeps off the disk. The other absent ones were deleted."""
    absent = set(listed).difference(existing)
    if not absent:
        return []
    message = "the sparse checkout leaves this file out, so it is not checked; add its folder to the checkout"
    paths = absent.intersection(sparse_files(tree.root))
    return [Diagnostic("no-lockfile", "warning", message, Location(path)) for path in paths]


def lockfiles_among(paths: Iterable[str], folder: str = "") -> list[str]:
    """The lockfiles that `discover` would find at or below `folder`, if `paths` were the repository's files."""
    if folder:
        paths = [path for path in paths if path.startswith(f"{folder}/")]
    return _lockfiles_in_use(own_files(paths, folder).paths)


def _lockfiles_in_use(paths: list[str]) -> list[str]:
    """The lockfiles among the paths, less those that their package manager ignores for another beside them."""
    lockfiles = {path for path in paths if is_lockfile(path)}
    in_use = []
    for path in sorted(lockfiles):
        folder, name = posixpath.split(path)
        preferred = superseded_by(name)
        if preferred is None or join(folder, preferred) not in lockfiles:
            in_use.append(path)
    return in_use
