"""Package.resolved, versions 1 to 3. It records neither edges nor scopes."""

import posixpath
import re

from licet.ecosystems.common import json_lockfile, origins
from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.parsing import json_lines
from licet.parsing.values import Table, string_at, table

_URL_KEYS = ("location", "repositoryURL")  # version 1 has the second
_PORT = r":\d+(?=/)"  # in `host:2222/owner/repository`


def read(document: LockfileDocument) -> Graph:
    """Reads a Package.resolved into a graph that has an entry for each pin, and no edges."""
    lock = json_lockfile.load(document, levels=4)
    json_lockfile.version_of(document, lock, "version", (1, 2, 3))
    parent = json_lockfile.section(document, lock, "object") or lock  # version 1 has its pins in `object`
    if "pins" not in parent:
        raise document.error_for_missing("'pins'")
    graph = Graph()
    for pin, line in json_lockfile.listed(document, parent, "pins"):
        entry = _entry(table(pin))
        if entry:
            graph.add(entry)
        else:
            document.report_bad_entry(line, "the pin names no package")
    return graph


def _entry(pin: Table) -> LockEntry | None:
    revision = string_at(pin, "state", "revision") or ""
    version = string_at(pin, "state", "version") or revision  # a branch has no version
    for key in _URL_KEYS:
        url = string_at(pin, key)
        if url:
            origin = origins.git(url, revision)
            entry = LockEntry(_package_name(origin.url or ""), version, json_lines.line_of(pin, key), origin)
            entry.installed_at = f".build/checkouts/{posixpath.basename(entry.name)}"
            return entry
    identity = string_at(pin, "identity")  # a package from a registry has only this: `scope.name`
    if identity:
        return LockEntry(identity, version, json_lines.line_of(pin, "identity"))
    return None


def _package_name(url: str) -> str:
    """`host/owner/repository`, from a URL or from `git@host:owner/repository.git`."""
    _, has_scheme, address = url.rpartition("://")
    _user, _, address = address.rpartition("@")
    address = re.sub(_PORT, "", address, count=1) if has_scheme else address.replace(":", "/", 1)
    return address.strip("/").removesuffix(".git")
