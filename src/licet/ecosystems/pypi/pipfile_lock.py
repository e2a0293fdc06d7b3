"""Pipfile.lock, version 6. It records no edges."""

from licet.ecosystems.common import json_lockfile, origins
from licet.ecosystems.common.document import LockfileDocument, Manifest, quoted
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.ecosystems.pypi import pyproject
from licet.model.diagnostics import Location
from licet.model.packages import Origin, Requirement, Scope
from licet.model.purl import python_name
from licet.parsing import json_lines
from licet.parsing.documents import parse_toml
from licet.parsing.values import Table, string, table, tables

_PIPFILE_SECTIONS = {"default": "packages", "develop": "dev-packages"}


def read(document: LockfileDocument) -> Graph:
    lock = json_lockfile.load(document, levels=2)
    if "default" not in lock:
        raise document.error_for_missing("'default'")
    meta = table(lock, "_meta")
    if meta.get("pipfile-spec", 6) not in range(1, 7):
        raise document.error_for_version(meta["pipfile-spec"], "1 to 6", json_lines.line_of(meta, "pipfile-spec"))
    pipfile = document.manifest("Pipfile", parse_toml)
    graph = Graph(pyproject.project_of(pyproject.read_pyproject(document)))
    settings = pipfile.data if pipfile else {}
    indexes: dict[str, str] = {}
    for source in (*tables(meta.get("sources")), *tables(settings.get("source"))):
        indexes.setdefault(string(source.get("name")), string(source.get("url")))
    for category in [category for category in lock if category != "_meta"]:
        scope: Scope = "dev" if category == "develop" else "runtime"
        records = json_lockfile.section(document, lock, category)
        for key, record in records.items():
            line, name = json_lines.line_of(records, key), python_name(key)
            if not isinstance(record, dict):
                document.report_bad_entry(line, f"the entry {quoted(key)} is not an object")
            elif origin := _origin(record, indexes):
                version = string(record.get("version")).lstrip("=")
                graph.add(LockEntry(name, version, line, origin, scope=scope), f"{category} {name}")
        if pipfile:
            for wanted in pyproject.tabled_requirements(settings.get(_PIPFILE_SECTIONS.get(category, category))):
                graph.require(f"{category} {wanted.name}", scope, Requirement(pipfile.path, wanted.name))
    if pipfile:
        _report_unlocked(document, lock, pipfile)
    return graph


def _report_unlocked(document: LockfileDocument, lock: Table, pipfile: Manifest) -> None:
    """A requirement that is a table may be for another platform, or be locked under another name."""
    locked = {python_name(name) for records in lock.values() for name in table(records)}
    for section in _PIPFILE_SECTIONS.values():
        for name, wanted in table(pipfile.data, section).items():
            if isinstance(wanted, str) and python_name(name) not in locked:
                document.report_outdated(Location(pipfile.path), name)


def _origin(record: Table, indexes: dict[str, str]) -> Origin | None:
    """None for a folder of the project's own."""
    if origin := pyproject.direct_origin(record):
        return None if origins.is_folder(origin) else origin
    # Pipenv takes a package that names no index from the first.
    index = string(record.get("index")) or next(iter(indexes), "")
    if index in indexes or index in ("", "pypi"):
        return origins.registry(indexes.get(index, ""), origins.without_credentials(index))
    return origins.registry(index) if "://" in index else origins.registry(origins.UNKNOWN_REGISTRY, index)
