"""Version ranges such as `>=1, <3`, for the versions of any ecosystem."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from licet.model.tuples import NamedTuple

# `>=1.2`, `^0.2.3`, `~> 4.1`, `1.x`, `*`
_CLAUSE = r"(?P<operator>>=|<=|==|!=|~=|~>|[<>=^~]|)\s*(?P<version>v?\d[\w.+!*-]*|\*)"
# The `.*` of `1.2.*`, and the `.x.x` of `1.x.x`
_WILDCARD_ENDING = r"(?:\.[*xX])+$"
# `v2!1.4.0-rc.1+build5` has the epoch `2`, the numbers `1.4.0` and the suffix `rc.1`. What follows `+` does not count.
_VERSION = r"v?(?:(?P<epoch>\d{1,9})!)?(?P<numbers>\d{1,30}(?:\.\d{1,30})*)[._-]?(?P<suffix>[^+]*)(?:\+.*)?"
# The `rc` and the `10` of `rc10`
_SUFFIX_PIECE = r"\d{1,30}|[a-z]+"
# `1a2b3c4`, which would otherwise be a pre-release of version 1
_COMMIT = r"[0-9a-f]{7,}"

# Suffixes that come after the release that they name, such as `post1` and `sp2`, and those that stand for it.
# Any other suffix is a pre-release.
_POST_RELEASE_SUFFIX = r"(?:post|sp|rev|r)[._-]?\d*"
_RELEASE_SUFFIXES = ("", "final", "release", "ga", "jre", "android")

_EQUALS = ("", "=", "==")
_PRE_RELEASE, _RELEASE, _POST_RELEASE = range(3)
_DEV_PIECE, _NUMBER_PIECE, _WORD_PIECE = range(3)  # the order of `1.0.dev1`, `1.0-1` and `1.0a1`


class _Version(NamedTuple):
    """A version, in a form that compares in the order of releases."""

    epoch: int
    numbers: tuple[int, ...]  # with no trailing zeros, so that 1.2 equals 1.2.0
    phase: int = _RELEASE
    suffix: tuple[tuple[int, int, str], ...] = ()


class _Bound(NamedTuple):
    """A version in a range."""

    text: str
    parsed: _Version


class _Candidate:
    """A version that is tested against a range, in its ecosystem's order wherever `key` can read both sides."""

    def __init__(self, text: str, parsed: _Version, key: Callable[[str], Any] | None) -> None:
        self._parsed = parsed
        self._key = key
        self._own_key = key and key(text)

    def compare(self, bound: _Bound) -> int:
        """Returns -1 if this version is before the bound, 1 if it is after it, and else 0."""
        ours: Any = self._parsed
        theirs: Any = bound.parsed
        if self._key and self._own_key is not None:
            bound_key = self._key(bound.text)
            if bound_key is not None:
                ours = self._own_key
                theirs = bound_key
        return int(ours > theirs) - int(ours < theirs)

    def is_below(self, limit: _Bound) -> bool:
        """Returns whether this version is in `<limit`. As in npm, Cargo and pip, `<3` leaves out 3.0.0-beta."""
        has_same_numbers = (self._parsed.epoch, self._parsed.numbers) == (limit.parsed.epoch, limit.parsed.numbers)
        if limit.parsed.phase == _RELEASE and has_same_numbers:
            return False
        return self.compare(limit) < 0


class _Clause(NamedTuple):
    """A comparison with `version`. With an `end`, `==` and `!=` are about all versions from `version` up to it."""

    operator: str
    version: _Bound
    end: _Bound | None = None

    def holds_for(self, candidate: _Candidate) -> bool:
        """Returns whether a version satisfies the clause."""
        if self.operator == "<":
            return candidate.is_below(self.version)
        if self.operator == "<=":
            return candidate.compare(self.version) <= 0
        if self.operator == ">":
            return candidate.compare(self.version) > 0
        if self.operator == ">=":
            return candidate.compare(self.version) >= 0
        if self.operator == "!=":
            return not self._includes(candidate)
        return self._includes(candidate)

    def _includes(self, candidate: _Candidate) -> bool:
        if self.end is None:
            return candidate.compare(self.version) == 0
        return candidate.compare(self.version) >= 0 and candidate.is_below(self.end)


