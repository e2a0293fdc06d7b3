"""Options as bitmasks. Each term owns a bit, and an option is the mask of the terms that it needs.

An expression can have 2^40 options, so they are kept factored: parts that share no term multiply (AND)
or add (OR) without being written out. Only parts that share terms are expanded, to drop the options
that contain others.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import chain, islice, product
from math import prod

from licet.expressions.later import expand_later
from licet.expressions.tree import Node, Operator

EVERY_TERM = -1
# How many pairs of options one expression may compare while expanding, and how many it may try while searching.
_EXPANSION_BUDGET = 1_000_000
_SEARCH_BUDGET = 128


class Vocabulary:
    """The bit of each term. It only grows, so a mask never changes its meaning."""

    def __init__(self, known: Iterable[str] = ()) -> None:
        self.terms = list(known)
        self._bits = {term: 1 << position for position, term in enumerate(self.terms)}

    def bit(self, term: str) -> int:
        if term not in self._bits:
            self._bits[term] = 1 << len(self.terms)
            self.terms.append(term)
        return self._bits[term]

    def compile(self, tree: Node) -> Options:
        """The options of a tree whose or-later terms are expanded."""
        return _Compiler(self).compile(tree)


class Options(ABC):
    """The ways to comply with an expression, none containing another. `within` is a mask of usable terms."""

    support: int  # the mask of all its terms

    @abstractmethod
    def exist(self, within: int) -> bool:
        """Whether some option needs only these terms. Always exact."""

    @abstractmethod
    def count(self, within: int = EVERY_TERM) -> int | None:
        """How many do. None for a huge expression whose parts share terms, where counting is intractable."""

    @abstractmethod
    def first(self, limit: int, within: int = EVERY_TERM) -> list[int]:
        """The first of those that do, in the order written."""


class Listed(Options):
    def __init__(self, masks: Sequence[int]) -> None:
        self.masks = masks
        self.support = masks[0] if len(masks) == 1 else _union(masks)

    def exist(self, within: int) -> bool:
        return any(option & ~within == 0 for option in self.masks)

    def count(self, within: int = EVERY_TERM) -> int:
        return sum(option & ~within == 0 for option in self.masks)

    def first(self, limit: int, within: int = EVERY_TERM) -> list[int]:
        return [option for option in self.masks if option & ~within == 0][:limit]


class _Factored(Options):
    """Parts that share no term."""

    def __init__(self, operator: Operator, parts: Sequence[Options]) -> None:
        self.needs_all = operator == "and"
        self.parts = parts
        self.support = _union(part.support for part in parts)

    def exist(self, within: int) -> bool:
        return (all if self.needs_all else any)(part.exist(within) for part in self.parts)

    def count(self, within: int = EVERY_TERM) -> int | None:
        if not self.exist(within):
            return 0
        counts = [count for part in self.parts if (count := part.count(within)) is not None]
        if len(counts) < len(self.parts):
            return None
        return prod(counts) if self.needs_all else sum(counts)

    def first(self, limit: int, within: int = EVERY_TERM) -> list[int]:
        return list(islice(self._candidates(limit, within), limit))

    def _candidates(self, limit: int, within: int) -> Iterator[int]:
        each = (part.first(limit, within) for part in self.parts)
        return map(_union, product(*each)) if self.needs_all else chain.from_iterable(each)


class _Entangled(_Factored):
    """Parts that share terms, with too many options to expand. Listed options are found by search."""

    def count(self, within: int = EVERY_TERM) -> int | None:
        return None if self.exist(within) else 0

    def first(self, limit: int, within: int = EVERY_TERM) -> list[int]:
        # Each try tests the whole tree once per term, so the larger the tree, the fewer tries.
        tries = max(1, min(_SEARCH_BUDGET, _EXPANSION_BUDGET // (8 * len(self.parts) * self.support.bit_count())))
        found: dict[int, None] = {}
        for option in islice(self._candidates(min(limit, tries), within), tries):
            for bit in _bits(option):
                if self.exist(option & ~bit):
                    option &= ~bit
            found[option] = None
            if len(found) == limit:
                break
        return list(found)


class _Compiler:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self.vocabulary = vocabulary
        self.budget = _EXPANSION_BUDGET

    def compile(self, tree: Node) -> Options:
        if isinstance(tree, str):
            return Listed([self.vocabulary.bit(tree)])
        clusters = _clusters([self.compile(part) for part in tree.parts])
        parts = [each[0] if len(each) == 1 else self._merge(tree.operator, each) for each in clusters]
        options = parts[0] if len(parts) == 1 else _Factored(tree.operator, parts)
        count = options.count()
        return Listed(options.first(count)) if count is not None and count <= 64 else options

    def _merge(self, operator: Operator, parts: list[Options]) -> Options:
        masks = [0] if operator == "and" else []
        for part in parts:
            count = part.count()
            if count is None or not self._afford(len(masks) * count if operator == "and" else len(masks) + count):
                return _Entangled(operator, parts)
            more = part.first(count)
            masks = _minimal([left | right for left in masks for right in more] if operator == "and" else masks + more)
        return Listed(masks)

    def _afford(self, options: int) -> bool:
        if options * options > self.budget:
            return False
        self.budget -= options * options
        return True


def _clusters(parts: list[Options]) -> list[list[Options]]:
    """The parts in groups that share no term with each other, in the order written."""
    clusters: list[tuple[int, list[int]]] = []
    seen = 0
    for position, part in enumerate(parts):
        support, positions = part.support, [position]
        if support & seen:
            for other_support, others in [cluster for cluster in clusters if cluster[0] & part.support]:
                support |= other_support
                positions += others
            clusters = [cluster for cluster in clusters if not cluster[0] & support]
        seen |= support
        clusters.append((support, positions))
    return [[parts[position] for position in each] for each in sorted(sorted(each) for _, each in clusters)]


def _minimal(masks: list[int]) -> list[int]:
    distinct = list(dict.fromkeys(masks))
    return [mask for mask in distinct if not any(other & ~mask == 0 and other != mask for other in distinct)]


def _union(masks: Iterable[int]) -> int:
    union = 0
    for mask in masks:
        union |= mask
    return union


def _bits(mask: int) -> Iterator[int]:
    while mask:
        yield (bit := mask & -mask)
        mask ^= bit


def equivalent(one: Node, other: Node) -> bool:
    """Whether two expressions have the same options, with or-later licenses as their published versions."""
    return one == other or meaning(expand_later(one)) == meaning(expand_later(other))


def meaning(tree: Node) -> Hashable:
    """Equal for trees with the same options. Two huge ones must be the same but for their order."""
    vocabulary = Vocabulary()
    options = vocabulary.compile(tree)
    if not isinstance(options, Listed):
        return _unordered(tree)
    return frozenset(frozenset(vocabulary.terms[bit.bit_length() - 1] for bit in _bits(m)) for m in options.masks)


def _unordered(node: Node) -> Hashable:
    return node if isinstance(node, str) else (node.operator, frozenset(map(_unordered, node.parts)))
