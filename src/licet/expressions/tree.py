"""An expression as a tree. A leaf is a term: a license, or a license `WITH` an exception, as SPDX spells it."""

from collections.abc import Callable, Iterable
from typing import Any, Literal

from licet.model.tuples import NamedTuple

NOASSERTION = "NOASSERTION"
Operator = Literal["and", "or"]


class Group(NamedTuple):
    """Two or more distinct parts, none of them a group with the same operator."""

    operator: Operator
    parts: tuple["Node", ...]


Node = str | Group


class TermParts(NamedTuple):
    """The two sides of a term's `WITH`."""

    license: str
    exception: str | None


def combine(operator: Operator, nodes: Iterable[Node]) -> Node:
    """Joins nodes with an operator, flattened and without repeats. No nodes at all give NOASSERTION."""
    flattened: list[Node] = []
    for node in nodes:
        if isinstance(node, Group) and node.operator == operator:
            flattened.extend(node.parts)
        else:
            flattened.append(node)

    parts = tuple(dict.fromkeys(flattened))
    if not parts:
        return NOASSERTION
    if len(parts) == 1:
        return parts[0]
    return Group(operator, parts)


def all_of(nodes: Iterable[Node]) -> Node:
    """Joins nodes with AND."""
    return combine("and", nodes)


def any_of(nodes: Iterable[Node]) -> Node:
    """Joins nodes with OR."""
    return combine("or", nodes)


def terms(node: Node) -> tuple[str, ...]:
    """Returns the distinct terms of a tree, in the order written."""
    if isinstance(node, str):
        return (node,)
    return tuple(dict.fromkeys(term for part in node.parts for term in terms(part)))


def substitute(node: Node, replacement: Callable[[str], Node]) -> Node:
    """Returns a tree in which each term is replaced by what `replacement` gives for it."""
    if isinstance(node, str):
        return replacement(node)
    return combine(node.operator, [substitute(part, replacement) for part in node.parts])


def split_term(term: str) -> TermParts:
    """Returns a term's license, and its exception or None."""
    license, _, exception = term.partition(" WITH ")
    return TermParts(license, exception or None)


def join_term(license: str, exception: str | None) -> str:
    """Returns the term for a license and its exception, if it has one."""
    if exception:
        return f"{license} WITH {exception}"
    return license


def render(node: Node) -> str:
    """Returns the SPDX expression, with every inner group in parentheses: `(MIT AND Zlib) OR ISC`."""
    if isinstance(node, str):
        return node
    parts = [_in_parentheses(part, render) for part in node.parts]
    return f" {node.operator.upper()} ".join(parts)


def render_by_precedence(node: Node) -> str:
    """Returns the SPDX expression, with only the parentheses that it needs: `MIT AND Zlib OR ISC`."""
    if isinstance(node, str):
        return node
    if node.operator == "or":
        return " OR ".join(render_by_precedence(part) for part in node.parts)
    return " AND ".join(_in_parentheses(part, render_by_precedence) for part in node.parts)


def _in_parentheses(node: Node, render_group: Callable[[Node], str]) -> str:
    if isinstance(node, str):
        return node
    return f"({render_group(node)})"


def as_json(node: Node) -> Any:
    """Returns the tree as JSON data: `{"or": [{"and": ["MIT", "Zlib"]}, "ISC"]}`."""
    if isinstance(node, str):
        return node
    return {node.operator: [as_json(part) for part in node.parts]}


def prefix_form(node: Node) -> str:
    """Returns the tree with each operator before its parts: `OR(AND(MIT, Zlib), ISC)`."""
    if isinstance(node, str):
        return node
    parts = ", ".join(prefix_form(part) for part in node.parts)
    return f"{node.operator.upper()}({parts})"
