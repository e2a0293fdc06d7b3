"""Writes named tuples as JSON, and reads them back with every value checked against its field's type."""

import json
from collections.abc import Callable
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, cast, get_args, get_origin, get_type_hints

T = TypeVar("T")

# Takes a decoded JSON value and returns it as one type, or raises ShapeError.
_Converter = Callable[[Any], Any]

_SQLITE_INTEGER_BITS = 64


class ShapeError(ValueError):
    """A JSON value of the wrong type. `path` has the keys and indexes that lead to it from the top of the document."""

    def __init__(self, problem: str, *path: str | int) -> None:
        super().__init__(problem)
        self.problem = problem
        self.path = path

    def __str__(self) -> str:
        """Such as `packages[3].scope is not text`."""
        place = ""
        for step in self.path:
            if isinstance(step, int):
                place += f"[{step}]"
            else:
                place += f".{step}"
        return f"{place.lstrip('.') or 'the document'} {self.problem}"


def to_json(value: object) -> str:
    """Returns a value as compact JSON. A named tuple becomes an object, without the fields that have their default."""
    return json.dumps(_to_data(value), separators=(",", ":"))


def _to_data(value: Any) -> Any:
    if hasattr(value, "_fields"):
        defaults = value._field_defaults
        data = {}
        for name, item in value._asdict().items():
            if name not in defaults or item != defaults[name]:
                data[name] = _to_data(item)
        return data
    if isinstance(value, tuple | list):
        return [_to_data(item) for item in value]
    return value


def from_json(shape: type[T], text: str) -> T:
    """Returns JSON text as a value of the type `shape`. Raises json.JSONDecodeError or ShapeError."""
    return from_data(shape, json.loads(text))


def from_data(shape: type[T], data: object) -> T:
    """Returns decoded JSON as a value of the type `shape`. Raises ShapeError.

    Keys that a named tuple has no field for are ignored, since later releases add some.
    """
    convert = _converter_for(cast(Any, shape))
    return cast(T, convert(data))


@cache
def _converter_for(shape: Any) -> _Converter:
    if shape in _SIMPLE_CONVERTERS:
        return _SIMPLE_CONVERTERS[shape]
    origin = get_origin(shape)
    arguments = get_args(shape)
    if origin in (Union, UnionType):  # str | None
        [other] = [argument for argument in arguments if argument is not NoneType]
        return _optional_converter(other)
    if origin is Literal:  # Literal["dev", "runtime"]
        return _choice_converter(arguments)
    if origin is tuple:  # tuple[str, ...]
        return _list_converter(arguments[0])
    return _named_tuple_converter(shape)


def _text(value: Any) -> Any:
    if type(value) is not str:
        raise ShapeError("is not text")
    return value


def _whole_number(value: Any) -> Any:
    if type(value) is not int or value.bit_length() >= _SQLITE_INTEGER_BITS:
        raise ShapeError("is not a whole number")
    return value


def _number(value: Any) -> Any:
    if type(value) not in (float, int):
        raise ShapeError("is not a number")
    return value


def _boolean(value: Any) -> Any:
    if type(value) is not bool:
        raise ShapeError("is not true or false")
    return value


def _dropped(value: Any) -> None:
    """The only field of type `Any` is a statement's tree, which its expression repeats."""
    return None


_SIMPLE_CONVERTERS: dict[Any, _Converter] = {
    str: _text,
    int: _whole_number,
    float: _number,
    bool: _boolean,
    Any: _dropped,
}


def _optional_converter(shape: Any) -> _Converter:
    convert_present = _converter_for(shape)

    def convert(value: Any) -> Any:
        if value is None:
            return None
        return convert_present(value)

    return convert


def _choice_converter(choices: tuple[str, ...]) -> _Converter:
    def convert(value: Any) -> Any:
        if value not in choices:
            raise ShapeError(f"is not one of {', '.join(choices)}")
        return value

    return convert


def _list_converter(item_shape: Any) -> _Converter:
    convert_item = _converter_for(item_shape)

    def convert(value: Any) -> tuple[Any, ...]:
        if not isinstance(value, list):
            raise ShapeError("is not a list")
        return tuple([_convert_member(convert_item, item, index) for index, item in enumerate(value)])

    return convert


def _named_tuple_converter(shape: Any) -> _Converter:
    converters = {name: _converter_for(field_type) for name, field_type in get_type_hints(shape).items()}
    required = converters.keys() - shape._field_defaults.keys()

    def convert(value: Any) -> Any:
        if not isinstance(value, dict):
            raise ShapeError("is not an object")
        if not required <= value.keys():
            missing = required - value.keys()
            raise ShapeError(f"has no {min(missing)!r}")
        fields = {}
        for name, item in value.items():
            if name in converters:
                fields[name] = _convert_member(converters[name], item, name)
        return shape(**fields)

    return convert


def _convert_member(convert: _Converter, value: Any, key: str | int) -> Any:
    """Converts a list's item or an object's member, and puts its index or key into the path of an error."""
    try:
        return convert(value)
    except ShapeError as error:
        raise ShapeError(error.problem, key, *error.path) from None
