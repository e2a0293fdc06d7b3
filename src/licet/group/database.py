"""The database file: its tables, its version, and the one transaction that a command holds on it."""

import json
import os
import sqlite3
import struct
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from licet.errors import LicetError
from licet.group.typed_json import ShapeError
from licet.model.diagnostics import Location

APPLICATION_ID = int.from_bytes(b"lcgr", "big")
VERSION = 2
_WAIT_SECONDS = 600  # for another `add`, which may be asking registries
_SQLITE_MAGIC = b"SQLite format 3\0"
# SQLite's file header, as far as needed: the magic text, `user_version` at byte 60 and `application_id` at byte 68.
_HEADER = struct.Struct(">16s44xi4xi")

# Each `details` column is the JSON of a type in `records`:
#   projects    StoredDiagnostics
#   lockfiles   LockfileDetails
#   facts       StoredLicense: a license before any policy applies
#   decisions   StoredResult: a verdict as it was recorded
#   evidence    a list of LicenseStatement
# `uses` says where a lockfile has each package. `masks` describes `terms` and `expressions`. These are the tables of
# version 1, to which `_UPGRADE` is applied.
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
    "terms (bit INTEGER PRIMARY KEY, term TEXT NOT NULL UNIQUE)",
    "expressions (id INTEGER PRIMARY KEY, expression TEXT NOT NULL UNIQUE, options TEXT, normalizer TEXT NOT NULL)",
)
# `packages` has the ids of a lockfile's packages in order, as little-endian 32-bit numbers, which spares a report a
# million rows of `uses`. `members` is the JSON of its `Memberships`. Both are NULL in a row that version 1 wrote.
_UPGRADE = (
    "ALTER TABLE lockfiles ADD COLUMN packages BLOB",
    "ALTER TABLE lockfiles ADD COLUMN members TEXT",
    "CREATE INDEX facts_by_expression ON facts (expression)",
    "CREATE INDEX decisions_by_expression ON decisions (expression)",
    f"PRAGMA user_version = {VERSION}",
)


class DatabaseError(LicetError):
    """The file is missing, damaged, locked, or no group database that this licet can use."""

    code = "unusable-database"


def storable(text: str) -> str:
    """Returns a text with its lone surrogates escaped. JSON and file names can hold them, and SQLite cannot."""
    if text.isascii():
        return text
    return text.encode("utf-8", "backslashreplace").decode()


@contextmanager
def reading(path: str) -> Iterator[sqlite3.Connection]:
    """Opens the database at `path` for one consistent, read-only view. Raises DatabaseError."""
    if not _holds_database(path):
        raise _no_database(path)
    # Not `mode=ro`, under which SQLite cannot undo an `add` that was killed. `rw` opens a protected file too.
    with _connect(path, "rw") as connection:
        connection.execute("PRAGMA query_only = ON")
        connection.execute("BEGIN")
        yield connection


@contextmanager
def writing(path: str, *, create: bool) -> Iterator[sqlite3.Connection]:
    """Opens the database at `path` for one transaction, which is kept only if the block ends without an exception.

    With `create`, a missing database is made. Raises DatabaseError.
    """
    exists = _holds_database(path)
    if not exists and not create:
        raise _no_database(path)
    with _connect(path, "rwc") as connection:
        connection.execute("BEGIN IMMEDIATE")
        # Asked again under the lock, since another `add` may have made the tables meanwhile.
        has_tables = connection.execute("SELECT 1 FROM sqlite_master").fetchone()
        if not has_tables:
            _create_tables(connection)
        if version_of(connection) < VERSION:
            for statement in _UPGRADE:
                connection.execute(statement)
        yield connection
        connection.execute("COMMIT")


def version_of(connection: sqlite3.Connection) -> int:
    """Returns the version of an open database. Only writing upgrades it."""
    [version] = connection.execute("PRAGMA user_version").fetchone()
    return int(version)


def _create_tables(connection: sqlite3.Connection) -> None:
    connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    for table in _TABLES:
        connection.execute(f"CREATE TABLE {table}")


def _no_database(path: str) -> DatabaseError:
    hint = "check the path, or make one with `licet group add`"
    return DatabaseError("there is no group database here", at=Location(path), hint=hint)


def _holds_database(path: str) -> bool:
    """False for a missing or empty file. Any but a group database is refused before SQLite can touch it."""
    if not os.path.exists(path):
        return False
    header = _read_header(path)
    if not header:
        return False
    # SQLite writes the header last, so it is all zeros while the very first `add` runs.
    if not any(header) and os.path.exists(f"{path}-journal"):
        return False

    at = Location(path)
    magic, version, application_id = _HEADER.unpack(header.ljust(_HEADER.size))
    if magic != _SQLITE_MAGIC or application_id != APPLICATION_ID:
        raise DatabaseError("this is not a group database of licet", at=at, hint="give --db another file")
    if not 1 <= version <= VERSION:
        message = f"this licet reads group databases up to version {VERSION}, not {version}"
        raise DatabaseError(message, at=at, hint="upgrade licet, or give --db another file")
    return True


def _read_header(path: str) -> bytes:
    at = Location(path)
    if not os.path.isfile(path):
        raise DatabaseError("this is not a file", at=at, hint="give --db a file name, such as group.db")
    try:
        with open(path, "rb") as file:
            return file.read(_HEADER.size)
    except OSError as error:
        raise DatabaseError(f"cannot read the file ({error.strerror})", at=at, hint="check its permissions") from None


@contextmanager
def _connect(path: str, mode: str) -> Iterator[sqlite3.Connection]:
    """Also turns what goes wrong inside the block, in SQLite or in the stored JSON, into a DatabaseError."""
    uri = f"{Path(os.path.abspath(path)).as_uri()}?mode={mode}"
    try:
        with closing(sqlite3.connect(uri, uri=True, timeout=_WAIT_SECONDS, isolation_level=None)) as connection:
            yield connection
    except (sqlite3.Error, ShapeError, json.JSONDecodeError) as error:
        raise DatabaseError(f"cannot use the database ({error})", at=Location(path), hint=_hint_for(error)) from None


def _hint_for(error: Exception) -> str:
    # Python 3.10 gives no SQLite error code, so the message has to tell: "database is locked", "no such table: uses".
    if "locked" in str(error):
        return "try again when the other `licet group` has finished"
    if isinstance(error, sqlite3.OperationalError) and "no such" not in str(error):
        return "check that its folder exists, can be written to and has room"
    return "it is damaged: add the projects to a new file"
