"""The order of semantic versions, which npm, Cargo, Go and Swift use."""

import re

from licet.model.tuples import NamedTuple

# `v1.2.3-rc.1+build5`. A range in a policy may leave out the later numbers.
_VERSION = r"v?(?P<numbers>\d{1,30}(?:\.\d{1,30}){0,2})(?:-(?P<pre_release>[0-9A-Za-z.-]{1,256}))?(?:\+.*)?"


class SemanticVersion(NamedTuple):
    """A version in a form that sorts by precedence."""

    numbers: tuple[int, ...]  # major, minor and patch
    is_release: bool
    pre_release: tuple[tuple[bool, int, str], ...]  # of each identifier: whether it is a word, its number, its word


def semver_key(version: str) -> SemanticVersion | None:
    """Returns the sort key of a version, or None if it is not a semantic one."""
    match = re.fullmatch(_VERSION, version)
    if match is None:
        return None
    major, minor, patch, *_ = [*map(int, match["numbers"].split(".")), 0, 0]
    identifiers = []
    if match["pre_release"]:
        for identifier in match["pre_release"].split("."):
            if identifier.isdigit():
                identifiers.append((False, int(identifier), ""))
            else:
                identifiers.append((True, 0, identifier))
    return SemanticVersion((major, minor, patch), not identifiers, tuple(identifiers))
