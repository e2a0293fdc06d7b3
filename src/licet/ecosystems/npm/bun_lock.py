"""bun.lock: JSON with comments and trailing commas, in which an entry is a list."""

import re
from typing import Any

from licet.ecosystems.common import json_lockfile, json_manifest, origins
from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.ecosystems.npm import addresses, node_modules, package_json
from licet.model.diagnostics import Location
from licet.model.packages import Origin
from licet.parsing.values import Table, items, string, strings, table, tables

# A stretch of JSON up to a comment or a comma that only a comment or a closing bracket follows, and then that.
_STRETCH = r'((?:[^",/]+|"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|,(?!\s*[]}/]))*)(//.*|/\*[\s\S]*?(?:\*/|\Z)|[\s\S]|\Z)'


def read(document: LockfileDocument) -> Graph:
    document.text = _as_json(document.text)
    lock = json_lockfile.load(document, levels=2)
    json_lockfile.version_of(document, lock, "lockfileVersion", (0, 1, 2, 3))
    manifest = json_manifest.read_manifest(document)
    graph = Graph(json_manifest.project_of(manifest))
    records = json_lockfile.section(document, lock, "packages")
    layout = node_modules.NodeModules()
    for key in records:
        layout.place(*_split_key(key), key)
    for key, record in records.items():
        _add(document, graph, layout, key, items(record), records.spans[key][0])
    members = json_lockfile.section(document, lock, "workspaces")
    for folder, member in members.items():
        # What only one member can see is keyed under the member's name.
        holder = string(table(member).get("name")) if folder else ""
        for name, _, scope in package_json.wanted(table(member)):
            if found := layout.find(holder, name):
                graph.require(found, scope, package_json.requirement(document, manifest, folder, name))
        for name in layout.needs_of(holder, table(member))[1]:
            document.report_outdated(Location(document.path, members.spans[folder][0]), name)
    package_json.report_unlocked(document, manifest, layout.top)
    addresses.unify_origins(graph)
    return graph


def _as_json(text: str) -> str:
    """Drops comments and then trailing commas, and keeps each line where it is."""

    def uncommented(match: re.Match[str]) -> str:
        return match[1] + ("\n" * match[2].count("\n") if len(match[2]) > 1 else match[2])

    text = re.sub(_STRETCH, uncommented, text) if "//" in text or "/*" in text else text
    return re.sub(_STRETCH, lambda match: match[1] if match[2] == "," else match[0], text)


def _split_key(key: str) -> tuple[str, str]:
    """A key is a path of package names, such as `a/@scope/b`: the one that holds the last, and the last."""
    holder, _, name = key.rpartition("/")
    outer, _, scope = holder.rpartition("/")
    return (outer, f"{scope}/{name}") if scope.startswith("@") else (holder, name)


def _add(
    document: LockfileDocument, graph: Graph, layout: node_modules.NodeModules, key: str, record: list[Any], line: int
) -> None:
    name, reference = package_json.split_label(string(record[0]) if record else "")
    if not reference:
        document.report_bad_entry(line, f"the entry {quoted(key)} names no package")
        return
    details = next(iter(tables(record)), {})
    needs, missing = layout.needs_of(key, details)
    for wanted in missing:
        document.report_outdated(Location(document.path, line), wanted)
    if addresses.is_folder(reference) or reference == "root:":
        for need in needs:
            graph.require(need, "runtime", by=key)
        return
    is_version = reference[0].isdigit() and ":" not in reference and not origins.is_archive(reference)
    origin = _registry(record, details, name, reference) if is_version else addresses.origin_of(reference, name, "")
    checksum = next((text for text in strings(record[1:]) if text.startswith("sha")), "")
    # Bun records no version for a package that is not from a registry. As in npm 6, its address stands in.
    graph.add(
        LockEntry(name, origins.without_credentials(reference), line, origin, needs=needs, checksum=checksum), key
    )


def _registry(record: list[Any], details: Table, name: str, version: str) -> Origin:
    address = string(record[1]) if len(record) > 1 else ""
    if details.get("bundled") and not address:
        return Origin("bundled")
    return (
        origins.registry(address.rstrip("/")) if address.endswith("/") else addresses.origin_of(address, name, version)
    )
