"""Tells the warnings that a change causes from those that its base had too."""

import posixpath
from contextlib import suppress
from functools import cache, cached_property

from licet.errors import LicetError
from licet.fs.files import Folder
from licet.fs.git import Revision
from licet.lockfiles import lockfiles_among, read_lockfile
from licet.lockfiles.listing import list_files
from licet.lockfiles.unchecked import find_uncovered
from licet.model.diagnostics import Diagnostic, Location
from licet.pipeline import Analysis, FoundProject
from licet.pipeline.affected import is_affected, is_read_by_checks
from licet.pipeline.unchecked import UNCHECKED

_NO_LOCKFILE = "no-lockfile"
_NO_BASE = "no-base"


def new_warnings(analysis: Analysis, tree: Folder, base: Revision) -> list[Diagnostic]:
    """Returns the report's warnings that are due to the differences between `base` and `tree`."""
    change = _Change(analysis, tree, base)
    return [each for each in analysis.report.diagnostics if each.level == "warning" and change.causes(each)]


class _Change:
    """The differences between a base and the checkout. Nothing is compared until a warning asks for it."""

    def __init__(self, analysis: Analysis, tree: Folder, base: Revision) -> None:
        self._tree = tree
        self._base = base
        self._report = analysis.report
        self._project_by_warning = {each: found for found in analysis.found for each in found.lockfile.diagnostics}
        self._is_changed = cache(self._differs)
        self._earlier_by_lockfile: dict[str, set[tuple[str, str]]] = {}

    def causes(self, warning: Diagnostic) -> bool:
        """Returns whether the base would not get this warning, or the change edits the file that is unchecked."""
        if warning.location is None or warning.code == _NO_BASE:
            return warning.code == _NO_BASE
        path = warning.location.path
        # Whatever such an edit adds goes unjudged, even if the file was unchecked before.
        if warning.code in (UNCHECKED, _NO_LOCKFILE) and self._is_changed(path):
            return True
        if warning.code == _NO_LOCKFILE:
            return self._has_lost_its_lockfile(path)
        if warning in self._project_by_warning:
            return self._is_new_in(self._project_by_warning[warning], warning)
        if warning.code == UNCHECKED:
            return path in self._files_with_new_unchecked_packages
        return self._is_changed(path) and warning.location not in self._lines_of_unchanged_packages

    def _differs(self, path: str) -> bool:
        try:
            contents = [tree.read_bytes(path) or b"" for tree in (self._base, self._tree)]
        except LicetError:
            return True
        before, now = (content.replace(b"\r\n", b"\n") for content in contents)
        return before != now

    @cached_property
    def _changed_files(self) -> list[str]:
        """The dependency files, manifests and policies that are added, edited or deleted."""
        paths = {*self._base.paths, *list_files(self._tree, "").paths}
        return [path for path in paths if is_read_by_checks(path) and self._is_changed(path)]

    @cached_property
    def _changed_folders(self) -> set[str]:
        return {posixpath.dirname(path) for path in self._changed_files}

    @cached_property
    def _base_lockfiles(self) -> list[str]:
        return lockfiles_among(self._base.paths)

    def _has_lost_its_lockfile(self, manifest: str) -> bool:
        if self._changed_folders.isdisjoint(self._tree.upwards(posixpath.dirname(manifest))):
            return False
        try:
            return not find_uncovered(self._base, [manifest], self._base_lockfiles).warnings
        except LicetError:
            return True

    def _is_new_in(self, project: FoundProject, warning: Diagnostic) -> bool:
        """Returns whether a warning from reading a lockfile does not come from reading it at the base."""
        lockfile = project.lockfile
        if not is_affected(lockfile.path, self._changed_files) and not any(map(self._is_changed, lockfile.covers)):
            return False
        if lockfile.path not in self._earlier_by_lockfile:
            self._earlier_by_lockfile[lockfile.path] = set()
            with suppress(LicetError):  # as for a lockfile that is new
                earlier = read_lockfile(self._base, lockfile.path, project.selection).diagnostics
                self._earlier_by_lockfile[lockfile.path] = {_without_line(each) for each in earlier}
        return _without_line(warning) not in self._earlier_by_lockfile[lockfile.path]

    @cached_property
    def _files_with_new_unchecked_packages(self) -> set[str]:
        """One warning stands for many packages and lies at the first, so all unchecked files of a project count."""
        paths: set[str] = set()
        for project in self._report.projects:
            unchecked = [result for result in project.results if result.is_unchecked]
            if any(result.change not in (None, "unchanged") for result in unchecked):
                paths.update(result.package.location.path for result in unchecked)
        return paths

    @cached_property
    def _lines_of_unchanged_packages(self) -> set[Location]:
        results = self._report.results
        unchanged = {result.package.location for result in results if result.change == "unchanged"}
        changed = {result.package.location for result in results if result.change != "unchanged"}
        return unchanged - changed


def _without_line(diagnostic: Diagnostic) -> tuple[str, str]:
    if diagnostic.location is None:
        return "", diagnostic.message
    return diagnostic.location.path, diagnostic.message
