"""A reference text as a row of words, of which some are optional, alternatives or free.

The syntax is licensecheck's: `((a || b))` is a choice, `((a))??` is optional, `__5__` stands for up to five
words of any kind, and `//** a **//` is a comment.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache, cached_property
from itertools import accumulate
from typing import NamedTuple

from licet.detection.words import Gram, grams, split_words, without_addresses

ANCHOR = 3
# Warranty disclaimers are swapped and dropped freely, and tell few licenses apart.
_DISCLAIMER_WEIGHT = 0.25
_DISCLAIMS = re.compile(r"(?is)(?!.*\byou (?:may|must)\b).*?(?:warrant|liab|damages|merchantab)")
_OPERATOR = re.compile(r"(\(\((?!\()|\)\)(?!\))(?:\s*\?\?)?|\|\||__\d+__)")


class Choice(NamedTuple):
    branches: list[list[Part]]
    optional: bool


Part = range | Choice


class Reading(NamedTuple):
    """One way through a template's choices."""

    present: int
    missing: list[int]
    taken: list[range]


def _pieces(pattern: str) -> list[str]:
    """Text and operators, by turns."""
    return _OPERATOR.split(re.sub(r"(?s)//\*\*.*?\*\*//", " ", pattern))


def fixed_passages(pattern: str) -> list[str]:
    """The stretches of text that are neither optional nor one of several."""
    passages, depth = [], 0
    pieces = _pieces(pattern)
    for text, operator in zip(pieces[::2], [*pieces[1::2], ""], strict=True):
        if not depth:
            passages.append(text)
        depth += (operator == "((") - operator.startswith("))")
    return passages if sum(map(len, passages)) > 40 else pieces[::2]


def alternatives(pattern: str) -> list[str]:
    """The branches of a pattern that is one choice as a whole."""
    branches, depth = [""], 0
    for piece in _pieces(pattern):
        depth -= piece.startswith("))")
        if piece == "||" and depth == 1:
            branches.append("")
        elif depth:
            branches[-1] += piece
        depth += piece == "(("
    return branches


class Template:
    """Every branch's words are laid end to end in `words`; a reading says which of them a text must have."""

    def __init__(self, pattern: str) -> None:
        self.words: list[str] = []
        self.in_disclaimer: list[bool] = []
        self._free: dict[int, int] = {}  # how many words of any kind may stand before a position
        self._parts: list[Part] = [self._choice(iter(_pieces(pattern)))]
        self.weights = [_DISCLAIMER_WEIGHT if disclaims else 1.0 for disclaims in self.in_disclaimer]
        needed = set(self.reading(bytearray(len(self.words))).missing)
        # How many words of the shortest reading lie before each position.
        self.needed_before = [0, *accumulate(position in needed for position in range(len(self.words)))]

    def _choice(self, pieces: Iterator[str]) -> Choice:
        branches: list[list[Part]] = [[]]
        for piece in pieces:
            if piece == "((":
                branches[-1].append(self._choice(pieces))
            elif piece == "||":
                branches.append([])
            elif piece.startswith("))"):
                return Choice(branches, optional=piece.endswith("??"))
            elif re.fullmatch(r"__\d+__", piece):
                self._free[len(self.words)] = self._free.get(len(self.words), 0) + int(piece.strip("_"))
            else:
                branches[-1] += [words] if (words := self._literal(piece)) else []
        return Choice(branches, optional=False)

    def _literal(self, text: str) -> range:
        start = len(self.words)
        for clause in re.split(r"(?<=[.:])\s", without_addresses(text)):
            words = split_words(clause)
            self.words += words
            self.in_disclaimer += [clause.isupper() or bool(_DISCLAIMS.match(clause))] * len(words)
        return range(start, len(self.words))

    @cached_property
    def anchors(self) -> dict[Gram, list[int]]:
        positions: dict[Gram, list[int]] = {}
        for position, gram in enumerate(grams(self.words, ANCHOR)):
            positions.setdefault(gram, []).append(position)
        return positions

    def free_words(self, first: int, last: int) -> int:
        """How many words of any kind may stand from before one position to before another."""
        return sum(self._free.get(position, 0) for position in range(first, last + 1))

    def reading(self, found: bytearray) -> Reading:
        """The way through the template that is closest to a text, given the positions found in it."""
        return _closest(self._parts, found)


def _closest(parts: list[Part], found: bytearray) -> Reading:
    present = 0
    missing: list[int] = []
    taken: list[range] = []
    for part in parts:
        if isinstance(part, range):
            count = found.count(1, part.start, part.stop)
            reading = Reading(count, [at for at in part if not found[at]] if count < len(part) else [], [part])
        else:
            readings = [_closest(branch, found) for branch in part.branches]
            reading = max(readings, key=lambda each: (each.present > 0, each.present - len(each.missing)))
            if part.optional and reading.present <= len(reading.missing):
                continue
        present += reading.present
        missing += reading.missing
        taken += reading.taken
    return Reading(present, missing, taken)


@cache
def compiled(pattern: str) -> Template:
    return Template(pattern)
