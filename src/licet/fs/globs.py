"""Path patterns in which `**` crosses folders."""

from collections.abc import Callable, Iterable
from fnmatch import fnmatchcase
from typing import Generic, TypeVar

T = TypeVar("T")


def matched_depths(pattern: list[str], names: list[str], fits: Callable[[str, str], bool]) -> set[int]:
    """How many of a path's first names a pattern can stand for. `**` is any number; `fits(part, name)` tests one."""
    matched = {0}
    for part in pattern:
        if part == "**":
            matched = set(range(min(matched), len(names) + 1))
        else:
            matched = {count + 1 for count in matched if count < len(names) and fits(part, names[count])}
        if not matched:
            break
    return matched


class PathIndex(Generic[T]):
    """Values by patterns for the end of a path, such as `Cargo.lock` or `requirements/*.txt`.

    It is asked about every file of a repository, so most paths cost one look-up and one test of their ending.
    """

    def __init__(self, pairs: Iterable[tuple[str, T]]) -> None:
        self._by_name: dict[str, T] = {}
        self._by_pattern: list[tuple[list[str], T]] = []
        for pattern, value in pairs:
            if "*" in pattern or "/" in pattern:
                self._by_pattern.append((pattern.split("/"), value))
            else:
                self._by_name.setdefault(pattern, value)
        self._endings = tuple(parts[-1].rpartition("*")[2] for parts, _ in self._by_pattern)

    def get(self, path: str) -> T | None:
        """The value for a path's own name, else that of the first pattern that fits."""
        name = path.rpartition("/")[2]
        if name in self._by_name:
            return self._by_name[name]
        if name.endswith(self._endings):
            names = path.split("/")
            for parts, value in self._by_pattern:
                if len(names) >= len(parts) and all(map(fnmatchcase, names[-len(parts) :], parts)):
                    return value
        return None
