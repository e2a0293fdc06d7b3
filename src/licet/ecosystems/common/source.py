"""The base class through which the resolver finds an ecosystem's packages, installed or in a registry."""

import os
from collections.abc import Iterable
from contextlib import suppress
from functools import cache, cached_property
from typing import TYPE_CHECKING

from licet import limits
from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.package_files import FoundPackage, PackageFiles
from licet.errors import LicetError, Unavailable
from licet.fs.files import escapes, join
from licet.model.packages import Package
from licet.network.settings import NetworkSettings
from licet.network.urls import as_folder, host_of, masked

if TYPE_CHECKING:
    from licet.network.client import Client
    from licet.network.server import Server
    from licet.network.trust import Trust


class PackageSource:
    """The sources of one ecosystem's packages, for one lockfile.

    A subclass overrides what its ecosystem has: `installed` and `read` for local files, and `public_registry`,
    `registry_of`, `from_registry`, `user_settings` and `authorization` for a registry. Git, archive and file
    dependencies need only `read`. `fetch` runs in several threads at once. Any method may raise a LicetError,
    which leaves that one package unresolved.
    """

    def __init__(self, name: str, context: ProjectContext) -> None:
        self.name = name
        self.context = context
        self._variable = f"LICET_{name.upper()}_REGISTRY"
        self.override = os.environ.get(self._variable, "").strip() or None

    def installed(self, package: Package) -> Iterable[PackageFiles]:
        """The places on this machine that may hold the package from this very source. `read` checks each."""
        return ()

    def read(self, package: Package, contents: PackageFiles) -> FoundPackage | None:
        """The package in these files; None if they are another's. By default there is no manifest to read."""
        return contents.found_with(())

    def public_registry(self) -> str:
        """The public registry's address, derived with `public_host`. Empty if there is none."""
        return ""

    def registry_of(self, package: Package) -> tuple[str | None, ...]:
        """Every address, from the lockfile or from configuration, that decides which registry is asked.

        It keys the store, so it is called on warm runs and must not need `public_registry`, which is slow to derive.
        """
        return (package.origin.url,)

    def from_registry(self, package: Package, client: "Client") -> FoundPackage:
        """The locked version, asked through `connect`."""
        raise Unavailable(f"it is not installed, and licet asks no registry about {self.name} packages")

    def user_settings(self) -> NetworkSettings:
        return NetworkSettings()

    def authorization(self, url: str, package: Package) -> str | None:
        """The Authorization header for a trusted address. Credentials found by a name must pass `trust.lends`."""
        return None

    def is_public(self, url: str) -> bool:
        return host_of(url) == host_of(self._public)

    def registry_address(self, url: str | None) -> str:
        """A registry's base address. The public one, which None stands for, gives way to the user's override."""
        if url is None or self.is_public(url):
            url = (self.override or self._public).removeprefix("sparse+")
            if self.override and not url.lower().startswith(("http://", "https://")):
                raise Unavailable(f"{self._variable} is not an HTTP or HTTPS address", "start it with https://")
        return as_folder(url)

    def connect(self, url: str, package: Package, client: "Client", also_trusted: tuple[str, ...] = ()) -> "Server":
        """The server at an address, with its credentials. Raises Unavailable unless its host is trusted."""
        from licet.network.server import Server

        address = self.trust.admit(url, also_trusted)
        return Server(client, self.trust, address, self.trust.login_for(url) or self.authorization(address, package))

    @cached_property
    def trust(self) -> "Trust":
        from licet.network.trust import Trust

        return Trust(self.user_settings(), self.override, self._public)

    @cached_property
    def _public(self) -> str:
        return self.public_registry()

    def source_key(self, package: Package) -> str | None:
        """What sets this package apart in the store from others of its name and version. None keeps it out."""
        origin = package.origin
        if origin.kind == "registry":
            return _registry_key(*self.registry_of(package), self.override)
        pin = {"git": origin.revision, "archive": package.checksum}.get(origin.kind)
        return f"{origin.kind} {masked(origin.url or '')} {pin} {origin.subdirectory or '.'}" if pin else None

    def find_installed(self, package: Package) -> FoundPackage | None:
        for contents in self.installed(package):
            with suppress(LicetError):  # a damaged copy is no evidence; the next source is asked
                if copy := self.read(package, contents):
                    return copy
        return None

    def find_in_repository(self, package: Package) -> FoundPackage | None:
        """A folder or archive that the lockfile names by its path."""
        path = join(self.context.directory, package.origin.url or "")
        contents = self.context.package_files(path) if self.context.tree.entries(path) else None
        if contents is None:
            if self.context.folder.locate(path) is None:
                return None
            if (data := self.context.tree.read_bytes(path, limits.DOWNLOAD)) is None:
                return None
            from licet.fs.archives import open_archive

            contents = PackageFiles(open_archive(data), shown=path)
        return self.read(package, self._within(package, contents))

    def fetch(self, package: Package, client: "Client") -> FoundPackage:
        kind, url = package.origin.kind, package.origin.url
        if kind == "registry":
            return self.from_registry(package, client)
        if kind == "bundled":
            raise Unavailable("it is bundled in another package, which is not installed")
        if kind == "file" or not url:
            raise Unavailable("its files are neither in the repository nor installed")
        from licet.network import git_hosts

        if kind == "git":
            server = self.connect(git_hosts.web_address(url), package, client, git_hosts.GITHUB)
            commit = git_hosts.fetch_commit(server, package.origin.revision)
            contents = PackageFiles(commit, url=f"{server.url}#{package.origin.revision}")
        else:
            contents = download(self.connect(url, package, client, git_hosts.GITHUB), "")
        return self.read_fetched(package, self._within(package, contents))

    def read_fetched(self, package: Package, contents: PackageFiles) -> FoundPackage:
        if copy := self.read(package, contents):
            return copy
        raise Unavailable(f"the files from {host_of(contents.url or '')} hold no manifest of it")

    @staticmethod
    def _within(package: Package, contents: PackageFiles) -> PackageFiles:
        folder = (package.origin.subdirectory or "").strip("/")
        if escapes(folder):
            raise Unavailable("its subdirectory lies outside its source", "generate the lockfile again")
        return contents._replace(root=join(contents.root, folder), inherits=True)


@cache
def _registry_key(*addresses: str | None) -> str:
    return " ".join(["registry", *(masked(url).rstrip("/") if url else "-" for url in addresses)])


def download(server: "Server", link: str, *, unwrap: bool = True) -> PackageFiles:
    """The files of the archive at a link. With `unwrap`, a single folder around them is left out of their paths."""
    return PackageFiles(server.archive(link, unwrap=unwrap), url=server.shown(link))


class NoSource(PackageSource):
    """For an ecosystem that the table lacks. It gets no license from files either: its manifests would go unread."""

    def read(self, package: Package, contents: PackageFiles) -> FoundPackage | None:
        return None

    def fetch(self, package: Package, client: "Client") -> FoundPackage:
        raise Unavailable(f"licet has no source for {self.name} packages", "state the license under [[clarifications]]")

    def source_key(self, package: Package) -> str | None:
        return None
