"""poetry.lock, versions 1.0 to 2.1."""

from licet.ecosystems.common import origins, toml_lockfile
from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.ecosystems.pypi import pyproject
from licet.model.packages import DEFAULT_REGISTRY, Origin, Requirement, Scope
from licet.model.purl import python_name
from licet.parsing import toml_places
from licet.parsing.values import Table, string, strings, table, tables


def read(document: LockfileDocument) -> Graph:
    lock = toml_lockfile.load(document, skipping="files")
    metadata = table(lock, "metadata")  # Poetry writes it last
    if not metadata:
        raise document.error_for_missing("[metadata]")
    version = metadata.get("lock-version", "1.0")
    if version not in ("1.0", "1.1", "2.0", "2.1"):
        line = toml_places.line_of(document.text, "metadata", "lock-version")
        raise document.error_for_version(version, "1.0, 1.1, 2.0 and 2.1", line)
    if "package" not in lock:
        raise document.error_for_missing("[[package]]")
    manifest = pyproject.read_pyproject(document)
    graph = Graph(pyproject.project_of(manifest))
    graph.infers_direct = manifest is None
    for record, line in toml_lockfile.named_tables(document, lock, "package"):
        if table(record, "source").get("type") == "directory":
            _add_folder(document, graph, record)
        else:
            _add_package(document, graph, record, line)
    pyproject.require_from(graph, manifest)
    pyproject.report_unlocked(document, graph, manifest, groups_too=True)
    return graph


def _add_folder(document: LockfileDocument, graph: Graph, record: Table) -> None:
    name = python_name(record["name"])
    manifest = document.beside(string(record["source"].get("url")), "pyproject.toml")
    graph.add_own(name)
    for wanted in pyproject.tabled_requirements(record.get("dependencies")):
        for key in wanted.keys:
            graph.require(key, "runtime", Requirement(manifest, wanted.name), by=name)


def _add_package(document: LockfileDocument, graph: Graph, record: Table, line: int | None) -> None:
    name = python_name(record["name"])
    entry = LockEntry(name, string(record.get("version")), line, _origin(table(record, "source")), scope=_scope(record))
    if not entry.version:
        document.report_bad_entry(line, f"{quoted(name)} has no version")
    if entry.origin.kind in ("archive", "file"):
        entry.checksum = next((string(file.get("hash")) for file in tables(record.get("files"))), "")
    graph.add(entry, name)
    dependencies = table(record, "dependencies")
    needs = {wanted.name: wanted.keys for wanted in pyproject.tabled_requirements(dependencies)}
    optional = {python_name(key) for key, value in dependencies.items() if _is_optional(value)}
    behind_extras = set()
    for extra, texts in table(record, "extras").items() if optional else ():
        wanted = [pyproject.parse_requirement(text) for text in strings(texts)]
        wanted = [each for each in wanted if each.name in needs or each.name == name]
        behind_extras |= {each.name for each in wanted} & optional
        keys = [key for each in wanted for key in (*each.keys, *needs.get(each.name, ()))]
        graph.add_feature(entry, keys, pyproject.extra_key(name, extra))
    entry.needs = [key for need, keys in needs.items() if need not in behind_extras for key in keys]


def _is_optional(constraint: object) -> bool:
    return all(detail.get("optional") for detail in tables(constraint) or [table(constraint)])


def _scope(record: Table) -> Scope | None:
    """Poetry 2 writes `groups`, and Poetry before 1.5 `category`. Those between write neither."""
    groups = strings(record.get("groups")) or strings([record.get("category")])
    if not groups:
        return None
    return "runtime" if "main" in groups else "dev"


def _origin(source: Table) -> Origin:
    kind, url, subdirectory = (string(source.get(key)) for key in ("type", "url", "subdirectory"))
    if kind == "git":
        return origins.git(url, string(source.get("resolved_reference") or source.get("reference")), subdirectory)
    if kind in ("legacy", ""):  # Poetry 0.12 and 1.0 give an index no type
        return origins.registry(url, string(source.get("reference")))
    return DEFAULT_REGISTRY if kind.lower() == "pypi" else origins.archive(url, subdirectory)
