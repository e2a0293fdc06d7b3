"""Reads go.mod. From Go 1.17 on it lists every module that the build uses, but not which needs which, or for what."""

import re

from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import Graph, LockEntry, OwnProject
from licet.ecosystems.golang.directives import Directives, Replacement, RequiredModule
from licet.ecosystems.golang.workspace import Workspace, find_workspace
from licet.model.diagnostics import Diagnostic, Location
from licet.model.packages import Requirement
from licet.parsing.values import Table

# `1.9`, `1.16.5`
_BEFORE_GO_1_17 = re.compile(r"1\.(?:\d|1[0-6])\b")


def read(document: LockfileDocument) -> Graph:
    """Returns the modules that a go.mod requires, after replacements, with their checksums from go.sum."""
    directives = Directives(document)
    if not directives.module_path:
        raise document.error_for_missing("module line")
    workspace = find_workspace(document)
    checksums = _read_go_sum(document)

    graph = Graph(OwnProject(directives.module_path))
    for module in directives.required:
        if workspace and module.path in workspace.module_paths:
            continue
        used = _replacement(module, directives, workspace) or module
        if used.version is None:  # replaced by a folder, which is the project's own code
            continue
        checksum = checksums.get(f"{used.path} {used.version}", "")
        entry = LockEntry(used.path, used.version, used.line, scope="runtime", checksum=checksum)
        entry.installed_at = f"vendor/{module.path}"
        key = graph.add(entry)
        if module.is_direct:
            graph.require(key, "runtime", Requirement(document.path, module.path))

    if directives.required and _BEFORE_GO_1_17.match(directives.go_version):
        message = "before Go 1.17, go.mod omits indirect modules, which go unchecked; run `go mod tidy -go=1.17`"
        location = Location(document.path, directives.go_version_line)
        document.report(Diagnostic("incomplete-lockfile", "warning", message, location))
    return graph


def _replacement(module: RequiredModule, directives: Directives, workspace: Workspace | None) -> Replacement | None:
    """Returns what replaces a module, with a line of go.mod. A replacement in go.work overrides one in go.mod."""
    if workspace:
        replacement = workspace.directives.replacement_for(module)
        if replacement:
            return replacement._replace(line=module.line)
    return directives.replacement_for(module)


def _read_go_sum(document: LockfileDocument) -> Table:
    """Returns each checksum under the key `path version`."""
    go_sum = document.manifest("go.sum", _parse_go_sum)
    if go_sum is None:
        return {}
    return go_sum.data


def _parse_go_sum(text: str, path: str) -> Table:
    checksums = {}
    for line in text.split("\n"):
        match line.split():
            case [module_path, version, checksum]:
                checksums[f"{module_path} {version}"] = checksum
    return checksums
