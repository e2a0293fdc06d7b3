"""Tells which packages of each module a project imports, by following the imports in Go's source files."""

import posixpath
import re
from collections import defaultdict, deque
from collections.abc import Callable, Iterator
from functools import cached_property

from licet import limits
from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.package_files import PackageFiles
from licet.errors import LicetError
from licet.fs.files import Tree
from licet.fs.paths import join
from licet.model.packages import Package

_MAX_SOURCE_SIZE = 32 * limits.MIB
_MAX_OWN_FOLDERS = 50_000
# The imports of a file end where its first declaration starts.
_DECLARATION = re.compile(rb"\n(?:func|type|var|const)[ (]")
_COMMENT = re.compile(rb'"[^"\n]*"|//[^\n]*|/\*.*?(?:\*/|\Z)', re.DOTALL)
# `"example.test/zq/codec"`. The standard library's paths have no dot in their first element.
_IMPORT_PATH = re.compile(rb'["`]([\w-]+\.[\w.-]+(?:/[\w.~+-]+)*)["`]')
_IGNORED_FILE = re.compile(rb"(?m)^//go:build (?:ignore|tools)\s*$")


class ImportGraph:
    """The imports that start at a project's own files. `find` returns a module's files, if they are on this machine.

    Test files are left out. Every platform's files count.
    """

    def __init__(self, context: ProjectContext, find: Callable[[Package], PackageFiles | None]) -> None:
        self._context = context
        self._find = find
        self._files: dict[str, PackageFiles | None] = {}  # by the module's import path
        self._modules = {import_path(package): package for package in context.lockfile.packages}
        self._has_gaps = False

    def imported_folders(self, package: Package) -> set[str]:
        """Returns the folders of a module whose packages are known to be imported."""
        return self._imported.get(import_path(package), set())

    @property
    def is_complete(self) -> bool:
        """Whether the project has Go files, and every package that they lead to could be read."""
        return bool(self._imported) and not self._has_gaps

    @cached_property
    def _imported(self) -> dict[str, set[str]]:
        imported: dict[str, set[str]] = defaultdict(set)
        seen = set(self._own_imports())
        pending = list(seen)
        while pending:
            path = pending.pop()
            module = self._module_of(path)
            if module is None:
                continue
            folder = path[len(module) + 1 :]
            imported[module].add(folder)
            if module not in self._files:
                self._files[module] = self._find(self._modules[module])
            files = self._files[module]
            if files is None:
                self._has_gaps = True
                continue
            folder = join(files.root, folder)
            new = set(self._imports_in(files.tree, folder, files.tree.entries(folder))) - seen
            seen |= new
            pending += new
        return imported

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
        self._has_gaps = True

    def _imports_in(self, tree: Tree, folder: str, entries: dict[str, bool]) -> Iterator[str]:
        for name, is_folder in entries.items():
            if is_folder or not name.endswith(".go") or name.endswith("_test.go") or name[0] in "._":
                continue
            try:
                source = tree.read_bytes(posixpath.join(folder, name), _MAX_SOURCE_SIZE) or b""
            except LicetError:
                self._has_gaps = True
                continue
            yield from _imports_of(source)


def import_path(package: Package) -> str:
    """Returns the path under which a module is imported, which a `replace` leaves as it is."""
    if package.installed_at:
        return package.installed_at[0].removeprefix("vendor/")
    return package.name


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
