"""An expression as a tree. A leaf is a term: a license, or a license `WITH` an exception, as SPDX spells it."""

from collections.abc import Callable, Iterable
from typing import Any, Literal, NamedTuple

NOASSERTION = "NOASSERTION"
Operator = Literal["and", "or"]


class Group(NamedTuple):
    """Two or more distinct parts, none of them a group with the same operator."""

    operator: Operator
    parts: tuple["Node", ...]


Node = str | Group


def combine(operator: Operator, nodes: Iterable[Node]) -> Node:
    """The nodes joined, flattened and without repeats. No nodes at all are NOASSERTION."""
    parts: dict[Node, None] = {}
    for node in nodes:
        if isinstance(node, Group) and node.operator == operator:
            parts.update(dict.fromkeys(node.parts))
        else:
            parts[node] = None
    return Group(operator, tuple(parts)) if len(parts) > 1 else next(iter(parts), NOASSERTION)


def all_of(nodes: Iterable[Node]) -> Node:
    return combine("and", nodes)


def any_of(nodes: Iterable[Node]) -> Node:
    return combine("or", nodes)


def terms(node: Node) -> tuple[str, ...]:
    """The distinct terms, in the order written."""
    if isinstance(node, str):
        return (node,)
    return tuple(dict.fromkeys(term for part in node.parts for term in terms(part)))


def substitute(node: Node, replacement: Callable[[str], Node]) -> Node:
    if isinstance(node, str):
        return replacement(node)
    return combine(node.operator, [substitute(part, replacement) for part in node.parts])


def split_term(term: str) -> tuple[str, str | None]:
    """A term's license and its exception."""
    license, _, exception = term.partition(" WITH ")
    return license, exception or None


def join_term(license: str, exception: str | None) -> str:
    return f"{license} WITH {exception}" if exception else license


def render(node: Node) -> str:
    """The SPDX expression, with every inner group in parentheses."""
    if isinstance(node, str):
        return node
    parts = (part if isinstance(part, str) else f"({render(part)})" for part in node.parts)
    return f" {node.operator.upper()} ".join(parts)


def render_by_precedence(node: Node) -> str:
    """The SPDX expression, with only the parentheses that it needs: AND binds tighter than OR."""
    if isinstance(node, str):
        return node
    if node.operator == "or":
        return " OR ".join(map(render_by_precedence, node.parts))
    return " AND ".join(part if isinstance(part, str) else f"({render_by_precedence(part)})" for part in node.parts)


def as_json(node: Node) -> Any:
    return node if isinstance(node, str) else {node.operator: [as_json(part) for part in node.parts]}


def prefix_form(node: Node) -> str:
    """`OR(AND(MIT, Zlib), ISC)`."""
    if isinstance(node, str):
        return node
    return f"{node.operator.upper()}({', '.join(map(prefix_form, node.parts))})"
