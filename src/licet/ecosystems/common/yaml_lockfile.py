"""The part of YAML that lockfiles use, with lines.

PyYAML takes longer to load one of these files than licet takes for a whole check. Every scalar is a string here,
and a missing value None. Anchors, aliases and tags are refused, so a small file cannot expand into a large one.
"""

import json
import re
from functools import cache, cached_property
from itertools import accumulate, repeat
from typing import Any

from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.errors import LockfileError

_DEEPEST = 64
_END = -1  # the indentation at the end of a document

_QUOTED = r"""'[^']*(?:''[^']*)*'|"[^"\\]*(?:\\[\s\S][^"\\]*)*\""""
_QUOTED_KEY = re.compile(rf"({_QUOTED}) *:(?: +|$)")
_SIMPLE_FLOW = re.compile(r"\{(\w+): (?:'([^']*)'|([\w+/=^~.-]+(?: [\w|>=^~.]+)*))\}|\[(\w+)\]")
_SPECIAL = frozenset("'\"[]{},&*!|>%@`#")


class Mapping(dict[str, Any]):
    __slots__ = ("lines",)

    def __init__(self) -> None:
        self.lines: dict[str, int] = {}


class Sequence(list[Any]):
    __slots__ = ("lines",)

    def __init__(self) -> None:
        self.lines: list[int] = []


def load_all(document: LockfileDocument) -> list[Mapping]:
    """Each YAML document of the file that is not empty."""
    return _Parser(document).documents()


def load(document: LockfileDocument) -> Mapping:
    documents = load_all(document)
    if len(documents) != 1:
        raise document.error(f"the file holds {len(documents)} YAML documents, not one")
    return documents[0]


def section(document: LockfileDocument, parent: Mapping, key: str) -> Mapping:
    """A mapping of entries, which may be absent but not of another type."""
    value = parent.get(key)
    if isinstance(value, Mapping):
        return value
    if value:
        document.report_bad_entry(parent.lines[key], f"{quoted(key)} is not a mapping")
    return Mapping()


