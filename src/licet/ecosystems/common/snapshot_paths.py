"""Where licet.lock lies. A run that finds none does not import the module that reads it."""

import posixpath

from licet.fs.files import Tree
from licet.fs.paths import join

NAME = "licet.lock"


def nearest_snapshot_path(tree: Tree, lockfile: str) -> str | None:
    """Returns the path of the licet.lock that serves a lockfile, the nearest at or above it, or None."""
    for folder in tree.upwards(posixpath.dirname(lockfile)):
        if NAME in tree.entries(folder):
            return join(folder, NAME)
    return None
