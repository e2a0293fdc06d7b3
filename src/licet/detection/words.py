"""A text as the words that are compared, whatever its case, punctuation, comment signs and markup."""

from __future__ import annotations

import re
from array import array
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property

# Fills the place of an address, so that it is neither words nor empty space.
LINK = "\x1a"
URL = r"(?:(?:https?|ftp):/|www\.)[^\s<>\"'`)\]]*[^\s<>\"'`)\].,;:]"

_WORD = re.compile(r"[^\W_]+")
_HOST = r"(?<![\w.+-])(?:[a-z][\w-]{0,40}\.){1,4}(?:org|com|net)/[\w/.#-]*[\w/]"
_ADDRESS = re.compile(rf"{URL}|(?<![\w.+-])[\w.+-]{{1,64}}@[\w-]+(?:\.[\w-]+)+|{_HOST}")
# Only the names of real tags: `<not for resale>` is text.
_TAGS = "a|b|i|p|u|br|hr|em|h[1-6]|li|ol|ul|dd|dl|dt|td|tr|tt|div|img|pre|sub|sup|body|code|head|html|span|strong|title"
_MARKUP = re.compile(
    rf"""</?(?:{_TAGS}|blockquote|center|font|table|small)(?:\s+[\w:-]+=(?:"[^"<>]*"|'[^'<>]*'|\w+))*\s*/?>"""
    r"|&(?:[a-z]{2,6}|\#\w{2,6});|\\n|\\(?=\ ?\n)|\{\#[\w-]+\}|\]\(\#[\w-]+\)",
    re.IGNORECASE,
)
_SIGN, _SIGN_WORD = r"[ \t#*/;%!>|•=~+-]", r'(?:\.\\"|dnl\b|REM\b|@c\b|\.\.(?= ))'
_COMMENT_SIGNS = re.compile(rf"^(?:{_SIGN}{{0,80}}{_SIGN_WORD}{_SIGN}*|{_SIGN}+)", re.MULTILINE)
_SPELLINGS = {
    "licence": "license",
    "licences": "licenses",
    "licenced": "licensed",
    "sublicence": "sublicense",
    "acknowledgement": "acknowledgment",
    "are": "is",
    "this": "the",
    "these": "the",
    "those": "the",
    "copies": "copy",
}

Gram = tuple[str, ...]


def split_words(text: str) -> list[str]:
    # U+0130 is the one letter whose lower case is longer, and would shift every offset.
    words = _WORD.findall(text.replace("\u0130", "I").lower())
    return list(map(_SPELLINGS.get, words, words))


def without_addresses(text: str) -> str:
    # The search is slow, and few lines need it.
    return "\n".join(
        _ADDRESS.sub(lambda found: LINK * len(found[0]), line) if "/" in line or "@" in line or "www." in line else line
        for line in text.split("\n")
    )


def grams(words: Sequence[str], size: int) -> Iterator[Gram]:
    """Each run of `size` words, in order."""
    return zip(*(words[skip:] for skip in range(size)), strict=False)


def _blank(found: re.Match[str]) -> str:
    return " " * len(found[0])


class Marks:
    """A set of a text's characters."""

    def __init__(self, size: int) -> None:
        self._marks = bytearray(size)

    def add(self, start: int, end: int) -> None:
        start, end = max(0, start), min(end, len(self._marks))
        self._marks[start:end] = b"\1" * (end - start)

    def remove(self, start: int, end: int) -> None:
        self._marks[start:end] = bytes(end - start)

    def __contains__(self, offset: int) -> bool:
        return bool(self._marks[offset])

    def count(self) -> int:
        return self._marks.count(1)

    def spans(self) -> list[tuple[int, int]]:
        return [found.span() for found in re.finditer(b"\1+", self._marks)]


class FileText:
    """A file's text. `plain` is as long as `text`, with markup and comment signs blanked, so offsets hold in both."""

    def __init__(self, text: str) -> None:
        self.text = text
        lines = text.replace("\r\n", " \n").replace("\r", "\n").replace("\u2011", "-")
        self.plain = without_addresses(_COMMENT_SIGNS.sub(_blank, _MARKUP.sub(_blank, lines)))
        self.words = split_words(self.plain)

    @cached_property
    def _starts(self) -> array[int]:
        return array("L", map(re.Match.start, _WORD.finditer(self.plain)))

    @cached_property
    def _line_starts(self) -> array[int]:
        return array("L", map(re.Match.end, re.finditer("\r\n?|\n", self.text)))

    def start_of(self, word: int) -> int:
        return self._starts[word] if word < len(self.words) else len(self.text)

    def end_of(self, word: int) -> int:
        found = _WORD.match(self.plain, self._starts[word]) if word >= 0 else None
        return found.end() if found else 0

    def as_written(self, word: int) -> str:
        return self.plain[self.start_of(word) : self.end_of(word)]

    def span_of(self, words: range) -> tuple[int, int]:
        """The characters of some words, with the full stop that may end them."""
        end = self.end_of(words.stop - 1)
        return self.start_of(words.start), end + self.text.startswith(".", end)

    def line_start(self, offset: int) -> int:
        """Where the line at an offset starts, unless that is far off."""
        offset = max(0, offset)
        return self.plain.rfind("\n", max(0, offset - 200), offset) + 1 or (offset if offset > 200 else 0)

    def line_at(self, offset: int) -> int:
        return bisect_right(self._line_starts, offset) + 1


Document = FileText  # its former name; new code imports FileText
