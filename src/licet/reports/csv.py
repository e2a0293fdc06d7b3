"""CSV for spreadsheets, in which no cell is a formula."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from itertools import chain

from licet.terminal import plain

# The empty place before `=A1` in "=A1" and in "a;=A1", where a spreadsheet would see a formula start.
_FORMULA_START = re.compile(
    r"""
    (?: ^ | (?<=;) )                        # many locales split cells at `;`
    (?= [\s"]*
        [-=+@\uff0d\uff1d\uff0b\uff20] )    # some accept the full-width signs
    """,
    re.VERBOSE,
)


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Returns CSV with one line a row. None is an empty cell, and `'` goes before whatever would start a formula."""
    return _write(chain([header], rows))


def lines(rows: Iterable[Sequence[object]]) -> list[str]:
    """Returns each row as `table` writes it, without the line's end."""
    return _write(rows).splitlines()


def _write(rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def _cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    return _FORMULA_START.sub("'", plain(str(value)))
