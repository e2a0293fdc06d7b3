"""Compiles an expression to its options: the sets of terms that each suffice to comply with it.

Each term owns a bit, and an option is the mask of the terms that it needs. An expression can have 2^40 options,
so they are kept factored: parts that share no term multiply (AND) or add (OR) without being written out. Only
parts that share terms are expanded, to drop the options that contain others.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, product
from math import prod

from licet.expressions.tree import Node, Operator
from licet.model.tuples import NamedTuple

EVERY_TERM = -1  # the mask with every bit set
# A mask is as long as its highest bit, so the masks of one vocabulary for all expressions would grow with the square of
# its terms. An expression that finds no room among this many takes a vocabulary of its own.
SHARED_TERMS = 2048

_MOST_WRITTEN_OUT = 64  # up to this many options are kept as a plain list
_EXPANSION_BUDGET = 1_000_000  # how many pairs of options one expression may compare while it is expanded
_SEARCH_BUDGET = 128  # how many candidates a search for options may try
_COST_OF_A_TEST = 8  # what testing one part costs a search, in comparisons of the expansion budget


class Vocabulary:
    """Gives each term a bit. It only grows, so a mask never changes its meaning."""

    def __init__(self, known: Iterable[str] = ()) -> None:
        self.terms = list(known)
        self._bits = {term: 1 << position for position, term in enumerate(self.terms)}

    def bit(self, term: str) -> int:
        """Returns the mask of one term. A new term takes the next free bit."""
        if term not in self._bits:
            self._bits[term] = 1 << len(self.terms)
            self.terms.append(term)
        return self._bits[term]

    def __contains__(self, term: str) -> bool:
        return term in self._bits

    def has_room_for(self, terms: Iterable[str]) -> bool:
        """Returns whether it would stay within `SHARED_TERMS` with these terms added."""
        return len(self.terms) + sum(term not in self._bits for term in terms) <= SHARED_TERMS

    def terms_in(self, mask: int) -> list[str]:
        """Returns the terms whose bits are set in a mask."""
        return [term for term, bit in self._bits.items() if mask & bit]

    def compile(self, tree: Node) -> Options:
        """Returns the options of a tree. Its or-later terms must be expanded already."""
        return _Compiler(self).compile(tree)


class Options(ABC):
    """The ways to comply with an expression, none containing another. `within` is a mask of usable terms."""

    all_terms: int  # the mask of every term that an option may need

    @abstractmethod
    def exist(self, within: int) -> bool:
        """Whether some option needs only usable terms. The answer is always exact."""

    @abstractmethod
    def count(self, within: int = EVERY_TERM) -> int | None:
        """Returns how many options need only usable terms. None for a huge expression whose parts share terms."""

    @abstractmethod
    def first(self, limit: int, within: int = EVERY_TERM) -> list[int]:
        """Returns up to `limit` options that need only usable terms, in the order written."""


class Listed(Options):
    """Options that are written out."""

    def __init__(self, masks: Sequence[int]) -> None:
        self.masks = masks
        self.all_terms = _union(masks)

    def exist(self, within: int) -> bool:
        unusable = ~within
        return any(not option & unusable for option in self.masks)

    def count(self, within: int = EVERY_TERM) -> int:
        return len(self._usable(within))

    def first(self, limit: int, within: int = EVERY_TERM) -> list[int]:
        return self._usable(within)[:limit]

    def _usable(self, within: int) -> list[int]:
        unusable = ~within
        return [option for option in self.masks if not option & unusable]


class _Factored(Options):
    """Parts that share no term, joined by one operator."""

    def __init__(self, operator: Operator, parts: Sequence[Options]) -> None:
        self.operator = operator
        self.parts = parts
        self.all_terms = _union(part.all_terms for part in parts)

    def exist(self, within: int) -> bool:
        if self.operator == "and":
            return all(part.exist(within) for part in self.parts)
        return any(part.exist(within) for part in self.parts)

    def count(self, within: int = EVERY_TERM) -> int | None:
        if not self.exist(within):
            return 0
        counts = []
        for part in self.parts:
            count = part.count(within)
            if count is None:
                return None
            counts.append(count)
        if self.operator == "and":
            return prod(counts)
        return sum(counts)

    def first(self, limit: int, within: int = EVERY_TERM) -> list[int]:
        return list(islice(self._candidates(limit, within), limit))

    def _candidates(self, limit: int, within: int) -> Iterator[int]:
        """Each way to comply that the first `limit` options of the parts make up."""
        if self.operator == "and":
            for one_of_each in product(*(part.first(limit, within) for part in self.parts)):
                yield _union(one_of_each)
        else:
            for part in self.parts:
                yield from part.first(limit, within)


class _Overlapping(_Factored):
    """Parts that share terms, and have too many options to expand. Options are found by a bounded search."""

    def count(self, within: int = EVERY_TERM) -> int | None:
        if self.exist(within):
            return None
        return 0

    def first(self, limit: int, within: int = EVERY_TERM) -> list[int]:
        # Each try tests every part once per term, so the larger the tree, the fewer tries.
        cost_of_a_try = _COST_OF_A_TEST * len(self.parts) * self.all_terms.bit_count()
        affordable_tries = max(1, _EXPANSION_BUDGET // cost_of_a_try)
        tries = min(affordable_tries, _SEARCH_BUDGET)

        found: list[int] = []
        for candidate in islice(self._candidates(min(limit, tries), within), tries):
            option = self._without_needless_terms(candidate)
            if option not in found:
                found.append(option)
            if len(found) == limit:
                break
        return found

    def _without_needless_terms(self, candidate: int) -> int:
        option = candidate
        for bit in _bits(candidate):
            if self.exist(option & ~bit):
                option &= ~bit
        return option


class _Compiler:
    """Compiles one tree, within one expansion budget."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._budget = _EXPANSION_BUDGET

    def compile(self, tree: Node) -> Options:
        if isinstance(tree, str):
            return Listed([self._vocabulary.bit(tree)])

        parts = [self.compile(part) for part in tree.parts]
        independent = [self._merge(tree.operator, cluster) for cluster in _clusters(parts)]
        options = independent[0]
        if len(independent) > 1:
            options = _Factored(tree.operator, independent)

        count = options.count()
        if count is not None and count <= _MOST_WRITTEN_OUT:
            return Listed(options.first(count))
        return options

    def _merge(self, operator: Operator, parts: list[Options]) -> Options:
        """Expands parts that share terms into one list, if the budget allows."""
        if len(parts) == 1:
            return parts[0]

        masks: list[int] = []
        if operator == "and":
            masks = [0]  # before the first part there is one option, which needs nothing
        for part in parts:
            expanded = self._expand(operator, masks, part)
            if expanded is None:
                return _Overlapping(operator, parts)
            masks = _without_supersets(expanded)
        return Listed(masks)

    def _expand(self, operator: Operator, masks: list[int], part: Options) -> list[int] | None:
        """Joins the options so far with those of one more part. None if that is over the budget."""
        count = part.count()
        if count is None:
            return None
        if operator == "and" and self._spend(len(masks) * count):
            return [left | right for left, right in product(masks, part.first(count))]
        if operator == "or" and self._spend(len(masks) + count):
            return masks + part.first(count)
        return None

    def _spend(self, option_count: int) -> bool:
        """Takes the cost of comparing that many options with each other from the budget. False if it is too high."""
        cost = option_count * option_count
        if cost > self._budget:
            return False
        self._budget -= cost
        return True


