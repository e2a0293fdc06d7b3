"""Finds a locked crate among those that Cargo has downloaded from registries, and in local registries."""

import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

from licet import limits
from licet.ecosystems.cargo.config import DEFAULT_SOURCE, CargoConfig, cargo_home
from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.package_files import PackageFiles
from licet.errors import LicetError
from licet.fs.disk import file_digest, names_in
from licet.fs.files import Folder
from licet.fs.paths import is_within
from licet.model.packages import Package
from licet.model.tuples import NamedTuple
from licet.network.urls import host_of

_PUBLIC_GIT_INDEX_CACHE = "github.com-1ecc6299db9ec823"  # the public registry's, from before sparse indexes


class _Cache(NamedTuple):
    """What Cargo's home holds from one registry."""

    name: str  # the index's host and a hash that Cargo may change: `crates.example.test-12ab34cd`
    unpacked_folders: frozenset[str]  # in registry/src/NAME
    archives: frozenset[str]  # in registry/cache/NAME
    unpacked_in: Folder
    archives_in: str

    @property
    def host(self) -> str:
        host, _, _ = self.name.rpartition("-")
        return host

    @property
    def is_public(self) -> bool:
        return self.name == _PUBLIC_GIT_INDEX_CACHE or self.host == "index." + DEFAULT_SOURCE.replace("-", ".")


class RegistryCaches:
    """The crates below `registry` in Cargo's home, and in each `local-registry` source of its configuration."""

    def __init__(self, context: ProjectContext, config: CargoConfig) -> None:
        self._context = context
        self._config = config

    def candidates(self, package: Package) -> Iterator[PackageFiles]:
        """Yields the files of a crate, unpacked or in its archive, wherever they came from the locked registry."""
        folder_name = f"{package.name}-{package.version}"
        archive_name = f"{folder_name}.crate"
        for cache in self._caches:
            is_unpacked = folder_name in cache.unpacked_folders
            archive_path = None
            if archive_name in cache.archives:
                archive_path = f"{cache.archives_in}{os.sep}{archive_name}"
            if not is_unpacked and not archive_path:
                continue
            if not self._is_from_locked_registry(cache, package, archive_path):
                continue
            unpacked_path = is_unpacked and cache.unpacked_in.locate(folder_name)
            if unpacked_path:
                yield self._context.package_files_on_disk(unpacked_path, is_resolved=True)
            if archive_path:
                yield from _open_if_readable(archive_path)

        for folder, archives in self._local_registries.items():
            archive_path = os.path.join(folder, archive_name)
            if archive_name in archives and file_digest(archive_path, "sha256") == package.checksum:
                yield from _open_if_readable(archive_path)

    def _is_from_locked_registry(self, cache: _Cache, package: Package, archive_path: str | None) -> bool:
        """Another registry may have a different crate of the same name and version."""
        is_public_crate = package.origin.url is None
        if is_public_crate and cache.is_public:
            return True
        if archive_path and package.checksum:
            return file_digest(archive_path, "sha256") == package.checksum

        # With no checksum to compare, the host decides, provided that it serves only one registry.
        index = self._config.index(package.origin.url)
        if index and cache.host == host_of(index):
            caches_of_host = [other for other in self._caches if other.host == cache.host]
            return len(caches_of_host) == 1
        # A host that neither the lockfile nor the configuration names is taken for a mirror of the public registry.
        return is_public_crate and cache.host not in self._named_hosts

    @cached_property
    def _named_hosts(self) -> set[str]:
        hosts = {host_of(url) for url in self._config.index_urls()}
        for package in self._context.lockfile.packages:
            if package.origin.kind == "registry":
                hosts.add(host_of(package.origin.url or ""))
        return hosts

    @cached_property
    def _caches(self) -> list[_Cache]:
        """The cache of each registry, the public registry's first."""
        unpacked_root = cargo_home("registry", "src")
        archives_root = cargo_home("registry", "cache")
        caches = []
        for name in sorted({*names_in(unpacked_root), *names_in(archives_root)}):
            unpacked_in = Folder(os.path.join(unpacked_root, name))
            archives_in = os.path.join(archives_root, name)
            unpacked_folders = frozenset(names_in(unpacked_in.root))
            caches.append(_Cache(name, unpacked_folders, frozenset(names_in(archives_in)), unpacked_in, archives_in))
        return sorted(caches, key=lambda cache: not cache.is_public)

    @cached_property
    def _local_registries(self) -> dict[str, set[str]]:
        """The names of the files in each local registry, by its folder."""
        registries = {}
        for source in self._config.source_folders("local-registry"):
            # The repository's configuration may not lead out of the repository.
            if source.is_users or is_within(os.path.realpath(source.path), self._context.folder.root):
                registries[source.path] = set(names_in(source.path))
        return registries


def _open_if_readable(archive_path: str) -> Iterator[PackageFiles]:
    """Yields the files of a .crate archive, or nothing if it is damaged."""
    from licet.fs.archives import open_archive  # slow to import, and most crates are found unpacked

    folder, name = os.path.split(archive_path)
    with suppress(LicetError):
        data = Folder(folder).read_bytes(name, limits.DOWNLOAD)
        yield PackageFiles(open_archive(data or b""))
