"""Reads the entries of a TOML lockfile with their lines, and reports those that have the wrong shape."""

import re
from collections.abc import Iterator

from licet.ecosystems.common.document import LockfileDocument
from licet.errors import FileError
from licet.parsing.documents import parse_toml
from licet.parsing.toml_places import line_of, places
from licet.parsing.values import Table, string

# An array of two or more inline tables, one on each line:
#   [
#       {file = "a-1.0.tar.gz", hash = "sha256:0a1b"},
#       {file = "a-1.0-py3-none-any.whl", hash = "sha256:2c3d"},
#   ]
_FILE_LIST = r"\[\n(?: +\{.*\},\n){2,}\]"


def load(document: LockfileDocument, skipping: str) -> Table:
    """Parses a lockfile, and returns its top table.

    The long lists of files under the key `skipping` are left out, because they are most of the text.
    """
    shortened = re.sub(rf"\n{skipping} = {_FILE_LIST}", "", document.text)
    try:
        return parse_toml(shortened, document.path)
    except FileError:
        return parse_toml(document.text, document.path)  # to fail on the right line


def named_tables(document: LockfileDocument, data: Table, key: str) -> Iterator[tuple[Table, int | None]]:
    """Yields each table of the array `data[key]` with the line of its `name`. One with no name is reported instead."""
    entries = data.get(key, [])
    if not isinstance(entries, list):
        raise document.error(f"'{key}' is not a list of tables", line_of(document.text, key))
    lines = _name_lines_by_search(document.text, key)
    if len(lines) != len(entries):
        lines = _name_lines_by_parsing(document.text, key)
    for index, entry in enumerate(entries):
        if isinstance(entry, dict) and string(entry.get("name")):
            yield entry, lines.get(index)
        else:
            document.report_bad_entry(lines.get(index), "the entry has no name")


def _name_lines_by_search(text: str, key: str) -> dict[int, int]:
    """The quick way. It finds only a `name` right below its table's header, which is where package managers put it."""
    if '"""' in text or "'''" in text:  # a string of many lines may hold what looks like a header
        return {}
    entry_start = f"\n[[{key}]]\nname = "
    *texts_before, _ = f"\n{text}".split(entry_start)
    lines = {}
    line = 0
    for index, text_before in enumerate(texts_before):
        line += text_before.count("\n") + entry_start.count("\n")
        lines[index] = line
    return lines


def _name_lines_by_parsing(text: str, key: str) -> dict[int, int]:
    """By index, the line of each table's `name`, or else of the table itself."""
    lines = {}
    for place in places(text):
        match place.path:
            case (array, int(index)) | (array, int(index), "name") if array == key:
                lines[index] = place.line
    return lines
