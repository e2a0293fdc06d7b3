"""Reads pylock.toml and pylock.NAME.toml (PEP 751), version 1."""

import posixpath
import re

from licet.ecosystems.common import origins, toml_lockfile
from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.ecosystems.pypi import pyproject
from licet.ecosystems.pypi.builds import Builds
from licet.ecosystems.pypi.locked_files import artifacts_in, that_ship
from licet.ecosystems.pypi.markers import can_apply_with_groups
from licet.ecosystems.pypi.own_records import keep_shipping
from licet.ecosystems.pypi.redirects import is_third_party
from licet.model.packages import DEFAULT_REGISTRY, Origin, Scope
from licet.model.purl import python_name
from licet.parsing import toml_places
from licet.parsing.documents import parse_toml
from licet.parsing.values import Table, items, string, strings, table, tables

# An entry says where its files are under one of these keys.
_SOURCE_KEYS = frozenset({"vcs", "directory", "archive", "sdist", "wheels"})

# The public index and its mirrors keep a file under its digest: `/packages/0a/1b/<60 more digits>/zq-1.0.tar.gz`.
_PUBLIC_FILE_PATH = re.compile(r"/packages/[0-9a-f]{2}/[0-9a-f]{2}/[0-9a-f]{60}/")


def read(document: LockfileDocument) -> Graph:
    """Returns the dependency graph of a pylock.toml, with direct dependencies from the pyproject.toml beside it."""
    lock = parse_toml(document.text, document.path)
    _check_version(document, lock)
    if "packages" not in lock:
        raise document.error_for_missing("[[packages]]")

    manifest = pyproject.read_pyproject(document)
    graph = Graph(pyproject.own_project(manifest))
    default_groups = [python_name(group) for group in strings(lock.get("default-groups"))]
    runtime_groups = frozenset(["default", "main", *default_groups])
    records = list(toml_lockfile.named_tables(document, lock, "packages"))
    builds = Builds(document, pyproject.allowed_pythons(manifest), string(lock.get("requires-python")))
    shipping = []
    for record, line in records:
        folder = _url_or_path(table(record, "directory"))
        if "directory" in record and not is_third_party(
            document, graph.project, folder, line, replaces_a_package=False
        ):
            graph.add_own(python_name(record["name"]))
            continue
        entry = _entry(record, line, runtime_groups)
        entry.artifacts = that_ship(document, artifacts_in([record.get("sdist"), *items(record.get("wheels"))]))
        entry.condition = builds.condition(string(record.get("marker")), runtime_groups)
        key = graph.add(entry, entry.name, f"{entry.name} {entry.version}")
        if entry.condition is None or entry.condition.ships:
            shipping.append(key)
    _report_truncation(document, records)
    pyproject.add_direct_dependencies(graph, manifest, builds, "pip install .[EXTRA]")
    # A pylock.NAME.toml may be for any part of the project.
    if posixpath.basename(document.path) == "pylock.toml":
        pyproject.report_unlocked(document, graph, manifest, "main")
    keep_shipping(graph, shipping)
    return graph


def _check_version(document: LockfileDocument, lock: Table) -> None:
    if "lock-version" not in lock:
        raise document.error_for_missing("lock-version")
    major, _, _ = string(lock["lock-version"]).partition(".")
    if major != "1":
        raise document.error_for_version(lock["lock-version"], "1", toml_places.line_of(document.text, "lock-version"))


def _entry(record: Table, line: int | None, runtime_groups: frozenset[str]) -> LockEntry:
    name = python_name(record["name"])
    version = string(record.get("version"))
    # An entry need not list its dependencies, so only a marker can show that a package is for development.
    scope: Scope = "dev"
    if can_apply_with_groups(string(record.get("marker")), runtime_groups):
        scope = "runtime"
    dependency_keys = [_reference_key(reference) for reference in tables(record.get("dependencies"))]
    entry = LockEntry(name, version, line, _origin(record), scope=scope, needs=dependency_keys)
    digest = string(table(record, "archive", "hashes").get("sha256"))
    if digest:
        entry.checksum = f"sha256:{digest}"
    return entry


def _reference_key(reference: Table) -> str:
    """Returns `name version`, or just the name if the reference gives no version."""
    name = python_name(string(reference.get("name")))
    version = string(reference.get("version"))
    return f"{name} {version}".rstrip()


def _origin(record: Table) -> Origin:
    vcs = table(record, "vcs")
    if vcs:
        return origins.git(_url_or_path(vcs), string(vcs.get("commit-id")), string(vcs.get("subdirectory")))
    archive = table(record, "archive")
    if archive:
        return origins.archive(_url_or_path(archive), string(archive.get("subdirectory")))
    if "directory" in record:
        return origins.archive(_url_or_path(table(record, "directory")))
    index = string(record.get("index"))
    if index:
        return origins.registry(index)

    # pip and `uv pip compile` name no index. Only a file's address then tells a public package from a private one.
    files = tables([*items(record.get("wheels")), record.get("sdist")])
    if files:
        address = _url_or_path(files[0])
        if address and not _PUBLIC_FILE_PATH.search(address):
            return origins.archive(address)
    return DEFAULT_REGISTRY


def _url_or_path(source: Table) -> str:
    return string(source.get("url") or source.get("path"))


def _report_truncation(document: LockfileDocument, records: list[tuple[Table, int | None]]) -> None:
    """If the first entry says where its files are and the last does not, the file was cut off."""
    if not records:
        return
    first_record, _ = records[0]
    last_record, last_line = records[-1]
    if _has_source(first_record) and not _has_source(last_record):
        document.report_incomplete(last_line, f"{quoted(last_record['name'])} has no files")


def _has_source(record: Table) -> bool:
    return not _SOURCE_KEYS.isdisjoint(record)
