"""Reads pdm.lock, versions 2 to 4."""

from licet.ecosystems.common import origins, toml_lockfile
from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.ecosystems.pypi import pyproject
from licet.ecosystems.pypi.builds import Builds
from licet.ecosystems.pypi.direct_references import direct_origin
from licet.ecosystems.pypi.locked_files import LockedFiles, artifacts_in, that_ship
from licet.ecosystems.pypi.own_records import keep_shipping
from licet.ecosystems.pypi.redirects import is_third_party
from licet.ecosystems.pypi.requirements import extra_key, parse_requirements
from licet.model.packages import DEFAULT_REGISTRY, Scope
from licet.model.purl import python_name
from licet.parsing import toml_places
from licet.parsing.values import Table, string, strings, table

_MAJOR_VERSIONS = ("2", "3", "4")
_NEVER_LOCKED = ("pip", "setuptools", "wheel")  # by older versions of PDM


def read(document: LockfileDocument) -> Graph:
    """Returns the dependency graph of a pdm.lock, with scopes from the pyproject.toml beside it."""
    files = LockedFiles(document, "files")
    lock = files.lock
    _check_version(document, lock)

    manifest = pyproject.read_pyproject(document)
    graph = Graph(pyproject.own_project(manifest))
    graph.infers_direct = manifest is None
    settings: Table = {}
    if manifest:
        settings = manifest.data

    dev_groups = _dev_groups(settings)
    records = list(toml_lockfile.named_tables(document, lock, "package"))
    builds = Builds(document, pyproject.allowed_pythons(manifest))
    extras = {python_name(extra) for extra in table(settings, "project", "optional-dependencies")}
    shipping = []
    for record, line in records:
        entry = _entry(document, graph, builds, record, line)
        if origins.is_folder(entry.origin) and not _is_third_party(document, graph, entry, records):
            graph.add_own(entry.name)
            for key in entry.needs:
                graph.require(key, "runtime", by=entry.name)
            continue
        entry.scope = _scope(record, dev_groups)
        # Before version 4.3, the files of all packages are listed at the end.
        old_files = table(lock, "metadata", "files").get(f"{record['name']} {entry.version}")
        entry.artifacts = files.of(record) or that_ship(document, artifacts_in(old_files))
        condition = builds.condition(string(record.get("marker")))
        if manifest is None:  # no edge leads to the direct dependencies
            entry.condition = condition
        # A package has one more entry for each set of its extras that is asked for.
        keys = [extra_key(entry.name, extra) for extra in strings(record.get("extras"))] or [entry.name]
        key = graph.add(entry, *keys)
        if (condition is None or condition.ships) and _is_in_a_shipped_group(builds, record, extras):
            shipping.append(key)
    pyproject.add_direct_dependencies(graph, manifest, builds, "pdm install --group :all")
    pyproject.report_unlocked(document, graph, manifest, "main")
    if "inherit_metadata" in strings(table(lock, "metadata").get("strategy")):
        keep_shipping(graph, shipping)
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


def _entry(document: LockfileDocument, graph: Graph, builds: Builds, record: Table, line: int | None) -> LockEntry:
    name = python_name(record["name"])
    origin = direct_origin(record) or DEFAULT_REGISTRY
    version = string(record.get("version"))
    if not version and origin.kind == "registry":
        document.report_bad_entry(line, f"{quoted(name)} has no version")
    entry = LockEntry(name, version, line, origin)
    for requirement in parse_requirements(record.get("dependencies")):
        condition = builds.condition(requirement.marker)
        entry.needs += [graph.when(condition, key) for key in requirement.keys]
    return entry


def _is_third_party(
    document: LockfileDocument, graph: Graph, entry: LockEntry, records: list[tuple[Table, int | None]]
) -> bool:
    is_needed = False
    for record, _ in records:
        if not origins.is_folder(direct_origin(record) or DEFAULT_REGISTRY):
            is_needed |= any(each.name == entry.name for each in parse_requirements(record.get("dependencies")))
    return is_third_party(document, graph.project, entry.origin.url or "", entry.line, replaces_a_package=is_needed)


def _is_in_a_shipped_group(builds: Builds, record: Table, extras: set[str]) -> bool:
    """Only a group that is an extra can be ruled out."""
    return any(
        group not in extras or builds.ships_extra(group) for group in map(python_name, strings(record.get("groups")))
    )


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
