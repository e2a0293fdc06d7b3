"""Dependency files that no lockfile covers, and how to get from each to a file that licet can judge."""

import posixpath
from collections.abc import Iterator
from functools import cache

from licet.ecosystems.common.project_files import ProjectFiles
from licet.fs.files import Tree
from licet.fs.paths import join
from licet.lockfiles.formats import FileKind, format_of, kind_of
from licet.model.diagnostics import Diagnostic, Location
from licet.model.tuples import NamedTuple


def advice_for(path: str) -> str | None:
    """How to produce a lockfile for a dependency file such as package.json. None for any other path."""
    kind = kind_of(path)
    if kind is None:
        return None
    return kind.file.advice.replace("FILE", posixpath.basename(path))


class Uncovered(NamedTuple):
    """The dependency files that none of a run's lockfiles covers."""

    readable: list[str]  # those that can be judged by themselves
    members: dict[str, str]  # those of a workspace whose lockfile is not in the run, each with that lockfile
    warnings: list[Diagnostic]  # for all but the readable ones


def find_uncovered(tree: Tree, paths: list[str], lockfiles: list[str]) -> Uncovered:
    """Sorts out those of `paths` that ask for dependencies, and that none of the checked `lockfiles` covers."""
    coverage = _Coverage(tree)
    checked = set(lockfiles)
    uncovered = Uncovered(readable=[], members={}, warnings=[])
    for path in paths:
        kind = kind_of(path)
        if kind is None:
            continue
        if any(lockfile in checked for lockfile in coverage.lockfiles_for(path, kind)):
            continue
        other = next(coverage.lockfiles_for(path, kind), None)
        if other and posixpath.dirname(other) != posixpath.dirname(path):
            uncovered.members[path] = other
        if not kind.file.has_dependencies(coverage.files, path):
            continue
        if other:
            message = f"its lockfile, {other}, is git-ignored or outside the named folder; name it as a path"
        elif kind.file.format and kind.file.is_readable(coverage.files, path):
            uncovered.readable.append(path)
            continue
        else:
            message = f"no lockfile covers this file, so its dependencies are not checked; {advice_for(path)}"
        uncovered.warnings.append(Diagnostic("no-lockfile", "warning", message, Location(path)))
    return uncovered


class _Coverage:
    """Finds the lockfiles that cover a dependency file. It is asked about every one, so it parses no lockfile."""

    def __init__(self, tree: Tree) -> None:
        self.files = ProjectFiles(tree)
        self._lockfiles_in = cache(self._list_lockfiles)

    def lockfiles_for(self, path: str, kind: FileKind) -> Iterator[str]:
        """The paths of the lockfiles that cover a dependency file, whether they are checked or not."""
        own_folder, *folders_above = self.files.tree.upwards(posixpath.dirname(path))
        # A workspace's lockfile comes first, which spares listing the folder of each member.
        for folder in (*folders_above, own_folder):
            for lockfile in self._lockfiles_in(folder, kind.ecosystem):
                if kind.file.is_locked_by(self.files, path, lockfile):
                    yield lockfile

    def _list_lockfiles(self, folder: str, ecosystem: str | None) -> list[str]:
        lockfiles = []
        for name in self.files.tree.entries(folder):
            format = format_of(name)
            if format and format.ecosystem == ecosystem:
                lockfiles.append(join(folder, name))
        return lockfiles
