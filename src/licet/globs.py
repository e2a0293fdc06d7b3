"""Path patterns in which `**` crosses folders."""

from collections.abc import Callable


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
