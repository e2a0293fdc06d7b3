"""Finds the member folders of a workspace from its patterns, such as `["packages/*", "!packages/demo"]`."""

import os
from collections.abc import Iterable, Iterator
from functools import lru_cache

from licet.fs.files import Folder, Tree
from licet.fs.glob_walk import find_paths
from licet.fs.globs import path_matches
from licet.fs.paths import join


def matches(patterns: Iterable[str], folder: str) -> bool:
    """Returns whether a folder, relative to the workspace, is a member. The last pattern that matches decides."""
    return _matches(tuple(patterns), folder)


@lru_cache(maxsize=1024)
def _matches(patterns: tuple[str, ...], folder: str) -> bool:
    """Discovery and the lockfile's reader ask about the same folders."""
    is_member = False
    for pattern in patterns:
        includes = not pattern.startswith("!")
        if includes != is_member and path_matches(pattern.lstrip("!"), folder):
            is_member = includes
    return is_member


def expand(tree: Tree, root: str, patterns: list[str]) -> list[str]:
    """Returns the members' folders, sorted and relative to the workspace's folder `root`.

    A member that is named without a wildcard is returned even if it is missing, so that the caller can report it.
    """
    found: set[str] = set()
    for pattern in patterns:
        if not pattern.startswith("!"):
            found.update(find_paths(tree, root, pattern, skip=_is_installed, descend=_own_folders, folders_only=True))
    return sorted(folder for folder in found if folder and matches(patterns, folder))


def _is_installed(name: str) -> bool:
    return name == "node_modules"


def _own_folders(tree: Tree, top: str) -> Iterator[str]:
    """Yields "" and the folders below `top`, relative to it, except those that are hidden, installed or links."""
    waiting = [""]
    while waiting:
        parent = waiting.pop()
        yield parent
        for name, is_folder in tree.entries(join(top, parent)).items():
            if not is_folder or name.startswith(".") or _is_installed(name):
                continue
            # Following a link to a folder above it would never end.
            if not _is_link(tree, join(top, parent, name)):
                waiting.append(join(parent, name))


def _is_link(tree: Tree, path: str) -> bool:
    return isinstance(tree, Folder) and os.path.islink(os.path.join(tree.base, path))
