"""Finds the go.work that a module belongs to."""

import re

from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.golang.directives import Directives
from licet.fs.paths import join
from licet.model.tuples import NamedTuple
from licet.parsing.values import Table

# module example.test/shop
_MODULE_LINE = re.compile(r'^[ \t]*module\s+"?(?P<path>[^\s"]+)', re.MULTILINE)


class Workspace(NamedTuple):
    """A go.work, and the paths of the modules that it uses."""

    directives: Directives
    module_paths: set[str]
    path_from_module: str  # of its folder, from that of the go.mod: `../`


def find_workspace(go_mod: LockfileDocument) -> Workspace | None:
    """Returns the nearest go.work at or above a go.mod, or None if there is none or it does not use that module."""
    go_work = _nearest_go_work(go_mod)
    if go_work is None:
        return None
    directives = Directives(go_work)
    used_folders = [go_work.beside(folder) for folder in directives.used_folders]
    if go_mod.folder not in used_folders:
        return None
    go_mod.diagnostics += go_work.diagnostics

    levels_below = list(go_mod.tree.upwards(go_mod.folder)).index(go_work.folder)
    module_paths = set()
    for folder in directives.used_folders:
        manifest = go_work.manifest(join(folder, "go.mod"), _parse_module_line)
        if manifest and manifest.data:
            module_paths.add(manifest.data["module"])
    return Workspace(directives, module_paths, "../" * levels_below)


def _nearest_go_work(go_mod: LockfileDocument) -> LockfileDocument | None:
    for folder in go_mod.tree.upwards(go_mod.folder):
        path = join(folder, "go.work")
        text = go_mod.tree.read_text(path)
        if text:
            return LockfileDocument(go_mod.tree, path, text)
    return None


def _parse_module_line(text: str, path: str) -> Table:
    match = _MODULE_LINE.search(text)
    if not match:
        return {}
    return {"module": match["path"]}
