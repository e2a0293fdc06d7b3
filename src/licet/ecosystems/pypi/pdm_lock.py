"""pdm.lock, versions 2 to 4."""

from licet.ecosystems.common import origins, toml_lockfile
from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.ecosystems.pypi import pyproject
from licet.model.packages import DEFAULT_REGISTRY
from licet.model.purl import python_name
from licet.parsing import toml_places
from licet.parsing.values import Table, string, strings, table

_NEVER_LOCKED = ("pip", "setuptools", "wheel")  # by older versions of PDM


def read(document: LockfileDocument) -> Graph:
    lock = toml_lockfile.load(document, skipping="files")
    version = table(lock, "metadata").get("lock_version")
    if version is None:
        raise document.error_for_missing("lock_version")
    if string(version).partition(".")[0] not in ("2", "3", "4"):
        raise document.error_for_version(
            version, "2 to 4", toml_places.line_of(document.text, "metadata", "lock_version")
        )
    manifest = pyproject.read_pyproject(document)
    graph = Graph(pyproject.project_of(manifest))
    graph.infers_direct = manifest is None
    settings = manifest.data if manifest else {}
    # The lockfile lists extras among the groups; only the manifest tells them apart.
    extras = map(python_name, table(settings, "project", "optional-dependencies"))
    dev_groups = pyproject.dev_groups(settings).keys() - {"default", *extras}
    records = list(toml_lockfile.named_tables(document, lock, "package"))
    for record, line in records:
        _add(document, graph, record, line, dev_groups)
    pyproject.require_from(graph, manifest)
    pyproject.report_unlocked(document, graph, manifest, groups_too=False)
    excluded = strings(table(settings, "tool", "pdm", "resolution").get("excludes"))
    _report_cut(document, records, {*_NEVER_LOCKED, *map(python_name, [*excluded, graph.project.name or ""])})
    return graph


def _requirements(record: Table) -> list[pyproject.PythonRequirement]:
    return [pyproject.parse_requirement(text) for text in strings(record.get("dependencies"))]


def _add(document: LockfileDocument, graph: Graph, record: Table, line: int | None, dev_groups: set[str]) -> None:
    name, origin = python_name(record["name"]), pyproject.direct_origin(record) or DEFAULT_REGISTRY
    needs = [key for wanted in _requirements(record) for key in wanted.keys]
    if origins.is_folder(origin):
        graph.add_own(name)
        for key in needs:
            graph.require(key, "runtime", by=name)
        return
    entry = LockEntry(name, string(record.get("version")), line, origin, needs=needs)
    if not entry.version and origin.kind == "registry":
        document.report_bad_entry(line, f"{quoted(name)} has no version")
    if groups := strings(record.get("groups")):
        entry.scope = "dev" if dev_groups.issuperset(map(python_name, groups)) else "runtime"
    # A package has one more entry for each set of its extras that is asked for.
    graph.add(entry, *pyproject.keys_for(name, strings(record.get("extras")))[1:] or [name])


def _report_cut(document: LockfileDocument, records: list[tuple[Table, int | None]], exempt: set[str]) -> None:
    """PDM may leave a dependency out, but it sorts its entries: one that is missing past the last was cut off."""
    last = max((python_name(record["name"]) for record, _ in records), default="")
    for record, line in records:
        for wanted in _requirements(record):
            if wanted.name > last and not wanted.is_conditional and wanted.name not in exempt:
                document.report_dangling(line, wanted.name)
