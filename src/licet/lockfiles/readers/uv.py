"""uv.lock, version 1."""

from licet.lockfiles import origins
from licet.lockfiles.document import Document, quoted
from licet.lockfiles.ecosystems import python
from licet.lockfiles.graph import Entry, Graph
from licet.lockfiles.syntax import toml_lines
from licet.model import Origin, Requirement, Scope
from licet.purl import python_name
from licet.values import Table, items, string, strings, table, tables


def read(document: Document) -> Graph:
    lock = toml_lines.load(document, skipping="wheels")
    if "version" not in lock:
        raise document.lacks("version")
    if lock["version"] != 1 or "distribution" in lock:  # the name of `package` in uv's previews
        raise document.unknown_version(lock["version"], "1", toml_lines.line_of(document.text, "version"))
    manifest = python.read_pyproject(document)
    graph = Graph(python.project_of(manifest))
    records = list(toml_lines.named_tables(document, lock, "package"))
    members = strings(table(lock, "manifest").get("members"))
    for record, line in records:
        folder = _folder(table(record, "source"))
        if folder is None:
            _add_package(document, graph, record, line)
        else:
            pyproject = document.beside(folder, "pyproject.toml") if manifest else None
            _add_own(graph, record, pyproject, is_member=folder == "." or record["name"] in members)
    _require_without_project(graph, table(lock, "manifest"), manifest.path if manifest else None)
    _report_dangling(document, graph, records, members)
    python.report_unlocked(document, graph, manifest, groups_too=False)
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
    return [key for each in tables(references) for key in python.keys_for(_keys(each)[-1], strings(each.get("extra")))]


def _add_package(document: Document, graph: Graph, record: Table, line: int | None) -> None:
    keys, source = _keys(record), table(record, "source")
    entry = Entry(
        keys[0], string(record.get("version")), line, _origin(source), needs=_needs(record.get("dependencies"))
    )
    if not source:
        document.incomplete(line, f"{quoted(entry.name)} has no source")
    if entry.origin.kind in ("archive", "file"):
        entry.checksum = string(next(iter(tables([record.get("sdist"), *items(record.get("wheels"))])), {}).get("hash"))
    graph.add(entry, *keys)
    for extra, references in table(record, "optional-dependencies").items():
        graph.add_feature(entry, _needs(references), *(python.extra_key(key, extra) for key in keys))


def _sections(record: Table) -> list[tuple[object, Scope]]:
    shipped = [record.get("dependencies"), *table(record, "optional-dependencies").values()]
    sections: list[tuple[object, Scope]] = [(references, "runtime") for references in shipped]
    return sections + [(references, "dev") for references in table(record, "dev-dependencies").values()]


def _add_own(graph: Graph, record: Table, pyproject: str | None, *, is_member: bool) -> None:
    keys = _keys(record)
    graph.add_own(keys[-1], *keys)
    for references, scope in _sections(record):
        for reference in tables(references):
            requirement = Requirement(pyproject, string(reference.get("name"))) if pyproject else None
            for key in _needs([reference]):
                graph.require(key, scope, requirement, by=None if is_member else keys[-1])


def _require_without_project(graph: Graph, settings: Table, pyproject: str | None) -> None:
    """A workspace root that has no `[project]` has no entry, and its requirements are listed apart."""
    sections: list[tuple[object, Scope]] = [(settings.get("requirements"), "runtime")]
    sections += [(group, "dev") for group in table(settings, "dependency-groups").values()]
    for requirements, scope in sections:
        for each in tables(requirements):
            name = python_name(string(each.get("name")))
            for key in python.keys_for(name, strings(each.get("extras"))):
                graph.require(key, scope, Requirement(pyproject, name) if pyproject else None)


def _report_dangling(
    document: Document, graph: Graph, records: list[tuple[Table, int | None]], members: list[str]
) -> None:
    for record, line in records:
        for references, _ in _sections(record):
            for reference in tables(references):
                if _keys(reference)[-1] not in graph:
                    document.dangling(line, reference.get("name"))
    has_own = any(_folder(table(record, "source")) is not None for record, _ in records)
    for name in members if has_own or not graph.project.name else [graph.project.name]:
        if python_name(name) not in graph:
            document.dangling(None, name)


def _origin(source: Table) -> Origin:
    if "git" in source:
        address, _, commit = string(source["git"]).partition("#")
        url, _, query = address.partition("?")
        return origins.git(url, commit, origins.parameters(query).get("subdirectory", ""))
    if "registry" in source or not source:
        return origins.registry(string(source.get("registry")))
    return origins.archive(string(source.get("url") or source.get("path")), string(source.get("subdirectory")))
