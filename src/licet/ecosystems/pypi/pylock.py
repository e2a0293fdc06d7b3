"""pylock.toml and pylock.NAME.toml (PEP 751), version 1."""

import re

from licet.ecosystems.common import origins, toml_lockfile
from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.ecosystems.pypi import pyproject
from licet.model.packages import DEFAULT_REGISTRY, Origin
from licet.model.purl import python_name
from licet.parsing import toml_places
from licet.parsing.documents import parse_toml
from licet.parsing.values import Table, items, string, strings, table, tables

_SOURCES = {"vcs", "directory", "archive", "sdist", "wheels"}
_PUBLIC_FILE = r"/packages/[0-9a-f]{2}/[0-9a-f]{2}/[0-9a-f]{60}/"  # how the public index and its mirrors name files
_MARKER_TOKEN = r"""["']([^"']*)["']\s*in\s+dependency_groups|"[^"]*"|'[^']*'|([()]|\band\b|\bor\b)"""


def read(document: LockfileDocument) -> Graph:
    lock = parse_toml(document.text, document.path)
    if "lock-version" not in lock:
        raise document.error_for_missing("lock-version")
    if string(lock["lock-version"]).partition(".")[0] != "1":
        raise document.error_for_version(lock["lock-version"], "1", toml_places.line_of(document.text, "lock-version"))
    if "packages" not in lock:
        raise document.error_for_missing("[[packages]]")
    manifest = pyproject.read_pyproject(document)
    graph = Graph(pyproject.project_of(manifest))
    shipped = {"default", "main", *map(python_name, strings(lock.get("default-groups")))}
    records = list(toml_lockfile.named_tables(document, lock, "packages"))
    for record, line in records:
        name, version = python_name(record["name"]), string(record.get("version"))
        if "directory" in record:
            graph.add_own(name)
            continue
        # Edges are optional in this format, so only a marker can make a package dev.
        is_dev = not _may_hold(string(record.get("marker")), shipped)
        entry = LockEntry(name, version, line, _origin(record), scope="dev" if is_dev else "runtime")
        entry.needs = [_key(reference) for reference in tables(record.get("dependencies"))]
        if digest := string(table(record, "archive", "hashes").get("sha256")):
            entry.checksum = f"sha256:{digest}"
        graph.add(entry, name, f"{name} {version}")
    if len(records) > 1 and _SOURCES.isdisjoint(records[-1][0]) and not _SOURCES.isdisjoint(records[0][0]):
        last, line = records[-1]
        document.report_incomplete(line, f"{quoted(last['name'])} has no files")
    pyproject.require_from(graph, manifest)
    # A named lockfile may be for any part of the project.
    if document.path.rpartition("/")[2] == "pylock.toml":
        pyproject.report_unlocked(document, graph, manifest, groups_too=False)
    return graph


def _key(reference: Table) -> str:
    return f"{python_name(string(reference.get('name')))} {string(reference.get('version'))}".rstrip()


def _origin(record: Table) -> Origin:
    if vcs := table(record, "vcs"):
        return origins.git(_address(vcs), string(vcs.get("commit-id")), string(vcs.get("subdirectory")))
    if archive := table(record, "archive"):
        return origins.archive(_address(archive), string(archive.get("subdirectory")))
    if index := string(record.get("index")):
        return origins.registry(index)
    # pip and `uv pip compile` name no index. Only a file's address then tells a public package from a private one.
    address = next(map(_address, tables([*items(record.get("wheels")), record.get("sdist")])), "")
    return origins.archive(address) if address and not re.search(_PUBLIC_FILE, address) else DEFAULT_REGISTRY


def _address(source: Table) -> str:
    return string(source.get("url") or source.get("path"))


def _may_hold(marker: str, groups: set[str]) -> bool:
    """Whether a marker can be true when only `groups` are installed. Every other comparison counts as true."""
    levels = [[True]]  # for each open parenthesis, the value of each `or` branch so far
    for group, operator in re.findall(_MARKER_TOKEN, marker) if "dependency_groups" in marker else ():
        if group:
            levels[-1][-1] &= python_name(group) in groups
        elif operator == "or":
            levels[-1].append(True)
        elif operator == "(":
            levels.append([True])
        elif operator == ")" and len(levels) > 1:
            inner = any(levels.pop())
            levels[-1][-1] &= inner
    return any(levels[0])