class _Cluster(NamedTuple):
    """Parts that are linked by the terms that they share."""

    all_terms: int
    positions: list[int]


def _clusters(parts: list[Options]) -> list[list[Options]]:
    """The parts in groups that share no term with each other, in the order written."""
    clusters: list[_Cluster] = []
    seen_terms = 0
    for position, part in enumerate(parts):
        joined = _Cluster(part.all_terms, [position])
        if part.all_terms & seen_terms:
            apart = []
            for cluster in clusters:
                if cluster.all_terms & part.all_terms:
                    joined = _Cluster(joined.all_terms | cluster.all_terms, joined.positions + cluster.positions)
                else:
                    apart.append(cluster)
            clusters = apart
        clusters.append(joined)
        seen_terms |= part.all_terms

    in_order = sorted(sorted(cluster.positions) for cluster in clusters)
    return [[parts[position] for position in positions] for positions in in_order]


def _without_supersets(masks: list[int]) -> list[int]:
    """Drops repeats, and each option that contains another."""
    distinct = list(dict.fromkeys(masks))
    minimal = []
    for mask in distinct:
        contains_another = any(mask & other == other and other != mask for other in distinct)
        if not contains_another:
            minimal.append(mask)
    return minimal


def _union(masks: Iterable[int]) -> int:
    union = 0
    for mask in masks:
        union |= mask
    return union


def _bits(mask: int) -> Iterator[int]:
    """Each set bit of a mask, lowest first."""
    while mask:
        lowest = mask & -mask
        yield lowest
        mask ^= lowest
