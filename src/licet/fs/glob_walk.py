"""Lists the files and folders of a tree that a glob pattern matches."""

from collections.abc import Callable, Iterable

from licet.fs.files import Tree
from licet.fs.globs import ANY_FOLDERS, has_wildcard, name_matches, split_pattern
from licet.fs.paths import join


def find_paths(
    tree: Tree,
    root: str,
    pattern: str,
    *,
    skip: Callable[[str], bool],
    descend: Callable[[Tree, str], Iterable[str]],
    folders_only: bool = False,
) -> dict[str, bool]:
    """Returns the paths that a pattern matches, relative to the folder `root`, each with whether it is a folder.

    skip: tells the names that a wildcard passes over. A pattern can still spell such a name out.
    descend: lists the folders that `**` stands for in a folder, relative to it. The folder itself is "".
    folders_only: a wildcard matches no file, and a name without one is returned even if there is no such folder.
    """

    def children(folder: str, part: str) -> dict[str, bool]:
        """Returns what one part of the pattern matches in a folder."""
        if part == ANY_FOLDERS:
            return dict.fromkeys(descend(tree, folder), True)
        if part == ".." or (folders_only and not has_wildcard(part)):
            return {part: True}
        found = {}
        for name, is_folder in tree.entries(folder).items():
            if folders_only and not is_folder:
                continue
            if name == part or (name_matches(part, name) and not skip(name)):
                found[name] = is_folder
        return found

    matched = {"": True}
    for part in split_pattern(pattern):
        parents = [path for path, is_folder in matched.items() if is_folder]
        matched = {}
        for parent in parents:
            for child, is_folder in children(join(root, parent), part).items():
                matched[join(parent, child)] = is_folder
    return matched
