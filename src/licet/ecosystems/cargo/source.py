"""Crates: vendored, in Cargo's home, or from a sparse index."""

from collections.abc import Hashable, Iterable
from functools import cached_property, partial
from typing import TYPE_CHECKING

from licet.ecosystems.cargo.config import CargoConfig
from licet.ecosystems.cargo.crates import (
    manifest_claims,
    published_recipe,
    read_crate,
    repository_recipe,
    workspace_folder,
)
from licet.ecosystems.cargo.dependencies import Recipe
from licet.ecosystems.cargo.installed import InstalledCrates
from licet.ecosystems.common import public_hosts
from licet.ecosystems.common.package_files import FoundPackage, PackageFiles
from licet.ecosystems.common.source import PackageSource
from licet.errors import Unavailable
from licet.fs.paths import join
from licet.model.licenses import Declaration
from licet.model.packages import Package
from licet.network.settings import NetworkSettings

if TYPE_CHECKING:
    from licet.ecosystems.cargo.download import CrateDownload
    from licet.network.client import Client
    from licet.network.server import Server

_SPARSE = "sparse+"  # before the address of an index that is served over HTTP, and not through git


class CargoSource(PackageSource):
    """The source of Rust crates."""

    @cached_property
    def _config(self) -> CargoConfig:
        return CargoConfig(self.context)

    @cached_property
    def _installed(self) -> InstalledCrates:
        return InstalledCrates(self.context, self._config)

    @property
    def has_vendored_crates(self) -> bool:
        """Whether the project has crates in a vendor folder, where they can change under the same version."""
        return self._installed.vendored.has_any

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

    def find_in_repository(self, package: Package) -> FoundPackage | None:
        """The crate in the folder that a patch names. If that is in a workspace of its own, it may inherit from it."""
        context = self.context
        folder = join(context.directory, package.origin.url or "")
        if not context.tree.entries(folder):
            return super().find_in_repository(package)
        top = workspace_folder(PackageFiles(context.tree, root=folder))
        if not top or f"{context.directory}/".startswith(f"{top}/"):
            top = folder  # The project's own license files say nothing of a third party's crate.
        files = context.package_files(top)
        if files is None:
            return None
        return self.read(package, files._replace(root=folder.removeprefix(top).lstrip("/"), inherits=True))

    def fetch(self, package: Package, client: "Client") -> FoundPackage:
        """As in the base class, but once in a run: a crate's manifest is wanted for its features and its license."""
        return client.once(self._run_key("package", package), partial(super().fetch, package, client))

    def fetch_recipe(self, package: Package, client: "Client") -> Recipe | None:
        """The recipe of a crate from its registry or repository. Raises Unavailable as `fetch` does."""
        if package.origin.kind == "registry":
            return published_recipe(package, self._download(package, client).manifest)
        return repository_recipe(self.fetch(package, client).files())

    def from_registry(self, package: Package, client: "Client") -> FoundPackage:
        """The crate as the manifest in its archive declares it, if that archive has the locked checksum."""
        download = self._download(package, client)
        claims = manifest_claims(package, download.manifest)
        if claims is None:
            raise Unavailable(f"the archive from {download.endpoint} holds no manifest of the locked version")
        return FoundPackage(Declaration(claims, "registry", url=download.url), files=download.files)

    def index_server(self, package: Package, client: "Client") -> "Server":
        """The server of a crate's index. Raises Unavailable unless it is sparse and trusted."""
        return self.connect(self._index_address(package), package, client)

    def _download(self, package: Package, client: "Client") -> "CrateDownload":
        from licet.ecosystems.cargo.download import CrateDownload  # loads the HTTP client

        def start() -> CrateDownload:
            index = self.index_server(package, client)
            return CrateDownload(package, index, partial(self._config.token, index.url, self.trust))

        return client.once(self._run_key("download", package), start)

    def _run_key(self, kind: str, package: Package) -> Hashable:
        return self.name, kind, package.identity, package.checksum, self.source_key(package)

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
