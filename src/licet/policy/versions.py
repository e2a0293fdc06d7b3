"""Version ranges such as `>=1, <3`, for the versions of any ecosystem."""

import re
from typing import NamedTuple

_CLAUSE = r"(>=|<=|==|!=|~=|~>|[<>=^~])?\s*(v?\d[\w.+!*-]*|\*)"
_VERSION = r"v?(?:(\d{1,9})!)?(\d{1,30}(?:\.\d{1,30})*)[._-]?([^+]*)(?:\+.*)?"
# Suffixes that come after the release they name, or stand for it. Any other is a pre-release.
_POST = r"(?:post|sp|rev|r)[._-]?\d*"
_FINAL = ("", "final", "release", "ga", "jre", "android")


class _Version(NamedTuple):
    release: tuple[int, ...]  # the epoch first, and no trailing zeros
    phase: int  # -1 before the release, 0 the release, 1 after it
    suffix: tuple[tuple[int, int, str], ...] = ()


class VersionRange:
    """Clauses joined by commas or spaces must all hold; `||` separates alternatives. Raises ValueError."""

    def __init__(self, text: str) -> None:
        self.text = text
        self._alternatives = [_clauses(alternative) for alternative in text.split("||")]

    def __contains__(self, version: str) -> bool:
        """A version that is not numeric, such as a commit, is in no range."""
        parsed = _parse(version)
        return parsed is not None and any(all(_holds(parsed, *c) for c in clauses) for clauses in self._alternatives)


def _clauses(text: str) -> list[tuple[str, _Version, _Version]]:
    """Each clause as an operator and the versions that it compares with: one twice, or the ends of a span."""
    if not text.strip(" ,") or re.sub(_CLAUSE, "", text).strip(" ,"):
        raise ValueError(text)
    clauses = []
    for operator, written in re.findall(_CLAUSE, text):
        if written == "*" and operator in ("", "=", "=="):
            continue
        stem = re.sub(r"(?:\.[*xX])+$", "", written)
        low = _parse(stem)
        if low is None or "*" in stem:
            raise ValueError(text)
        numbers = [int(number) for number in re.findall(_VERSION, stem)[0][1].split(".")]
        if operator == "^":
            kept = next((place for place, number in enumerate(numbers, 1) if number), len(numbers))
        elif operator in ("~", "~=", "~>"):
            kept = min(2, len(numbers)) if operator == "~" else max(1, len(numbers) - 1)
        elif stem != written and operator in ("", "=", "==", "!=", ">", "<="):
            kept = len(numbers)
        else:
            clauses.append((operator, low, low))
            continue
        high = _Version((low.release[0], *numbers[: kept - 1], numbers[kept - 1] + 1), 0)
        if operator in (">", "<="):  # all of 1.* is at most 1.*
            clauses.append((">=" if operator == ">" else "<", high, high))
        else:
            clauses.append(("outside" if operator == "!=" else "within", low, high))
    return clauses


def _holds(version: _Version, operator: str, low: _Version, high: _Version) -> bool:
    # `<3` leaves out 3.0.0-beta, as npm, Cargo and pip all do.
    below = version < high and not (high.phase == 0 and version.release == high.release)
    return {
        "<": below,
        "<=": version <= high,
        ">": version > low,
        ">=": version >= low,
        "!=": version != low,
        "within": version >= low and below,
        "outside": not (version >= low and below),
    }.get(operator, version == low)


def _parse(text: str) -> _Version | None:
    match = re.fullmatch(_VERSION, text.lower())
    if not match or (re.fullmatch(r"[0-9a-f]{7,}", text) and not text.isdigit()):
        return None
    release = [int(match[1] or 0), *map(int, match[2].split("."))]
    while len(release) > 1 and not release[-1]:
        release.pop()
    if match[3] in _FINAL:
        return _Version(tuple(release), 0)
    pieces = re.findall(r"\d{1,30}|[a-z]+", match[3])
    suffix = tuple((0, int(p), "") if p.isdigit() else (-1 if p == "dev" else 1, 0, p) for p in pieces)
    return _Version(tuple(release), 1 if re.fullmatch(_POST, match[3]) else -1, suffix)
