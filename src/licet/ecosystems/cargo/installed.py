"""Where Cargo keeps crates: vendored folders, the registry caches in its home, and git checkouts."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from licet import limits
from licet.ecosystems.cargo.config import DEFAULT_SOURCE, CargoConfig, cargo_home
from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.package_files import PackageFiles
from licet.errors import LicetError
from licet.fs.files import Folder, file_digest, is_within, join, names_in
from licet.model.packages import Package
from licet.network.urls import host_of

_GIT_INDEX_CACHE = "github.com-1ecc6299db9ec823"  # the public registry's, from before sparse indexes


class _Cache(NamedTuple):
    """One registry's share of Cargo's home. Its name is the index's host and a hash that Cargo may change."""

    name: str
    unpacked: frozenset[str]
    archives: frozenset[str]

    @property
    def host(self) -> str:
        return self.name.rpartition("-")[0]

    @property
    def is_public(self) -> bool:
        return self.name == _GIT_INDEX_CACHE or self.host == "index." + DEFAULT_SOURCE.replace("-", ".")


class InstalledCrates:
    def __init__(self, context: ProjectContext, config: CargoConfig) -> None:
        self._context, self._config = context, config

    def candidates(self, package: Package) -> Iterator[PackageFiles]:
        yield from self._vendored(package)
        if package.origin.kind == "git":
            yield from self._checkouts(package.origin.revision or "")
        elif package.origin.kind == "registry":
            yield from self._cached(package)

    def _vendored(self, package: Package) -> Iterator[PackageFiles]:
        for folder, names, in_repository in self._vendor_folders:
            for name in (f"{package.name}-{package.version}", package.name):
                if name in names:
                    path = join(folder, name) if in_repository else os.path.join(folder, name)
                    contents = (
                        self._context.package_files(path)
                        if in_repository
                        else self._context.package_files_on_disk(path)
                    )
                    if contents and _has_checksum_of(contents, package):
                        yield contents

    @cached_property
    def _vendor_folders(self) -> list[tuple[str, set[str], bool]]:
        """The repository's configuration may name a folder only inside the repository."""
        context = self._context
        paths, outside = [], []
        for path, own in self._config.folders("directory"):
            if is_within(path, context.folder.root):
                paths.append(context.folder.path_of(path))
            elif own:
                outside.append((path, set(names_in(path)), False))
        inside = dict.fromkeys([*paths, join(context.directory, "vendor")])
        return [(path, set(context.entries(path)), True) for path in inside] + outside

    def _checkouts(self, revision: str) -> Iterator[PackageFiles]:
        for short, path in self._checkout_folders:
            if len(short) >= 7 and revision.startswith(short):
                yield self._context.package_files_on_disk(path)._replace(inherits=True)

    @cached_property
    def _checkout_folders(self) -> list[tuple[str, str]]:
        root = cargo_home("git", "checkouts")
        repositories = [os.path.join(root, name) for name in names_in(root)]
        return [(short, os.path.join(folder, short)) for folder in repositories for short in names_in(folder)]

    def _cached(self, package: Package) -> Iterator[PackageFiles]:
        stem = f"{package.name}-{package.version}"
        for cache in self._caches:
            archive = cargo_home("registry", "cache", cache.name, f"{stem}.crate")
            packed = f"{stem}.crate" in cache.archives
            if (packed or stem in cache.unpacked) and self._serves(cache, package, archive if packed else None):
                if stem in cache.unpacked:
                    yield self._context.package_files_on_disk(cargo_home("registry", "src", cache.name, stem))
                if packed:
                    yield from _opened(archive)
        for folder, names in self._local_registries:
            path = os.path.join(folder, f"{stem}.crate")
            if f"{stem}.crate" in names and file_digest(path, "sha256") == package.checksum:
                yield from _opened(path)

    def _serves(self, cache: _Cache, package: Package, archive: str | None) -> bool:
        """Whether a cache's crate is this one, and not another registry's of the same name and version."""
        source = package.origin.url
        if cache.is_public and source is None:
            return True
        if archive and package.checksum:
            return file_digest(archive, "sha256") == package.checksum
        index = self._config.index(source)
        if index and cache.host == host_of(index):
            return sum(other.host == cache.host for other in self._caches) == 1
        return source is None and cache.host not in self._other_hosts

    @cached_property
    def _other_hosts(self) -> set[str]:
        locked = (
            package.origin.url or "" for package in self._context.lockfile.packages if package.origin.kind == "registry"
        )
        return {host_of(url) for url in (*locked, *self._config.named_indexes())}

    @cached_property
    def _caches(self) -> list[_Cache]:
        unpacked, packed = cargo_home("registry", "src"), cargo_home("registry", "cache")
        caches = [
            _Cache(name, *(frozenset(names_in(os.path.join(folder, name))) for folder in (unpacked, packed)))
            for name in sorted({*names_in(unpacked), *names_in(packed)})
        ]
        return sorted(caches, key=lambda cache: not cache.is_public)

    @cached_property
    def _local_registries(self) -> list[tuple[str, set[str]]]:
        root = self._context.folder.root
        folders = self._config.folders("local-registry")
        return [(path, set(names_in(path))) for path, own in folders if own or is_within(os.path.realpath(path), root)]


def _has_checksum_of(contents: PackageFiles, package: Package) -> bool:
    """`cargo vendor` records a registry crate's checksum, and null for a crate from git."""
    try:
        recorded = re.search(r'"package"\s*:\s*(?:null|"(\w*)")', contents.text(".cargo-checksum.json") or "")
    except LicetError:
        return False
    if recorded is None:
        return True
    return recorded[1] is None if package.origin.kind == "git" else package.checksum in (None, recorded[1])


def _opened(archive: str) -> Iterator[PackageFiles]:
    from licet.fs.archives import open_archive

    folder, name = os.path.split(archive)
    with suppress(LicetError):
        yield PackageFiles(open_archive(Folder(folder).read_bytes(name, limits.DOWNLOAD) or b""))
