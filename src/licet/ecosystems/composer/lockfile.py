"""composer.lock, which copies each package's manifest, license included."""

from licet.ecosystems.common import json_lockfile, json_manifest, origins
from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.ecosystems.common.json_manifest import license_field_claims
from licet.fs.files import join
from licet.model.diagnostics import Location
from licet.model.licenses import Declaration
from licet.model.packages import DEFAULT_REGISTRY, Origin, Requirement, Scope
from licet.parsing import json_lines
from licet.parsing.values import Table, string, table

_SECTIONS: tuple[tuple[str, str, Scope], ...] = (
    ("packages", "require", "runtime"),
    ("packages-dev", "require-dev", "dev"),
)


def read(document: LockfileDocument) -> Graph:
    lock = json_lockfile.load(document, levels=3)
    if "packages" not in lock:
        raise document.error_for_missing("'packages'")
    manifest = json_manifest.read_manifest(document, "composer.json")
    settings = manifest.data if manifest else {}
    graph = Graph(json_manifest.project_of(manifest))
    graph.infers_direct = manifest is None
    vendor = string(table(settings, "config").get("vendor-dir")) or "vendor"
    for section, _, scope in _SECTIONS:
        for record, line in json_lockfile.listed(document, lock, section):
            if string(table(record).get("name")):
                _add(document, graph, record, scope, vendor)
            else:
                document.report_bad_entry(line, "the entry has no name")
    for _, section, scope in _SECTIONS if manifest else ():
        for name in table(settings, section):
            path = document.beside("composer.json")
            graph.require(name.lower(), scope, Requirement(path, name))
            # A name with no vendor is PHP itself or an extension.
            if "/" in name and name.lower() not in graph and name not in _stands_for(settings):
                document.report_outdated(Location(path), name)
    return graph


def _stands_for(record: Table) -> list[str]:
    return [name.lower() for name in (*table(record, "replace"), *table(record, "provide"))]


def _add(document: LockfileDocument, graph: Graph, record: Table, scope: Scope, vendor: str) -> None:
    name = record["name"]
    needs = [need.lower() for need in table(record, "require")]
    if table(record, "dist").get("type") == "path":
        graph.add_own(name.lower(), *_stands_for(record))
        for need in needs:
            graph.require(need, scope, by=name.lower())
        return
    line = json_lines.line_of(record, "name")
    entry = LockEntry(name, string(record.get("version")), line, _origin(record), scope=scope, needs=needs)
    stated_at = Location(document.path, json_lines.line_of(record, "license") or line)
    entry.declared = Declaration(license_field_claims(record), "lockfile", stated_at)
    entry.checksum = string(table(record, "dist").get("shasum"))
    entry.installed_at = join(vendor, name)
    graph.add(entry, name.lower(), *_stands_for(record))


def _origin(record: Table) -> Origin:
    # A registry asks to be told of each download, and so names itself.
    if notified := string(record.get("notification-url")):
        return origins.registry(notified.rstrip("/").removesuffix("/downloads"))
    if source := table(record, "source"):
        return origins.git(string(source.get("url")), string(source.get("reference")))
    address = string(table(record, "dist").get("url"))
    return origins.archive(address) if address else DEFAULT_REGISTRY
