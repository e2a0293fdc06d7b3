"""Reads go.mod. From Go 1.17 on it lists every module that the build uses, but not which needs which, or for what."""

import posixpath
import re

from licet.detection.filenames import is_license_file
from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.ecosystems.common.graph import Graph, LockEntry, OwnProject
from licet.ecosystems.golang.directives import Directives, Replacement, RequiredModule
from licet.ecosystems.golang.workspace import Workspace, find_workspace
from licet.fs.paths import has_drive_letter, join
from licet.model.diagnostics import Diagnostic, Location
from licet.model.packages import Origin, Requirement
from licet.parsing.values import Table

# `1.9`, `1.16.5`
_BEFORE_GO_1_17 = re.compile(r"1\.(?:\d|1[0-6])\b")
_MAJOR_VERSION = re.compile(r"/v\d+$")  # of `example.test/zq/v2`
# The versions that Go and people write for a module that only a `replace` provides.
_NEVER_PUBLISHED = re.compile(r"v\d+\.0\.0-0001010100000+-0+|v0\.0\.0")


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
        entry: LockEntry | None
        if used.version is None:
            entry = _copy_in_folder(document, directives.module_path, module, used.path, used.line)
        else:
            checksum = checksums.get(f"{used.path} {used.version}", "")
            entry = LockEntry(used.path, used.version, used.line, scope="runtime", checksum=checksum)
        if entry is None:
            continue
        entry.installed_at = f"vendor/{module.path}"
        key = graph.add(entry)
        if module.is_direct:
            graph.require(key, "runtime", Requirement(document.path, module.path))

    if directives.required and _BEFORE_GO_1_17.match(directives.go_version):
        location = Location(document.path, directives.go_version_line)
        message = "before Go 1.17, go.mod omits indirect modules, so they are not checked; run `go mod tidy -go=1.17`"
        document.report(Diagnostic("incomplete-lockfile", "warning", message, location))
    return graph


def _copy_in_folder(
    document: LockfileDocument, own_path: str, module: RequiredModule, folder: str, line: int
) -> LockEntry | None:
    """Returns the entry for a module that a folder replaces. None if it is the project's own, or is not there."""
    path, own = (f"{_MAJOR_VERSION.sub('', each)}/" for each in (module.path, own_path))
    if _owner(module.path) == _owner(own_path) or path.startswith(own) or own.startswith(path):
        return None
    folder = join(folder.replace("\\", "/"))
    entries = document.tree.entries(document.beside(folder))
    if _NEVER_PUBLISHED.fullmatch(module.version) and not any(map(is_license_file, entries)):
        return None
    if not entries or folder.startswith("/") or has_drive_letter(folder):
        cause = f"{quoted(module.path)} is replaced by a folder that is not in the repository"
        document.report_unchecked(Location(document.path, line), cause, "commit the folder, or check out its submodule")
        return None
    return LockEntry(module.path, module.version, line, Origin("file", folder or "."), scope="runtime")


def _owner(module_path: str) -> list[str]:
    """Returns what the modules of one organization share: `git.example.test/acme`, or the host of `acme.test/zq`."""
    elements = _MAJOR_VERSION.sub("", module_path).split("/")
    return elements[:-1][:2] or elements


def _replacement(module: RequiredModule, directives: Directives, workspace: Workspace | None) -> Replacement | None:
    """Returns what replaces a module, with a line of go.mod. A replacement in go.work overrides one in go.mod."""
    if workspace:
        replacement = workspace.directives.replacement_for(module)
        if replacement and replacement.version is None:  # its folder is given from that of go.work
            replacement = replacement._replace(path=posixpath.join(workspace.path_from_module, replacement.path))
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
