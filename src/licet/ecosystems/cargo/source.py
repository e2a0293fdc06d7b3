"""Crates: vendored, in Cargo's home, or from a sparse index."""

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING

from licet.ecosystems.cargo.config import CargoConfig
from licet.ecosystems.cargo.crates import MANIFEST, manifest_claims, read_crate
from licet.ecosystems.cargo.installed import InstalledCrates
from licet.ecosystems.common import public_hosts
from licet.ecosystems.common.package_files import FoundPackage, PackageFiles
from licet.ecosystems.common.source import PackageSource, download
from licet.errors import Unavailable
from licet.model.licenses import Declaration
from licet.model.packages import Package
from licet.network.settings import NetworkSettings
from licet.parsing.documents import lenient_text

if TYPE_CHECKING:
    from licet.network.client import Client

_SPARSE = "sparse+"  # before the address of an index that is served over HTTP, and not through git


class CargoSource(PackageSource):
    """The source of Rust crates."""

    @cached_property
    def _config(self) -> CargoConfig:
        return CargoConfig(self.context)

    @cached_property
    def _installed(self) -> InstalledCrates:
        return InstalledCrates(self.context, self._config)

    def installed(self, package: Package) -> Iterable[PackageFiles]:
        """The places in vendor folders and in Cargo's home that may hold a crate."""
        return self._installed.candidates(package)

    def read(self, package: Package, files: PackageFiles) -> FoundPackage | None:
        """The crate as its Cargo.toml among these files declares it. None if no manifest there is the crate's."""
        return read_crate(package, files)

    def public_registry(self) -> str:
        """The address of Cargo's public sparse index."""
        return public_hosts.cargo_index()

    def is_public(self, url: str) -> bool:
        """Whether an address is the public index's, with or without `sparse+`."""
        return super().is_public(url.removeprefix(_SPARSE))

    def registry_of(self, package: Package) -> tuple[str | None, ...]:
        """The address of a crate's index, after Cargo's source replacement."""
        return (self._config.index(package.origin.url),)

    def user_settings(self) -> NetworkSettings:
        """The registries, proxy and certificates in the user's own configuration of Cargo."""
        return self._config.user_settings()

    def authorization(self, url: str, package: Package) -> str | None:
        """The token that the user has for the registry at an address."""
        return self._config.token(url, self.trust)

    def from_registry(self, package: Package, client: "Client") -> FoundPackage:
        """The crate as the manifest in its archive declares it. The download stops there until the files are needed."""
        from licet.ecosystems.cargo.index import download_link  # loads the HTTP client
        from licet.fs.archives import first_member

        server = self.connect(self._index_address(package), package, client)
        link = download_link(server, package)
        manifest, _ = server.stream(link, lambda archive: first_member(archive, _is_top_manifest))
        claims = manifest_claims(package, lenient_text(manifest or b""))
        if claims is None:
            raise Unavailable(f"the archive from {server.endpoint} holds no manifest of the locked version")
        declared = Declaration(claims, "registry", url=server.shown(link))
        return FoundPackage(declared, files=lambda: download(server, link))

    def _index_address(self, package: Package) -> str:
        index = self._config.index(package.origin.url)
        if not index:
            return self.registry_address(index)
        if not index.startswith(_SPARSE):
            raise Unavailable(
                "its registry has a git index, which licet does not read",
                "run `cargo fetch`, or configure the registry's sparse index",
            )
        return self.registry_address(index.removeprefix(_SPARSE))


def _is_top_manifest(path: str) -> bool:
    """Whether a path in a .crate file is `name-version/Cargo.toml`."""
    _folder, _, below = path.partition("/")
    return below == MANIFEST
