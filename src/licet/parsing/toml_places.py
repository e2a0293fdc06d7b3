"""Where each value of a TOML text stands, which `tomli` does not keep. The text is known to be valid."""

import re
from collections.abc import Iterator

Path = tuple[str | int, ...]

_TOKEN = "|".join(
    (
        r'"""(?:[^"\\]+|\\[\s\S]|"(?!""))*"{3,5}',
        r"'''[\s\S]*?'{3,5}",
        r'"[^"\\]*(?:\\.[^"\\]*)*"',
        r"'[^']*'",
        r"#.*",
        r"[\w+:-]+",
        r"[][{}=,\n]",
    )
)


def places(text: str) -> Iterator[tuple[Path, int, str]]:
    """The path, line and text (unquoted, not unescaped) of each scalar, and of each table and array with no text."""
    line = 1
    section: Path = ()
    lengths: dict[Path, int] = {}  # of each array of tables
    inside: list[tuple[Path, int | None]] = []  # the open inline tables, and the open arrays with their next index
    key: list[str] = []
    value: Path | None = None  # what the next value belongs to; None while a key is being read
    brackets = 0  # of the header that is being read
    for match in re.finditer(_TOKEN, f"{text}\n"):
        token = match[0]
        if token == "\n":
            if brackets:
                section = _header(key, lengths, is_array=brackets == 2)
                yield section, line, ""
            if not inside:
                key, value, brackets = [], None, 0
            line += 1
        elif token == "=":
            value, key = (*(inside[-1][0] if inside else section), *key), []
        elif token == "[" and value is None:
            brackets += 1
        elif token in "[{" and value is not None:
            yield value, line, ""
            inside.append((value, 1 if token == "[" else None))
            value = (*value, 0) if token == "[" else None
        elif token in "]}":
            del inside[-1:]
        elif token == "," and inside:
            path, index = inside[-1]
            inside[-1] = path, index and index + 1
            value = (*path, index) if index else None
        elif value is None and token[0] != "#":
            key.append(token.strip("\"'"))
        elif value is not None and token[0] != "#":
            yield value, line, token.strip("\"'")
            line += token.count("\n")


def _header(key: list[str], lengths: dict[Path, int], *, is_array: bool) -> Path:
    path: Path = ()
    for count, part in enumerate(key, 1):
        path += (part,)
        if is_array and count == len(key):
            lengths[path] = lengths.get(path, 0) + 1
        if path in lengths:
            path += (lengths[path] - 1,)
    return path


def value_lines(text: str) -> dict[Path, int]:
    """The first line at or below each path."""
    lines: dict[Path, int] = {}
    for path, line, _ in places(text):
        while path and path not in lines:
            lines[path] = line
            path = path[:-1]
    return lines


def line_of(text: str, *path: str) -> int | None:
    """The first line at or below a path."""
    return next((line for found, line, _ in places(text) if found[: len(path)] == path), None)
