"""Swift packages. Package.swift has no license field, so a package's license always comes from its license files."""

import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

from licet.ecosystems.common.package_files import PackageFiles
from licet.ecosystems.common.source import PackageSource
from licet.errors import FileError
from licet.fs.disk import names_in
from licet.fs.paths import join
from licet.fs.user_folders import home
from licet.model.packages import Package
from licet.model.tuples import NamedTuple
from licet.parsing.documents import parse_json
from licet.parsing.values import items, string_at, table

_STATE_FILE = "workspace-state.json"
# SwiftPM's folder, and the usual one for `xcodebuild -clonedSourcePackagesDirPath`.
_WORKSPACE_FOLDERS = (".build", "SourcePackages")


class _Checkout(NamedTuple):
    files: PackageFiles
    revision: str
    release: str  # `url@version` in lower case; empty if the checkout has left the commit of that release


class SwiftSource(PackageSource):
    """Finds packages among the checkouts and downloads of SwiftPM and Xcode."""

    def installed(self, package: Package) -> Iterator[PackageFiles]:
        """Yields the files of each checkout or download of the locked package."""
        if package.origin.kind == "git":  # a commit is the same in any checkout
            for checkout in self._checkouts:
                if checkout.revision == package.origin.revision:
                    yield checkout.files
        elif package.origin.kind == "registry" and "/" in package.name:  # an SBOM gives only a repository and a version
            for checkout in self._checkouts:
                if checkout.release.endswith(f"://{package.label.lower()}"):
                    yield checkout.files
        elif package.origin.kind == "registry" and ".." not in package.label:
            scope_and_name = package.name.replace(".", "/", 1)
            for workspace in self._workspaces:
                download = workspace.below(f"registry/downloads/{scope_and_name}/{package.version}")
                if download:
                    yield download

    @cached_property
    def _workspaces(self) -> list[PackageFiles]:
        """The folders into which SwiftPM or Xcode fetched packages, those in the repository first."""
        workspaces = []
        # Xcode keeps Package.resolved deep inside the project's file, so each folder above it is tried.
        for folder in self.context.folder.upwards(self.context.directory):
            for name in _WORKSPACE_FOLDERS:
                workspace = self.context.package_files(join(folder, name))
                if workspace:
                    workspaces.append(workspace)
        derived_data = home("Library", "Developer", "Xcode", "DerivedData")
        xcode_folders = [os.path.join(derived_data, project, "SourcePackages") for project in names_in(derived_data)]
        return workspaces + self.context.folders_at(xcode_folders)

    @cached_property
    def _checkouts(self) -> list[_Checkout]:
        checkouts: list[_Checkout] = []
        for workspace in self._workspaces:
            with suppress(FileError):  # a damaged workspace is no evidence
                checkouts += _checkouts_in(workspace)
        return checkouts


def _checkouts_in(workspace: PackageFiles) -> Iterator[_Checkout]:
    state = parse_json(workspace.text(_STATE_FILE) or "{}", _STATE_FILE)
    records = {string_at(record, "subpath"): record for record in items(state, "object", "dependencies")}
    for name in workspace.tree.entries("checkouts"):
        files = workspace.below(f"checkouts/{name}")
        if files is None:
            continue
        record = records.get(name)
        pin = table(record, "state", "checkoutState")
        recorded_revision = string_at(pin, "revision") or ""
        # Git's own record of the commit outranks the workspace's.
        revision = (files.text(".git/HEAD") or recorded_revision).strip()
        release = ""
        if revision == recorded_revision:
            url = (string_at(record, "packageRef", "location") or "").rstrip("/").removesuffix(".git")
            release = f"{url}@{string_at(pin, 'version')}".lower()
        yield _Checkout(files, revision, release)
