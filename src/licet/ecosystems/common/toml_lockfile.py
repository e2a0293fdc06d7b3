"""TOML lockfiles, with the line of each entry."""

import re
from collections.abc import Iterator

from licet.ecosystems.common.document import LockfileDocument
from licet.errors import FileError
from licet.parsing.documents import parse_toml
from licet.parsing.toml_places import line_of, places
from licet.parsing.values import Table, string


def load(document: LockfileDocument, skipping: str) -> Table:
    """Parses a lockfile without its long lists of files under the key `skipping`, which are most of its text."""
    try:
        return parse_toml(re.sub(rf"\n{skipping} = \[\n(?: +\{{.*\}},\n){{2,}}\]", "", document.text), document.path)
    except FileError:
        return parse_toml(document.text, document.path)  # to fail on the right line


def named_tables(document: LockfileDocument, data: Table, key: str) -> Iterator[tuple[Table, int | None]]:
    """Each table of the array `key` with the line of its `name`. One that has no name is reported instead."""
    entries = data.get(key, [])
    if not isinstance(entries, list):
        raise document.error(f"'{key}' is not a list of tables", line_of(document.text, key))
    lines = _usual_name_lines(document.text, key)
    if len(lines) != len(entries):
        lines = _name_lines(document.text, key)
    for index, entry in enumerate(entries):
        if isinstance(entry, dict) and string(entry.get("name")):
            yield entry, lines.get(index)
        else:
            document.report_bad_entry(lines.get(index), "the entry has no name")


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
