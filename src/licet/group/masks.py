"""The database's expressions: each distinct one once, with a bitmask for each of its options.

A term's bit is its row number in `terms`, a table that only grows, so a stored mask keeps its meaning. Masks outgrow
SQLite's integers, so an expression's are kept as hexadecimal text, such as `3 1c`. An expression has none if it has
too many options, or a term for which the vocabulary has no room.
"""

import sqlite3

from licet import limits
from licet.expressions import Vocabulary, expand_later, normalizer_version, parse, terms
from licet.expressions.options import SHARED_TERMS
from licet.model.tuples import NamedTuple


class StoredExpression(NamedTuple):
    """A row of `expressions`."""

    expression: str
    masks: tuple[int, ...] | None  # None if it has none, or if an earlier normalizer made them


class ExpressionWriter:
    """Adds expressions, inside the caller's write transaction. It first compiles the outdated ones again."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        self._vocabulary = read_vocabulary(connection)
        outdated = connection.execute(
            "SELECT id, expression FROM expressions WHERE normalizer != ?", (normalizer_version(),)
        ).fetchall()
        for expression_id, expression in outdated:
            connection.execute(
                "UPDATE expressions SET options = ?, normalizer = ? WHERE id = ?",
                (self._compile(expression), normalizer_version(), expression_id),
            )

    def add(self, expression: str) -> int:
        """Returns the id of an expression's row, which is inserted if it is new."""
        row = self._connection.execute("SELECT id FROM expressions WHERE expression = ?", (expression,)).fetchone()
        if row is not None:
            return int(row[0])
        cursor = self._connection.execute(
            "INSERT INTO expressions (expression, options, normalizer) VALUES (?, ?, ?)",
            (expression, self._compile(expression), normalizer_version()),
        )
        return cursor.lastrowid or 0

    def _compile(self, expression: str) -> str | None:
        """Returns the value for the `options` column, and gives a bit to each term that has none."""
        tree = expand_later(parse(expression).tree)
        if not self._vocabulary.has_room_for(terms(tree)):
            return None
        first_new_bit = len(self._vocabulary.terms)
        options = self._vocabulary.compile(tree)
        new_terms = self._vocabulary.terms[first_new_bit:]
        self._connection.executemany("INSERT INTO terms VALUES (?, ?)", enumerate(new_terms, start=first_new_bit))
        count = options.count()
        if count is None or count > limits.LISTED_OPTIONS:
            return None
        return " ".join(f"{mask:x}" for mask in options.first(count))


def read_vocabulary(connection: sqlite3.Connection) -> Vocabulary:
    """Returns the stored terms, each at its bit. Raises sqlite3.Error if one is missing."""
    rows = connection.execute("SELECT bit, term FROM terms ORDER BY bit LIMIT ?", (SHARED_TERMS,)).fetchall()
    if [bit for bit, _term in rows] != list(range(len(rows))):
        raise sqlite3.IntegrityError("a term is missing")
    return Vocabulary(term for _bit, term in rows)


def read_expressions(connection: sqlite3.Connection) -> dict[int, StoredExpression]:
    """Returns the expressions by id. Raises sqlite3.Error for masks that are no numbers."""
    expressions = {}
    rows = connection.execute("SELECT id, expression, options, normalizer FROM expressions")
    for expression_id, expression, options, normalizer in rows:
        masks = None
        if options is not None and normalizer == normalizer_version():
            try:
                masks = tuple(int(mask, base=16) for mask in options.split())
            except (TypeError, ValueError):
                raise damaged_masks_error(expression) from None
        expressions[expression_id] = StoredExpression(expression, masks)
    return expressions


def damaged_masks_error(expression: str) -> sqlite3.Error:
    """Returns the error to raise for masks that cannot be an expression's. It is reported as damage."""
    return sqlite3.IntegrityError(f"the masks of {expression[:80]} are not its options")
