"""Searching for any of many patterns, of which only those are compiled and tried that a text has the words for.

A pattern's cues are read off the pattern itself: `(?:may|shall) not \\w+` needs `not`, and one of `may` and `shall`.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import cached_property

# Pieces of words in lower case, of which a matching text has at least one.
Cues = frozenset[str]

_TOKEN = re.compile(
    r"""(?: (?P<letters> [A-Za-z\u4e00-\u9fff]+(?![?*{]) )  # Latin or Chinese, less a last one that may be left out
          | (?P<opens> \( (?: \?[a-z-]*: | (?P<looks_around> \?<?[=!] ) | \?P<\w+> )? )
          | (?P<closes> \) ) | (?P<bar> \| )
          | \\u\w{4} | \\x\w\w | \\. | \[\^?\]?(?:\\.|[^]\\])*\] | . )
        (?: (?P<optional> [?*] | \{0*(?:,\d*)?\} ) \?? | (?: \+ | \{[\d,]+\} ) \?? )?""",
    re.VERBOSE | re.DOTALL,
)
_SHORTEST_CUE = 2  # letters


class _Option:
    """One of the patterns. A text can match it only if it has one of each set of cues."""

    def __init__(self, source: str, edge: str) -> None:
        self._source = f"{edge}(?:{source}){edge}"
        self.needs, _ = _read_group(_TOKEN.finditer(source))

    @cached_property
    def pattern(self) -> re.Pattern[str]:
        return re.compile(self._source, re.IGNORECASE)

    def has_its_cues_in(self, folded: str) -> bool:
        for cues in self.needs:
            for cue in cues:
                if cue in folded:
                    break
            else:
                return False
        return True


class AnyOf:
    """Matches as its patterns would if they were joined by `|`, in any case and with `edge` on both sides.

    No pattern may match the empty text, be verbose, or refer back to a group.
    """

    def __init__(self, patterns: Sequence[str], edge: str = "") -> None:
        self._patterns = patterns
        self._edge = edge

    @cached_property
    def _options(self) -> list[_Option]:
        return [_Option(pattern, self._edge) for pattern in self._patterns]

    @cached_property
    def _first_cues(self) -> list[tuple[str, _Option]]:
        """Each option with each of its rarest cues. Every text has the empty one."""
        return [(cue, option) for option in self._options for cue in _rarest(option.needs) or [""]]

    def _possible(self, text: str) -> list[_Option]:
        folded = _folded(text)
        likely = [option for cue, option in self._first_cues if cue in folded]
        return [option for option in dict.fromkeys(likely) if option.has_its_cues_in(folded)]

    def _first_matches(self, text: str, start: int) -> list[re.Match[str]]:
        return list(filter(None, [option.pattern.search(text, start) for option in self._possible(text)]))

    def may_match(self, text: str) -> bool:
        """Returns False if nothing matches the text, nor what is left of it with spaces in the place of any parts."""
        return bool(self._possible(text))

    def search(self, text: str, start: int = 0) -> re.Match[str] | None:
        """Returns the first match in a text."""
        return min(self._first_matches(text, start), key=re.Match.start, default=None)

    def finditer(self, text: str, start: int = 0) -> Iterator[re.Match[str]]:
        """Yields the matches in a text. Of those that start at one place, the earliest pattern's counts."""
        upcoming = self._first_matches(text, start)
        while upcoming:
            first = min(upcoming, key=re.Match.start)
            yield first
            upcoming = list(filter(None, [_not_before(found, first.end()) for found in upcoming]))

    def removed_from(self, text: str) -> str:
        """Returns a text with a space in place of each match."""
        pieces = []
        end = 0
        for found in self.finditer(text):
            pieces.append(text[end : found.start()])
            end = found.end()
        return " ".join([*pieces, text[end:]])


def spans_of(cues: Sequence[str], text: str) -> list[tuple[int, int]]:
    """Returns where some plain strings are in a text, in order and without overlap. `re` is slower at this."""
    found = []
    for cue in cues:
        start = text.find(cue)
        while start >= 0:
            found.append((start, start + len(cue)))
            start = text.find(cue, start + 1)
    spans = []
    last_end = 0
    for start, end in sorted(found):
        if start >= last_end:
            spans.append((start, end))
            last_end = end
    return spans


def _not_before(found: re.Match[str], offset: int) -> re.Match[str] | None:
    if found.start() >= offset:
        return found
    return found.re.search(found.string, offset)


def _folded(text: str) -> str:
    """Lower case, in which the letters that `re` takes for an i or an s are those."""
    if not text.isascii():
        text = text.replace("\u0130", "i").replace("\u0131", "i").replace("\u017f", "s")
    return text.lower()


def _read_group(tokens: Iterator[re.Match[str]]) -> tuple[list[Cues], bool]:
    """Reads up to the end of a group. Returns its sets of cues, and whether it may be left out."""
    branches: list[list[Cues]] = [[]]
    is_optional = False
    for token in tokens:
        if token["closes"]:
            is_optional = bool(token["optional"])
            break
        if token["bar"]:
            branches.append([])
        elif token["opens"]:
            needs, may_be_left_out = _read_group(tokens)
            if not may_be_left_out and not token["looks_around"]:
                branches[-1] += needs
        elif len(token["letters"] or "") >= _SHORTEST_CUE:
            branches[-1].append(frozenset([token["letters"].lower()]))
    if len(branches) == 1:
        return branches[0], is_optional
    if not all(branches):
        return [], is_optional
    return [frozenset().union(*map(_rarest, branches))], is_optional


def _rarest(needs: list[Cues]) -> Cues:
    """Returns the set that the fewest texts are likely to meet: a few long cues. It is empty if there is none."""
    return min(needs, key=lambda cues: sum(len(cue) ** -4 for cue in cues), default=frozenset())
