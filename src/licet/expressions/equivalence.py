"""Tells whether two expressions offer the same options, however they are written."""

from collections.abc import Hashable

from licet.expressions.later import expand_later
from licet.expressions.options import Listed, Vocabulary
from licet.expressions.tree import Node


def equivalent(one: Node, other: Node) -> bool:
    """Whether two trees have the same options. An or-later license counts as its published versions."""
    return one == other or meaning(expand_later(one)) == meaning(expand_later(other))


def meaning(tree: Node) -> Hashable:
    """Returns a key that is equal for trees with the same options, such as `MIT OR ISC` and `ISC OR MIT`.

    Trees with too many options to write out have equal keys only if they differ in nothing but order.
    """
    vocabulary = Vocabulary()
    options = vocabulary.compile(tree)
    if isinstance(options, Listed):
        return frozenset(frozenset(vocabulary.terms_in(option)) for option in options.masks)
    return _unordered(tree)


def _unordered(node: Node) -> Hashable:
    if isinstance(node, str):
        return node
    return node.operator, frozenset(_unordered(part) for part in node.parts)
