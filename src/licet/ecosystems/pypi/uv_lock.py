"""uv.lock, version 1."""

from licet.ecosystems.common import origins, toml_lockfile
from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.ecosystems.pypi import pyproject
from licet.model.packages import Origin, Requirement, Scope
from licet.model.purl import python_name
from licet.parsing import toml_places
from licet.parsing.values import Table, items, string, strings, table, tables


def read(document: LockfileDocument) -> Graph:
    lock = toml_lockfile.load(document, skipping="wheels")
    if "version" not in lock:
        raise document.error_for_missing("version")
    if lock["version"] != 1 or "distribution" in lock:  # the name of `package` in uv's previews
        raise document.error_for_version(lock["version"], "1", toml_places.line_of(document.text, "version"))
    manifest = pyproject.read_pyproject(document)
    graph = Graph(pyproject.project_of(manifest))
    records = list(toml_lockfile.named_tables(document, lock, "package"))
    members = strings(table(lock, "manifest").get("members"))
    for record, line in records:
        folder = _folder(table(record, "source"))
        if folder is None:
            _add_package(document, graph, record, line)
        else:
            manifest_path = document.beside(folder, "pyproject.toml") if manifest else None
            _add_own(graph, record, manifest_path, is_member=folder == "." or record["name"] in members)
    _require_without_project(graph, table(lock, "manifest"), manifest.path if manifest else None)
    _report_dangling(document, graph, records, members)
    pyproject.report_unlocked(document, graph, manifest, groups_too=False)
    return graph


def _folder(source: Table) -> str | None:
    return next((string(source[kind]) for kind in ("editable", "virtual", "directory") if kind in source), None)


def _keys(record: Table) -> tuple[str, ...]:
    """Its name, with its version, and with its source too. A reference has as many as it takes to be unambiguous."""
    keys = [python_name(string(record.get("name")))]
    if "version" in record:
        keys.append(f"{keys[0]} {string(record['version'])}")
    if "source" in record:
        keys.append(f"{keys[-1]} {sorted((key, string(value)) for key, value in table(record, 'source').items())}")
    return tuple(keys)


def _needs(references: object) -> list[str]:
    return [
        key for each in tables(references) for key in pyproject.keys_for(_keys(each)[-1], strings(each.get("extra")))
    ]


def _add_package(document: LockfileDocument, graph: Graph, record: Table, line: int | None) -> None:
    keys, source = _keys(record), table(record, "source")
    entry = LockEntry(
        keys[0], string(record.get("version")), line, _origin(source), needs=_needs(record.get("dependencies"))
    )
    if not source:
        document.report_incomplete(line, f"{quoted(entry.name)} has no source")
    if entry.origin.kind in ("archive", "file"):
        entry.checksum = string(next(iter(tables([record.get("sdist"), *items(record.get("wheels"))])), {}).get("hash"))
    graph.add(entry, *keys)
    for extra, references in table(record, "optional-dependencies").items():
        graph.add_feature(entry, _needs(references), *(pyproject.extra_key(key, extra) for key in keys))


def _sections(record: Table) -> list[tuple[object, Scope]]:
    shipped = [record.get("dependencies"), *table(record, "optional-dependencies").values()]
    sections: list[tuple[object, Scope]] = [(references, "runtime") for references in shipped]
    return sections + [(references, "dev") for references in table(record, "dev-dependencies").values()]


def _add_own(graph: Graph, record: Table, manifest_path: str | None, *, is_member: bool) -> None:
    keys = _keys(record)
    graph.add_own(keys[-1], *keys)
    for references, scope in _sections(record):
        for reference in tables(references):
            requirement = Requirement(manifest_path, string(reference.get("name"))) if manifest_path else None
            for key in _needs([reference]):
                graph.require(key, scope, requirement, by=None if is_member else keys[-1])


def _require_without_project(graph: Graph, settings: Table, manifest_path: str | None) -> None:
    """A workspace root that has no `[project]` has no entry, and its requirements are listed apart."""
    sections: list[tuple[object, Scope]] = [(settings.get("requirements"), "runtime")]
    sections += [(group, "dev") for group in table(settings, "dependency-groups").values()]
    for requirements, scope in sections:
        for each in tables(requirements):
            name = python_name(string(each.get("name")))
            for key in pyproject.keys_for(name, strings(each.get("extras"))):
                graph.require(key, scope, Requirement(manifest_path, name) if manifest_path else None)


def _report_dangling(
    document: LockfileDocument, graph: Graph, records: list[tuple[Table, int | None]], members: list[str]
) -> None:
    for record, line in records:
        for references, _ in _sections(record):
            for reference in tables(references):
                if _keys(reference)[-1] not in graph:
                    document.report_dangling(line, reference.get("name"))
    has_own = any(_folder(table(record, "source")) is not None for record, _ in records)
    for name in members if has_own or not graph.project.name else [graph.project.name]:
        if python_name(name) not in graph:
            document.report_dangling(None, name)


def _origin(source: Table) -> Origin:
    if "git" in source:
        address, _, commit = string(source["git"]).partition("#")
        url, _, query = address.partition("?")
        return origins.git(url, commit, origins.parameters(query).get("subdirectory", ""))
    if "registry" in source or not source:
        return origins.registry(string(source.get("registry")))
    return origins.archive(string(source.get("url") or source.get("path")), string(source.get("subdirectory")))
