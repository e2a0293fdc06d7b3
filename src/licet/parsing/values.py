"""Typed access to parsed data, in which a damaged file may have put any type anywhere.

A value that is missing or has another type comes back empty. `keys` lead down through nested tables:
`table(data, "tool", "poetry")` is `data["tool"]["poetry"]`, or `{}`.
"""

from typing import Any

Table = dict[str, Any]


def table(value: object, *keys: str) -> Table:
    """Returns the table at `keys` below `value`, or an empty one."""
    for key in keys:
        if not isinstance(value, dict):
            return {}
        value = value.get(key)
    if isinstance(value, dict):
        return value
    return {}


def items(value: object, *keys: str) -> list[Any]:
    """Returns the list at `keys` below `value`, or an empty one."""
    if keys:
        value = value_at(value, *keys)
    if isinstance(value, list):
        return value
    return []


def string(value: object) -> str:
    """Returns `value` if it is a string, or else an empty one."""
    if isinstance(value, str):
        return value
    return ""


def string_at(value: object, *keys: str) -> str | None:
    """Returns the string at `keys` below `value`; None if there is none, or it is empty."""
    return string(value_at(value, *keys)) or None


def strings(value: object) -> list[str]:
    """Returns the items of a list that are strings."""
    return [item for item in items(value) if isinstance(item, str)]


def tables(value: object) -> list[Table]:
    """Returns the items of a list that are tables."""
    return [item for item in items(value) if isinstance(item, dict)]


def value_at(value: object, *keys: str) -> Any:
    """Returns whatever is at `keys` below `value`; None if nothing is."""
    for key in keys:
        if not isinstance(value, dict):
            return None
        value = value.get(key)
    return value
