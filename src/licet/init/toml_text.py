"""Writes the lines of a policy file: assignments, tables and comments. Untrusted text stays text in all of them."""

import json
import textwrap
from collections.abc import Mapping, Sequence

from licet.terminal import plain

TomlValue = str | float | Sequence[str]
_WIDTH = 100


def assignment(key: str, value: TomlValue) -> str:
    """Returns `key = value`. A list that is too long for one line gets a line for each item."""
    if isinstance(value, str | float | int):
        return f"{key} = {_literal(value)}"
    items = [_literal(item) for item in value]
    one_line = f"{key} = [{', '.join(items)}]"
    if len(one_line) <= _WIDTH:
        return one_line
    item_lines = "".join(f"  {item},\n" for item in items)
    return f"{key} = [\n{item_lines}]"


def array_table(name: str, values: Mapping[str, TomlValue | None]) -> str:
    """Returns a `[[name]]` table with those of the values that are neither None nor empty."""
    lines = [f"[[{name}]]"]
    lines += [assignment(key, value) for key, value in values.items() if value]
    return "\n".join(lines)


def comment(text: str, hanging_indent: str = "") -> str:
    """Returns a text as a wrapped comment, with `hanging_indent` after the `#` of each line but the first."""
    return textwrap.fill(
        plain(text), _WIDTH, initial_indent="# ", subsequent_indent=f"# {hanging_indent}", break_on_hyphens=False
    )


def comment_list(heading: str, items: Sequence[object]) -> str:
    """Returns a heading and a bulleted list as a comment, or an empty string if there are no items."""
    if not items:
        return ""
    lines = [comment(heading)]
    lines += [comment(f"- {item}", hanging_indent="  ") for item in items]
    return "\n".join(lines)


def _literal(value: str | float) -> str:
    """JSON's strings and numbers are valid TOML."""
    if isinstance(value, str):
        value = plain(value)
    return json.dumps(value, ensure_ascii=False)
