"""YAML with the line of each key and item, built from the events of PyYAML's parser.

Every scalar stays a string, and a missing value is None. Anchors, aliases and tags are refused, so a small file cannot
expand into a large one and no object is ever constructed.
"""

import re
from collections.abc import Iterator
from typing import Any

import yaml
from yaml import DocumentStartEvent, MappingEndEvent, MappingStartEvent, ScalarEvent, SequenceEndEvent

from licet.errors import FileError
from licet.model.diagnostics import Location
from licet.model.tuples import NamedTuple
from licet.parsing.documents import RESTORE, RepeatedKey, line_at

_MAX_DEPTH = 64
_BLOCK_STYLES = ("|", ">")

# PyYAML has the C parser only if it was built with libyaml. The pure one gives the same events, more slowly.
_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)

# PyYAML follows YAML 1.1 and ends a line at each of these. YAML 1.2, git and editors do not.
_YAML_1_1_LINE_BREAK = "[\x85\u2028\u2029]"

# A key may have 1,024 characters unless `?` marks it, but some releases of Yarn and pnpm write longer ones unmarked.
# The marked form has the same lines and columns:
#   "a@1, a@2, ...":        ? "a@1, a@2, ..."
#     version: 1.0.0        : version: 1.0.0
_LONG_KEY = r"""\n(?=.{1000})(?P<indent> *)(?P<key>"[^"\n]+"|'[^'\n]+'|[^\s"'#]\S+):\n(?P=indent) (?= +\w)"""
_MARKED_KEY = r"\n\g<indent>? \g<key>\n\g<indent>:"


class Mapping(dict[str, Any]):
    """A YAML mapping. `lines` has the line of each key."""

    __slots__ = ("lines",)

    def __init__(self) -> None:
        self.lines: dict[str, int] = {}


class Sequence(list[Any]):
    """A YAML sequence. `lines` has the line of each item."""

    __slots__ = ("lines",)

    def __init__(self) -> None:
        self.lines: list[int] = []


class ParsedYaml(NamedTuple):
    """The top value of each document that is not empty, and the keys that a mapping has more than once."""

    documents: Sequence
    repeated_keys: list[RepeatedKey]


def parse(text: str, path: str) -> ParsedYaml:
    """Parses the text of the file at `path`. Of a repeated key, the last value counts.

    Raises FileError, with the line, for invalid YAML, an anchor, an alias, a tag or nesting that is too deep.
    """
    if not text.isascii():
        text = re.sub(_YAML_1_1_LINE_BREAK, "\ufffd", text)
    text = re.sub(_LONG_KEY, _MARKED_KEY, text)
    try:
        builder = _Builder(iter(_LOADER(text).get_event, None), path)
        return ParsedYaml(builder.documents(), builder.repeated_keys)
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, text, path) from None
    except yaml.reader.ReaderError as error:
        # The error's own position counts bytes in one parser and characters in the other.
        line = line_at(text, text.find(chr(error.character)))
        raise _invalid("a control character", Location(path, line)) from None


