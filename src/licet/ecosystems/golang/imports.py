"""Tells which packages of each module a project imports, by following the imports in Go's source files."""

import posixpath
import re
from collections import defaultdict, deque
from collections.abc import Callable, Iterator
from functools import cache
from typing import TYPE_CHECKING

from licet import limits
from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.package_files import PackageFiles
from licet.errors import LicetError
from licet.fs.files import Tree
from licet.fs.paths import join
from licet.model.packages import Package
from licet.model.tuples import NamedTuple

if TYPE_CHECKING:
    from licet.ecosystems.common.access import Memory

_MAX_SOURCE_SIZE = 32 * limits.MIB
_MAX_OWN_FOLDERS = 50_000
# The imports of a file end where its first declaration starts.
_DECLARATION = re.compile(rb"\n(?:func|type|var|const)[ (]")
_COMMENT = re.compile(rb'"[^"\n]*"|//[^\n]*|/\*.*?(?:\*/|\Z)', re.DOTALL)
# `"example.test/zq/codec"`. The standard library's paths have no dot in their first element.
_IMPORT_PATH = re.compile(rb'["`]([\w-]+\.[\w.-]+(?:/[\w.~+-]+)*)["`]')
_IGNORED_FILE = re.compile(rb"(?m)^//go:build (?:ignore|tools)\s*$")


class Imports(NamedTuple):
    """What a project is known to import."""

    folders: dict[str, set[str]]  # by a module's import path: the folders of its imported packages
    is_complete: bool  # the project imports something, and every package that this leads to could be read


def follow_imports(
    context: ProjectContext, find: Callable[[Package], PackageFiles | None], memory: Callable[[], "Memory"]
) -> Imports:
    """Follows the imports of a project's own files. `find` returns a module's files, if they are on this machine.

    Test files are left out, and every platform's files count. An SBOM has no files to start from.
    """
    if context.lockfile.format != "go":
        return Imports({}, is_complete=False)
    return _Walk(context, find, memory()).run()


class _Walk:
    """One walk along the imports. What a published module's packages import never changes, so `memory` keeps it."""

    def __init__(
        self, context: ProjectContext, find: Callable[[Package], PackageFiles | None], memory: "Memory"
    ) -> None:
        self._context = context
        self._find = cache(find)
        self._memory = memory
        self._modules = {import_path(package): package for package in context.lockfile.packages}
        self._known = memory.metadata([_key(package) for package in self._modules.values() if package.checksum])
        self._learned: dict[str, dict[str, list[str]]] = {}
        self._gaps = 0

    def run(self) -> Imports:
        """Returns all that the project's own imports lead to."""
        folders: dict[str, set[str]] = defaultdict(set)
        seen = set(self._own_imports())
        pending = list(seen)
        while pending:
            path = pending.pop()
            module = self._module_of(path)
            if module is None:
                continue
            folder = path[len(module) + 1 :]
            folders[module].add(folder)
            new = set(self._imports_of_package(self._modules[module], folder)) - seen
            seen |= new
            pending += new
        self._memory.add_metadata(self._learned)
        return Imports(folders, is_complete=bool(folders) and not self._gaps)

    def _imports_of_package(self, module: Package, folder: str) -> list[str]:
        known: dict[str, list[str]] = self._known.setdefault(_key(module), {})
        if folder in known:
            return known[folder]
        files = self._find(module)
        if files is None:
            self._gaps += 1
            return []
        gaps_before = self._gaps
        path = join(files.root, folder)
        imports = sorted(set(self._imports_in(files.tree, path, files.tree.entries(path))))
        # Files in the repository can be edited under the same checksum.
        if module.checksum and files.shown is None and self._gaps == gaps_before:
            known[folder] = imports
            self._learned[_key(module)] = known
        return imports

    def _module_of(self, path: str) -> str | None:
        """Returns the longest of the modules' paths that an import path starts with."""
        while path and path not in self._modules:
            path = posixpath.dirname(path)
        return path or None

    def _own_imports(self) -> Iterator[str]:
        tree = self._context.tree
        pending = deque([self._context.directory])
        for _ in range(_MAX_OWN_FOLDERS):
            if not pending:
                return
            folder = pending.popleft()
            entries = tree.entries(folder)
            yield from self._imports_in(tree, folder, entries)
            for name, is_folder in entries.items():
                if is_folder and name not in ("vendor", "testdata", "node_modules") and name[0] not in "._":
                    pending.append(join(folder, name))
        self._gaps += 1

    def _imports_in(self, tree: Tree, folder: str, entries: dict[str, bool]) -> Iterator[str]:
        for name, is_folder in entries.items():
            if is_folder or not name.endswith(".go") or name.endswith("_test.go") or name[0] in "._":
                continue
            try:
                source = tree.read_bytes(posixpath.join(folder, name), _MAX_SOURCE_SIZE) or b""
            except LicetError:
                self._gaps += 1
                continue
            yield from _imports_of(source)


def import_path(package: Package) -> str:
    """Returns the path under which a module is imported, which a `replace` leaves as it is."""
    if package.installed_at:
        return package.installed_at[0].removeprefix("vendor/")
    return package.name


def _key(module: Package) -> str:
    return f"go imports {module.label} {module.checksum}"


def _imports_of(source: bytes) -> list[str]:
    head = source
    declaration = _DECLARATION.search(source)
    if declaration:
        before = source[: declaration.start()]
        if before.rfind(b"/*") <= before.rfind(b"*/"):  # it is no example inside a comment
            head = before
    if _IGNORED_FILE.search(head):
        return []
    code = _COMMENT.sub(_unless_comment, head)
    code = _DECLARATION.split(code, maxsplit=1)[0]
    return [path.decode() for path in _IMPORT_PATH.findall(code)]


def _unless_comment(found: re.Match[bytes]) -> bytes:
    if found[0].startswith(b'"'):
        return found[0]
    return b" "
