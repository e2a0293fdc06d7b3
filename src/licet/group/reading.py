"""What the database holds, as Python values. What projects share is decoded once."""

from __future__ import annotations

import json
import sqlite3
from functools import cache, lru_cache
from sys import intern
from typing import NamedTuple, TypeVar, cast

from licet.group import shapes
from licet.group.records import Facts, LockfileFacts, StoredDiagnostics, StoredResult
from licet.model.diagnostics import Location
from licet.model.packages import Chain, Origin, Package, Scope
from licet.model.results import LicenseStatement
from licet.resolver.expression_table import stored_expressions, stored_vocabulary

T = TypeVar("T")
_NOWHERE = Location("")


class StoredPackage(NamedTuple):
    """A package with one scope, license and recorded verdict. The last three are row numbers."""

    ecosystem: str
    name: str
    version: str
    origin: str
    scope: Scope
    facts: int
    decision: int
    evidence: int

    def package(self) -> Package:
        """The package apart from any lockfile."""
        return Package(self.ecosystem, self.name, self.version, _NOWHERE, origin_of(self.origin), self.scope)


class StoredLockfile(NamedTuple):
    id: int
    project: str
    facts: LockfileFacts


class StoredProject(NamedTuple):
    name: str
    recorded: str  # the day, as YYYY-MM-DD
    top: str
    remarks: StoredDiagnostics
    lockfiles: list[StoredLockfile]


class GroupData:
    """Use it while its connection is open."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        for table in ("lockfiles", "facts", "decisions", "packages"):
            if connection.execute(f"PRAGMA foreign_key_check({table})").fetchone():
                raise dangling(table)
        self.vocabulary = stored_vocabulary(connection)
        self.expressions = {each.id: each for each in stored_expressions(connection)}
        self.facts = cache(self._facts)
        self.decision = cache(self._decision)
        self.evidence = lru_cache(maxsize=10_000)(self._evidence)
        self.packages = {
            id: StoredPackage(intern(ecosystem), name, version, intern(origin), cast(Scope, intern(scope)), *numbers)
            for id, ecosystem, name, version, origin, scope, *numbers in connection.execute("SELECT * FROM packages")
        }

    def projects(self) -> list[StoredProject]:
        """In the order of their names."""
        rows = self._connection.execute("SELECT id, name, recorded, top, details FROM projects ORDER BY name")
        projects = {
            id: StoredProject(name, day, top, _read(StoredDiagnostics, text), []) for id, name, day, top, text in rows
        }
        for id, project, text in self._connection.execute("SELECT * FROM lockfiles ORDER BY id"):
            projects[project].lockfiles.append(StoredLockfile(id, projects[project].name, _read(LockfileFacts, text)))
        return list(projects.values())

    def package_ids(self, lockfile: StoredLockfile) -> list[int]:
        # As one text: a row apiece would take longer than all of the judging.
        query = "SELECT group_concat(package) FROM uses WHERE lockfile = ?"
        ids: list[int] = json.loads(f"[{self._connection.execute(query, (lockfile.id,)).fetchone()[0] or ''}]")
        return ids

    def placed(self, lockfile: StoredLockfile, id: int) -> Package:
        """A package with its line and its chain in one lockfile."""
        query = "SELECT path, line, direct, via FROM uses WHERE lockfile = ? AND package = ?"
        path, line, direct, labels = self._connection.execute(query, (lockfile.id, id)).fetchone()
        via = None
        for label in _read(tuple[str, ...], labels) if labels else ():
            via = Chain(label, via)
        at = Location(path or lockfile.facts.path, line)
        return self.packages[id].package()._replace(location=at, direct=bool(direct), via=via)

    def _facts(self, id: int) -> Facts:
        expression, text = self._with_expression("facts", id)
        return _read(Facts, text)._replace(expression=expression)

    def _decision(self, id: int) -> StoredResult:
        expression, text = self._with_expression("decisions", id)
        return _read(StoredResult, text)._replace(expression=expression)

    def _with_expression(self, table: str, id: int) -> tuple[str | None, str]:
        expression, text = self._connection.execute(
            f"SELECT expression, details FROM {table} WHERE id = ?", (id,)
        ).fetchone()
        return None if expression is None else self.expressions[expression].expression, text

    def _evidence(self, id: int) -> tuple[LicenseStatement, ...]:
        [text] = self._connection.execute("SELECT details FROM evidence WHERE id = ?", (id,)).fetchone()
        return _read(tuple[LicenseStatement, ...], text)


def dangling(table: str) -> sqlite3.Error:
    return sqlite3.IntegrityError(f"{table} refer to a row that is missing")


@lru_cache(maxsize=1000)
def origin_of(text: str) -> Origin:
    return _read(Origin, text)


def _read(shape: type[T], text: str) -> T:
    return shapes.read(shape, json.loads(text))
