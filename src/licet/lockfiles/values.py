"""Views of parsed data that hold whatever type a damaged file put there."""

from __future__ import annotations

from typing import Any

Table = dict[str, Any]


def table(value: object, *keys: str) -> Table:
    """The table that `keys` lead to; empty if there is none."""
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value if isinstance(value, dict) else {}


def items(value: object) -> list[Any]:
    return value if isinstance(value, list) else []


def string(value: object) -> str:
    return value if isinstance(value, str) else ""


def strings(value: object) -> list[str]:
    return [item for item in items(value) if isinstance(item, str)]


def tables(value: object) -> list[Table]:
    return [item for item in items(value) if isinstance(item, dict)]
