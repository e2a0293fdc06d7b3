"""go.mod. From Go 1.17 on it lists every module that the build uses, but neither edges nor scopes."""

import re

from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import Graph, LockEntry, OwnProject
from licet.ecosystems.golang.directives import Directives, workspace_of
from licet.model.diagnostics import Diagnostic, Location
from licet.model.packages import Requirement
from licet.parsing.values import Table


def read(document: LockfileDocument) -> Graph:
    module = Directives(document)
    if not module.module:
        raise document.error_for_missing("module line")
    workspace, members = workspace_of(document)
    graph = Graph(OwnProject(module.module))
    checksums = _checksums(document)
    for required in module.required:
        used, line = module.replacement(required) or ([required.path, required.version], required.line)
        if workspace and (replacement := workspace.replacement(required)):
            used, line = replacement[0], required.line
        if len(used) == 1 or required.path in members:  # a folder of the project's own
            continue
        entry = LockEntry(used[0], used[1], line, scope="runtime", checksum=checksums.get(" ".join(used), ""))
        entry.installed_at = f"vendor/{required.path}"
        key = graph.add(entry)
        if required.is_direct:
            graph.require(key, "runtime", Requirement(document.path, required.path))
    if module.required:
        _report_old_version(document, *module.go)
    return graph


def _checksums(document: LockfileDocument) -> Table:
    """By `path version`."""

    def parse(text: str, _: str) -> Table:
        return {f"{row[0]} {row[1]}": row[2] for row in map(str.split, text.split("\n")) if len(row) == 3}

    sums = document.manifest("go.sum", parse)
    return sums.data if sums else {}


def _report_old_version(document: LockfileDocument, version: str, line: int | None) -> None:
    if re.match(r"1\.(\d|1[0-6])\b", version):
        message = "before Go 1.17, go.mod omits indirect modules, which go unchecked; run `go mod tidy -go=1.17`"
        document.report(Diagnostic("incomplete-lockfile", "warning", message, Location(document.path, line)))
