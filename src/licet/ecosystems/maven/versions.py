"""Maven's order of versions, and its ranges such as `[1.2,2)`."""

import re
from functools import lru_cache

from licet.model.tuples import NamedTuple

# `1.0-rc2` has the parts 1, .0, -rc and 2.
_PART = re.compile(r"(?P<separator>[.-]?)(?P<text>[0-9]+|[^0-9.-]+)")
# `[1.2,2)`, `(,1.0]` or `[1.5]`
_INTERVAL = re.compile(r"(?P<opening>[\[(])(?P<low>[^\[\](),]*)(?:,(?P<high>[^\[\](),]*))?(?P<closing>[\])]),?")

# The kinds of part, in the order of 1-alpha, 1-beta, ..., 1, 1-ga-1, 1-sp, 1-other, 1-1 and 1.1.
_ALPHA, _BETA, _MILESTONE, _CANDIDATE, _SNAPSHOT, _END, _RELEASE, _SERVICE_PACK, _WORD, _BUILD, _NUMBER = range(11)
_QUALIFIERS = {
    "alpha": _ALPHA,
    "beta": _BETA,
    "milestone": _MILESTONE,
    "rc": _CANDIDATE,
    "cr": _CANDIDATE,
    "snapshot": _SNAPSHOT,
    "ga": _RELEASE,
    "final": _RELEASE,
    "release": _RELEASE,
    "sp": _SERVICE_PACK,
}
_ABBREVIATIONS = {"a": "alpha", "b": "beta", "m": "milestone"}  # only directly before a number, as in 1.0-M2


class _Part(NamedTuple):
    kind: int
    digits: int = 0  # a number is compared as text, after its length, because it may be of any size
    text: str = ""


VersionKey = tuple[_Part, ...]


@lru_cache(maxsize=4096)
def version_key(version: str) -> VersionKey:
    """Returns a key that sorts as Maven does: `1.0-rc1`, then `1` and `1.0.Final` alike, then `1.0.v20231009`."""
    version = version.lower()
    parts: list[_Part] = []
    follows_word = False
    for match in _PART.finditer(version):
        text = match["text"]
        is_number = text.isascii() and text.isdigit()
        if is_number:
            kind = _NUMBER
            if follows_word or match["separator"] == "-":
                kind = _BUILD
            number = text.lstrip("0")
            part = _Part(kind, len(number), number)
        else:
            if version[match.end() : match.end() + 1].isdigit():
                text = _ABBREVIATIONS.get(text, text)
            part = _Part(_WORD, text=text)
            if text in _QUALIFIERS:
                part = _Part(_QUALIFIERS[text])
        if part.kind != _NUMBER:
            _drop_trailing(parts, _Part(_NUMBER))
        parts.append(part)
        follows_word = not is_number
    _drop_trailing(parts, _Part(_NUMBER), _Part(_BUILD), _Part(_RELEASE))
    return (*parts, _Part(_END))


def _drop_trailing(parts: list[_Part], *padding: _Part) -> None:
    while len(parts) > 1 and parts[-1] in padding:
        parts.pop()


class _Interval(NamedTuple):
    low: str  # empty for no bound
    high: str
    includes_low: bool
    includes_high: bool

    def includes(self, version: str) -> bool:
        key = version_key(version)
        if self.low and (key < version_key(self.low) or (key == version_key(self.low) and not self.includes_low)):
            return False
        if self.high and key == version_key(self.high):
            return self.includes_high
        return not self.high or key < version_key(self.high)


class VersionRange(NamedTuple):
    """One or more intervals, such as `(,1.0],[1.2,)`."""

    text: str
    intervals: tuple[_Interval, ...]

    @property
    def only_version(self) -> str | None:
        """The version that a range such as `[1.5]` stands for. None for any wider range."""
        first = self.intervals[0]
        if len(self.intervals) == 1 and first.low and first.low == first.high and first.includes(first.low):
            return first.low
        return None

    def includes(self, version: str) -> bool:
        """Returns whether a version lies in the range."""
        return any(interval.includes(version) for interval in self.intervals)


def parse_range(text: str) -> VersionRange | None:
    """Returns the range that a text is. None for a plain version, and for a malformed range."""
    if not text.startswith(("[", "(")):
        return None
    compact = "".join(text.split())
    intervals = []
    position = 0
    while position < len(compact):
        match = _INTERVAL.match(compact, position)
        if match is None:
            return None
        high = match["high"]
        if high is None:
            high = match["low"]
        intervals.append(_Interval(match["low"], high, match["opening"] == "[", match["closing"] == "]"))
        position = match.end()
    return VersionRange(compact, tuple(intervals))
