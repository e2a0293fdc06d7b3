"""The store: what registries said, and what was concluded from license texts, in SQLite in the user's cache."""

import json
import os
import sqlite3
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from itertools import starmap
from typing import Any

from licet import log
from licet.fs.user_folders import store_path
from licet.model.licenses import Conclusion, Declaration, LicenseFile
from licet.model.tuples import NamedTuple
from licet.resolver import records
from licet.resolver.file_details import details_key, encode_details, with_details
from licet.resolver.records import StoredStatement, StoreKey

VERSION = 1

_EMPTY_DATABASE_VERSION = 0
_SCHEMA = (
    """CREATE TABLE IF NOT EXISTS statements (
        package TEXT NOT NULL, source TEXT NOT NULL, ecosystem TEXT NOT NULL, claims TEXT NOT NULL, url TEXT,
        expression_id INTEGER NOT NULL, files TEXT, PRIMARY KEY (package, source))""",
    "CREATE TABLE IF NOT EXISTS texts (sha256 TEXT PRIMARY KEY, text TEXT NOT NULL)",
    "CREATE TABLE IF NOT EXISTS conclusions (key TEXT PRIMARY KEY, conclusion TEXT NOT NULL)",
    f"PRAGMA user_version = {VERSION}",
)
# Release 0.1.0 made stores without this table, so it is added on the first write to it.
_METADATA_TABLE = "CREATE TABLE IF NOT EXISTS metadata (key TEXT PRIMARY KEY, value TEXT NOT NULL)"
# Nothing reads `expression_id`, but the format requires a value.
_INSERT_STATEMENT = """INSERT OR REPLACE INTO statements
    VALUES (:package, :source, :ecosystem, :claims, :url, 0, :files)"""
_BUSY_TIMEOUT = 5  # seconds to wait for another run's write
_MAX_PARAMETERS = 900  # SQLite before 3.32 takes 999
# How the messages start of the operational errors that mean damage: "no such table: statements".
_DAMAGE_MESSAGES = ("no such", "Could not decode")


class _StatementRow(NamedTuple):
    purl: str
    source: str
    claims: str  # JSON
    url: str | None
    files: str | None  # JSON: each file's SHA-256 by its path


