"""Reads the database into Python values. What projects share is decoded once."""

import json
import sqlite3
from functools import cache, lru_cache
from sys import intern
from typing import NamedTuple, cast

from licet.group.records import LockfileDetails, StoredDiagnostics, StoredLicense, StoredResult, chain_from_labels
from licet.group.typed_json import from_json
from licet.model.diagnostics import Location
from licet.model.packages import Origin, Package, Scope
from licet.model.results import LicenseStatement
from licet.resolver.expression_table import stored_expressions, stored_vocabulary

_NOWHERE = Location("")


class StoredPackage(NamedTuple):
    """A row of `packages`: a package with one scope, license and recorded verdict."""

    ecosystem: str
    name: str
    version: str
    origin: str  # as JSON, which `read_origin` decodes
    scope: Scope
    license_id: int
    result_id: int
    evidence_id: int

    def to_package(self) -> Package:
        """Returns the package apart from any lockfile, so with no location or chain."""
        return Package(self.ecosystem, self.name, self.version, _NOWHERE, read_origin(self.origin), self.scope)


class StoredLockfile(NamedTuple):
    """A row of `lockfiles`."""

    id: int
    project: str  # its name
    details: LockfileDetails


class StoredProject(NamedTuple):
    """A row of `projects`, with its lockfiles."""

    name: str
    recorded: str  # the day, as YYYY-MM-DD
    top: str
    diagnostics: StoredDiagnostics
    lockfiles: list[StoredLockfile]


class GroupData:
    """The content of a group database. Use it while its connection is open.

    `packages` and `expressions` are by id. `license`, `result` and `evidence` each take the id of that name from a
    `StoredPackage`, and return the decoded row.
    """

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        for table in ("lockfiles", "facts", "decisions", "packages"):
            if connection.execute(f"PRAGMA foreign_key_check({table})").fetchone():
                raise missing_row_error(table)
        self.vocabulary = stored_vocabulary(connection)
        self.expressions = {stored.id: stored for stored in stored_expressions(connection)}
        self.packages = self._read_packages()
        self.license = cache(self._read_license)
        self.result = cache(self._read_result)
        self.evidence = lru_cache(maxsize=10_000)(self._read_evidence)

    def projects(self) -> list[StoredProject]:
        """Returns the projects in the order of their names."""
        projects = {}
        query = "SELECT id, name, recorded, top, details FROM projects ORDER BY name"
        for project_id, name, recorded, top, details in self._connection.execute(query):
            diagnostics = from_json(StoredDiagnostics, details)
            projects[project_id] = StoredProject(name, recorded, top, diagnostics, lockfiles=[])
        query = "SELECT id, project, details FROM lockfiles ORDER BY id"
        for lockfile_id, project_id, details in self._connection.execute(query):
            project = projects[project_id]
            project.lockfiles.append(StoredLockfile(lockfile_id, project.name, from_json(LockfileDetails, details)))
        return list(projects.values())

    def package_ids(self, lockfile: StoredLockfile) -> list[int]:
        """Returns the ids of a lockfile's packages."""
        # As one text, such as "3,17,42": a row apiece would take longer than all of the judging.
        query = "SELECT group_concat(package) FROM uses WHERE lockfile = ?"
        [joined_ids] = self._connection.execute(query, (lockfile.id,)).fetchone()
        if joined_ids is None:
            return []
        ids: list[int] = json.loads(f"[{joined_ids}]")
        return ids

    def package_in(self, lockfile: StoredLockfile, package_id: int) -> Package:
        """Returns a package with the line and the chain that it has in one lockfile."""
        query = "SELECT path, line, direct, via FROM uses WHERE lockfile = ? AND package = ?"
        path, line, direct, via_json = self._connection.execute(query, (lockfile.id, package_id)).fetchone()
        location = Location(path or lockfile.details.path, line)
        via = None
        if via_json:
            via = chain_from_labels(from_json(tuple[str, ...], via_json))
        return self.packages[package_id].to_package()._replace(location=location, direct=bool(direct), via=via)

    def _read_packages(self) -> dict[int, StoredPackage]:
        packages = {}
        rows = self._connection.execute(
            "SELECT id, ecosystem, name, version, origin, scope, facts, decision, evidence FROM packages"
        )
        for package_id, ecosystem, name, version, origin, scope, license_id, result_id, evidence_id in rows:
            # Three columns repeat a few values in every row, which `intern` keeps in memory once.
            packages[package_id] = StoredPackage(
                intern(ecosystem),
                name,
                version,
                intern(origin),
                cast(Scope, intern(scope)),
                license_id,
                result_id,
                evidence_id,
            )
        return packages

    def _read_license(self, license_id: int) -> StoredLicense:
        expression, details = self._expression_and_details("facts", license_id)
        return from_json(StoredLicense, details)._replace(expression=expression)

    def _read_result(self, result_id: int) -> StoredResult:
        expression, details = self._expression_and_details("decisions", result_id)
        return from_json(StoredResult, details)._replace(expression=expression)

    def _expression_and_details(self, table: str, row_id: int) -> tuple[str | None, str]:
        query = f"SELECT expression, details FROM {table} WHERE id = ?"
        expression_id, details = self._connection.execute(query, (row_id,)).fetchone()
        if expression_id is None:
            return None, details
        return self.expressions[expression_id].expression, details

    def _read_evidence(self, evidence_id: int) -> tuple[LicenseStatement, ...]:
        [details] = self._connection.execute("SELECT details FROM evidence WHERE id = ?", (evidence_id,)).fetchone()
        return from_json(tuple[LicenseStatement, ...], details)


def missing_row_error(table: str) -> sqlite3.Error:
    """Returns the error to raise when a row of `table` refers to one that is not there. It is reported as damage."""
    return sqlite3.IntegrityError(f"{table} refer to a row that is missing")


@lru_cache(maxsize=1000)
def read_origin(text: str) -> Origin:
    """Decodes the `origin` of a `StoredPackage`."""
    return from_json(Origin, text)
