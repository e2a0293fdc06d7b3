"""Named tuples to JSON, and back with every value checked against its field's type."""

from __future__ import annotations

import json
from collections.abc import Callable
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, cast, get_args, get_origin, get_type_hints

T = TypeVar("T")
_Reader = Callable[[Any], Any]
_NAMES = {str: "text", int: "a whole number", float: "a number", bool: "true or false"}


class ShapeError(ValueError):
    """JSON that is not what its place calls for. `steps` lead from the top of the document to it."""

    def __init__(self, complaint: str, *steps: str | int) -> None:
        super().__init__(complaint)
        self.complaint, self.steps = complaint, steps

    def __str__(self) -> str:
        place = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in self.steps)
        return f"{place.lstrip('.') or 'the document'} {self.complaint}"


def to_json(value: object) -> str:
    """Fields that have their default are left out."""
    return json.dumps(_plain(value), separators=(",", ":"))


def _plain(value: Any) -> Any:
    if hasattr(value, "_fields"):
        defaults = value._field_defaults
        return {key: _plain(item) for key, item in value._asdict().items() if defaults.get(key, ...) != item}
    return [_plain(item) for item in value] if isinstance(value, tuple | list) else value


def read(shape: type[T], data: object) -> T:
    """Raises ShapeError. Keys that the shape does not have are passed over, since later releases add some."""
    return cast(T, _reader(cast(Any, shape))(data))


@cache
def _reader(shape: Any) -> _Reader:
    origin, arguments = get_origin(shape), get_args(shape)
    if shape is Any:
        return lambda value: None  # only a statement's tree, which its expression repeats
    if origin in (Union, UnionType):
        [present] = [_reader(each) for each in arguments if each is not NoneType]
        return lambda value: None if value is None else present(value)
    if origin is Literal:
        return _checker(lambda value: value in arguments, "one of " + ", ".join(arguments))
    if origin is tuple:
        return _list_reader(_reader(arguments[0]))
    if shape is int:  # within what SQLite holds
        return _checker(lambda value: type(value) is int and value.bit_length() < 64, _NAMES[int])
    if shape in _NAMES:
        return _checker(lambda value: type(value) is shape or (shape is float and type(value) is int), _NAMES[shape])
    return _object_reader(shape)


def _checker(fits: Callable[[Any], bool], wanted: str) -> _Reader:
    def check(value: Any) -> Any:
        if not fits(value):
            raise ShapeError(f"is not {wanted}")
        return value

    return check


def _list_reader(read_item: _Reader) -> _Reader:
    def read_list(value: Any) -> tuple[Any, ...]:
        if not isinstance(value, list):
            raise ShapeError("is not a list")
        return tuple([_within(index, read_item, item) for index, item in enumerate(value)])

    return read_list


def _object_reader(shape: Any) -> _Reader:
    readers = {key: _reader(hint) for key, hint in get_type_hints(shape).items()}
    required = readers.keys() - shape._field_defaults.keys()

    def read_object(value: Any) -> Any:
        if not isinstance(value, dict):
            raise ShapeError("is not an object")
        if not required <= value.keys():
            raise ShapeError(f"has no {min(required - value.keys())!r}")
        return shape(**{key: _within(key, readers[key], item) for key, item in value.items() if key in readers})

    return read_object


def _within(step: str | int, reader: _Reader, value: Any) -> Any:
    try:
        return reader(value)
    except ShapeError as error:
        raise ShapeError(error.complaint, step, *error.steps) from None
