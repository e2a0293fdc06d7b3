"""Puts records into the database, with what projects have in common stored once, and takes them out."""

import sqlite3
import struct
from datetime import date
from functools import cache, lru_cache
from typing import cast

from licet.group.database import storable
from licet.group.masks import ExpressionWriter
from licet.group.naming import ProjectIdentity
from licet.group.records import LockfileRecord, Memberships, PackageRecord, ProjectRecord, StoredLicense, StoredResult
from licet.group.typed_json import to_json
from licet.model.packages import Origin
from licet.model.results import LicenseStatement

_PACKAGE_COLUMNS = ("ecosystem", "name", "version", "origin", "scope", "facts", "decision", "evidence")
_LOCKFILES_OF_PROJECT = "SELECT lockfiles.id FROM lockfiles JOIN projects ON project = projects.id WHERE name = ?"
# In this order, since each may leave rows of the next unused.
_DELETE_UNUSED = (
    "DELETE FROM packages WHERE id NOT IN (SELECT package FROM uses)",
    "DELETE FROM facts WHERE id NOT IN (SELECT facts FROM packages)",
    "DELETE FROM decisions WHERE id NOT IN (SELECT decision FROM packages)",
    "DELETE FROM evidence WHERE id NOT IN (SELECT evidence FROM packages)",
    """DELETE FROM expressions WHERE id NOT IN (
        SELECT expression FROM (SELECT expression FROM facts UNION SELECT expression FROM decisions)
        WHERE expression IS NOT NULL)""",
)


class GroupWriter:
    """Adds and removes projects. Use it inside one write transaction, and call `finish` last.

    `projects` has the identity of each recorded project, by name.
    """

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        self._expressions = ExpressionWriter(connection)
        self._has_removed = False
        self._details_id = cache(self._store_details)
        self._evidence_id = lru_cache(maxsize=50_000)(self._store_evidence)
        rows = connection.execute("SELECT name, path, remote FROM projects")
        self.projects = {name: ProjectIdentity(path, remote) for name, path, remote in rows}

    def package_names(self, project: str) -> set[str]:
        """Returns the names of the packages that are recorded for the project of that name."""
        query = f"SELECT name FROM uses JOIN packages ON package = id WHERE lockfile IN ({_LOCKFILES_OF_PROJECT})"
        return {name for (name,) in self._connection.execute(query, (project,))}

    def put(self, name: str, identity: ProjectIdentity, record: ProjectRecord) -> None:
        """Stores a project under `name` with today's date, in place of any project of that name."""
        if name in self.projects:
            self.remove(name)
        self.projects[name] = identity
        today = date.today().isoformat()
        project_id = self._insert(
            "INSERT INTO projects (name, path, remote, recorded, top, details) VALUES (?, ?, ?, ?, ?, ?)",
            (name, identity.path, identity.remote, today, storable(record.top), to_json(record.diagnostics)),
        )
        for lockfile in record.lockfiles:
            self._put_lockfile(project_id, lockfile)

    def remove(self, name: str) -> None:
        """Deletes the recorded project of that name."""
        self._connection.execute(f"DELETE FROM uses WHERE lockfile IN ({_LOCKFILES_OF_PROJECT})", (name,))
        self._connection.execute(f"DELETE FROM lockfiles WHERE id IN ({_LOCKFILES_OF_PROJECT})", (name,))
        self._connection.execute("DELETE FROM projects WHERE name = ?", (name,))
        del self.projects[name]
        self._has_removed = True

    def finish(self) -> None:
        """Deletes the rows that only removed or replaced projects used."""
        if not self._has_removed:
            return
        for statement in _DELETE_UNUSED:
            self._connection.execute(statement)

    def _put_lockfile(self, project_id: int, lockfile: LockfileRecord) -> None:
        package_ids = [self._package_id(record) for record in lockfile.packages]
        packed_ids = struct.pack(f"<{len(package_ids)}I", *package_ids)
        lockfile_id = self._insert(
            "INSERT INTO lockfiles (project, details, packages, members) VALUES (?, ?, ?, ?)",
            (project_id, to_json(lockfile.details), packed_ids, _members_json(lockfile)),
        )
        rows = []
        for position, record in enumerate(lockfile.packages):
            package = record.package
            path = None  # stands for the lockfile's own
            if package.location.path != lockfile.details.path:
                path = storable(package.location.path)
            via = None
            if package.via:
                via = to_json(package.via.labels())
            package_id = package_ids[position]
            rows.append((lockfile_id, package_id, position, path, package.location.line, package.direct, via))
        self._connection.executemany(
            "INSERT INTO uses (lockfile, package, position, path, line, direct, via) VALUES (?, ?, ?, ?, ?, ?, ?)", rows
        )

    def _package_id(self, record: PackageRecord) -> int:
        package = record.package
        values = (
            storable(package.ecosystem),
            storable(package.name),
            storable(package.version),
            _origin_json(package.origin),
            package.scope,
            self._details_id("facts", record.license),
            self._details_id("decisions", record.result),
            self._evidence_id(record.evidence),
        )
        return self._find_or_insert("packages", _PACKAGE_COLUMNS, values)

    def _store_details(self, table: str, value: StoredLicense | StoredResult) -> int:
        """The expression goes into its own table, and the other fields into the `details` column."""
        expression_id = None
        if value.expression is not None:
            expression_id = self._expressions.add(storable(value.expression))
        details = to_json(value._replace(expression=None))
        return self._find_or_insert(table, ("expression", "details"), (expression_id, details))

    def _store_evidence(self, statements: tuple[LicenseStatement, ...]) -> int:
        return self._find_or_insert("evidence", ("details",), (to_json(statements),))

    def _find_or_insert(self, table: str, columns: tuple[str, ...], values: tuple[object, ...]) -> int:
        """The id of the row with these values, which is added if there is none."""
        row = self._connection.execute(_select_statement(table, columns), values).fetchone()
        if row:
            return int(row[0])
        return self._insert(_insert_statement(table, columns), values)

    def _insert(self, statement: str, values: tuple[object, ...]) -> int:
        """The id of the new row."""
        return cast(int, self._connection.execute(statement, values).lastrowid)


def _members_json(lockfile: LockfileRecord) -> str | None:
    indexes: dict[tuple[str, ...], int] = {}
    by_position = tuple(indexes.setdefault(record.package.members, len(indexes)) for record in lockfile.packages)
    if not any(indexes):
        return None
    return to_json(Memberships(tuple(indexes), by_position))


@cache
def _select_statement(table: str, columns: tuple[str, ...]) -> str:
    """Such as `SELECT id FROM facts WHERE expression IS ? AND details IS ?`. `IS` also finds a NULL."""
    conditions = " AND ".join(f"{column} IS ?" for column in columns)
    return f"SELECT id FROM {table} WHERE {conditions}"


@cache
def _insert_statement(table: str, columns: tuple[str, ...]) -> str:
    placeholders = ", ".join(["?"] * len(columns))
    return f"INSERT INTO {table} ({', '.join(columns)}) VALUES ({placeholders})"


@lru_cache(maxsize=1000)
def _origin_json(origin: Origin) -> str:
    """Only what a JSON report has too, so that a checkout and a report agree on which package it is."""
    return to_json(Origin(kind=origin.kind, url=origin.url, revision=origin.revision))
