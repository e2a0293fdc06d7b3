"""Reads YAML as nodes with lines. No tag is ever constructed, and every scalar stays the text that was written."""

import yaml

from licet.errors import FileError
from licet.model.diagnostics import Location
from licet.parsing.documents import line_at, refuse_conflict_markers

_MAX_DEPTH = 64


def compose(text: str, path: str) -> yaml.Node | None:
    """Returns the root node of the file at `path`, or None if it is empty.

    Raises FileError for invalid YAML, deep nesting, or an alias, a few of which can stand for billions of nodes.
    """
    refuse_conflict_markers(text, path)
    try:
        _refuse_aliases_and_deep_nesting(text, path)
        root: yaml.Node | None = yaml.compose(text, yaml.BaseLoader)
    except yaml.MarkedYAMLError as error:
        at = _mark_location(path, error.problem_mark)
        raise FileError(f"invalid YAML ({error.problem})", at=at, hint="correct that line") from None
    except yaml.reader.ReaderError as error:
        at = Location(path, line_at(text, error.position))
        raise FileError("invalid YAML (a control character)", at=at, hint="remove it") from None
    return root


def _refuse_aliases_and_deep_nesting(text: str, path: str) -> None:
    depth = 0
    for event in yaml.parse(text, yaml.BaseLoader):
        if isinstance(event, yaml.AliasEvent):
            at = _mark_location(path, event.start_mark)
            raise FileError("licet reads no YAML alias", at=at, hint="write its value out")
        if isinstance(event, yaml.CollectionStartEvent):
            depth += 1
        elif isinstance(event, yaml.CollectionEndEvent):
            depth -= 1
        if depth > _MAX_DEPTH:
            at = _mark_location(path, event.start_mark)
            raise FileError("the YAML is nested too deeply", at=at, hint="flatten it")


def _mark_location(path: str, mark: object) -> Location:
    if isinstance(mark, yaml.Mark):
        return Location(path, mark.line + 1)  # PyYAML counts lines from 0
    return Location(path)


def location(path: str, node: yaml.Node) -> Location:
    """Returns the line on which a node of the file at `path` starts."""
    return _mark_location(path, node.start_mark)


def pairs(node: yaml.Node | None) -> list[tuple[yaml.ScalarNode, yaml.Node]]:
    """Returns a mapping's scalar keys with their values; nothing for any other node."""
    if not isinstance(node, yaml.MappingNode):
        return []
    return [(key, value) for key, value in node.value if isinstance(key, yaml.ScalarNode)]


def child(node: yaml.Node | None, name: str) -> yaml.Node | None:
    """Returns the value of a mapping's key `name`; None if it has no such key, or is no mapping."""
    for key, value in pairs(node):
        if key.value == name:
            return value
    return None


def as_list(node: yaml.Node | None) -> list[yaml.Node]:
    """Returns a sequence's items, any other node by itself, and nothing for None."""
    if node is None:
        return []
    if isinstance(node, yaml.SequenceNode):
        return list(node.value)
    return [node]


def scalar(node: yaml.Node | None) -> str | None:
    """Returns a scalar's text without the white space around it; None for any other node."""
    if not isinstance(node, yaml.ScalarNode):
        return None
    return str(node.value).strip()
