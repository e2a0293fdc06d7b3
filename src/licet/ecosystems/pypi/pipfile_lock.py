"""Reads Pipfile.lock, versions 1 to 6. It does not record which package needs which."""

from licet.ecosystems.common import json_lockfile, origins
from licet.ecosystems.common.document import LockfileDocument, Manifest, quoted
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.ecosystems.pypi import pyproject
from licet.ecosystems.pypi.builds import Builds
from licet.ecosystems.pypi.direct_references import direct_origin
from licet.ecosystems.pypi.requirements import requirements_in_table
from licet.model.diagnostics import Location
from licet.model.packages import DEFAULT_REGISTRY, Artifact, Origin, Requirement, Scope
from licet.model.purl import python_name
from licet.parsing import json_lines
from licet.parsing.documents import parse_toml
from licet.parsing.values import Table, string, strings, table, tables

_VERSIONS = (1, 2, 3, 4, 5, 6)
# The Pipfile's section for each standard category of the lockfile. A custom category has one name in both files.
_PIPFILE_SECTIONS = {"default": "packages", "develop": "dev-packages"}


def read(document: LockfileDocument) -> Graph:
    """Returns the packages of a Pipfile.lock. The Pipfile beside it tells which are direct dependencies."""
    lock = json_lockfile.load(document, levels=2)
    if "default" not in lock:
        raise document.error_for_missing("'default'")
    meta = table(lock, "_meta")
    if "pipfile-spec" in meta and meta["pipfile-spec"] not in _VERSIONS:
        raise document.error_for_version(meta["pipfile-spec"], "1 to 6", json_lines.line_of(meta, "pipfile-spec"))

    pipfile = document.manifest("Pipfile", parse_toml)
    graph = Graph(pyproject.own_project(pyproject.read_pyproject(document)))
    builds = Builds(document)
    index_urls = _index_urls(meta, pipfile)
    for category in lock:
        if category == "_meta":
            continue
        records = json_lockfile.section(document, lock, category)
        _add_packages(document, graph, builds, category, records, index_urls)
        if pipfile:
            _add_direct_dependencies(graph, category, pipfile)
    if pipfile:
        _report_unlocked(document, lock, pipfile)
    return graph


def _index_urls(meta: Table, pipfile: Manifest | None) -> dict[str, str]:
    """Returns the URL of each index by its name: first those of the lockfile, then those that only the Pipfile has."""
    sources = tables(meta.get("sources"))
    if pipfile:
        sources += tables(pipfile.data.get("source"))
    urls: dict[str, str] = {}
    for source in sources:
        urls.setdefault(string(source.get("name")), string(source.get("url")))
    return urls


def _add_packages(
    document: LockfileDocument,
    graph: Graph,
    builds: Builds,
    category: str,
    records: json_lines.Object,
    index_urls: dict[str, str],
) -> None:
    for written_name, record in records.items():
        line = json_lines.line_of(records, written_name)
        if not isinstance(record, dict):
            document.report_bad_entry(line, f"the entry {quoted(written_name)} is not an object")
            continue
        origin = direct_origin(record) or _index_origin(record, index_urls)
        if origins.is_folder(origin):  # the project's own code
            continue
        name = python_name(written_name)
        version = string(record.get("version")).lstrip("=")
        entry = LockEntry(name, version, line, origin, scope=_scope(category))
        if origin.kind == "registry":
            entry.artifacts = tuple(Artifact("", checksum) for checksum in strings(record.get("hashes")) if checksum)
        entry.condition = builds.condition(string(record.get("markers")))
        if entry.condition is None and category != "default":
            entry.condition = builds.left_out("category", category, "pipenv sync --categories CATEGORY")
        graph.add(entry, _key(category, name))


def _add_direct_dependencies(graph: Graph, category: str, pipfile: Manifest) -> None:
    section = _PIPFILE_SECTIONS.get(category, category)
    for requirement in requirements_in_table(pipfile.data.get(section)):
        graph.require(_key(category, requirement.name), _scope(category), Requirement(pipfile.path, requirement.name))


def _key(category: str, name: str) -> str:
    """Each category is locked on its own, so two may hold different versions of a package."""
    return f"{category} {name}"


def _scope(category: str) -> Scope:
    if category == "develop":
        return "dev"
    return "runtime"


def _index_origin(record: Table, index_urls: dict[str, str]) -> Origin:
    # Pipenv takes a package that names no index from the first one.
    index = string(record.get("index")) or next(iter(index_urls), "")
    if index in index_urls:
        return origins.registry(index_urls[index], origins.without_credentials(index))
    if index in ("", "pypi"):
        return DEFAULT_REGISTRY
    if "://" in index:
        return origins.registry(index)
    return origins.registry(origins.UNKNOWN_REGISTRY, index)


def _report_unlocked(document: LockfileDocument, lock: Table, pipfile: Manifest) -> None:
    locked_names: set[str] = set()
    for records in lock.values():
        locked_names.update(python_name(name) for name in table(records))

    for section in _PIPFILE_SECTIONS.values():
        for name, constraint in table(pipfile.data, section).items():
            # A requirement that is a table may be for another platform, or be locked under another name.
            if isinstance(constraint, str) and python_name(name) not in locked_names:
                document.report_outdated(Location(pipfile.path), name)
