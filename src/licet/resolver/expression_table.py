"""Expressions in SQLite: each distinct one once, with its option bitmasks. The store and group databases share it.

A term's bit is its row number in `terms`, a table that only grows, so a stored mask keeps its meaning.
Masks outgrow SQLite's integers and are kept as hexadecimal text.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from licet import limits
from licet.expressions import Vocabulary, expand_later, normalizer_version, parse

if TYPE_CHECKING:
    import sqlite3

_TABLES = (
    "terms (bit INTEGER PRIMARY KEY, term TEXT NOT NULL UNIQUE)",
    "expressions (id INTEGER PRIMARY KEY, expression TEXT NOT NULL UNIQUE, options TEXT, normalizer TEXT NOT NULL)",
)


class StoredExpression(NamedTuple):
    id: int
    expression: str
    options: tuple[int, ...] | None  # None if there are too many to list


class ExpressionTable:
    """Construct it, and add to it, inside the caller's write transaction: bits are handed out under that lock."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        for table in _TABLES:
            connection.execute(f"CREATE TABLE IF NOT EXISTS {table}")
        stale = "SELECT expression FROM expressions WHERE normalizer != ?"
        for (expression,) in connection.execute(stale, (normalizer_version(),)).fetchall():
            self._connection.execute(
                "UPDATE expressions SET options = ?, normalizer = ? WHERE expression = ?",
                (self._options(expression), normalizer_version(), expression),
            )

    def add(self, expression: str) -> int:
        """The expression's id."""
        known = self._connection.execute("SELECT id FROM expressions WHERE expression = ?", (expression,)).fetchone()
        if known:
            return int(known[0])
        row = (expression, self._options(expression), normalizer_version())
        insert = "INSERT INTO expressions (expression, options, normalizer) VALUES (?, ?, ?)"
        return self._connection.execute(insert, row).lastrowid or 0

    def _options(self, expression: str) -> str | None:
        vocabulary = stored_vocabulary(self._connection)
        known = len(vocabulary.terms)
        options = vocabulary.compile(expand_later(parse(expression).tree))
        self._connection.executemany("INSERT INTO terms VALUES (?, ?)", list(enumerate(vocabulary.terms))[known:])
        count = options.count()
        if count is None or count > limits.LISTED_OPTIONS:
            return None
        return " ".join(f"{mask:x}" for mask in options.first(count))


def stored_vocabulary(connection: sqlite3.Connection) -> Vocabulary:
    return Vocabulary(term for (term,) in connection.execute("SELECT term FROM terms ORDER BY bit"))


def stored_expressions(connection: sqlite3.Connection) -> Iterator[StoredExpression]:
    """Needs no write access. Masks that an earlier normalizer made are left out, for the caller to compile anew."""
    for id, expression, options, normalizer in connection.execute("SELECT * FROM expressions ORDER BY id"):
        is_current = options is not None and normalizer == normalizer_version()
        yield StoredExpression(id, expression, tuple(int(m, 16) for m in options.split()) if is_current else None)