class _Parser:
    def __init__(self, document: LockfileDocument) -> None:
        self.document = document
        self.rows = document.text.split("\n")
        # Each row's indentation and what follows it. A dash counts as indentation once its item is entered.
        self.contents = [*map(str.strip, self.rows, repeat(" \t")), "..."]
        self.indents = [*map(str.find, self.rows, self.contents), _END]
        if "---" in document.text or "\n..." in document.text:
            for row, text in enumerate(self.rows):
                if text.startswith(("---", "...")) and self.contents[row].partition(" #")[0] in ("---", "..."):
                    self.indents[row] = _END
        self.row = 0
        self._key = cache(_split_key)  # half the rows of a lockfile repeat others

    def documents(self) -> list[Mapping]:
        documents = []
        while self.row < len(self.rows):
            if self._indent() != _END:
                line = self.row + 1
                top = self._node(_END, 0)
                if self._indent() != _END:
                    raise self._invalid("wrong indentation")
                if not isinstance(top, Mapping):
                    raise self.document.error("the file is not a YAML mapping", line)
                documents.append(top)
            self.row += 1
        return documents

    def _indent(self) -> int:
        """Moves to the next row that holds something."""
        while self.contents[self.row][:1] in "#":
            self.row += 1
        return self.indents[self.row]

    def _node(self, parent: int, depth: int) -> Any:
        indent = self._indent()
        if indent <= parent:
            return None
        if depth > _DEEPEST:
            raise self._too_deep()
        content = self.contents[self.row]
        if content[:2] in ("-", "- "):
            return self._sequence(indent, depth + 1)
        if content[:2] == "? " or self._key(content):
            return self._mapping(indent, depth + 1)
        return self._value(content, parent)

    def _marked(self, indent: int, depth: int) -> Any:
        """What follows a `-`, `?` or `:`."""
        content = self.contents[self.row]
        self.contents[self.row] = rest = content[1:].lstrip(" ")
        self.indents[self.row] += len(content) - len(rest)
        return self._node(indent, depth)

    def _sequence(self, indent: int, depth: int) -> Sequence:
        sequence = Sequence()
        while self._indent() == indent and self.contents[self.row][:2] in ("-", "- "):
            sequence.lines.append(self.row + 1)
            sequence.append(self._marked(indent, depth))
        return sequence

    def _mapping(self, indent: int, depth: int) -> Mapping:
        mapping = Mapping()
        while (found := self._indent()) == indent:
            line, content = self.row + 1, self.contents[self.row]
            if content[:2] == "? ":  # how YAML writers spell a long key
                key = self._marked(indent, depth)
                has_value = self._indent() == indent and self.contents[self.row][:2] in (":", ": ")
                value = self._marked(indent, depth) if has_value else None
            elif not (pair := self._key(content)):
                raise self._invalid("expected `key: value`")
            elif pair[1][:1] not in "#":
                key, value = pair[0], self._value(pair[1], indent)
            else:
                self.row += 1
                key, value = pair[0], self._node(indent, depth)
                if value is None and self.indents[self.row] == indent:  # a list need not be indented below its key
                    value = self._sequence(indent, depth + 1) or None
            self._put(mapping, key, value, line)
        if found > indent:
            raise self._invalid("wrong indentation")
        return mapping

    def _put(self, mapping: Mapping, key: object, value: object, line: int) -> None:
        if not isinstance(key, str):
            raise self._invalid("a key that is not text", line)
        if key in mapping:
            self.document.report_repeated(line, key)
        mapping[key] = value
        mapping.lines[key] = line

    def _value(self, text: str, parent: int) -> Any:
        """The value that starts with `text`, the end of the current row."""
        first = text[0]
        if first not in _SPECIAL:
            return self._plain(text, parent)
        if first in "|>":
            return self._block(first, parent)
        if first in "'\"" and text.find(first, 1) == len(text) - 1 and "\\" not in text:
            value: object = text[1:-1]
        elif text == "{}":
            value = Mapping()
        elif simple := _SIMPLE_FLOW.fullmatch(text):
            value = _simple_flow(simple, self.row + 1)
        else:
            return self._flow(self._starts[self.row] + len(self.rows[self.row].rstrip(" \t")) - len(text))
        self.row += 1
        return value

    def _plain(self, text: str, parent: int) -> str:
        words: list[str] = []
        while True:
            text = text.partition(" #")[0].rstrip(" \t")
            if ": " in text or text.endswith(":"):
                raise self._invalid("a second key on one line" if not words else "wrong indentation")
            words.append(text)
            self.row += 1
            if self._indent() <= parent:
                return " ".join(words)
            text = self.contents[self.row]

    def _block(self, style: str, parent: int) -> str:
        """Only prose is written so, and its exact spacing does not matter."""
        start = self.row = self.row + 1
        while self.indents[self.row] > parent or not self.contents[self.row]:
            self.row += 1
        return ("\n" if style == "|" else " ").join(self.contents[start : self.row]).strip()

    @cached_property
    def _starts(self) -> list[int]:
        return [0, *accumulate([len(row) + 1 for row in self.rows])]

    @cached_property
    def _flow_token(self) -> re.Pattern[str]:
        word = r"(?:[^][{},:\s]|:(?![][{},\s]))+"
        plain = rf"""(?!['"&*!|>%@`#]){word}(?:\s+(?!#){word})*"""
        return re.compile(rf"\s+|#.*|\?\s|([][{{}},]|{_QUOTED})|(:)(?:(?<=['\"]:)|(?=[][{{}},\s]))|({plain})")

    def _flow(self, offset: int) -> Any:
        """A quoted scalar or a collection in brackets, on any number of rows."""
        text = self.document.text
        opened: list[tuple[Mapping | Sequence, list[Any]]] = []  # each with its unfinished item: line, then tokens
        while True:
            match = self._flow_token.match(text, offset)
            if not match:
                raise self._unreadable(text[offset : offset + 1])
            offset, token, line = match.end(), match[0], self.row + 1
            self.row += token.count("\n")
            if not match.lastindex:
                continue
            value: Any = ...
            if token in (",", "]", "}") and opened:
                self._finish_item(*opened[-1])
                if token == ",":
                    continue
                value = opened.pop()[0]
                if isinstance(value, Mapping) != (token == "}"):
                    raise self._invalid("a wrong closing bracket")
            elif token in (",", "]", "}"):
                raise self._invalid(f"a stray {quoted(token)}")
            elif not match[2] and token not in ("[", "{"):
                value = _unquote(token) if match[1] else " ".join(token.split())
            if opened and not opened[-1][1]:
                opened[-1][1].append(line)
            if token in ("[", "{"):
                opened.append((Mapping() if token == "{" else Sequence(), []))
                if len(opened) > _DEEPEST:
                    raise self._too_deep()
            elif opened:
                opened[-1][1].append(value)
            else:
                if text[offset : self._starts[self.row + 1]].strip()[:1] not in "#":
                    raise self._invalid("text after the value")
                self.row += 1
                return value

    def _finish_item(self, collection: Mapping | Sequence, item: list[Any]) -> None:
        """`item` is a line, and then a value, or a key, `...` for its colon, and perhaps a value."""
        if len(item) == 2 and item[1] is not ... and isinstance(collection, Sequence):
            collection.lines.append(item[0])
            collection.append(item[1])
        elif len(item) in (3, 4) and item[2] is ... and ... not in item[3:] and isinstance(collection, Mapping):
            self._put(collection, item[1], item[3] if item[3:] else None, item[0])
        elif item:
            raise self._invalid("a missing comma or colon")
        item.clear()

    def _unreadable(self, character: str) -> LockfileError:
        if character in ("&", "*", "!"):
            return self.document.error("licet does not read YAML anchors, aliases or tags", self.row + 1)
        if character in ("", "'", '"'):
            return self.document.error("the YAML is cut off (a bracket or quote is not closed)", self.row + 1)
        return self._invalid(f"a value that starts with {quoted(character)}")

    def _too_deep(self) -> LockfileError:
        return self.document.error("the YAML is nested too deeply", self.row + 1)

    def _invalid(self, cause: str, line: int | None = None) -> LockfileError:
        if self.contents[min(self.row, len(self.rows) - 1)][:1] in ("&", "*", "!"):
            return self._unreadable("&")
        is_last = self.row >= len(self.rows) - 1
        problem = "the YAML is cut off or invalid" if is_last else "invalid YAML"
        return self.document.error(f"{problem} ({cause})", line or min(self.row + 1, len(self.rows)))


