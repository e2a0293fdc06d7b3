"""Tests a version against one of Cargo's version requirements."""

import re
from functools import lru_cache

from licet.ecosystems.common.semver import semver_key

# One part of a requirement: `0.8`, `^1.2`, `= 1.2.3-rc.1`, `<3`, `1.*`.
_COMPARATOR = r"(?P<operator>[\^~=]|[<>]=?)?\s*(?P<numbers>\d{1,30}(?:\.\d{1,30}){0,2})(?P<rest>(?:\.[*xX])+|[-+].*)?"


@lru_cache(maxsize=4096)
def may_accept(requirement: str, version: str) -> bool:
    """Returns False only if the requirement rules the version out. Pre-release labels are not compared."""
    locked = semver_key(version)
    if locked is None:
        return True
    return all(_may_meet(comparator.strip(), locked.numbers) for comparator in requirement.split(","))


def _may_meet(comparator: str, locked: tuple[int, ...]) -> bool:
    match = re.fullmatch(_COMPARATOR, comparator)
    if match is None:
        return True
    required = tuple(map(int, match["numbers"].split(".")))
    stated = locked[: len(required)]  # as many numbers as the requirement has
    operator = match["operator"]
    rest = match["rest"] or ""
    if operator == "=" or (operator is None and rest.startswith(".")):
        return stated == required
    if operator in ("<", ">") and stated == required:
        return rest.startswith("-")
    if operator in ("<", "<="):
        return stated <= required
    if operator in (">", ">="):
        return stated >= required
    if operator == "~":
        return stated >= required and stated[:2] == required[:2]
    # Versions are compatible if they agree up to their first number that is not zero.
    for wanted, number in zip(required, stated, strict=True):
        if wanted or number:
            return wanted == number and stated >= required
    return True
