"""Reads the database into Python values. What projects share is decoded once."""

import json
import sqlite3
import sys
from array import array
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import starmap

from licet.group.database import version_of
from licet.group.masks import read_expressions, read_vocabulary
from licet.group.records import (
    LockfileDetails,
    Memberships,
    StoredDiagnostics,
    StoredLicense,
    StoredResult,
    chain_from_labels,
)
from licet.group.typed_json import ShapeError, from_json
from licet.model.diagnostics import Location
from licet.model.packages import Chain, Origin, Package, Scope
from licet.model.results import LicenseStatement
from licet.model.tuples import NamedTuple

_NOWHERE = Location("")
_ID_BYTES = 4
IDENTITY_FIELDS = 5  # how many fields of a `StoredPackage`, from the first, say which package and scope it is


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
    id: int

    def to_package(self) -> Package:
        """Returns the package apart from any lockfile, so with no location or chain."""
        return Package(self.ecosystem, self.name, self.version, _NOWHERE, read_origin(self.origin), self.scope)


class StoredLockfile(NamedTuple):
    """A row of `lockfiles`."""

    id: int
    project: str  # its name
    details: LockfileDetails
    packed_ids: bytes | None  # None in a row of version 1
    members: str | None  # as JSON; None unless it is a workspace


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
        for table in ("lockfiles", "facts", "decisions"):
            if connection.execute(f"PRAGMA foreign_key_check({table})").fetchone():
                raise missing_row_error(table)
        self.vocabulary = read_vocabulary(connection)
        self.expressions = read_expressions(connection)
        query = "SELECT ecosystem, name, version, origin, scope, facts, decision, evidence, id FROM packages"
        self.packages = {package.id: package for package in starmap(StoredPackage, connection.execute(query))}
        self.id_count = max(self.packages, default=0) + 1  # grows with `as_dev`
        self._dev_twins: dict[int, StoredPackage] = {}  # by the id of the stored package
        self._stored_ids: dict[int, int] = {}  # by the id of its twin
        self._memberships: dict[int, Sequence[tuple[str, ...]]] = {}  # by a lockfile's id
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
        query = "SELECT id, project, details, packages, members FROM lockfiles ORDER BY id"
        if version_of(self._connection) == 1:
            query = "SELECT id, project, details, NULL, NULL FROM lockfiles ORDER BY id"
        decode_details = cache(lambda text: from_json(LockfileDetails, text))
        for lockfile_id, project_id, details, packed_ids, members in self._connection.execute(query):
            project = projects[project_id]
            project.lockfiles.append(
                StoredLockfile(lockfile_id, project.name, decode_details(details), packed_ids, members)
            )
        return list(projects.values())

    def package_ids(self, lockfile: StoredLockfile) -> Sequence[int]:
        """Returns the ids of a lockfile's packages; in the lockfile's order, unless version 1 recorded it."""
        if lockfile.packed_ids is not None:
            if not isinstance(lockfile.packed_ids, bytes) or len(lockfile.packed_ids) % _ID_BYTES:
                raise missing_row_error("lockfiles")
            packed = array("I", lockfile.packed_ids)  # a ninth of the memory of a list
            if sys.byteorder == "big":
                packed.byteswap()
            return packed
        # As one text, such as "3,17,42": a row apiece would take longer than all of the judging.
        query = "SELECT group_concat(package) FROM uses WHERE lockfile = ?"
        [joined_ids] = self._connection.execute(query, (lockfile.id,)).fetchone()
        ids: list[int] = json.loads(f"[{joined_ids or ''}]")
        return ids

    def members_by_position(self, lockfile: StoredLockfile) -> Sequence[tuple[str, ...]]:
        """Returns, for each of `package_ids`, the folders of the workspace members that need the package."""
        if lockfile.id not in self._memberships:
            count = len(self.package_ids(lockfile))
            memberships = Memberships(sets=((),), by_position=(0,) * count)
            if lockfile.members is not None:
                memberships = from_json(Memberships, lockfile.members)
            indexes = memberships.by_position
            if len(indexes) != count or not set(indexes).issubset(range(len(memberships.sets))):
                raise missing_row_error("lockfiles")
            self._memberships[lockfile.id] = [memberships.sets[index] for index in indexes]
        return self._memberships[lockfile.id]

    def as_dev(self, package_id: int) -> StoredPackage:
        """Returns a package with the scope dev. If it has another, that is a twin which takes the next free id."""
        if package_id not in self.packages:
            raise missing_row_error("lockfiles")
        package = self.packages[package_id]
        if package.scope == "dev":
            return package
        if package_id not in self._dev_twins:
            twin = self._dev_twins[package_id] = package._replace(scope="dev", id=self.id_count)
            self.packages[twin.id] = twin
            self._stored_ids[twin.id] = package_id
            self.id_count += 1
        return self._dev_twins[package_id]

    def package_in(self, lockfile: StoredLockfile, package_id: int) -> Package:
        """Returns a package with the line, the chain and the members that it has in one lockfile."""
        query = "SELECT position, path, line, direct, via FROM uses WHERE lockfile = ? AND package = ?"
        row = self._connection.execute(query, (lockfile.id, self._stored_ids.get(package_id, package_id))).fetchone()
        if row is None:
            raise missing_row_error("lockfiles")
        position, path, line, direct, via_json = row
        stored = self.packages[package_id]
        location = Location(path or lockfile.details.path, line)
        origin = read_origin(stored.origin)
        via = _read_chain(via_json)
        package = Package(
            stored.ecosystem, stored.name, stored.version, location, origin, stored.scope, bool(direct), via
        )
        if lockfile.members is not None:
            package = package._replace(members=self.members_by_position(lockfile)[position])
        return package

    def _read_license(self, license_id: int) -> StoredLicense:
        expression, details = self._expression_and_details("facts", license_id)
        return from_json(StoredLicense, details)._replace(expression=expression)

    def _read_result(self, result_id: int) -> StoredResult:
        expression, details = self._expression_and_details("decisions", result_id)
        return from_json(StoredResult, details)._replace(expression=expression)

    def _expression_and_details(self, table: str, row_id: int) -> tuple[str | None, str]:
        query = f"SELECT expression, details FROM {table} WHERE id = ?"
        row = self._connection.execute(query, (row_id,)).fetchone()
        if row is None:
            raise missing_row_error("packages")
        expression_id, details = row
        if expression_id is None:
            return None, details
        return self.expressions[expression_id].expression, details

    def _read_evidence(self, evidence_id: int) -> tuple[LicenseStatement, ...]:
        row = self._connection.execute("SELECT details FROM evidence WHERE id = ?", (evidence_id,)).fetchone()
        if row is None:
            raise missing_row_error("packages")
        return from_json(tuple[LicenseStatement, ...], row[0])


def missing_row_error(table: str) -> sqlite3.Error:
    """Returns the error to raise when a row of `table` refers to one that is not there. It is reported as damage."""
    return sqlite3.IntegrityError(f"{table} refer to a row that is missing")


def _read_chain(text: str | None) -> Chain | None:
    if text is None:
        return None
    labels = json.loads(text)
    if not isinstance(labels, list) or not all(isinstance(label, str) for label in labels):
        raise ShapeError("is not a list of texts", "via")
    return chain_from_labels(labels)


@lru_cache(maxsize=1000)
def read_origin(text: str) -> Origin:
    """Decodes the `origin` of a `StoredPackage`."""
    return from_json(Origin, text)
