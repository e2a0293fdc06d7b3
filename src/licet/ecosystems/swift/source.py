"""Swift packages. Package.swift has no license field, so a package's license files always conclude it."""

import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from licet.ecosystems.common.package_files import PackageFiles
from licet.ecosystems.common.source import PackageSource
from licet.errors import FileError
from licet.fs.files import join, names_in
from licet.fs.user_folders import home
from licet.model.packages import Package
from licet.parsing.documents import parse_json
from licet.parsing.values import items, string_at, table

_STATE = "workspace-state.json"
_IN_PROJECT = (".build", "SourcePackages")  # SwiftPM's, and the usual one for `xcodebuild -clonedSourcePackagesDirPath`


class _Checkout(NamedTuple):
    contents: PackageFiles
    revision: str
    release: str  # `address@version`, if the workspace records both


class SwiftSource(PackageSource):
    def installed(self, package: Package) -> Iterator[PackageFiles]:
        """A commit is the same in any checkout. An SBOM gives only a repository and a version."""
        if package.origin.kind == "git":
            yield from (each.contents for each in self._checkouts if each.revision == package.origin.revision)
        elif package.origin.kind == "registry" and "/" in package.name:
            ending = f"://{package.label.lower()}"
            yield from (each.contents for each in self._checkouts if each.release.endswith(ending))
        elif package.origin.kind == "registry" and ".." not in package.label:
            path = f"registry/downloads/{package.name.replace('.', '/', 1)}/{package.version}"
            yield from filter(None, (workspace.below(path) for workspace in self._workspaces))

    @cached_property
    def _workspaces(self) -> list[PackageFiles]:
        """Xcode keeps Package.resolved deep inside the project's file, and its checkouts in the user's Library."""
        context = self.context
        near = [
            context.package_files(join(up, name))
            for up in context.folder.upwards(context.directory)
            for name in _IN_PROJECT
        ]
        derived = home("Library", "Developer", "Xcode", "DerivedData")
        xcode = context.folders_at(os.path.join(derived, name, "SourcePackages") for name in names_in(derived))
        return [*filter(None, near), *xcode]

    @cached_property
    def _checkouts(self) -> list[_Checkout]:
        found: list[_Checkout] = []
        for workspace in self._workspaces:
            with suppress(FileError):  # a damaged workspace is no evidence
                found += _checkouts_in(workspace)
        return found


def _checkouts_in(workspace: PackageFiles) -> Iterator[_Checkout]:
    """Git's own record of the commit outranks the workspace's."""
    state = parse_json(workspace.text(_STATE) or "{}", _STATE)
    records = {string_at(record, "subpath"): record for record in items(state, "object", "dependencies")}
    for name in workspace.tree.entries("checkouts"):
        if contents := workspace.below(f"checkouts/{name}"):
            pin = table(records.get(name), "state", "checkoutState")
            recorded = string_at(pin, "revision") or ""
            revision = (contents.text(".git/HEAD") or recorded).strip()
            address = (string_at(records.get(name), "packageRef", "location") or "").rstrip("/").removesuffix(".git")
            release = f"{address}@{string_at(pin, 'version')}".lower() if revision == recorded else ""
            yield _Checkout(contents, revision, release)
