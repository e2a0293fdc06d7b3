"""The folders that a workspace's patterns stand for."""

import os
from collections.abc import Iterable
from fnmatch import fnmatchcase
from functools import cache

from licet.fs.files import Folder, Tree, join
from licet.fs.globs import matched_depths


def matches(patterns: Iterable[str], folder: str) -> bool:
    """Whether a folder, relative to the workspace, is a member. A later `!pattern` takes members away."""
    is_member, names = False, folder.split("/")
    for pattern in patterns:
        if is_member == pattern.startswith("!") and len(names) in matched_depths(_parts(pattern), names, _fits):
            is_member = not is_member
    return is_member


@cache
def _parts(pattern: str) -> list[str]:
    return join(pattern.lstrip("!")).split("/")


def _fits(part: str, name: str) -> bool:
    """fnmatch compiles a regular expression for each part, which most parts do not need."""
    return part in ("*", name) or (_is_wild(part) and fnmatchcase(name, part))


def _is_wild(part: str) -> bool:
    return "*" in part or "?" in part or "[" in part


def expand(tree: Tree, root: str, patterns: list[str]) -> list[str]:
    """The members' folders, relative to the workspace's folder `root`."""
    found: set[str] = set()
    for pattern in patterns:
        if not pattern.startswith("!"):
            folders = {""}
            for part in join(pattern).split("/"):
                folders = _step(tree, root, folders, part)
            found |= folders
    return sorted(folder for folder in found if folder and matches(patterns, folder))


def _step(tree: Tree, root: str, folders: set[str], part: str) -> set[str]:
    if part == "**":
        level = folders
        while level:
            level = {folder for folder in _step(tree, root, level, "[!.]*") if not _is_link(tree, join(root, folder))}
            folders = folders | level
        return folders
    if not _is_wild(part):
        return {join(folder, part) for folder in folders}
    return {
        join(folder, name)
        for folder in folders
        for name, is_folder in tree.entries(join(root, folder)).items()
        if is_folder and name != "node_modules" and _fits(part, name)
    }


def _is_link(tree: Tree, path: str) -> bool:
    """`**` follows no link: one to a folder above it would never end."""
    return isinstance(tree, Folder) and os.path.islink(os.path.join(tree.base, path))
