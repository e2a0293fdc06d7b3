"""Views of parsed data that hold whatever type a damaged file put there. `keys` lead down through tables."""

from typing import Any

Table = dict[str, Any]


def table(value: object, *keys: str) -> Table:
    value = _at(value, keys) if keys else value
    return value if isinstance(value, dict) else {}


def items(value: object, *keys: str) -> list[Any]:
    value = _at(value, keys) if keys else value
    return value if isinstance(value, list) else []


def string(value: object) -> str:
    return value if isinstance(value, str) else ""


def string_at(value: object, *keys: str) -> str | None:
    return string(_at(value, keys)) or None


def strings(value: object) -> list[str]:
    return [item for item in items(value) if isinstance(item, str)]


def tables(value: object) -> list[Table]:
    return [item for item in items(value) if isinstance(item, dict)]


def _at(value: object, keys: tuple[str, ...]) -> object:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value
