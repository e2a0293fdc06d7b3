"""Reads poetry.lock, versions 1.0 to 2.1."""

from licet.ecosystems.common import origins, toml_lockfile
from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.ecosystems.pypi import pyproject
from licet.ecosystems.pypi.builds import Builds
from licet.ecosystems.pypi.locked_files import LockedFiles, artifacts_in, that_ship
from licet.ecosystems.pypi.markers import any_of
from licet.ecosystems.pypi.own_records import keep_shipping
from licet.ecosystems.pypi.redirects import is_third_party
from licet.ecosystems.pypi.requirements import constraint_tables, extra_key, parse_requirements, requirements_in_table
from licet.model.packages import DEFAULT_REGISTRY, Origin, Requirement, Scope
from licet.model.purl import python_name
from licet.model.shipping import Condition
from licet.parsing import toml_places
from licet.parsing.values import Table, string, strings, table

_VERSIONS = ("1.0", "1.1", "2.0", "2.1")
_MAIN_GROUP = frozenset({"main"})


def read(document: LockfileDocument) -> Graph:
    """Returns the dependency graph of a poetry.lock, with direct dependencies from the pyproject.toml beside it."""
    files = LockedFiles(document, "files")
    lock = files.lock
    _check_version(document, lock)
    if "package" not in lock:
        raise document.error_for_missing("[[package]]")

    manifest = pyproject.read_pyproject(document)
    graph = Graph(pyproject.own_project(manifest))
    graph.infers_direct = manifest is None
    builds = Builds(document, pyproject.allowed_pythons(manifest), string(lock["metadata"].get("python-versions")))
    records = list(toml_lockfile.named_tables(document, lock, "package"))
    # Before version 2.0, the files of all packages are listed at the end.
    old_files = {python_name(name): listed for name, listed in table(lock, "metadata", "files").items()}
    shipping = []
    for record, line in records:
        if _is_own(document, graph, record, line, records):
            _add_path_dependency(document, graph, builds, record)
            continue
        entry = _entry(document, builds, record, line)
        entry.artifacts = files.of(record) or that_ship(document, artifacts_in(old_files.get(entry.name)))
        if entry.artifacts and entry.origin.kind in ("archive", "file") and "files" in record:
            entry.checksum = entry.artifacts[0].checksum or ""
        condition = _own_condition(builds, record)
        if manifest is None:  # no edge leads to the direct dependencies
            entry.condition = condition
        key = graph.add(entry, entry.name)
        _add_dependencies(graph, builds, entry, record)
        if "groups" in record and (condition is None or condition.ships):
            shipping.append(key)
    pyproject.add_direct_dependencies(graph, manifest, builds, "poetry install --all-extras")
    pyproject.report_unlocked(document, graph, manifest, "all")
    # Poetry 2 installs by the edges or by each entry's own markers, as its settings say. So both must rule one out.
    keep_shipping(graph, shipping)
    return graph


def _check_version(document: LockfileDocument, lock: Table) -> None:
    metadata = table(lock, "metadata")
    if not metadata:  # Poetry writes it last, so a file that is cut off lacks it
        raise document.error_for_missing("[metadata]")
    version = metadata.get("lock-version", "1.0")
    if version not in _VERSIONS:
        line = toml_places.line_of(document.text, "metadata", "lock-version")
        raise document.error_for_version(version, "1.0, 1.1, 2.0 and 2.1", line)


def _is_folder(record: Table) -> bool:
    return table(record, "source").get("type") == "directory"


def _is_own(
    document: LockfileDocument, graph: Graph, record: Table, line: int | None, records: list[tuple[Table, int | None]]
) -> bool:
    if not _is_folder(record):
        return False
    name = python_name(record["name"])
    dependencies = (table(other, "dependencies") for other, _ in records if not _is_folder(other))
    is_needed = any(name in map(python_name, names) for names in dependencies)
    folder = string(record["source"].get("url"))
    return not is_third_party(document, graph.project, folder, line, replaces_a_package=is_needed)


def _add_path_dependency(document: LockfileDocument, graph: Graph, builds: Builds, record: Table) -> None:
    name = python_name(record["name"])
    folder = string(record["source"].get("url"))
    manifest_path = document.beside(folder, "pyproject.toml")
    graph.add_own(name)
    for requirement in requirements_in_table(record.get("dependencies")):
        condition = builds.condition(requirement.marker)
        for key in requirement.keys:
            graph.require(graph.when(condition, key), "runtime", Requirement(manifest_path, requirement.name), by=name)


def _entry(document: LockfileDocument, builds: Builds, record: Table, line: int | None) -> LockEntry:
    name = python_name(record["name"])
    version = string(record.get("version"))
    if not version:
        document.report_bad_entry(line, f"{quoted(name)} has no version")
    return LockEntry(name, version, line, _origin(table(record, "source")), scope=_scope(builds, record))


def _own_condition(builds: Builds, record: Table) -> Condition | None:
    """Poetry 2 writes one marker for an entry, or one for each of its groups that has any."""
    markers = record.get("markers")
    if isinstance(markers, dict):
        markers = any_of(*(string(markers.get(group)) for group in strings(record.get("groups"))))
    return builds.condition(string(markers), _MAIN_GROUP)


def _add_dependencies(graph: Graph, builds: Builds, entry: LockEntry, record: Table) -> None:
    keys_by_dependency = {}
    for requirement in requirements_in_table(record.get("dependencies")):
        condition = builds.condition(requirement.marker)
        keys_by_dependency[requirement.name] = [graph.when(condition, key) for key in requirement.keys]
    needed_only_by_extras: set[str] = set()
    optional = _optional_dependencies(record)
    if optional:
        needed_only_by_extras = optional & _add_extras(graph, builds, entry, record, keys_by_dependency)
    for dependency, keys in keys_by_dependency.items():
        if dependency not in needed_only_by_extras:
            entry.needs += keys


def _optional_dependencies(record: Table) -> set[str]:
    names = set()
    for name, value in table(record, "dependencies").items():
        if all(constraint.get("optional") for constraint in constraint_tables(value)):
            names.add(python_name(name))
    return names


def _add_extras(
    graph: Graph, builds: Builds, entry: LockEntry, record: Table, keys_by_dependency: dict[str, list[str]]
) -> set[str]:
    """Adds each extra of a package to the graph, and returns the names of the packages that the extras need."""
    needed_names = set()
    for extra, texts in table(record, "extras").items():
        keys = []
        for requirement in parse_requirements(texts):
            # Poetry lists every extra, but locks only those that are used. An extra may also ask for another.
            if requirement.name in keys_by_dependency or requirement.name == entry.name:
                needed_names.add(requirement.name)
                # The dependency's own keys have its marker, so the extra adds only what they lack.
                own_keys = keys_by_dependency.get(requirement.name, [])
                further_keys = requirement.keys[1:]
                keys += own_keys + [graph.when(builds.condition(requirement.marker), key) for key in further_keys]
        graph.add_feature(entry, keys, extra_key(entry.name, extra))
    return needed_names


def _scope(builds: Builds, record: Table) -> Scope | None:
    """Poetry 2 writes `groups`, and Poetry before 1.5 `category`. The versions between write neither."""
    groups = strings(record.get("groups")) or strings([record.get("category")])
    if not groups:
        return None
    main_condition = builds.condition(string(table(record, "markers").get("main")), _MAIN_GROUP)
    if "main" in groups and (main_condition is None or main_condition.ships or len(groups) == 1):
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
