"""Gives the reader of a dependency file the run's sources: installed files, licet.lock, the store and registries."""

import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from licet.ecosystems.common.context import ProjectContext
from licet.errors import LicetError
from licet.fs.files import Folder, Tree
from licet.fs.user_folders import store_path
from licet.model.packages import Lockfile, Package
from licet.model.purl import format_purl
from licet.resolver.records import StoreKey
from licet.resolver.resolver import Resolver

if TYPE_CHECKING:
    from licet.network.client import Client


class ResolverAccess:
    """The `SourceAccess` for the file at `path`, whose methods are described there.

    `revision` is the commit that the file is read from, if not the work tree. `base` is the run's base, if it has one.
    """

    def __init__(
        self,
        resolver: Resolver,
        folder: Folder,
        path: str,
        *,
        revision: Tree | None = None,
        base: Tree | None = None,
        resolve_all: bool = False,
    ) -> None:
        self._resolve_all = resolve_all
        self._resolver = resolver
        self._folder = folder
        self._path = path
        self._revision = revision
        self._base = base

    def context(self, packages: Sequence[Package] = ()) -> ProjectContext:
        """Returns what a `PackageSource` is made from."""
        return ProjectContext(self._folder, Lockfile(self._path, "", tuple(packages)), self._revision, self.verifies())

    def client(self) -> "Client | None":
        """Returns the run's HTTP client, or None if licet is offline."""
        if self._resolver.offline:
            return None
        return self._resolver.open_client()

    def verifies(self) -> bool:
        """Returns whether the run has `--verify`."""
        return self._resolver.verify

    def recorded(self) -> Any:
        """Returns the resolution in licet.lock, or None. Under `--verify`, a change's own word does not count."""
        snapshot = self._resolver.nearest_snapshot(self._revision or self._folder, self._path)
        if snapshot is None:
            return None
        if self._resolver.verify and self._revision is None and not self._is_as_at_the_base([snapshot.path]):
            return None
        return snapshot.resolutions.get(snapshot.section_name(self._path))

    def is_unchanged(self, paths: Iterable[str]) -> bool:
        """Returns whether the run has a base that has each of these files as the work tree has it.

        It is False for a report that must hold every finding, since a reader then spares no request.
        """
        return not self._resolve_all and self._is_as_at_the_base(paths)

    def _is_as_at_the_base(self, paths: Iterable[str]) -> bool:
        if self._base is None:
            return False
        try:
            return all(self._base.read_text(path) == self._folder.read_text(path) for path in paths)
        except LicetError:
            return False

    def recall(self, keys: Collection[str]) -> dict[str, Any]:
        """Returns the store's value for each of these keys that it has."""
        if not keys or not os.path.exists(store_path()):
            return {}
        return self._resolver.open_store().metadata(keys)

    def remember(self, values: Mapping[str, Any]) -> None:
        """Adds values to the store."""
        if values:
            self._resolver.open_store().add_metadata(values)

    def remember_short_cuts(self, values: Mapping[str, Any]) -> None:
        """Adds values to a store that exists and can be written."""
        if os.path.exists(store_path()):
            self._resolver.open_store().add_short_cuts(values)

    def has_stored_license(self, package: Package, source_key: str) -> bool:
        """Returns whether the store has what a package's registry states."""
        key = StoreKey(format_purl(package.ecosystem, package.name, package.version), source_key)
        return os.path.exists(store_path()) and bool(self._resolver.open_store().statements({key}))
