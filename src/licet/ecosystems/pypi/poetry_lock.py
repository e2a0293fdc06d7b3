"""Reads poetry.lock, versions 1.0 to 2.1."""

from licet.ecosystems.common import origins, toml_lockfile
from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.ecosystems.pypi import pyproject
from licet.ecosystems.pypi.requirements import constraint_tables, extra_key, parse_requirements, requirements_in_table
from licet.model.packages import DEFAULT_REGISTRY, Origin, Requirement, Scope
from licet.model.purl import python_name
from licet.parsing import toml_places
from licet.parsing.values import Table, string, strings, table, tables

_VERSIONS = ("1.0", "1.1", "2.0", "2.1")


def read(document: LockfileDocument) -> Graph:
    """Returns the dependency graph of a poetry.lock, with direct dependencies from the pyproject.toml beside it."""
    lock = toml_lockfile.load(document, skipping="files")
    _check_version(document, lock)
    if "package" not in lock:
        raise document.error_for_missing("[[package]]")

    manifest = pyproject.read_pyproject(document)
    graph = Graph(pyproject.own_project(manifest))
    graph.infers_direct = manifest is None
    for record, line in toml_lockfile.named_tables(document, lock, "package"):
        if table(record, "source").get("type") == "directory":
            _add_path_dependency(document, graph, record)
        else:
            _add_package(document, graph, record, line)
    pyproject.add_direct_dependencies(graph, manifest)
    pyproject.report_unlocked(document, graph, manifest, include_groups=True)
    return graph


def _check_version(document: LockfileDocument, lock: Table) -> None:
    metadata = table(lock, "metadata")
    if not metadata:  # Poetry writes it last, so a file that is cut off lacks it
        raise document.error_for_missing("[metadata]")
    version = metadata.get("lock-version", "1.0")
    if version not in _VERSIONS:
        line = toml_places.line_of(document.text, "metadata", "lock-version")
        raise document.error_for_version(version, "1.0, 1.1, 2.0 and 2.1", line)


def _add_path_dependency(document: LockfileDocument, graph: Graph, record: Table) -> None:
    name = python_name(record["name"])
    folder = string(record["source"].get("url"))
    manifest_path = document.beside(folder, "pyproject.toml")
    graph.add_own(name)
    for requirement in requirements_in_table(record.get("dependencies")):
        for key in requirement.keys:
            graph.require(key, "runtime", Requirement(manifest_path, requirement.name), by=name)


def _add_package(document: LockfileDocument, graph: Graph, record: Table, line: int | None) -> None:
    name = python_name(record["name"])
    version = string(record.get("version"))
    if not version:
        document.report_bad_entry(line, f"{quoted(name)} has no version")
    entry = LockEntry(name, version, line, _origin(table(record, "source")), scope=_scope(record))
    files = tables(record.get("files"))
    if files and entry.origin.kind in ("archive", "file"):
        entry.checksum = string(files[0].get("hash"))
    graph.add(entry, name)

    keys_by_dependency = {}
    for requirement in requirements_in_table(record.get("dependencies")):
        keys_by_dependency[requirement.name] = requirement.keys
    needed_only_by_extras: set[str] = set()
    optional = _optional_dependencies(record)
    if optional:
        needed_only_by_extras = optional & _add_extras(graph, entry, table(record, "extras"), keys_by_dependency)
    for dependency, keys in keys_by_dependency.items():
        if dependency not in needed_only_by_extras:
            entry.needs += keys


def _optional_dependencies(record: Table) -> set[str]:
    names = set()
    for name, value in table(record, "dependencies").items():
        if all(constraint.get("optional") for constraint in constraint_tables(value)):
            names.add(python_name(name))
    return names


def _add_extras(graph: Graph, entry: LockEntry, extras: Table, keys_by_dependency: dict[str, list[str]]) -> set[str]:
    """Adds each extra of a package to the graph, and returns the names of the packages that the extras need."""
    needed_names = set()
    for extra, texts in extras.items():
        keys = []
        for requirement in parse_requirements(texts):
            # Poetry lists every extra, but locks only those that are used. An extra may also ask for another.
            if requirement.name in keys_by_dependency or requirement.name == entry.name:
                needed_names.add(requirement.name)
                keys += requirement.keys
                keys += keys_by_dependency.get(requirement.name, [])
        graph.add_feature(entry, keys, extra_key(entry.name, extra))
    return needed_names


def _scope(record: Table) -> Scope | None:
    """Poetry 2 writes `groups`, and Poetry before 1.5 `category`. The versions between write neither."""
    groups = strings(record.get("groups")) or strings([record.get("category")])
    if not groups:
        return None
    if "main" in groups:
        return "runtime"
    return "dev"


def _origin(source: Table) -> Origin:
    source_type = string(source.get("type"))
    url = string(source.get("url"))
    subdirectory = string(source.get("subdirectory"))
    if source_type == "git":
        revision = string(source.get("resolved_reference") or source.get("reference"))
        return origins.git(url, revision, subdirectory)
    if source_type in ("legacy", ""):  # Poetry 0.12 and 1.0 give an index no type
        return origins.registry(url, string(source.get("reference")))
    if source_type.lower() == "pypi":
        return DEFAULT_REGISTRY
    return origins.archive(url, subdirectory)
