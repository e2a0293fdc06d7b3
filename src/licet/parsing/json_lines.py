"""JSON with the line of each key and item.

The outer levels are walked here. The standard library's C scanner, which keeps no lines, reads all below them.
"""

import json
import re
from itertools import accumulate, pairwise
from typing import Any

from licet.errors import FileError
from licet.model.diagnostics import Location
from licet.model.tuples import NamedTuple
from licet.parsing.documents import RepeatedKey, parse_json

EVERY_LEVEL = 1_000_000

_SPACE = re.compile(r"[ \t\n\r]+")
# All that precedes a member's value, such as `, "name": `.
_MEMBER_START = re.compile(
    r"(?P<comma>[ \t\n\r]*,[ \t\n\r]*)?"
    r'(?P<quote>")(?P<key>[^"\\\n]*(?:\\.[^"\\\n]*)*)"'
    r"[ \t\n\r]*:[ \t\n\r]*"
)
# What precedes the first key of an object that has a member on each line, up to the key's opening quote.
_FIRST_MEMBER_BREAK = re.compile(r'\r?(?P<separator>\n[ \t]+")')
_MANY_MEMBERS = 100
_scan_value = json.JSONDecoder().raw_decode


class Object(dict[str, Any]):
    """A JSON object. `lines` has the line of each key, and `spans` the offsets between which each member lies."""

    __slots__ = ("lines", "spans")

    def __init__(self) -> None:
        self.lines: dict[str, int] = {}
        self.spans: dict[str, tuple[int, int]] = {}


class Array(list[Any]):
    """A JSON array. `lines` has the line of each item."""

    __slots__ = ("lines",)

    def __init__(self) -> None:
        self.lines: list[int] = []


class ParsedJson(NamedTuple):
    """A document's value, and the keys that an object in its outer levels has more than once."""

    value: Any
    repeated_keys: list[RepeatedKey]


def parse(text: str, path: str, levels: int) -> ParsedJson:
    """Parses the text of the file at `path`. The outer `levels` of the value are made of `Object` and `Array`.

    Raises FileError for invalid JSON.
    """
    parser = _Parser(text)
    try:
        return ParsedJson(parser.document(levels), parser.repeated_keys)
    except (ValueError, RecursionError):
        parse_json(text, path)  # raises the error, with its cause and line
        # The text is valid, and only this parser ran out of stack.
        raise FileError("the JSON is nested too deeply", at=Location(path), hint="restore the file") from None


def line_of(container: object, key: str) -> int | None:
    """Returns the line of a key; None unless `container` has the key and was parsed with lines."""
    if isinstance(container, Object):
        return container.lines.get(key)
    return None


def inner_line(text: str, container: Object, key: str, inner_key: str) -> int:
    """Returns the line of `container[key][inner_key]`, which lies one level below those that have lines."""
    line = container.lines[key]
    start, end = container.spans[key]
    quoted_key = f'"{inner_key}"'
    position = text.find(quoted_key, start, end)
    if position >= 0 and position == text.rfind(quoted_key, position, end):
        return line + text.count("\n", start, position)
    # The same string is also a value or a deeper key, or it is written with escapes. Only parsing can tell.
    line_in_member = line_of(_Parser(text[start:end]).value_of_member(), inner_key) or 1
    return line + line_in_member - 1


class _Parser:
    """Each method that reads a value returns it with the offset at which it ends. Any fault is a bare ValueError."""

    def __init__(self, text: str) -> None:
        self.repeated_keys: list[RepeatedKey] = []
        self._text = text
        self._line = 1
        self._line_offset = 0  # up to which `_line` has counted

    def document(self, levels: int) -> Any:
        value, end = self._value(self._skip_space(0), levels)
        if self._skip_space(end) != len(self._text):
            raise ValueError
        return value

    def value_of_member(self) -> Any:
        """Returns the value of the member that the text starts with, with the lines of its own keys."""
        member = _MEMBER_START.match(self._text)
        if member is None:
            raise ValueError
        value, _ = self._value(member.end(), levels=1)
        return value

    def _value(self, start: int, levels: int) -> tuple[Any, int]:
        if levels:
            if self._text.startswith("{", start):
                indented = levels == 1 and self._indented_object(start)
                return indented or self._object(self._skip_space(start + 1), levels - 1)
            if self._text.startswith("[", start):
                return self._array(self._skip_space(start + 1), levels - 1)
        return _scan_value(self._text, start)

    def _indented_object(self, start: int) -> tuple[Object, int] | None:
        """Reads a large object at once, and finds its members by their indentation, as package managers write them.

        Returns None unless the keys at that indentation are just the object's, so a key that a merge repeated is found.
        """
        first = _FIRST_MEMBER_BREAK.match(self._text, start + 1)
        if first is None:
            return None
        values, end = _scan_value(self._text, start)
        if len(values) < _MANY_MEMBERS:
            return None
        separator = first["separator"]
        pieces = self._text[first.end() : end].split(separator)
        if len(pieces) != len(values) or not all(map(str.startswith, pieces, values)):
            return None

        first_quote = first.end() - 1
        lines = accumulate([piece.count("\n") + 1 for piece in pieces], initial=self._line_at(first_quote))
        starts = accumulate([len(piece) + len(separator) for piece in pieces], initial=first_quote)
        members = Object()
        members.update(values)
        members.lines.update(zip(values, lines, strict=False))
        members.spans.update(zip(values, pairwise(starts), strict=True))
        return members, end

    def _object(self, offset: int, levels: int) -> tuple[Object, int]:
        text = self._text
        members = Object()
        while True:
            member = _MEMBER_START.match(text, offset)
            if member is None:
                return members, self._skip_bracket("}", offset)
            comma, _, key = member.groups()
            if bool(comma) != bool(members):  # a comma precedes every member but the first
                raise ValueError
            if "\\" in key:
                key = json.loads(f'"{key}"')
            start = member.start("quote")
            line = self._line_at(start)
            if key in members:
                self.repeated_keys.append(RepeatedKey(line, key))
            if levels:
                members[key], offset = self._value(member.end(), levels)
            else:  # spares a call for each of a lockfile's entries
                members[key], offset = _scan_value(text, member.end())
            members.lines[key] = line
            members.spans[key] = (start, offset)

    def _array(self, offset: int, levels: int) -> tuple[Array, int]:
        items = Array()
        if self._text.startswith("]", offset):
            return items, offset + 1
        while True:
            items.lines.append(self._line_at(offset))
            item, end = self._value(offset, levels)
            items.append(item)
            offset = self._skip_space(end)
            if not self._text.startswith(",", offset):
                return items, self._skip_bracket("]", offset)
            offset = self._skip_space(offset + 1)

    def _skip_bracket(self, bracket: str, offset: int) -> int:
        offset = self._skip_space(offset)
        if not self._text.startswith(bracket, offset):
            raise ValueError
        return offset + 1

    def _skip_space(self, offset: int) -> int:
        space = _SPACE.match(self._text, offset)
        if space:
            return space.end()
        return offset

    def _line_at(self, offset: int) -> int:
        """Counts on from the previous call, so offsets must not decrease."""
        self._line += self._text.count("\n", self._line_offset, offset)
        self._line_offset = offset
        return self._line
