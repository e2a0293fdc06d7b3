"""Expressions in SQLite: each distinct one once, with its option bitmasks. The store and group databases share it.

A term's bit is its row number in `terms`, a table that only grows, so a stored mask keeps its meaning.
Masks outgrow SQLite's integers, so an expression's are kept as hexadecimal text, such as `3 1c`.
"""

import sqlite3
from collections.abc import Iterator
from typing import NamedTuple

from licet import limits
from licet.expressions import Vocabulary, expand_later, normalizer_version, parse

_TABLES = (
    "terms (bit INTEGER PRIMARY KEY, term TEXT NOT NULL UNIQUE)",
    "expressions (id INTEGER PRIMARY KEY, expression TEXT NOT NULL UNIQUE, options TEXT, normalizer TEXT NOT NULL)",
)


class StoredExpression(NamedTuple):
    """A row of the table of expressions."""

    id: int
    expression: str
    options: tuple[int, ...] | None  # a mask for each; None if there are too many to list, or they are outdated


class ExpressionTable:
    """Creates the tables if they are missing, and compiles again the masks that an earlier normalizer made.

    Construct it, and add to it, inside the caller's write transaction: bits are handed out under that lock.
    """

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        for table in _TABLES:
            connection.execute(f"CREATE TABLE IF NOT EXISTS {table}")
        outdated = connection.execute(
            "SELECT expression FROM expressions WHERE normalizer != ?", (normalizer_version(),)
        ).fetchall()
        for (expression,) in outdated:
            connection.execute(
                "UPDATE expressions SET options = ?, normalizer = ? WHERE expression = ?",
                (self._compile(expression), normalizer_version(), expression),
            )

    def add(self, expression: str) -> int:
        """Returns the id of an expression's row, which is inserted if it is new."""
        row = self._connection.execute("SELECT id FROM expressions WHERE expression = ?", (expression,)).fetchone()
        if row is not None:
            (expression_id,) = row
            return int(expression_id)
        cursor = self._connection.execute(
            "INSERT INTO expressions (expression, options, normalizer) VALUES (?, ?, ?)",
            (expression, self._compile(expression), normalizer_version()),
        )
        return cursor.lastrowid or 0

    def _compile(self, expression: str) -> str | None:
        """Returns the value for the `options` column, and gives a bit to each term that has none."""
        vocabulary = stored_vocabulary(self._connection)
        first_new_bit = len(vocabulary.terms)
        options = vocabulary.compile(expand_later(parse(expression).tree))
        new_terms = vocabulary.terms[first_new_bit:]
        self._connection.executemany("INSERT INTO terms VALUES (?, ?)", enumerate(new_terms, start=first_new_bit))
        count = options.count()
        if count is None or count > limits.LISTED_OPTIONS:
            return None
        return " ".join(f"{mask:x}" for mask in options.first(count))


def stored_vocabulary(connection: sqlite3.Connection) -> Vocabulary:
    """Returns the terms of a database, each at the bit that its stored masks use."""
    return Vocabulary(term for (term,) in connection.execute("SELECT term FROM terms ORDER BY bit"))


def stored_expressions(connection: sqlite3.Connection) -> Iterator[StoredExpression]:
    """Yields a database's expressions in the order of their ids. It needs no write access.

    Masks that an earlier normalizer made are left out, for the caller to compile again.
    """
    rows = connection.execute("SELECT id, expression, options, normalizer FROM expressions ORDER BY id")
    for expression_id, expression, options, normalizer in rows:
        masks = None
        if options is not None and normalizer == normalizer_version():
            masks = tuple(int(mask, base=16) for mask in options.split())
        yield StoredExpression(expression_id, expression, masks)
