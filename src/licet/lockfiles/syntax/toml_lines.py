"""The lines of keys in TOML, which `tomli` does not keep. The text is known to be valid."""

import re
from collections.abc import Iterator

from licet.documents import parse_toml
from licet.errors import FileError
from licet.lockfiles.document import Document
from licet.values import Table, string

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


def load(document: Document, skipping: str) -> Table:
    """Parses a lockfile without its long lists of files under the key `skipping`, which are most of its text."""
    try:
        return parse_toml(re.sub(rf"\n{skipping} = \[\n(?: +\{{.*\}},\n){{2,}}\]", "", document.text), document.path)
    except FileError:
        return parse_toml(document.text, document.path)  # to fail on the right line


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


def line_of(text: str, *path: str) -> int | None:
    """The first line at or below a path."""
    return next((line for found, line, _ in places(text) if found[: len(path)] == path), None)


def named_tables(document: Document, data: Table, key: str) -> Iterator[tuple[Table, int | None]]:
    """Each table of the array `key` with the line of its `name`. One that has no name is reported instead."""
    entries = data.get(key, [])
    if not isinstance(entries, list):
        raise document.refusal(f"'{key}' is not a list of tables", line_of(document.text, key))
    lines = _usual_name_lines(document.text, key)
    if len(lines) != len(entries):
        lines = _name_lines(document.text, key)
    for index, entry in enumerate(entries):
        if isinstance(entry, dict) and string(entry.get("name")):
            yield entry, lines.get(index)
        else:
            document.odd_entry(lines.get(index), "the entry has no name")


def _usual_name_lines(text: str, key: str) -> dict[int, int]:
    """The quick way, for the layout that package managers write."""
    if '"""' in text or "'''" in text:
        return {}
    lines = {}
    line = 0
    for index, before in enumerate(f"\n{text}".split(f"\n[[{key}]]\nname = ")[:-1]):
        line += before.count("\n") + 2
        lines[index] = line
    return lines


def _name_lines(text: str, key: str) -> dict[int, int]:
    lines = {}
    for path, line, _ in places(text):
        if len(path) > 1 and path[0] == key and isinstance(path[1], int) and path[2:] in ((), ("name",)):
            lines[path[1]] = line
    return lines
