"""go.mod. From Go 1.17 on it lists every module that the build uses, but neither edges nor scopes."""

import re

from licet.lockfiles.document import Document
from licet.lockfiles.ecosystems.go_modules import Directives, workspace_of
from licet.lockfiles.graph import Entry, Graph, Project
from licet.model import Diagnostic, Location, Requirement
from licet.values import Table


def read(document: Document) -> Graph:
    module = Directives(document)
    if not module.module:
        raise document.lacks("module line")
    workspace, members = workspace_of(document)
    graph = Graph(Project(module.module))
    checksums = _checksums(document)
    for required in module.required:
        used, line = module.replacement(required) or ([required.path, required.version], required.line)
        if workspace and (replacement := workspace.replacement(required)):
            used, line = replacement[0], required.line
        if len(used) == 1 or required.path in members:  # a folder of the project's own
            continue
        entry = Entry(used[0], used[1], line, scope="runtime", checksum=checksums.get(" ".join(used), ""))
        entry.installed_at = f"vendor/{required.path}"
        key = graph.add(entry)
        if required.is_direct:
            graph.require(key, "runtime", Requirement(document.path, required.path))
    if module.required:
        _report_old_version(document, *module.go)
    return graph


def _checksums(document: Document) -> Table:
    """By `path version`."""

    def parse(text: str, _: str) -> Table:
        return {f"{row[0]} {row[1]}": row[2] for row in map(str.split, text.split("\n")) if len(row) == 3}

    sums = document.manifest("go.sum", parse)
    return sums.data if sums else {}


def _report_old_version(document: Document, version: str, line: int | None) -> None:
    if re.match(r"1\.(\d|1[0-6])\b", version):
        message = "before Go 1.17, go.mod omits indirect modules, which go unchecked; run `go mod tidy -go=1.17`"
        document.report(Diagnostic("incomplete-lockfile", "warning", message, Location(document.path, line)))
