"""`typing.NamedTuple`, with classes that are quicker to define.

The standard one compiles a constructor for each class, and a plain check defines a hundred: a tenth of its time. Here,
classes with the same number of fields share the code of one. Type checkers see the standard class, and a test holds
this one to it.
"""

import sys
from collections import namedtuple
from collections.abc import Iterable
from functools import cache
from types import FunctionType
from typing import TYPE_CHECKING, Any

__all__ = ["NamedTuple"]


class _Methods(tuple[Any, ...]):
    """What every named tuple can do."""

    __slots__ = ()
    if TYPE_CHECKING:  # at run time, the annotations are those of the fields alone
        _fields: tuple[str, ...]

    @classmethod
    def _make(cls, values: Iterable[Any]) -> Any:
        result = tuple.__new__(cls, values)
        if len(result) != len(cls._fields):
            raise TypeError(f"Expected {len(cls._fields)} arguments, got {len(result)}")
        return result

    def _replace(self, /, **changes: Any) -> Any:
        result = tuple.__new__(type(self), map(changes.pop, self._fields, self))
        if changes:
            raise TypeError(f"Got unexpected field names: {list(changes)!r}")
        return result

    def _asdict(self) -> dict[str, Any]:
        return dict(zip(self._fields, self, strict=True))

    def __getnewargs__(self) -> tuple[Any, ...]:
        return tuple(self)

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={value!r}" for name, value in self._asdict().items())
        return f"{type(self).__name__}({fields})"


@cache
def _template(length: int) -> Any:
    """A standard named tuple, whose constructor and field getters serve every class of this length."""
    return namedtuple("Template", [f"field{position}" for position in range(length)])


def _define(name: str, body: dict[str, Any]) -> type:
    """Returns the class for the body of `class Name(NamedTuple)`."""
    fields = tuple(body["__annotations__"])
    defaults = {field: body[field] for field in fields if field in body}
    template = _template(len(fields))

    code = template.__new__.__code__.replace(co_varnames=("_cls", *fields))
    constructor = FunctionType(code, template.__new__.__globals__, "__new__", tuple(defaults.values()))
    constructor.__qualname__ = f"{name}.__new__"
    getters = {field: getattr(template, stand_in) for field, stand_in in zip(fields, template._fields, strict=True)}
    attributes = {"__new__": constructor, "_fields": fields, "_field_defaults": defaults, "__match_args__": fields}
    return type(name, (_Methods,), {**body, **getters, **attributes, "__slots__": ()})


class _Definer(type):
    def __new__(cls, name: str, bases: tuple[type, ...], body: dict[str, Any]) -> Any:
        return _define(name, body)


# From Python 3.14 on, the body of a class no longer holds its annotations.
if TYPE_CHECKING or sys.version_info >= (3, 14):
    from typing import NamedTuple
else:
    NamedTuple = type.__new__(_Definer, "NamedTuple", (), {})