class VersionRange:
    """A range that `version in range` tests. Raises ValueError for a text that is none.

    Clauses joined by commas or spaces must all hold, and `||` separates alternatives: `>=1, <3 || ^4.2`.
    """

    def __init__(self, text: str) -> None:
        self.text = text
        self._alternatives = [_parse_clauses(alternative) for alternative in text.split("||")]

    def __contains__(self, version: str) -> bool:
        return self.includes(version, key=None)

    def includes(self, version: str, key: Callable[[str], Any] | None) -> bool:
        """Returns whether a version is in the range, by an ecosystem's `version_key` or else by a general order.

        A version that is not numeric, such as a commit, is in no range.
        """
        parsed = _parse_version(version)
        if parsed is None:
            return False
        candidate = _Candidate(version, parsed, key)
        return any(all(clause.holds_for(candidate) for clause in clauses) for clauses in self._alternatives)


def _parse_clauses(text: str) -> list[_Clause]:
    is_empty = not text.strip(" ,")
    between_clauses = re.sub(_CLAUSE, "", text)
    if is_empty or between_clauses.strip(" ,"):
        raise ValueError(text)
    clauses = []
    for match in re.finditer(_CLAUSE, text):
        is_any_version = match["version"] == "*" and match["operator"] in _EQUALS
        if not is_any_version:
            clauses.append(_parse_clause(match["operator"], match["version"]))
    return clauses


def _parse_clause(operator: str, written: str) -> _Clause:
    stem = re.sub(_WILDCARD_ENDING, "", written)
    parsed = _parse_version(stem)
    match = re.fullmatch(_VERSION, stem)
    if parsed is None or match is None or "*" in stem:
        raise ValueError(written)
    version = _Bound(stem, parsed)
    numbers = _split_numbers(match["numbers"])  # as written, because `~1.0` is narrower than `~1`

    if operator in ("^", "~", "~=", "~>"):
        return _Clause("==", version, end=_first_after(parsed.epoch, _fixed_numbers(operator, numbers)))
    if stem == written or operator in (">=", "<"):
        return _Clause(operator, version)

    # A wildcard such as `1.*` stands for every version from 1 up to 2.
    end = _first_after(parsed.epoch, numbers)
    if operator == ">":
        return _Clause(">=", end)
    if operator == "<=":
        return _Clause("<", end)
    return _Clause(operator, version, end)


def _fixed_numbers(operator: str, numbers: Sequence[int]) -> Sequence[int]:
    """Returns the leading numbers that every version in a caret or tilde range has."""
    if operator == "^":  # up to the first that is not zero: ^1.2.3 is within 1.*, and ^0.2.3 within 0.2.*
        for count, number in enumerate(numbers, 1):
            if number != 0:
                return numbers[:count]
        return numbers
    if operator == "~":  # the major and the minor: ~1.2.3 is within 1.2.*
        return numbers[:2]
    return numbers[:-1] or numbers  # all but the last: ~=1.4 and ~>1.4 are within 1.*


def _first_after(epoch: int, prefix: Sequence[int]) -> _Bound:
    """Returns the first release after all that start with these numbers: 1.3 for 1.2."""
    *leading, last = prefix
    numbers = (*leading, last + 1)
    text = ".".join(map(str, numbers))
    if epoch:
        text = f"{epoch}!{text}"
    return _Bound(text, _Version(epoch, numbers))


def _parse_version(text: str) -> _Version | None:
    """Returns None for a text that is no numeric version."""
    match = re.fullmatch(_VERSION, text.lower())
    is_commit = re.fullmatch(_COMMIT, text) and not text.isdigit()
    if match is None or is_commit:
        return None
    numbers = _split_numbers(match["numbers"])
    while numbers and numbers[-1] == 0:
        numbers.pop()
    release = _Version(int(match["epoch"] or 0), tuple(numbers))

    suffix = match["suffix"]
    if suffix in _RELEASE_SUFFIXES:
        return release
    pieces = tuple(_piece_order(piece) for piece in re.findall(_SUFFIX_PIECE, suffix))
    if re.fullmatch(_POST_RELEASE_SUFFIX, suffix):
        return release._replace(phase=_POST_RELEASE, suffix=pieces)
    return release._replace(phase=_PRE_RELEASE, suffix=pieces)


def _split_numbers(text: str) -> list[int]:
    return [int(number) for number in text.split(".")]


def _piece_order(piece: str) -> tuple[int, int, str]:
    """Returns the sort key of one piece of a suffix: its kind, then its value as a number or as a word."""
    if piece.isdigit():
        return _NUMBER_PIECE, int(piece), ""
    if piece == "dev":
        return _DEV_PIECE, 0, piece
    return _WORD_PIECE, 0, piece
