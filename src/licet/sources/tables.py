"""Reading nested documents whose shape nobody vouches for."""

from __future__ import annotations

from typing import Any


def table(document: object, *keys: str) -> dict[str, Any]:
    """The table at a path of keys; an empty one if there is anything else."""
    value = _at(document, keys)
    return value if isinstance(value, dict) else {}


def string(document: object, *keys: str) -> str | None:
    value = _at(document, keys)
    return value if isinstance(value, str) and value else None


def items(document: object, *keys: str) -> list[Any]:
    value = _at(document, keys)
    return value if isinstance(value, list) else []


def _at(value: object, keys: tuple[str, ...]) -> object:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value
