"""CSV for spreadsheets, in which no cell is a formula."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from licet.terminal import plain

# Where a spreadsheet would see a formula start. Many locales split cells at `;`, and some accept full-width signs.
_FORMULA = re.compile(r"""(?:^|(?<=;))(?=[\s"]*[-=+@\uff0d\uff1d\uff0b\uff20])""")


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """One line a row. None is an empty cell, and `'` goes before whatever would start a formula."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    return "" if value is None else _FORMULA.sub("'", plain(str(value)))