def _split_key(content: str) -> tuple[str, str] | None:
    """The key that a row starts with, and the rest of the row."""
    if content[0] in _SPECIAL:
        match = _QUOTED_KEY.match(content)
        return (_unquote(match[1]), content[match.end() :]) if match else None
    key, colon, rest = content.partition(": ")
    if colon:
        return None if " #" in key else (key.rstrip(" "), rest.lstrip(" "))
    return (content[:-1].rstrip(" "), "") if content[-1] == ":" and " #" not in content else None


def _simple_flow(match: re.Match[str], line: int) -> Mapping | Sequence:
    """A collection of one item, as nearly all in a lockfile are."""
    key, in_quotes, plain, item = match.groups()
    if item:
        sequence = Sequence()
        sequence.append(item)
        sequence.lines.append(line)
        return sequence
    mapping = Mapping()
    mapping[key], mapping.lines[key] = plain or in_quotes, line
    return mapping


def _unquote(token: str) -> str:
    text = token[1:-1]
    if "\n" in text:
        text = " ".join(row.strip(" \t") for row in re.sub(r"\\\n[ \t]*", "", text).split("\n"))
    if token[0] == "'":
        return text.replace("''", "'")
    if "\\" not in text:
        return text
    try:
        return str(json.loads(f'"{text}"', strict=False))
    except ValueError:  # YAML has more escapes than JSON; they occur only in prose
        return text