class Store:
    """The store, which is opened on first use and created on the first write.

    No method raises. If the store is damaged or unusable, `warn` is given one message, and reads find nothing.
    """

    def __init__(self, warn: Callable[[str], None]) -> None:
        self.path = store_path()
        self._warn = warn
        self._connection: sqlite3.Connection | None = None
        self._is_readable = True
        self._is_writable = True

    @property
    def exists(self) -> bool:
        """Whether anything was ever written to it."""
        return os.path.exists(self.path)

    def statements(self, keys: Collection[StoreKey]) -> dict[StoreKey, StoredStatement]:
        """Returns the statement for each of these keys that the store has."""
        statements = {}
        with self._handling_errors():
            rows = self._statement_rows(keys)
            # Many packages have the same claims or the same files, which are decoded once.
            claims = {text: records.decode_claims(json.loads(text)) for text in {row.claims for row in rows}}
            files = self._license_files({row.files for row in rows if row.files})
            details = self.metadata([details_key(row.purl, row.source) for row in rows if row.files])
            for row in rows:
                declared = Declaration(claims[row.claims], "store", None, row.url)
                statement = StoredStatement(declared, files.get(row.files))
                if statement.files is not None:
                    statement = with_details(statement, details.get(details_key(row.purl, row.source)))
                statements[StoreKey(row.purl, row.source)] = statement
        return statements

    def conclusions(self, keys: Collection[str]) -> dict[str, Conclusion | None]:
        """Returns the conclusion for each of these keys that the store has. None means that nothing was concluded."""
        conclusions = {}
        with self._handling_errors():
            rows = self._select("SELECT key, conclusion FROM conclusions WHERE key IN ({})", keys)
            conclusions = {key: records.decode_conclusion(json.loads(text), "store") for key, text in rows}
        return conclusions

    def metadata(self, keys: Collection[str]) -> dict[str, Any]:
        """Returns the JSON value for each of these keys that the store has."""
        values = {}
        with self._handling_errors():
            if keys and self._select("SELECT name FROM sqlite_master WHERE name IN ({})", ["metadata"]):
                rows = self._select("SELECT key, value FROM metadata WHERE key IN ({})", keys)
                values = {key: json.loads(text) for key, text in rows}
        return values

    def add_metadata(self, values: Mapping[str, Any]) -> None:
        """Stores what registries said of packages besides their license, such as their dependencies."""

        def insert(connection: sqlite3.Connection) -> None:
            connection.execute(_METADATA_TABLE)
            rows = [(key, json.dumps(value)) for key, value in values.items()]
            connection.executemany("REPLACE INTO metadata VALUES (?, ?)", rows)

        if values:
            self._write(insert)

    def add_short_cuts(self, values: Mapping[str, Any]) -> None:
        """As `add_metadata`, for values that only save time. They are dropped if the store is missing or read-only."""
        if self.exists and os.access(self.path, os.W_OK) and os.access(os.path.dirname(self.path), os.W_OK):
            self.add_metadata(values)

    def add_statements(self, ecosystem: str, statements: Mapping[StoreKey, StoredStatement]) -> None:
        """Stores what a registry said about packages of one ecosystem, in the place of what it said before."""
        self._write(partial(_insert_statements, ecosystem=ecosystem, statements=statements))

    def add_conclusions(self, conclusions: Mapping[str, Conclusion | None]) -> None:
        """Stores conclusions, each under a key that stands for the texts and the matcher that gave it."""
        rows = [(key, json.dumps(records.encode_conclusion(conclusion))) for key, conclusion in conclusions.items()]
        self._write(lambda connection: connection.executemany("REPLACE INTO conclusions VALUES (?, ?)", rows))

    def close(self) -> None:
        """Closes the database, if it is open."""
        if self._connection:
            self._connection.close()
            self._connection = None

    def _statement_rows(self, keys: Collection[StoreKey]) -> list[_StatementRow]:
        query = "SELECT package, source, claims, url, files FROM statements WHERE package IN ({})"
        rows = starmap(_StatementRow, self._select(query, {key.purl for key in keys}))
        return [row for row in rows if (row.purl, row.source) in keys]

    def _license_files(self, listings: Collection[str]) -> dict[str | None, tuple[LicenseFile, ...]]:
        """Returns the files that each of these values of the `files` column stands for."""
        digests_by_listing = {listing: records.expect(json.loads(listing), dict) for listing in listings}
        wanted: set[str] = set()
        for digests in digests_by_listing.values():
            wanted.update(digests.values())
        texts = dict(self._select("SELECT sha256, text FROM texts WHERE sha256 IN ({})", wanted))
        return {
            listing: tuple(LicenseFile(path, texts[sha256], sha256) for path, sha256 in digests.items())
            for listing, digests in digests_by_listing.items()
        }

    def _select(self, query: str, values: Collection[str]) -> list[Any]:
        """Returns the rows of a query in which `{}` stands for the list of these values."""
        if not values or not self._is_readable or not self.exists:
            return []
        connection = self._connect()
        if self._check_version(connection) != VERSION:
            return []
        rows = []
        parameters = list(values)
        for start in range(0, len(parameters), _MAX_PARAMETERS):
            batch = parameters[start : start + _MAX_PARAMETERS]
            placeholders = ", ".join("?" * len(batch))
            rows += connection.execute(query.format(placeholders), batch).fetchall()
        return rows

    def _write(self, insert: Callable[[sqlite3.Connection], object]) -> None:
        """Calls `insert` in a transaction, unless the store cannot or may not be written."""
        if not self._is_writable:
            return
        with self._handling_errors():
            os.makedirs(os.path.dirname(self.path), mode=0o700, exist_ok=True)
            with self._connect() as connection:
                connection.execute("BEGIN IMMEDIATE")
                version = self._check_version(connection)
                if version == _EMPTY_DATABASE_VERSION:
                    for statement in _SCHEMA:
                        connection.execute(statement)
                if version <= VERSION:
                    insert(connection)

    def _connect(self) -> sqlite3.Connection:
        if self._connection is None:
            self._connection = sqlite3.connect(self.path, timeout=_BUSY_TIMEOUT, isolation_level=None)
            log.debug("opened the store %s", self.path)
        return self._connection

    def _check_version(self, connection: sqlite3.Connection) -> int:
        """Returns the version of the store's format, and stops using a store that is too new."""
        (version,) = connection.execute("PRAGMA user_version").fetchone()
        if version > VERSION:
            self._is_readable = False
            self._is_writable = False
            self._warn("the store was written by a newer licet and is left as it is; upgrade licet to use it")
        return int(version)

    @contextmanager
    def _handling_errors(self) -> Iterator[None]:
        """Ends the block at an error. A damaged store is deleted, and one that cannot be reached is left alone."""
        try:
            yield
        except (sqlite3.OperationalError, OSError, UnicodeError) as error:
            if str(error).startswith(_DAMAGE_MESSAGES):
                self._delete(error)
            elif self._is_writable:
                self._stop_writing(error)
        except (sqlite3.Error, ValueError, KeyError, TypeError) as error:
            self._delete(error)

    def _stop_writing(self, error: Exception) -> None:
        self._is_writable = False
        self._is_readable = "readonly" in str(error)  # "attempt to write a readonly database"
        cause = getattr(error, "strerror", error)  # an OSError's whole message would repeat the path
        self._warn(f"the store cannot be used ({cause}); set LICET_CACHE_DIR to a folder that can be written")

    def _delete(self, error: Exception) -> None:
        self.close()
        self._warn(f"the store is corrupt ({error}) and starts afresh")
        with suppress(OSError):
            os.unlink(self.path)
        is_deleted = not self.exists
        self._is_readable = is_deleted
        self._is_writable = is_deleted


def _insert_statements(
    connection: sqlite3.Connection, ecosystem: str, statements: Mapping[StoreKey, StoredStatement]
) -> None:
    for key, statement in statements.items():
        claims = statement.declared.claims
        listing = None
        if statement.files is not None:
            listing = json.dumps({file.path: file.sha256 for file in statement.files})
            texts = [(file.sha256, file.text) for file in statement.files]
            connection.executemany("INSERT OR IGNORE INTO texts VALUES (?, ?)", texts)
            connection.execute(_METADATA_TABLE)
            details = json.dumps(encode_details(statement))
            connection.execute("REPLACE INTO metadata VALUES (?, ?)", (details_key(key.purl, key.source), details))
        row = {
            "package": key.purl,
            "source": key.source,
            "ecosystem": ecosystem,
            "claims": json.dumps(records.encode_claims(claims)),
            "url": statement.declared.url,
            "files": listing,
        }
        connection.execute(_INSERT_STATEMENT, row)
