"""A text as the words that are compared, whatever its case, punctuation, comment signs and markup."""

from __future__ import annotations

import re
from array import array
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate, compress, count
from operator import add

from licet.detection.comment_signs import without_comment_signs
from licet.detection.debian import is_debian_copyright, without_bookkeeping
from licet.detection.markup import without_markup

# Fills the place of an address, so that it is neither words nor empty space.
LINK = "\x1a"
# https://example.test/terms, less the punctuation after it
URL = r"(?:(?:https?|ftp):/|www\.)[^\s<>\"'`)\]]*[^\s<>\"'`)\].,;:]"
# example.org/terms
BARE_URL = r"(?<![\w.+-])(?:[a-z][\w-]{0,40}\.){1,4}(?:org|com|net)/[\w/.#-]*[\w/]"
_MAIL_ADDRESS = r"(?<![\w.+-])[\w.+-]{1,64}@[\w-]+(?:\.[\w-]+)+"
_ADDRESS = re.compile(f"{URL}|{_MAIL_ADDRESS}|{BARE_URL}")
_WORD = re.compile(r"[^\W_]+")
_OTHER_SIGN = re.compile(r"[^\x00-\x7f\w]")  # a curly quote, a dash, a copyright sign
_ASCII_SIGNS_AS_SPACES = bytes(byte if byte > 127 or chr(byte).isalnum() else ord(" ") for byte in range(256))
_LINE_END = re.compile("\r\n?|\n")
_LONGEST_LINE = 200  # characters that are searched for the start of a line
# Words that count as one, since licenses swap them freely.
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
    """Returns a text's words in lower case, each in its one spelling."""
    # U+0130 is the one letter whose lower case is longer, and would shift every offset.
    words = _spaced(text.replace("\u0130", "I").lower()).split()
    return list(map(_SPELLINGS.get, words, words))


def _spaced(text: str) -> str:
    """Returns the text with a space for each character that is in no word. Splitting that is faster than a search."""
    if not text.isascii():
        text = _OTHER_SIGN.sub(" ", text)
    return text.encode().translate(_ASCII_SIGNS_AS_SPACES).decode()


def without_addresses(text: str) -> str:
    """Returns the text with each character of a web or mail address replaced by LINK."""
    if not _may_have_an_address(text):
        return text
    lines = text.split("\n")
    for index, line in enumerate(lines):
        if _may_have_an_address(line):
            lines[index] = _ADDRESS.sub(lambda address: LINK * len(address[0]), line)
    return "\n".join(lines)


def _may_have_an_address(text: str) -> bool:
    """The search is slow, and few lines need it: "and/or" is no reason."""
    if "@" in text or "www." in text:
        return True
    return "/" in text and (":/" in text or ".org/" in text or ".com/" in text or ".net/" in text)


def grams(words: Sequence[str], size: int) -> Iterator[Gram]:
    """Yields each run of `size` words, in order."""
    return zip(*[words[skip:] for skip in range(size)], strict=False)


class Marks:
    """A set of offsets in a text."""

    def __init__(self, size: int) -> None:
        self._marks = bytearray(size)

    def add(self, start: int, end: int) -> None:
        """Adds a span, as far as it lies in the text."""
        start = max(0, start)
        end = min(end, len(self._marks))
        self._marks[start:end] = b"\1" * (end - start)

    def remove(self, start: int, end: int) -> None:
        """Takes a span out."""
        self._marks[start:end] = bytes(end - start)

    def __contains__(self, offset: int) -> bool:
        return bool(self._marks[offset])

    def count(self) -> int:
        """Returns how many offsets the set holds."""
        return self._marks.count(1)

    def spans(self) -> list[tuple[int, int]]:
        """Returns the start and end of each unbroken stretch, in order."""
        spans = []
        start = self._marks.find(1)
        while start >= 0:
            end = self._marks.find(0, start)
            if end < 0:
                end = len(self._marks)
            spans.append((start, end))
            start = self._marks.find(1, end)
        return spans


class FileText:
    """A file's text in three forms.

    `text` is as written. `plain` has markup, comment signs and addresses blanked, and is as long as `text`, so an
    offset holds in both. `words` are those of `plain`; a word is referred to by its index.
    """

    def __init__(self, text: str) -> None:
        self.text = text
        self.is_debian_copyright = is_debian_copyright(text)
        plain = without_markup(text)
        if self.is_debian_copyright:
            plain = without_bookkeeping(plain)
        self.plain = without_addresses(without_comment_signs(plain))
        self.words = split_words(self.plain)

    @cached_property
    def _word_starts(self) -> array[int]:
        pieces = _spaced(self.plain).split(" ")  # the words, and an empty piece for each further space
        starts = map(add, accumulate(map(len, pieces), initial=0), count())
        return array("L", compress(starts, pieces))

    @cached_property
    def _line_starts(self) -> array[int]:
        return array("L", map(re.Match.end, _LINE_END.finditer(self.text)))

    def start_of(self, word: int) -> int:
        """Returns the offset at which a word starts, or the end of the text for the index after the last word."""
        if word >= len(self.words):
            return len(self.text)
        return self._word_starts[word]

    def end_of(self, word: int) -> int:
        """Returns the offset at which a word ends, or 0 for the index before the first word."""
        if word < 0:
            return 0
        found = _WORD.match(self.plain, self._word_starts[word])
        return found.end() if found else 0

    def as_written(self, word: int) -> str:
        """Returns a word in its own case and spelling."""
        return self.plain[self.start_of(word) : self.end_of(word)]

    def span_of(self, words: range) -> tuple[int, int]:
        """Returns the start and end of some words, with the full stop that may end them."""
        end = self.end_of(words.stop - 1)
        if self.text.startswith(".", end):
            end += 1
        return self.start_of(words.start), end

    def line_start(self, offset: int) -> int:
        """Returns where the line at an offset starts, or the offset itself if that is far off."""
        offset = max(0, offset)
        line_end = self.plain.rfind("\n", max(0, offset - _LONGEST_LINE), offset)
        if line_end < 0 and offset > _LONGEST_LINE:
            return offset
        return line_end + 1

    def line_at(self, offset: int) -> int:
        """Returns the number of the line at an offset, counted from 1."""
        return bisect_right(self._line_starts, offset) + 1
