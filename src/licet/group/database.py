"""The database file: its tables, its version, and the one transaction that a command holds on it."""

from __future__ import annotations

import json
import os
import sqlite3
import struct
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from licet.errors import LicetError
from licet.group.shapes import ShapeError
from licet.model.diagnostics import Location

APPLICATION_ID = int.from_bytes(b"lcgr", "big")
VERSION = 1
_WAIT_SECONDS = 600  # for another `add`, which may be asking registries
# SQLite's file header, as far as needed: the magic text, `user_version` and `application_id`.
_HEADER = struct.Struct(">16s44xi4xi")

# Each `details` is the JSON of a tuple in `records`. `terms` and `expressions` are `licet.expression_table`'s.
_TABLES = (
    """projects (
        id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, path TEXT NOT NULL, remote TEXT,
        recorded TEXT NOT NULL, top TEXT NOT NULL, details TEXT NOT NULL)""",
    "lockfiles (id INTEGER PRIMARY KEY, project INTEGER NOT NULL REFERENCES projects, details TEXT NOT NULL)",
    "facts (id INTEGER PRIMARY KEY, expression INTEGER REFERENCES expressions, details TEXT NOT NULL)",
    "decisions (id INTEGER PRIMARY KEY, expression INTEGER REFERENCES expressions, details TEXT NOT NULL)",
    "evidence (id INTEGER PRIMARY KEY, details TEXT NOT NULL UNIQUE)",
    """packages (
        id INTEGER PRIMARY KEY, ecosystem TEXT NOT NULL, name TEXT NOT NULL, version TEXT NOT NULL,
        origin TEXT NOT NULL, scope TEXT NOT NULL, facts INTEGER NOT NULL REFERENCES facts,
        decision INTEGER NOT NULL REFERENCES decisions, evidence INTEGER NOT NULL REFERENCES evidence,
        UNIQUE (name, version, ecosystem, origin, scope, facts, decision, evidence))""",
    """uses (
        lockfile INTEGER NOT NULL REFERENCES lockfiles, package INTEGER NOT NULL REFERENCES packages,
        position INTEGER NOT NULL, path TEXT, line INTEGER, direct INTEGER NOT NULL, via TEXT,
        PRIMARY KEY (lockfile, package, position)) WITHOUT ROWID""",
)


class DatabaseError(LicetError):
    code = "unusable-database"


@contextmanager
def reading(path: str) -> Iterator[sqlite3.Connection]:
    """One consistent view of the database, which cannot change it."""
    _require(path)
    # Not `mode=ro`, under which SQLite cannot undo an `add` that was killed. `rw` opens a protected file too.
    with _connected(path, "rw") as connection:
        connection.execute("PRAGMA query_only = ON")
        connection.execute("BEGIN")
        yield connection


@contextmanager
def writing(path: str, *, create: bool) -> Iterator[sqlite3.Connection]:
    """All that is written is kept, or none of it."""
    if not create:
        _require(path)
    _is_in_use(path)
    with _connected(path, "rwc") as connection:
        connection.execute("BEGIN IMMEDIATE")
        if not connection.execute("SELECT 1 FROM sqlite_master").fetchone():
            connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
            connection.execute(f"PRAGMA user_version = {VERSION}")
            for table in _TABLES:
                connection.execute(f"CREATE TABLE {table}")
        yield connection
        connection.execute("COMMIT")


def _require(path: str) -> None:
    if not _is_in_use(path):
        hint = "check the path, or make one with `licet group add`"
        raise DatabaseError("there is no group database here", at=Location(path), hint=hint)


def _is_in_use(path: str) -> bool:
    """False for a missing or empty file. Any but a group database is refused before SQLite can touch it."""
    at = Location(path)
    if not os.path.exists(path):
        return False
    if not os.path.isfile(path):
        raise DatabaseError("this is not a file", at=at, hint="give --db a file name, such as group.db")
    try:
        with open(path, "rb") as file:
            header = file.read(_HEADER.size)
    except OSError as error:
        raise DatabaseError(f"cannot read the file ({error.strerror})", at=at, hint="check its permissions") from None
    # SQLite writes the header last, so it is blank while the very first `add` runs.
    if not header or (not any(header) and os.path.exists(f"{path}-journal")):
        return False
    magic, version, application = _HEADER.unpack(header.ljust(_HEADER.size))
    if magic != b"SQLite format 3\0" or application != APPLICATION_ID:
        raise DatabaseError("this is not a group database of licet", at=at, hint="give --db another file")
    if version != VERSION:
        message = f"this licet reads group databases of version {VERSION}, not {version}"
        raise DatabaseError(message, at=at, hint="upgrade licet, or give --db another file")
    return True


@contextmanager
def _connected(path: str, mode: str) -> Iterator[sqlite3.Connection]:
    address = f"{Path(os.path.abspath(path)).as_uri()}?mode={mode}"
    try:
        with closing(sqlite3.connect(address, uri=True, timeout=_WAIT_SECONDS, isolation_level=None)) as connection:
            yield connection
    except (sqlite3.Error, ShapeError, json.JSONDecodeError) as error:
        raise DatabaseError(f"cannot use the database ({error})", at=Location(path), hint=_way_out(error)) from None


def _way_out(error: Exception) -> str:
    if "locked" in str(error):
        return "try again when the other `licet group` has finished"
    if isinstance(error, sqlite3.OperationalError) and "no such" not in str(error):
        return "check that its folder exists, can be written to and has room"
    return "it is damaged: add the projects to a new file"
