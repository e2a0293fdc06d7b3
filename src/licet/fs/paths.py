"""Arithmetic on paths. A tree path has `/` between its parts on every system, and the top folder is `""`."""

import os
import posixpath


def join(*parts: str) -> str:
    """Returns the tree path made of these parts, with `.` and `..` folded."""
    path = posixpath.normpath(posixpath.join(*parts))
    if path == ".":
        return ""
    return path


def escapes(path: str) -> bool:
    """Returns whether a path is absolute or climbs out of its folder, on any system."""
    path = join(path.replace("\\", "/"))
    return path == ".." or path.startswith(("../", "/")) or has_drive_letter(path)


def has_drive_letter(path: str) -> bool:
    """Returns whether a path starts like `C:`."""
    return path[1:2] == ":"


def is_within(path: str, folder: str) -> bool:
    """Returns whether a path on disk is the folder or lies below it. Links in both must have been resolved."""
    path = os.path.normcase(path)
    folder = os.path.normcase(folder)
    return path == folder or path.startswith(folder.rstrip(os.sep) + os.sep)
