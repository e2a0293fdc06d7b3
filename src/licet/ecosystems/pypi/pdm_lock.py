"""Reads pdm.lock, versions 2 to 4."""

from licet.ecosystems.common import origins, toml_lockfile
from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.ecosystems.pypi import pyproject
from licet.ecosystems.pypi.direct_references import direct_origin
from licet.ecosystems.pypi.requirements import extra_key, parse_requirements
from licet.model.packages import DEFAULT_REGISTRY, Scope
from licet.model.purl import python_name
from licet.parsing import toml_places
from licet.parsing.values import Table, string, strings, table

_MAJOR_VERSIONS = ("2", "3", "4")
_NEVER_LOCKED = ("pip", "setuptools", "wheel")  # by older versions of PDM


def read(document: LockfileDocument) -> Graph:
    """Returns the dependency graph of a pdm.lock, with scopes from the pyproject.toml beside it."""
    lock = toml_lockfile.load(document, skipping="files")
    _check_version(document, lock)

    manifest = pyproject.read_pyproject(document)
    graph = Graph(pyproject.own_project(manifest))
    graph.infers_direct = manifest is None
    settings: Table = {}
    if manifest:
        settings = manifest.data

    dev_groups = _dev_groups(settings)
    records = list(toml_lockfile.named_tables(document, lock, "package"))
    for record, line in records:
        _add_record(document, graph, record, line, dev_groups)
    pyproject.add_direct_dependencies(graph, manifest)
    pyproject.report_unlocked(document, graph, manifest, include_groups=False)
    _report_truncation(document, records, _names_never_locked(settings, graph.project.name))
    return graph


def _check_version(document: LockfileDocument, lock: Table) -> None:
    version = table(lock, "metadata").get("lock_version")
    if version is None:
        raise document.error_for_missing("lock_version")
    major, _, _ = string(version).partition(".")
    if major not in _MAJOR_VERSIONS:
        line = toml_places.line_of(document.text, "metadata", "lock_version")
        raise document.error_for_version(version, "2 to 4", line)


def _dev_groups(settings: Table) -> set[str]:
    """The lockfile lists the project's extras among the groups. Only pyproject.toml tells the two apart."""
    extras = {python_name(extra) for extra in table(settings, "project", "optional-dependencies")}
    return set(pyproject.dependency_groups(settings)) - extras - {"default"}


def _add_record(
    document: LockfileDocument, graph: Graph, record: Table, line: int | None, dev_groups: set[str]
) -> None:
    name = python_name(record["name"])
    origin = direct_origin(record) or DEFAULT_REGISTRY
    dependency_keys = []
    for requirement in parse_requirements(record.get("dependencies")):
        dependency_keys += requirement.keys

    if origins.is_folder(origin):
        graph.add_own(name)
        for key in dependency_keys:
            graph.require(key, "runtime", by=name)
        return

    version = string(record.get("version"))
    if not version and origin.kind == "registry":
        document.report_bad_entry(line, f"{quoted(name)} has no version")
    entry = LockEntry(name, version, line, origin, scope=_scope(record, dev_groups), needs=dependency_keys)
    # A package has one more entry for each set of its extras that is asked for.
    extra_keys = [extra_key(name, extra) for extra in strings(record.get("extras"))]
    if extra_keys:
        graph.add(entry, *extra_keys)
    else:
        graph.add(entry, name)


def _scope(record: Table, dev_groups: set[str]) -> Scope | None:
    groups = {python_name(group) for group in strings(record.get("groups"))}
    if not groups:
        return None
    if groups <= dev_groups:
        return "dev"
    return "runtime"


def _names_never_locked(settings: Table, project_name: str | None) -> set[str]:
    excluded = strings(table(settings, "tool", "pdm", "resolution").get("excludes"))
    return {python_name(name) for name in (*_NEVER_LOCKED, *excluded, project_name or "")}


def _report_truncation(
    document: LockfileDocument, records: list[tuple[Table, int | None]], never_locked: set[str]
) -> None:
    """PDM may leave a dependency out, but it sorts its entries: one that is missing past the last was cut off."""
    last_name = max((python_name(record["name"]) for record, _ in records), default="")
    for record, line in records:
        for requirement in parse_requirements(record.get("dependencies")):
            if requirement.is_conditional or requirement.name in never_locked:
                continue
            if requirement.name > last_name:
                document.report_dangling(line, requirement.name)
