"""The store: what registries said, and what was concluded from license texts, in SQLite in the user's cache."""

import json
import os
import sqlite3
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

from licet.fs.user_folders import store_path
from licet.model.licenses import Claim, Conclusion, Declaration, LicenseFile
from licet.resolver import records

VERSION = 1
_SCHEMA = (
    """CREATE TABLE IF NOT EXISTS statements (
        package TEXT NOT NULL, source TEXT NOT NULL, ecosystem TEXT NOT NULL, claims TEXT NOT NULL, url TEXT,
        expression_id INTEGER NOT NULL, files TEXT, PRIMARY KEY (package, source))""",
    "CREATE TABLE IF NOT EXISTS texts (sha256 TEXT PRIMARY KEY, text TEXT NOT NULL)",
    "CREATE TABLE IF NOT EXISTS conclusions (key TEXT PRIMARY KEY, conclusion TEXT NOT NULL)",
    f"PRAGMA user_version = {VERSION}",
)
_BUSY_SECONDS = 5
_BATCH = 900  # SQLite before 3.32 takes 999 parameters

Key = tuple[str, str]  # a purl, and Ecosystem.source_key


class StoredStatement(NamedTuple):
    """`files` is None until the package's license files have been fetched."""

    declared: Declaration
    files: tuple[LicenseFile, ...] | None = None


class Store:
    """Opened on first use and created on the first write. Trouble costs one warning, and is never an answer."""

    def __init__(self, warn: Callable[[str], None]) -> None:
        self.path = store_path()
        self._warn = warn
        self._connection: sqlite3.Connection | None = None
        self._readable = self._writable = True

    def statements(self, keys: Collection[Key]) -> dict[Key, StoredStatement]:
        found: dict[Key, StoredStatement] = {}
        query = "SELECT package, source, claims, url, files FROM statements WHERE package"
        with self._guarded():
            rows = [row for row in self._select(query, {purl for purl, _ in keys}) if row[:2] in keys]
            listings = {row[4]: json.loads(row[4]) for row in rows if row[4]}
            digests = {digest for listing in listings.values() for digest in records.expect(listing, dict).values()}
            texts = dict(self._select("SELECT sha256, text FROM texts WHERE sha256", digests))
            claims = {text: records.decode_claims(json.loads(text)) for text in {row[2] for row in rows}}
            for purl, source, stated, url, listing in rows:
                files = listing and tuple(LicenseFile(path, texts[sha], sha) for path, sha in listings[listing].items())
                found[purl, source] = StoredStatement(Declaration(claims[stated], "store", url=url), files)
        return found

    def conclusions(self, keys: Collection[str]) -> dict[str, Conclusion | None]:
        with self._guarded():
            rows = self._select("SELECT key, conclusion FROM conclusions WHERE key", keys)
            return {key: records.decode_conclusion(json.loads(text), "store") for key, text in rows}
        return {}

    def add_statements(self, ecosystem: str, statements: Mapping[Key, StoredStatement]) -> None:
        from licet.ecosystems.declared import read_claims
        from licet.resolver.expression_table import ExpressionTable

        def write(connection: sqlite3.Connection) -> None:
            expressions = ExpressionTable(connection)
            ids: dict[tuple[Claim, ...], int] = {}
            for key, (declared, files) in statements.items():
                claims = declared.claims
                if claims not in ids:
                    ids[claims] = expressions.add(read_claims(claims, ecosystem).expression)
                listing = None if files is None else json.dumps({file.path: file.sha256 for file in files})
                row = (*key, ecosystem, json.dumps(records.encode_claims(claims)), declared.url, ids[claims], listing)
                connection.execute("INSERT OR REPLACE INTO statements VALUES (?, ?, ?, ?, ?, ?, ?)", row)
                texts = [(file.sha256, file.text) for file in files or ()]
                connection.executemany("INSERT OR IGNORE INTO texts VALUES (?, ?)", texts)

        self._transact(write)

    def add_conclusions(self, conclusions: Mapping[str, Conclusion | None]) -> None:
        rows = [(key, json.dumps(records.encode_conclusion(value))) for key, value in conclusions.items()]
        self._transact(lambda connection: connection.executemany("REPLACE INTO conclusions VALUES (?, ?)", rows))

    def close(self) -> None:
        if self._connection:
            self._connection.close()
            self._connection = None

    def _select(self, query: str, values: Collection[str]) -> list[Any]:
        if not values or not self._readable or not os.path.exists(self.path):
            return []
        connection, ordered = self._connect(), list(values)
        if self._version(connection) != VERSION:
            return []
        batches = (ordered[start : start + _BATCH] for start in range(0, len(ordered), _BATCH))
        return [row for batch in batches for row in connection.execute(f"{query} IN ({_marks(batch)})", batch)]

    def _transact(self, write: Callable[[sqlite3.Connection], object]) -> None:
        if not self._writable:
            return
        with self._guarded():
            os.makedirs(os.path.dirname(self.path), mode=0o700, exist_ok=True)
            with self._connect() as connection:
                connection.execute("BEGIN IMMEDIATE")
                version = self._version(connection)
                if version == 0:
                    for statement in _SCHEMA:
                        connection.execute(statement)
                if version <= VERSION:
                    write(connection)

    def _connect(self) -> sqlite3.Connection:
        if self._connection is None:
            self._connection = sqlite3.connect(self.path, timeout=_BUSY_SECONDS, isolation_level=None)
        return self._connection

    def _version(self, connection: sqlite3.Connection) -> int:
        version: int = connection.execute("PRAGMA user_version").fetchone()[0]
        if version > VERSION:
            self._readable = self._writable = False
            self._warn("the store was written by a newer licet and is left as it is; upgrade licet to use it")
        return version

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.OperationalError, OSError, UnicodeError) as error:
            if str(error).startswith(("no such", "Could not decode")):
                self._discard(error)
            elif self._writable:
                self._readable, self._writable = "readonly" in str(error), False
                cause = error.strerror if isinstance(error, OSError) else error
                self._warn(f"the store cannot be used ({cause}); set LICET_CACHE_DIR to a folder that can be written")
        except (sqlite3.Error, ValueError, KeyError, TypeError) as error:
            self._discard(error)

    def _discard(self, error: Exception) -> None:
        self.close()
        self._warn(f"the store is corrupt ({error}) and starts afresh")
        with suppress(OSError):
            os.unlink(self.path)
        self._readable = self._writable = not os.path.exists(self.path)


def _marks(values: Collection[str]) -> str:
    return ", ".join("?" * len(values))
