"""Reads uv.lock, version 1.

A record is one `[[package]]` table. A reference is an item of its dependency lists, such as
`{ name = "zq", version = "1.0", extra = ["fast"] }`, and has only the fields that it takes to be unambiguous.
"""

from collections.abc import Iterator

from licet.ecosystems.common import origins, toml_lockfile
from licet.ecosystems.common.document import LockfileDocument, Manifest, quoted
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.ecosystems.pypi import pyproject
from licet.ecosystems.pypi.requirements import extra_key, keys_with_extras
from licet.model.packages import Origin, Requirement, Scope
from licet.model.purl import python_name
from licet.parsing import toml_places
from licet.parsing.values import Table, items, string, strings, table, tables

_LOCAL_SOURCE_KINDS = ("editable", "virtual", "directory")

_Records = list[tuple[Table, int | None]]  # each with its line


def read(document: LockfileDocument) -> Graph:
    """Returns the dependency graph of a uv.lock, for all members of its workspace."""
    lock = toml_lockfile.load(document, skipping="wheels")
    _check_version(document, lock)

    manifest = pyproject.read_pyproject(document)
    graph = Graph(pyproject.own_project(manifest))
    workspace = table(lock, "manifest")
    members = strings(workspace.get("members"))
    records = list(toml_lockfile.named_tables(document, lock, "package"))
    for record, line in records:
        folder = _local_folder(record)
        if folder is None:
            _add_package(document, graph, record, line)
            continue
        manifest_path = None
        if manifest:
            manifest_path = document.beside(folder, "pyproject.toml")
        _add_local_project(graph, record, manifest_path, is_member=folder == "." or record["name"] in members)
    _add_root_requirements(graph, workspace, manifest)

    _report_dangling_references(document, graph, records)
    _report_missing_members(document, graph, records, members)
    pyproject.report_unlocked(document, graph, manifest, include_groups=False)
    return graph


def _check_version(document: LockfileDocument, lock: Table) -> None:
    if "version" not in lock:
        raise document.error_for_missing("version")
    is_preview_format = "distribution" in lock  # what uv's previews wrote for `package`
    if lock["version"] != 1 or is_preview_format:
        raise document.error_for_version(lock["version"], "1", toml_places.line_of(document.text, "version"))


def _local_folder(record: Table) -> str | None:
    """Returns the folder of a workspace member or path dependency, and None for a third party's package."""
    source = table(record, "source")
    for kind in _LOCAL_SOURCE_KINDS:
        if kind in source:
            return string(source[kind])
    return None


def _keys(record: Table) -> list[str]:
    """Returns the keys of a record or reference, each more exact: its name, then with version, then with source."""
    key = python_name(string(record.get("name")))
    keys = [key]
    if "version" in record:
        key += f" {string(record['version'])}"
        keys.append(key)
    if "source" in record:
        source_fields = sorted((field, string(value)) for field, value in table(record, "source").items())
        key += f" {source_fields}"
        keys.append(key)
    return keys


def _exact_key(record: Table) -> str:
    return _keys(record)[-1]


def _referenced_keys(references: object) -> list[str]:
    """Returns the keys of the packages and extras that a list of references asks for."""
    keys = []
    for reference in tables(references):
        keys += keys_with_extras(_exact_key(reference), strings(reference.get("extra")))
    return keys


def _scoped_references(record: Table) -> Iterator[tuple[Table, Scope]]:
    """Yields each reference of a record, from its dependencies, its extras and its groups."""
    for references in (record.get("dependencies"), *table(record, "optional-dependencies").values()):
        for reference in tables(references):
            yield reference, "runtime"
    for references in table(record, "dev-dependencies").values():
        for reference in tables(references):
            yield reference, "dev"


def _add_package(document: LockfileDocument, graph: Graph, record: Table, line: int | None) -> None:
    name = python_name(record["name"])
    source = table(record, "source")
    if not source:
        document.report_incomplete(line, f"{quoted(name)} has no source")
    dependency_keys = _referenced_keys(record.get("dependencies"))
    entry = LockEntry(name, string(record.get("version")), line, _origin(source), needs=dependency_keys)
    if entry.origin.kind in ("archive", "file"):
        entry.checksum = _first_file_hash(record)

    keys = _keys(record)
    graph.add(entry, *keys)
    for extra, references in table(record, "optional-dependencies").items():
        extra_keys = [extra_key(key, extra) for key in keys]
        graph.add_feature(entry, _referenced_keys(references), *extra_keys)


def _first_file_hash(record: Table) -> str:
    files = tables([record.get("sdist"), *items(record.get("wheels"))])
    if not files:
        return ""
    return string(files[0].get("hash"))


def _origin(source: Table) -> Origin:
    if "git" in source:
        # https://git.example.test/zq.git?subdirectory=lib&rev=main#0a1b2c3
        address, _, commit = string(source["git"]).partition("#")
        url, _, query = address.partition("?")
        return origins.git(url, commit, origins.parameters(query).get("subdirectory", ""))
    if "registry" in source or not source:
        return origins.registry(string(source.get("registry")))
    return origins.archive(string(source.get("url") or source.get("path")), string(source.get("subdirectory")))


def _add_local_project(graph: Graph, record: Table, manifest_path: str | None, *, is_member: bool) -> None:
    project_key = _exact_key(record)
    graph.add_own(project_key, *_keys(record))
    # A member's dependencies are the project's own. Those of a path dependency count only where it is needed.
    required_by = None
    if not is_member:
        required_by = project_key

    for reference, scope in _scoped_references(record):
        requirement = None
        if manifest_path:
            requirement = Requirement(manifest_path, string(reference.get("name")))
        for key in _referenced_keys([reference]):
            graph.require(key, scope, requirement, by=required_by)


def _add_root_requirements(graph: Graph, workspace: Table, manifest: Manifest | None) -> None:
    """A workspace root that has no `[project]` has no record. Its requirements are listed under `[manifest]`."""
    sections: list[tuple[object, Scope]] = [(workspace.get("requirements"), "runtime")]
    for group in table(workspace, "dependency-groups").values():
        sections.append((group, "dev"))

    for section, scope in sections:
        for dependency in tables(section):
            name = python_name(string(dependency.get("name")))
            requirement = None
            if manifest:
                requirement = Requirement(manifest.path, name)
            for key in keys_with_extras(name, strings(dependency.get("extras"))):
                graph.require(key, scope, requirement)


def _report_dangling_references(document: LockfileDocument, graph: Graph, records: _Records) -> None:
    for record, line in records:
        for reference, _ in _scoped_references(record):
            if _exact_key(reference) not in graph:
                document.report_dangling(line, reference.get("name"))


def _report_missing_members(document: LockfileDocument, graph: Graph, records: _Records, members: list[str]) -> None:
    """Each member has a record. If no record is local, the file was cut off before the project's own."""
    expected_names = members
    has_local_record = any(_local_folder(record) is not None for record, _ in records)
    if graph.project.name and not has_local_record:
        expected_names = [graph.project.name]
    for name in expected_names:
        if python_name(name) not in graph:
            document.report_dangling(None, name)
