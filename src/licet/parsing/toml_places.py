"""The line of each value in a TOML text, which `tomli` does not keep. The text must be valid TOML."""

import re
from collections.abc import Iterator

from licet.model.tuples import NamedTuple

Path = tuple[str | int, ...]  # the keys and array indexes that lead to a value, such as ("package", 0, "name")

_TOKEN = "|".join(
    (
        r'"""(?:[^"\\]+|\\[\s\S]|"(?!""))*"{3,5}',  # """on many lines""", which may end in quotes of its own
        r"'''[\s\S]*?'{3,5}",  # '''on many lines'''
        r'"[^"\\]*(?:\\.[^"\\]*)*"',  # "with \"escapes\""
        r"'[^']*'",  # 'literal'
        r"#.*",  # a comment
        r"[\w+:-]+",  # a bare key, or a boolean, number or date up to a dot
        r"[][{}=,\n]",
    )
)
_QUOTES = "\"'"


class Place(NamedTuple):
    """One value of a TOML text. `text` is a scalar's, unquoted but not unescaped; a table or an array has none."""

    path: Path
    line: int
    text: str


class _OpenCollection:
    """An array or an inline table whose closing bracket is still to come."""

    def __init__(self, path: Path, *, is_array: bool) -> None:
        self.path = path
        self._is_array = is_array
        self._length = 0

    def next_value_path(self) -> Path | None:
        """The path of an array's next item. None in a table, where a key comes first."""
        if not self._is_array:
            return None
        self._length += 1
        return (*self.path, self._length - 1)


def places(text: str) -> Iterator[Place]:
    """Yields each scalar, table and array of a TOML text, in the order in which they are written."""
    line = 1
    table_path: Path = ()  # of the latest [header]
    array_lengths: dict[Path, int] = {}  # of each [[array of tables]]
    open_collections: list[_OpenCollection] = []
    key: list[str] = []  # the parts of the dotted key that is being read
    value_path: Path | None = None  # of the next value; None while a key is being read
    header_brackets = 0  # 1 on the line of a [table], 2 on that of an [[array of tables]]

    for match in re.finditer(_TOKEN, f"{text}\n"):
        token = match[0]
        if token == "\n":
            if header_brackets:
                table_path = _header_path(key, array_lengths, is_array=header_brackets == 2)
                yield Place(table_path, line, "")
            if not open_collections:
                key = []
                value_path = None
                header_brackets = 0
            line += 1
        elif token == "=":
            parent = table_path
            if open_collections:
                parent = open_collections[-1].path
            value_path = (*parent, *key)
            key = []
        elif token in ("]", "}"):
            if open_collections:  # else it closes a header
                open_collections.pop()
        elif token == "," and open_collections:
            value_path = open_collections[-1].next_value_path()
        elif token[0] == "#":
            continue
        elif value_path is None:
            if token == "[":
                header_brackets += 1
            else:
                key.append(token.strip(_QUOTES))
        elif token in ("[", "{"):
            yield Place(value_path, line, "")
            collection = _OpenCollection(value_path, is_array=token == "[")
            open_collections.append(collection)
            value_path = collection.next_value_path()
        else:
            yield Place(value_path, line, token.strip(_QUOTES))
            line += token.count("\n")


def _header_path(key: list[str], array_lengths: dict[Path, int], *, is_array: bool) -> Path:
    """The path of the table that a header opens. Each array of tables on the way stands for its latest table."""
    path: Path = ()
    for depth, part in enumerate(key, 1):
        path += (part,)
        if is_array and depth == len(key):
            array_lengths[path] = array_lengths.get(path, 0) + 1
        if path in array_lengths:
            path += (array_lengths[path] - 1,)
    return path


def value_lines(text: str) -> dict[Path, int]:
    """Returns, for each path in a TOML text, the first line that has a value at or below it."""
    lines: dict[Path, int] = {}
    for place in places(text):
        path = place.path
        while path and path not in lines:
            lines[path] = place.line
            path = path[:-1]
    return lines


def line_of(text: str, *path: str) -> int | None:
    """Returns the first line of a TOML text that has a value at or below a path; None if there is none."""
    for place in places(text):
        if place.path[: len(path)] == path:
            return place.line
    return None
