"""Keeps the syntax trees of nested expressions in the store. Nearly every Rust project has one or two."""

from contextlib import suppress

from licet.expressions import normalizer_version
from licet.expressions.grammar import known_trees, tree_from_json
from licet.parsing.values import table
from licet.resolver.store import Store


class StoredTrees:
    """Gives the parser the trees of earlier runs, for as long as a store is open."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._key = f"syntax trees {normalizer_version()}"
        self._recalled = {}
        with suppress(ValueError, TypeError, RecursionError):
            values = table(store.metadata([self._key]), self._key)
            self._recalled = {text: tree_from_json(value) for text, value in values.items()}
        for text, tree in self._recalled.items():
            known_trees.setdefault(text, tree)

    def close(self) -> None:
        """Stores the new trees, if there is a store by now, and takes all from the parser."""
        if known_trees.keys() - self._recalled.keys():
            self._store.add_short_cuts({self._key: known_trees})
        known_trees.clear()
