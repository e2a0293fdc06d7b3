"""composer.lock, which repeats each package's manifest, license included.

Composer's names ignore case, so the keys in the graph are in lower case.
"""

from licet.ecosystems.common import json_lockfile, json_manifest, origins
from licet.ecosystems.common.document import LockfileDocument, Manifest
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.ecosystems.common.json_manifest import license_field_claims
from licet.ecosystems.composer.manifest import MANIFEST, SECTION_SCOPES, vendor_folder
from licet.fs.paths import join
from licet.model.diagnostics import Location
from licet.model.licenses import Declaration
from licet.model.packages import DEFAULT_REGISTRY, Origin, Requirement, Scope
from licet.parsing import json_lines
from licet.parsing.values import Table, string, string_at, table

_PACKAGE_SCOPES: dict[str, Scope] = {"packages": "runtime", "packages-dev": "dev"}


def read(document: LockfileDocument) -> Graph:
    """Reads a composer.lock, and the composer.json beside it, into a graph of its packages."""
    lock = json_lockfile.load(document, levels=3)
    if "packages" not in lock:
        raise document.error_for_missing("'packages'")
    manifest = json_manifest.read_manifest(document, MANIFEST)
    graph = Graph(json_manifest.project_of(manifest))
    graph.infers_direct = manifest is None

    settings: Table = {}
    if manifest:
        settings = manifest.data
    for section, scope in _PACKAGE_SCOPES.items():
        for record, line in json_lockfile.listed(document, lock, section):
            if string_at(record, "name"):
                _add_package(document, graph, record, scope, vendor_folder(settings))
            else:
                document.report_bad_entry(line, "the entry has no name")
    if manifest:
        _add_direct_dependencies(document, graph, manifest)
    return graph


def _add_package(document: LockfileDocument, graph: Graph, record: Table, scope: Scope, vendor: str) -> None:
    name = record["name"]
    key = name.lower()
    needs = [need.lower() for need in table(record, "require")]
    if string_at(record, "dist", "type") == "path":
        graph.add_own(key, *_provided_names(record))
        for need in needs:
            graph.require(need, scope, by=key)
        return

    line = json_lines.line_of(record, "name")
    license_line = json_lines.line_of(record, "license") or line
    entry = LockEntry(name, string(record.get("version")), line, _origin(record), scope=scope, needs=needs)
    entry.declared = Declaration(license_field_claims(record), "lockfile", Location(document.path, license_line))
    entry.checksum = string_at(record, "dist", "shasum") or ""
    entry.installed_at = join(vendor, name)
    graph.add(entry, key, *_provided_names(record))


def _add_direct_dependencies(document: LockfileDocument, graph: Graph, manifest: Manifest) -> None:
    provided_by_project = _provided_names(manifest.data)
    for section, scope in SECTION_SCOPES.items():
        for name in table(manifest.data, section):
            graph.require(name.lower(), scope, Requirement(manifest.path, name))
            is_platform = "/" not in name  # PHP itself or an extension
            if not is_platform and name.lower() not in graph and name not in provided_by_project:
                document.report_outdated(Location(manifest.path), name)


def _provided_names(record: Table) -> list[str]:
    """The other names under which a package satisfies a requirement."""
    return [name.lower() for name in (*table(record, "replace"), *table(record, "provide"))]


def _origin(record: Table) -> Origin:
    # A registry asks to be told of each download, and so names itself.
    notification_url = string_at(record, "notification-url")
    if notification_url:
        return origins.registry(notification_url.rstrip("/").removesuffix("/downloads"))
    source = table(record, "source")
    if source:
        return origins.git(string(source.get("url")), string(source.get("reference")))
    archive_url = string_at(record, "dist", "url")
    if archive_url:
        return origins.archive(archive_url)
    return DEFAULT_REGISTRY
