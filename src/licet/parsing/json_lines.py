"""JSON with lines. The outer levels are walked here; the standard library's C scanner reads all below them."""

import json
import re
from typing import Any

from licet.errors import FileError
from licet.model.diagnostics import Location
from licet.parsing.documents import parse_json

EVERY_LEVEL = 1_000_000

Span = tuple[int, int, int]  # a member's line, and the offsets at which it starts and ends

_SPACE = re.compile(r"[ \t\n\r]+")
_KEY = re.compile(r'([ \t\n\r]*,[ \t\n\r]*)?"([^"\\\n]*(?:\\.[^"\\\n]*)*)"[ \t\n\r]*:[ \t\n\r]*')
_scan = json.JSONDecoder().raw_decode


class Object(dict[str, Any]):
    __slots__ = ("spans",)
    spans: dict[str, Span]


class Array(list[Any]):
    __slots__ = ("lines",)
    lines: list[int]


def line_of(container: object, key: str) -> int | None:
    """The line of a key, if the object has it and was parsed with lines."""
    return container.spans[key][0] if isinstance(container, Object) and key in container else None


def inner_line(text: str, container: Object, key: str, inner: str) -> int:
    """The line of `container[key][inner]`, for an object one level below those that were parsed with lines."""
    line, start, end = container.spans[key]
    wanted = f'"{inner}"'
    if text.count(wanted, start, end) == 1:
        return line + text.count("\n", start, text.find(wanted, start, end))
    alone = _Parser(f"{{{text[start:end]}}}").document(2)
    return line + (line_of(alone[key], inner) or 1) - 1


def parse(text: str, path: str, levels: int) -> tuple[Any, list[tuple[int, str]]]:
    """The value, its outer `levels` made of `Object` and `Array`, and each key that an object repeats, by line."""
    parser = _Parser(text)
    try:
        return parser.document(levels), parser.repeated
    except (ValueError, RecursionError):
        parse_json(text, path)
        raise FileError("the JSON is nested too deeply", at=Location(path), hint="restore the file") from None


class _Parser:
    """Raises ValueError for any fault, and leaves the wording to `parse_json`."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.repeated: list[tuple[int, str]] = []
        self._line = 1
        self._counted = 0

    def document(self, levels: int) -> Any:
        value, end = self._value(self._skip_space(0), levels)
        if self.text[end:].strip(" \t\n\r"):
            raise ValueError
        return value

    def _value(self, start: int, levels: int) -> tuple[Any, int]:
        if levels:
            if self.text.startswith("{", start):
                return self._object(self._skip_space(start + 1), levels - 1)
            if self.text.startswith("[", start):
                return self._array(self._skip_space(start + 1), levels - 1)
        return _scan(self.text, start)

    def _object(self, start: int, levels: int) -> tuple[Object, int]:
        text = self.text
        members = Object()
        members.spans = spans = {}
        end = start
        while (head := _KEY.match(text, end)) and bool(head[1]) == bool(members):  # a comma before all but the first
            start, key = head.start(2) - 1, head[2]
            if "\\" in key:
                key = json.loads(f'"{key}"')
            line = self._line_at(start)
            if key in members:
                self.repeated.append((line, key))
            members[key], end = self._value(head.end(), levels) if levels else _scan(text, head.end())
            spans[key] = line, start, end
        return members, self._closed("}", end)

    def _array(self, start: int, levels: int) -> tuple[Array, int]:
        values = Array()
        values.lines = []
        if self.text.startswith("]", start):
            return values, start + 1
        while True:
            values.lines.append(self._line_at(start))
            value, end = self._value(start, levels)
            values.append(value)
            start = self._skip_space(end)
            if not self.text.startswith(",", start):
                return values, self._closed("]", start)
            start = self._skip_space(start + 1)

    def _closed(self, bracket: str, offset: int) -> int:
        offset = self._skip_space(offset)
        if not self.text.startswith(bracket, offset):
            raise ValueError
        return offset + 1

    def _skip_space(self, offset: int) -> int:
        space = _SPACE.match(self.text, offset)
        return space.end() if space else offset

    def _line_at(self, offset: int) -> int:
        self._line += self.text.count("\n", self._counted, offset)
        self._counted = offset
        return self._line
