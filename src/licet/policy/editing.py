"""Adds tables to the text of a policy file, and keeps its comments and layout."""

from collections.abc import Mapping, Sequence
from typing import Any

import tomlkit
from tomlkit.items import AoT, Array

from licet.errors import PolicyError
from licet.model.diagnostics import Location
from licet.parsing.documents import parse_toml
from licet.policy.loading import BUILT_IN_NAME

# Without this line, a file of exceptions alone would allow every license.
NEW_POLICY = f'extends = "{BUILT_IN_NAME}"\n'


def with_tables(text: str, path: str, tables: Sequence[tuple[str, Mapping[str, Any]]]) -> str:
    """Returns a policy file's text with each table added to the array of tables that is named before it.

    Raises PolicyError if the result would differ from the file in anything else.
    """
    place: tuple[str, ...] = ()
    if path.rpartition("/")[2] == "pyproject.toml":
        place = ("tool", "licet")
    expected = parse_toml(text, path)
    for array, keys in tables:
        _table_at(expected, place).setdefault(array, []).append(dict(keys))
        text = _with_table(text, place, array, keys)
    if parse_toml(text, path) != expected:
        hint = "write the policy's tables with headers, as [tool.licet] and [[exceptions]], or add the entry by hand"
        raise PolicyError("the file's layout is one that licet cannot add to", at=Location(path), hint=hint)
    return text


def _table_at(document: Any, place: Sequence[str]) -> Any:
    for key in place:
        document = document[key]
    return document


def _with_table(text: str, place: tuple[str, ...], array: str, keys: Mapping[str, Any]) -> str:
    document = tomlkit.parse(text)
    existing = _table_at(document, place).get(array)
    if isinstance(existing, Array):  # `exceptions = [{ ... }]`
        inline = tomlkit.inline_table()
        inline.update(keys)
        existing.append(inline)
        return tomlkit.dumps(document)

    # At the end of the file, a new table comes between no comment and what that comment is about.
    table = tomlkit.table()
    table.update(keys)
    addition: Any = {array: AoT([table])}
    for key in reversed(place):
        addition = {key: addition}
    return f"{text.rstrip()}\n\n{tomlkit.dumps(addition).lstrip()}".lstrip("\n")