class _Builder:
    """Builds values from a stream of events. The depth limit bounds its recursion."""

    def __init__(self, events: Iterator[Any], path: str) -> None:
        self._events = events
        self._path = path
        self.repeated_keys: list[RepeatedKey] = []

    def documents(self) -> Sequence:
        documents = Sequence()
        for event in self._events:
            if type(event) is not DocumentStartEvent:
                continue
            first_event = next(self._events)
            value = self._value(first_event, depth=0)
            if value is not None:
                documents.append(value)
                documents.lines.append(first_event.start_mark.line + 1)
        return documents

    def _value(self, event: Any, depth: int) -> Any:
        """The value that starts with `event`, inside `depth` collections."""
        if event.anchor or event.tag:  # an alias has an anchor too: the one that it refers to
            message = "licet does not read YAML anchors, aliases or tags"
            raise FileError(message, at=self._location(event), hint="write the value out")
        if type(event) is ScalarEvent:
            if not event.style:  # unquoted, so an empty one is a missing value
                return event.value or None
            if event.style in _BLOCK_STYLES:
                return event.value.strip()
            return event.value
        if depth > _MAX_DEPTH:
            raise _too_deep(self._location(event))
        if type(event) is MappingStartEvent:
            return self._mapping(depth + 1)
        return self._sequence(depth + 1)

    def _mapping(self, depth: int) -> Mapping:
        mapping = Mapping()
        for event in self._events:
            kind = type(event)
            if kind is MappingEndEvent:
                break
            if kind is ScalarEvent and not (event.style or event.anchor or event.tag):  # spares a call for most keys
                key = event.value or None
            else:
                key = self._value(event, depth)
            if not isinstance(key, str):
                raise _invalid("a key that is not text", self._location(event))
            value = self._value(next(self._events), depth)
            line = event.start_mark.line + 1
            if key in mapping:
                self.repeated_keys.append(RepeatedKey(line, key))
            mapping[key] = value
            mapping.lines[key] = line
        return mapping

    def _sequence(self, depth: int) -> Sequence:
        sequence = Sequence()
        for event in self._events:
            if type(event) is SequenceEndEvent:
                break
            sequence.append(self._value(event, depth))
            sequence.lines.append(event.start_mark.line + 1)
        return sequence

    def _location(self, event: Any) -> Location:
        return Location(self._path, event.start_mark.line + 1)


def _syntax_error(error: yaml.MarkedYAMLError, text: str, path: str) -> FileError:
    """Words a parser's error for someone who has to correct the file, in the same way for both parsers."""
    stopped_at = error.problem_mark
    started_at = error.context_mark or stopped_at  # the start of the key, quote or collection that was being read
    context = error.context or ""
    problem = error.problem or ""
    if stopped_at is None or started_at is None:
        return _invalid(problem, Location(path))

    rest = "".join(text.split("\n", stopped_at.line)[stopped_at.line :])
    before = rest[: stopped_at.column]  # on the line at which the parser stopped
    after = rest[stopped_at.column :]  # to the end of the file
    last_line = line_at(text, len(text.rstrip()))  # libyaml puts the end of the file on a line of its own
    start = Location(path, min(started_at.line + 1, last_line))

    if "nesting depth" in problem:  # libyaml looks ahead, and may meet a limit of its own first
        return _too_deep(start)
    if "simple key" in context:
        if not after and not text.endswith("\n"):
            return _cut_off("expected `key: value`", start)
        return _invalid("expected `key: value`", start)
    if not after.strip() and ("flow" in context or "quoted" in context):
        return _cut_off("a bracket or quote is not closed", start)
    cause = _cause(context, problem, before, after)
    return _invalid(cause, Location(path, min(stopped_at.line + 1, last_line)))


def _cause(context: str, problem: str, before: str, after: str) -> str:
    """The likely mistake, from what the parser was reading and the text on either side of where it stopped."""
    if context in ("while parsing a flow mapping", "while parsing a flow sequence"):
        if after.startswith(("]", "}")):
            return "a wrong closing bracket"
        return "a missing comma or colon"
    if context in ("while parsing a block mapping", "while parsing a block collection"):
        if before.strip():
            return "text after the value"
        return "wrong indentation"
    if problem.startswith("mapping values are not allowed"):
        if ": " in before:
            return "a second key on one line"
        return "wrong indentation"
    return problem


def _invalid(cause: str, at: Location) -> FileError:
    return FileError(f"invalid YAML ({cause})", at=at, hint=f"correct that line, or {RESTORE}")


def _too_deep(at: Location) -> FileError:
    return FileError("the YAML is nested too deeply", at=at, hint=RESTORE)


def _cut_off(cause: str, at: Location) -> FileError:
    return FileError(f"the YAML is cut off ({cause})", at=at, hint=f"complete it, or {RESTORE}")
