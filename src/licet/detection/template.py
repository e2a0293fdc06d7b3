"""A reference text as a row of words, of which some are optional, alternatives or free.

The syntax is licensecheck's: `((a || b))` is a choice, `((a))??` is optional, `__5__` stands for up to five
words of any kind, and `//** a **//` is a comment.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache, cached_property
from itertools import accumulate

from licet.detection.words import Gram, grams, split_words, without_addresses
from licet.model.tuples import NamedTuple

ANCHOR = 3  # words in a row that a file and a template must share for an alignment to hold on to them
# Warranty disclaimers are swapped and dropped freely, and tell few licenses apart.
_DISCLAIMER_WEIGHT = 0.25
# "The authors are not liable", but not "You may offer a warranty".
_DISCLAIMS = re.compile(r"warrant|liab|damages|merchantab")
_ADDRESSES_THE_USER = re.compile(r"\byou (?:may|must)\b")
# ((  ))  ))??  ||  __5__
_OPERATOR = re.compile(r"(\(\((?!\()|\)\)(?!\))(?:\s*\?\?)?|\|\||__\d+__)")
_COMMENT = re.compile(r"(?s)//\*\*.*?\*\*//")
_LEAST_FIXED_TEXT = 40  # characters


class Choice(NamedTuple):
    """Branches of which a text has one, or none if the choice is optional."""

    branches: list[list[Part]]
    optional: bool


# A range holds positions in `Template.words`.
Part = range | Choice


class Route(NamedTuple):
    """One way through a template's choices, and how a text compares with it."""

    present: int  # how many of its words the text has
    missing: list[int]  # the positions of the others
    taken: list[range]


def _pieces(pattern: str) -> list[str]:
    """Text and operators, by turns."""
    return _OPERATOR.split(_COMMENT.sub(" ", pattern))


def fixed_passages(pattern: str) -> list[str]:
    """Returns the stretches of text that are neither optional nor one of several; all of them if those are few."""
    pieces = _pieces(pattern)
    texts = pieces[::2]
    passages = []
    depth = 0
    for text, operator in zip(texts, [*pieces[1::2], ""], strict=True):
        if depth == 0:
            passages.append(text)
        if operator == "((":
            depth += 1
        elif operator.startswith("))"):
            depth -= 1
    if sum(map(len, passages)) <= _LEAST_FIXED_TEXT:
        return texts
    return passages


def alternatives(pattern: str) -> list[str]:
    """Returns the branches of a pattern that is one choice as a whole."""
    branches = [""]
    depth = 0
    for piece in _pieces(pattern):
        if piece.startswith("))"):
            depth -= 1
        if piece == "||" and depth == 1:
            branches.append("")
        elif depth:
            branches[-1] += piece
        if piece == "((":
            depth += 1
    return branches


class Template:
    """A pattern, ready for aligning. Every branch's words are laid end to end in `words`; an index is a position."""

    def __init__(self, pattern: str) -> None:
        self.words: list[str] = []
        self.in_disclaimer: list[bool] = []
        self._free: dict[int, int] = {}  # how many words of any kind may stand before a position
        self._parts: list[Part] = [self._read_choice(iter(_pieces(pattern)))]
        self.weights = [_DISCLAIMER_WEIGHT if disclaims else 1.0 for disclaims in self.in_disclaimer]
        needed = set(self.closest_route(bytearray(len(self.words))).missing)
        # How many words of the shortest route lie before each position.
        self.needed_before = [0, *accumulate(position in needed for position in range(len(self.words)))]

    def _read_choice(self, pieces: Iterator[str]) -> Choice:
        branches: list[list[Part]] = [[]]
        for piece in pieces:
            if piece == "((":
                branches[-1].append(self._read_choice(pieces))
            elif piece == "||":
                branches.append([])
            elif piece.startswith("))"):
                return Choice(branches, optional=piece.endswith("??"))
            elif re.fullmatch(r"__\d+__", piece):
                position = len(self.words)
                self._free[position] = self._free.get(position, 0) + int(piece.strip("_"))
            else:
                positions = self._read_text(piece)
                if positions:
                    branches[-1].append(positions)
        return Choice(branches, optional=False)

    def _read_text(self, text: str) -> range:
        start = len(self.words)
        for clause in re.split(r"(?<=[.:])\s", without_addresses(text)):
            words = split_words(clause)
            self.words += words
            self.in_disclaimer += [_is_disclaimer(clause)] * len(words)
        return range(start, len(self.words))

    @cached_property
    def anchors(self) -> dict[Gram, list[int]]:
        """The positions at which each run of ANCHOR words starts."""
        positions: dict[Gram, list[int]] = {}
        for position, gram in enumerate(grams(self.words, ANCHOR)):
            positions.setdefault(gram, []).append(position)
        return positions

    @cached_property
    def vocabulary(self) -> dict[str, str]:
        """Each of its words, mapped to itself."""
        return {word: word for word in self.words}

    def free_words(self, first: int, last: int) -> int:
        """Returns how many words of any kind may stand from before one position to before another."""
        return sum(self._free.get(position, 0) for position in range(first, last + 1))

    def closest_route(self, found: bytearray) -> Route:
        """Returns the way through the template that is closest to a text, given a mark for each position it has."""
        return _route_through(self._parts, found)


def _is_disclaimer(clause: str) -> bool:
    lower = clause.lower()
    return clause.isupper() or bool(_DISCLAIMS.search(lower) and not _ADDRESSES_THE_USER.search(lower))


def _route_through(parts: list[Part], found: bytearray) -> Route:
    present = 0
    missing: list[int] = []
    taken: list[range] = []
    for part in parts:
        if isinstance(part, range):
            count = found.count(1, part.start, part.stop)
            present += count
            if count < len(part):
                missing += [position for position in part if not found[position]]
            taken.append(part)
            continue
        routes = [_route_through(branch, found) for branch in part.branches]
        best = max(routes, key=lambda route: (route.present > 0, route.present - len(route.missing)))
        if not part.optional or best.present > len(best.missing):
            present += best.present
            missing += best.missing
            taken += best.taken
    return Route(present, missing, taken)


@cache
def compiled(pattern: str) -> Template:
    """Returns the template of a pattern, which is made once."""
    return Template(pattern)
