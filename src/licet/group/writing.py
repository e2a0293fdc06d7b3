"""Putting records into the database, with what projects have in common stored once, and taking them out."""

from __future__ import annotations

import sqlite3
from datetime import date
from functools import cache, lru_cache

from licet.group.naming import Source, storable
from licet.group.records import Facts, LockfileFacts, Record, StoredResult, Use
from licet.group.shapes import to_json
from licet.model.packages import Origin
from licet.model.results import LicenseStatement
from licet.resolver.expression_table import ExpressionTable

_PACKAGE_COLUMNS = ("ecosystem", "name", "version", "origin", "scope", "facts", "decision", "evidence")
_LOCKFILES_OF_PROJECT = "SELECT lockfiles.id FROM lockfiles JOIN projects ON project = projects.id WHERE name = ?"
# In this order, each may leave rows of the next unused.
_UNUSED = (
    "packages WHERE id NOT IN (SELECT package FROM uses)",
    "facts WHERE id NOT IN (SELECT facts FROM packages)",
    "decisions WHERE id NOT IN (SELECT decision FROM packages)",
    "evidence WHERE id NOT IN (SELECT evidence FROM packages)",
    """expressions WHERE id NOT IN (
        SELECT expression FROM (SELECT expression FROM facts UNION SELECT expression FROM decisions)
        WHERE expression IS NOT NULL)""",
)


class Writer:
    """Use it inside one write transaction, and call `finish` last."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        self._expressions = ExpressionTable(connection)
        self._has_removed = False
        self._judged_id = cache(self._store_judged)
        self._evidence_id = lru_cache(maxsize=50_000)(self._store_evidence)
        self._origin_text = lru_cache(maxsize=1000)(_origin_text)
        rows = connection.execute("SELECT name, path, remote FROM projects")
        self.sources = {name: Source(path, remote) for name, path, remote in rows}

    def package_names(self, project: str) -> set[str]:
        query = f"SELECT name FROM uses JOIN packages ON package = id WHERE lockfile IN ({_LOCKFILES_OF_PROJECT})"
        return {name for (name,) in self._connection.execute(query, (project,))}

    def put(self, name: str, source: Source, record: Record) -> None:
        """Replaces the project of that name."""
        if name in self.sources:
            self.remove(name)
        self.sources[name] = source
        project = self._connection.execute(
            "INSERT INTO projects VALUES (NULL, ?, ?, ?, ?, ?, ?)",
            (name, *source, date.today().isoformat(), storable(record.top), to_json(record.remarks)),
        ).lastrowid
        for lockfile, uses in record.lockfiles:
            insert = "INSERT INTO lockfiles VALUES (NULL, ?, ?)"
            number = self._connection.execute(insert, (project, to_json(lockfile))).lastrowid
            rows = [(number, self._package_id(use), at, *_place(lockfile, use)) for at, use in enumerate(uses)]
            self._connection.executemany("INSERT INTO uses VALUES (?, ?, ?, ?, ?, ?, ?)", rows)

    def remove(self, name: str) -> None:
        self._connection.execute(f"DELETE FROM uses WHERE lockfile IN ({_LOCKFILES_OF_PROJECT})", (name,))
        self._connection.execute(f"DELETE FROM lockfiles WHERE id IN ({_LOCKFILES_OF_PROJECT})", (name,))
        self._connection.execute("DELETE FROM projects WHERE name = ?", (name,))
        del self.sources[name]
        self._has_removed = True

    def finish(self) -> None:
        """Drops what only removed or replaced projects used."""
        for rows in _UNUSED if self._has_removed else ():
            self._connection.execute(f"DELETE FROM {rows}")

    def _package_id(self, use: Use) -> int:
        package = use.package
        values = (
            *map(storable, (package.ecosystem, package.name, package.version)),
            self._origin_text(package.origin),
            package.scope,
            self._judged_id("facts", use.facts),
            self._judged_id("decisions", use.decision),
            self._evidence_id(use.evidence),
        )
        return self._row_id("packages", _PACKAGE_COLUMNS, values)

    def _store_judged(self, table: str, value: Facts | StoredResult) -> int:
        expression = None if value.expression is None else self._expressions.add(storable(value.expression))
        return self._row_id(table, ("expression", "details"), (expression, to_json(value._replace(expression=None))))

    def _store_evidence(self, statements: tuple[LicenseStatement, ...]) -> int:
        return self._row_id("evidence", ("details",), (to_json(statements),))

    def _row_id(self, table: str, columns: tuple[str, ...], values: tuple[object, ...]) -> int:
        """The row with these values, which is added if there is none."""
        select, insert = _statements(table, columns)
        known = self._connection.execute(select, values).fetchone()
        return int(known[0]) if known else self._connection.execute(insert, values).lastrowid or 0


@cache
def _statements(table: str, columns: tuple[str, ...]) -> tuple[str, str]:
    return (
        f"SELECT id FROM {table} WHERE {' AND '.join(f'{column} IS ?' for column in columns)}",
        f"INSERT INTO {table} ({', '.join(columns)}) VALUES ({', '.join('?' * len(columns))})",
    )


def _origin_text(origin: Origin) -> str:
    """Only what a JSON report has too, so that a checkout and a report agree on which package it is."""
    return to_json(Origin(origin.kind, origin.url, origin.revision))


def _place(lockfile: LockfileFacts, use: Use) -> tuple[str | None, int | None, bool, str | None]:
    path, line = use.package.location
    via = to_json(use.package.via.labels()) if use.package.via else None
    return None if path == lockfile.path else storable(path), line, use.package.direct, via
