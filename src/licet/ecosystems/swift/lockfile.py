"""Package.resolved, versions 1 to 3. It records neither edges nor scopes."""

import re

from licet.ecosystems.common import json_lockfile, origins
from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.parsing import json_lines
from licet.parsing.values import Table, string, table


def read(document: LockfileDocument) -> Graph:
    lock = json_lockfile.load(document, levels=4)
    json_lockfile.version_of(document, lock, "version", (1, 2, 3))
    holder = json_lockfile.section(document, lock, "object") or lock
    if "pins" not in holder:
        raise document.error_for_missing("'pins'")
    graph = Graph()
    for pin, line in json_lockfile.listed(document, holder, "pins"):
        if entry := _entry(table(pin)):
            graph.add(entry)
        else:
            document.report_bad_entry(line, "the pin names no package")
    return graph


def _entry(pin: Table) -> LockEntry | None:
    key = next((key for key in ("location", "repositoryURL", "identity") if string(pin.get(key))), None)
    if key is None:
        return None
    state, line = table(pin, "state"), json_lines.line_of(pin, key)
    revision = string(state.get("revision"))
    version = string(state.get("version")) or revision  # a branch has no version
    if key == "identity":  # from a registry, as `scope.name`
        return LockEntry(pin[key], version, line)
    origin = origins.git(pin[key], revision)
    entry = LockEntry(_name(origin.url or ""), version, line, origin)
    entry.installed_at = f".build/checkouts/{entry.name.rpartition('/')[2]}"
    return entry


def _name(url: str) -> str:
    """`host/owner/repository`, from a URL or from `git@host:owner/repository.git`."""
    _, has_scheme, address = url.rpartition("://")
    address = address.rpartition("@")[2]
    address = re.sub(r":\d+(?=/)", "", address, count=1) if has_scheme else address.replace(":", "/", 1)
    return address.strip("/").removesuffix(".git")
