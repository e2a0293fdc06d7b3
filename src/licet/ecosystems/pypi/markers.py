"""Evaluates environment markers (PEP 508) where only some of their variables are known.

A marker has no negation, so it can hold if it holds with every undecided comparison taken as true. `packaging`
evaluates the comparisons, except the common ones: its import takes a third as long as a whole check.
"""

import operator
import re
from collections.abc import Iterator, Mapping
from functools import lru_cache

from licet.model.purl import python_name
from licet.model.tuples import NamedTuple

Python = tuple[int, int, int]  # a final release, such as (3, 12, 4)
# The known variables. `extra`, `extras` and `dependency_groups` are sets of normalized names.
Variables = Mapping[str, str | frozenset[str]]

# A quoted string or a variable: `'nt'`, `os_name`.
_OPERAND = r"""(?:"[^"]*"|'[^']*'|[\w.]+)"""
# `(`, `and`, or `os_name == 'nt'`
_TOKEN = (
    r"\s*(?:(?P<word>[()]|and\b|or\b)"
    rf"|(?P<left>{_OPERAND})\s*(?P<operator>[<>=!~]+|\bnot\s+in\b|\bin\b)\s*(?P<right>{_OPERAND}))\s*"
)
_COMMON_VERSION = r"(?P<release>[0-9]{1,4}(?:\.[0-9]{1,4}){0,2})(?:(?P<any>\.\*)|(?P<pre>(?:a|b|rc)[0-9]{1,4}))?"
_RELEASE = r"([0-9]{1,4})(?:\.([0-9]{1,4}))?(?:\.([0-9]{1,4}))?"  # 3, 3.12, 3.12.4
_VERSION_VARIABLES = ("python_version", "python_full_version")
_ORDERS = {
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
_MAX_LENGTH = 20_000
_MAX_DEPTH = 32
_MAX_RELEASES = 64


class Comparison(NamedTuple):
    """One test in a marker. A string operand keeps its quotes."""

    left: str
    operator: str
    right: str


class _Choice(NamedTuple):
    """Holds if all the parts of one alternative do."""

    alternatives: list[list["Comparison | _Choice"]]


def can_hold(marker: str, variables: Variables) -> bool:
    """Returns whether a marker can be true with these variables. One that is empty or cannot be parsed can."""
    tree = _parse(marker)
    return tree is None or _can_hold(tree, variables)


def can_apply_with_groups(marker: str, groups: frozenset[str]) -> bool:
    """Returns whether a marker can be true in some environment when only these dependency groups are installed."""
    return "dependency_groups" not in marker or can_hold(marker, {"dependency_groups": groups})


def all_of(*markers: str) -> str:
    """Returns a marker that holds where all of these do. An empty one holds everywhere."""
    stated = [marker for marker in markers if marker]
    if len(stated) == 1:
        return stated[0]
    return " and ".join(f"({marker})" for marker in stated)


def any_of(*markers: str) -> str:
    """Returns a marker that holds where one of these does. An empty one holds everywhere."""
    if not all(markers):
        return ""
    return " or ".join(dict.fromkeys(markers))


def python_variables(python: Python) -> dict[str, str]:
    """Returns the variables that a version of Python sets."""
    major, minor, micro = python
    return {"python_version": f"{major}.{minor}", "python_full_version": f"{major}.{minor}.{micro}"}


def telling_pythons(text: str) -> list[Python] | None:
    """Returns the first Python of each stretch in which no marker in the text changes. None if they are too many."""
    releases = set(re.findall(_RELEASE, text))
    if len(releases) > _MAX_RELEASES:
        return None
    pythons = {(0, 0, 0)}
    for release in releases:
        major, minor, micro = (int(number or 0) for number in release)
        pythons |= {(major, minor, 0), (major, minor, micro), (major, minor, micro + 1)}
        pythons |= {(major, minor + 1, 0), (major + 1, 0, 0)}
    return sorted(pythons)


@lru_cache(maxsize=4096)
def _parse(marker: str) -> _Choice | None:
    if not marker or len(marker) > _MAX_LENGTH:
        return None
    open_choices = [_Choice([[]])]
    expects_test = True
    for token in _tokens(marker):
        choice = open_choices[-1]
        if isinstance(token, Comparison) and expects_test:
            choice.alternatives[-1].append(token)
            expects_test = False
        elif token == "(" and expects_test and len(open_choices) < _MAX_DEPTH:
            open_choices.append(_Choice([[]]))
            choice.alternatives[-1].append(open_choices[-1])
        elif token == ")" and not expects_test and len(open_choices) > 1:
            open_choices.pop()
        elif token in ("and", "or") and not expects_test:
            if token == "or":
                choice.alternatives.append([])
            expects_test = True
        else:
            return None
    if expects_test or len(open_choices) > 1:
        return None
    return open_choices[0]


def _tokens(marker: str) -> Iterator[Comparison | str | None]:
    """Yields None for text that is no token, and ends there."""
    pattern = re.compile(_TOKEN)
    position = 0
    while position < len(marker):
        token = pattern.match(marker, position)
        if token is None:
            yield None
            return
        yield token["word"] or Comparison(token["left"], " ".join(token["operator"].split()), token["right"])
        position = token.end()


def _can_hold(node: Comparison | _Choice, variables: Variables) -> bool:
    if isinstance(node, _Choice):
        return any(all(_can_hold(part, variables) for part in parts) for parts in node.alternatives)
    variable, literal = node.left, node.right
    if variable[0] in "\"'":
        variable, literal = literal, variable
    value = variables.get(variable)
    if value is None or literal[0] not in "\"'" or "\\" in literal:
        return True
    if isinstance(value, frozenset):
        # Leaving an extra or a group out is always possible, so only a test for its presence can fail.
        return node.operator not in ("==", "in") or python_name(literal[1:-1]) in value
    result = compare_quickly(node, variable, value)
    if result is None:
        return _compare_with_packaging(node, variable, value)
    return result


@lru_cache(maxsize=16384)
def compare_quickly(comparison: Comparison, variable: str, value: str) -> bool | None:
    """Returns the result of a common comparison, given its variable's value. None for any other."""
    if comparison.left != variable:
        return None
    literal = comparison.right[1:-1]
    if comparison.operator in ("in", "not in"):  # Pipenv writes `python_version not in '3.0, 3.1'`
        return (value in literal) == (comparison.operator == "in")
    if comparison.operator not in _ORDERS:
        return None
    order = _ORDERS[comparison.operator]
    is_equality = comparison.operator in ("==", "!=")
    if variable not in _VERSION_VARIABLES:
        if is_equality:
            return bool(order(value, literal))
        return None

    version = re.fullmatch(_COMMON_VERSION, literal)
    if version is None or (version["any"] and not is_equality):
        return None
    actual = [*map(int, value.split(".")), 0][:3]
    stated = [int(number) for number in version["release"].split(".")]
    if version["any"]:
        return bool(order(actual[: len(stated)], stated))
    # A pre-release comes just before its release.
    return bool(order((actual, True), ([*stated, 0, 0][:3], not version["pre"])))


@lru_cache(maxsize=4096)
def _compare_with_packaging(comparison: Comparison, variable: str, value: str) -> bool:
    from packaging.markers import Marker

    try:
        return Marker(" ".join(comparison)).evaluate({variable: value})
    except (ValueError, SyntaxError):
        return True
