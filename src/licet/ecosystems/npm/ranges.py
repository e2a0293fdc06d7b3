"""Tests a release against one of npm's version ranges."""

import re

from licet.ecosystems.common.semver import semver_key

# `^1.2`, `>= 1.2.3-rc.1`, `1.x` or `*`
_COMPARATOR = (
    r"(?P<operator>\^|~>?|[<>]?=?)v?(?:(?P<numbers>\d{1,30}(?:\.\d{1,30}){0,2})|[*xX])(?:\.[*xX])*(?P<label>[-+].*)?"
)
_HYPHEN_RANGE = r"(\S+) - (\S+)"  # 1.2 - 2.0


def accepts(range: str, version: str) -> bool:
    """Returns whether a range has a version that is no pre-release. A tag or an address has them all."""
    key = semver_key(version)
    if key is None:
        return True
    for alternative in range.split("||"):
        text = re.sub(_HYPHEN_RANGE, r">=\1 <=\2", " ".join(alternative.split()))
        comparators = re.sub(r"(?<=[<>=~^]) ", "", text).split()
        if all(_meets(comparator, key.numbers) for comparator in comparators):
            return True
    return False


def _meets(comparator: str, numbers: tuple[int, ...]) -> bool:
    match = re.fullmatch(_COMPARATOR, comparator)
    if match is None or not match["numbers"]:
        return True
    wanted = tuple(map(int, match["numbers"].split(".")))
    stated = numbers[: len(wanted)]
    is_above = stated > wanted or (stated == wanted and (match["label"] or "").startswith("-"))
    is_equal = stated == wanted and not is_above
    operator = match["operator"]
    if operator.startswith("~"):
        return stated >= wanted and stated[:2] == wanted[:2]
    if operator == "^":  # The first number that is not zero stays.
        fixed = next((position for position, number in enumerate(wanted, 1) if number), len(wanted))
        return stated >= wanted and stated[:fixed] == wanted[:fixed]
    return {"<": stated < wanted, "<=": not is_above, ">": is_above, ">=": stated >= wanted}.get(operator, is_equal)
