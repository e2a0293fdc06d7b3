"""YAML as nodes with lines. No tag is ever constructed, and every scalar stays the text that was written."""

import yaml

from licet.errors import FileError
from licet.model.diagnostics import Location
from licet.parsing.documents import line_at, refuse_conflict_markers

_DEEPEST = 64


def compose(text: str, path: str) -> yaml.Node | None:
    """None for an empty file. Aliases are refused, because a few of them can stand for billions of nodes."""
    refuse_conflict_markers(text, path)
    try:
        depth = 0
        for event in yaml.parse(text, yaml.BaseLoader):
            depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
            if isinstance(event, yaml.AliasEvent):
                raise FileError("licet reads no YAML alias", at=_at(path, event.start_mark), hint="write its value out")
            if depth > _DEEPEST:
                raise FileError("the YAML is nested too deeply", at=_at(path, event.start_mark), hint="flatten it")
        node: yaml.Node | None = yaml.compose(text, yaml.BaseLoader)
    except yaml.MarkedYAMLError as error:
        at = _at(path, error.problem_mark)
        raise FileError(f"invalid YAML ({error.problem})", at=at, hint="correct that line") from None
    except yaml.reader.ReaderError as error:
        at = Location(path, line_at(text, error.position))
        raise FileError("invalid YAML (a control character)", at=at, hint="remove it") from None
    return node


def _at(path: str, mark: object) -> Location:
    return Location(path, mark.line + 1 if isinstance(mark, yaml.Mark) else None)


def location(path: str, node: yaml.Node) -> Location:
    return _at(path, node.start_mark)


def pairs(node: yaml.Node | None) -> list[tuple[yaml.ScalarNode, yaml.Node]]:
    """A mapping's keys and values; nothing for any other node."""
    found = node.value if isinstance(node, yaml.MappingNode) else []
    return [(key, value) for key, value in found if isinstance(key, yaml.ScalarNode)]


def child(node: yaml.Node | None, name: str) -> yaml.Node | None:
    return next((value for key, value in pairs(node) if key.value == name), None)


def as_list(node: yaml.Node | None) -> list[yaml.Node]:
    """A sequence's items, or any other node by itself."""
    if isinstance(node, yaml.SequenceNode):
        return list(node.value)
    return [] if node is None else [node]


def scalar(node: yaml.Node | None) -> str | None:
    return str(node.value).strip() if isinstance(node, yaml.ScalarNode) else None
