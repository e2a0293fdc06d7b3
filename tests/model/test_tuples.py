import copy
import inspect
import pickle
import typing

import pytest

from licet.model import tuples


class Standard(typing.NamedTuple):
    """A release."""

    name: str
    version: "int | None" = None
    tags: tuple[str, ...] = ()

    @property
    def label(self):
        return f"{self.name}@{self.version}"


class Own(tuples.NamedTuple):
    """A release."""

    name: str
    version: "int | None" = None
    tags: tuple[str, ...] = ()

    @property
    def label(self):
        return f"{self.name}@{self.version}"


class SameLength(tuples.NamedTuple):
    tags: int
    name: int
    other: int = 7


USES = {
    "by position": lambda shape: tuple(shape("a", 1, ("x",))),
    "by keyword": lambda shape: tuple(shape(tags=("x",), name="a")),
    "fields": lambda shape: (shape("a", 1).name, shape("a", 1).version, shape("a", 1).tags, shape("a", 1).label),
    "description": lambda shape: (shape._fields, shape._field_defaults, shape.__match_args__, shape.__doc__),
    "types": typing.get_type_hints,
    "parameters": lambda shape: [(each.name, each.default) for each in inspect.signature(shape).parameters.values()],
    "repr": lambda shape: repr(shape("a")).removeprefix(shape.__name__),
    "hash": lambda shape: hash(shape("a")),
    "_replace": lambda shape: (shape("a")._replace(version=2), type(shape("a")._replace()) is shape),
    "_make": lambda shape: (shape._make(iter("abc")), type(shape._make("abc")) is shape),
    "_asdict": lambda shape: shape("a")._asdict(),
    "pickle": lambda shape: pickle.loads(pickle.dumps(shape("a", 1))).label,
    "copy": lambda shape: copy.deepcopy(shape("a", 1)).label,
    "subclass": lambda shape: type(type("Sub", (shape,), {})("a")._replace(name="b")).__name__,
}
MISTAKES = {
    "missing field": lambda shape: shape(),
    "unknown field": lambda shape: shape("a", size=1),
    "too many": lambda shape: shape(1, 2, 3, 4),
    "_make with too few": lambda shape: shape._make("ab"),
    "_replace of an unknown field": lambda shape: shape("a")._replace(size=1),
    "assignment": lambda shape: setattr(shape("a"), "name", "b"),
    "new attribute": lambda shape: setattr(shape("a"), "size", 1),
}


@pytest.mark.parametrize("use", USES.values(), ids=USES)
def test_it_behaves_as_the_standard_one(use):
    assert use(Own) == use(Standard)


@pytest.mark.parametrize("mistake", MISTAKES.values(), ids=MISTAKES)
@pytest.mark.parametrize("shape", [Standard, Own])
def test_it_refuses_what_the_standard_one_does(shape, mistake):
    with pytest.raises((TypeError, ValueError, AttributeError)):
        mistake(shape)


def test_classes_of_one_length_keep_their_own_names_and_defaults():
    assert SameLength(name=1, tags=2)._asdict() == {"tags": 2, "name": 1, "other": 7}
    assert Own(name="a") == ("a", None, ())
