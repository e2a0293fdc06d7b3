"""The glob dialect of `exclude`, `vendored` and workspace patterns, and matching paths against it.

    `*`      any characters within one name         `demo-*`      matches `demo-1` and `demo-`
    `?`      one character                          `v?`          matches `v1`, not `v10`
    `**`     as a whole name, any number of folders `**/uv.lock`  matches `uv.lock` and `a/b/uv.lock`
    `[...]`  the brackets and what they hold        `app/[slug]`  matches `app/[slug]`

With `sets`, brackets also match one of the characters that they hold: `lib[12]` matches `lib1`. Letter case counts.
"""

import posixpath
from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase
from functools import cache
from typing import Generic, TypeVar

T = TypeVar("T")
ANY_FOLDERS = "**"


@cache
def split_pattern(pattern: str) -> tuple[str, ...]:
    """Splits a pattern into one part for each name, with `.` and `..` folded: `./a/*/` gives `("a", "*")`."""
    normal = posixpath.normpath(pattern)
    if normal == ".":
        return ("",)
    return tuple(normal.split("/"))


def has_wildcard(part: str) -> bool:
    """Returns whether one part of a pattern can match a name other than itself."""
    return "*" in part or "?" in part or "[" in part


def name_matches(part: str, name: str, *, sets: bool = True) -> bool:
    """Returns whether the name of one file or folder matches one part of a pattern."""
    # fnmatch compiles a regular expression for each part, which most parts do not need.
    if part == name or part == "*":
        return True
    if not has_wildcard(part):
        return False
    if sets and "[" in part and fnmatchcase(name, part):
        return True
    return fnmatchcase(name, part.replace("[", "[[]"))  # `[[]` is how fnmatch spells a plain `[`


def path_matches(pattern: str, path: str, *, sets: bool = True) -> bool:
    """Returns whether a pattern matches a whole path: `a/*` matches `a/b`, not `a/b/c`."""
    names = path.split("/")
    return len(names) in _matched_depths(pattern, names, sets)


def path_or_parent_matches(pattern: str, path: str, *, sets: bool = True) -> bool:
    """Returns whether a pattern matches a path or a folder above it: `a/*` matches `a/b` and `a/b/c`."""
    return bool(_matched_depths(pattern, path.split("/"), sets))


def _matched_depths(pattern: str, names: Sequence[str], sets: bool) -> set[int]:
    """Returns each n for which the pattern matches the first n names. It never backtracks, however many `**` it has."""
    depths = {0}
    for part in split_pattern(pattern):
        if part == ANY_FOLDERS:
            depths = set(range(min(depths), len(names) + 1))
        else:
            unfinished = depths - {len(names)}
            depths = {depth + 1 for depth in unfinished if name_matches(part, names[depth], sets=sets)}
        if not depths:
            break
    return depths


class PathIndex(Generic[T]):
    """Maps patterns for the end of a path, such as `Cargo.lock` or `requirements/*.txt`, to values.

    It is asked about every file of a repository, so most paths cost one look-up and one test of their ending.
    """

    def __init__(self, pairs: Iterable[tuple[str, T]]) -> None:
        self._by_name: dict[str, T] = {}
        self._by_pattern: list[tuple[tuple[str, ...], T]] = []
        endings = []
        for pattern, value in pairs:
            if "*" in pattern or "/" in pattern:
                parts = split_pattern(pattern)
                self._by_pattern.append((parts, value))
                endings.append(parts[-1].rpartition("*")[2])  # `.txt` of `requirements/*.txt`
            else:
                self._by_name.setdefault(pattern, value)
        self._endings = tuple(endings)

    def get(self, path: str) -> T | None:
        """Returns the value for the path's own name, else that of the first pattern that matches, else None."""
        name = path.rpartition("/")[2]
        if name in self._by_name:
            return self._by_name[name]
        if not name.endswith(self._endings):
            return None
        names = path.split("/")
        for parts, value in self._by_pattern:
            last_names = names[-len(parts) :]
            if len(last_names) == len(parts) and all(map(name_matches, parts, last_names)):
                return value
        return None
