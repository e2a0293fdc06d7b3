"""What an ecosystem tells the resolver, and the table of ecosystems."""

import os
from collections.abc import Iterable
from contextlib import suppress
from functools import cache, cached_property
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from licet import limits
from licet.errors import LicetError
from licet.files import join
from licet.model import Package
from licet.sources.contents import Contents, Copy, escapes
from licet.sources.failures import Unavailable
from licet.sources.site import Site
from licet.sources.urls import as_folder, host_of, masked

if TYPE_CHECKING:
    from licet.sources.network.client import Client
    from licet.sources.network.server import Server
    from licet.sources.network.trust import Trust

# A purl type, and the subclass of Ecosystem that serves it. Each is imported on first use.
ECOSYSTEMS = {
    "cargo": "licet.sources.cargo:Cargo",
    "cocoapods": "licet.sources.cocoapods:Cocoapods",
    "composer": "licet.sources.composer:Composer",
    "conan": "licet.sources.conan:Conan",
    "gem": "licet.sources.gem:Gem",
    "golang": "licet.sources.golang:Golang",
    "maven": "licet.sources.maven:Maven",
    "npm": "licet.sources.npm:Npm",
    "pypi": "licet.sources.pypi:Pypi",
    "swift": "licet.sources.swift:Swift",
}


class UserSettings(NamedTuple):
    """What the user's own configuration of a package manager says about the network. Never the repository's."""

    addresses: tuple[str, ...] = ()  # their hosts are trusted; `//host/` stands for either scheme
    proxy: str | None = None
    no_proxy: str | None = None
    ca_files: tuple[str, ...] = ()


class Ecosystem:
    """The sources of one ecosystem's packages, for one lockfile.

    A subclass overrides what its ecosystem has: `installed` and `read` for local files, and `public_registry`,
    `registry_of`, `from_registry`, `user_settings` and `authorization` for a registry. Git, archive and file
    dependencies need only `read`. `fetch` runs in several threads at once. Any method may raise a LicetError,
    which leaves that one package unresolved.
    """

    def __init__(self, name: str, site: Site) -> None:
        self.name = name
        self.site = site
        self._variable = f"LICET_{name.upper()}_REGISTRY"
        self.override = os.environ.get(self._variable, "").strip() or None

    def installed(self, package: Package) -> Iterable[Contents]:
        """The places on this machine that may hold the package from this very source. `read` checks each."""
        return ()

    def read(self, package: Package, contents: Contents) -> Copy | None:
        """The package in these files; None if they are another's. By default there is no manifest to read."""
        return contents.copy(())

    def public_registry(self) -> str:
        """The public registry's address, derived with `urls.public_host`. Empty if there is none."""
        return ""

    def registry_of(self, package: Package) -> tuple[str | None, ...]:
        """Every address, from the lockfile or from configuration, that decides which registry is asked.

        It keys the store, so it is called on warm runs and must not need `public_registry`, which is slow to derive.
        """
        return (package.origin.url,)

    def from_registry(self, package: Package, client: "Client") -> Copy:
        """The locked version, asked through `connect`."""
        raise Unavailable(f"it is not installed, and licet asks no registry about {self.name} packages")

    def user_settings(self) -> UserSettings:
        return UserSettings()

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
        from licet.sources.network.server import Server

        address = self.trust.admit(url, also_trusted)
        return Server(client, self.trust, address, self.trust.login_for(url) or self.authorization(address, package))

    @cached_property
    def trust(self) -> "Trust":
        from licet.sources.network.trust import Trust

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

    def find_installed(self, package: Package) -> Copy | None:
        for contents in self.installed(package):
            with suppress(LicetError):  # a damaged copy is no evidence; the next source is asked
                if copy := self.read(package, contents):
                    return copy
        return None

    def find_in_repository(self, package: Package) -> Copy | None:
        """A folder or archive that the lockfile names by its path."""
        path = join(self.site.directory, package.origin.url or "")
        contents = self.site.contents(path) if self.site.tree.entries(path) else None
        if contents is None:
            if self.site.folder.locate(path) is None:
                return None
            if (data := self.site.tree.read_bytes(path, limits.DOWNLOAD)) is None:
                return None
            from licet.sources.archives import open_archive

            contents = Contents(open_archive(data), shown=path)
        return self.read(package, self._within(package, contents))

    def fetch(self, package: Package, client: "Client") -> Copy:
        kind, url = package.origin.kind, package.origin.url
        if kind == "registry":
            return self.from_registry(package, client)
        if kind == "bundled":
            raise Unavailable("it is bundled in another package, which is not installed")
        if kind == "file" or not url:
            raise Unavailable("its files are neither in the repository nor installed")
        from licet.sources.network import git_hosts

        if kind == "git":
            server = self.connect(git_hosts.web_address(url), package, client, git_hosts.GITHUB)
            contents = git_hosts.fetch_commit(server, package.origin.revision)
        else:
            contents = self.connect(url, package, client, git_hosts.GITHUB).archive("")
        return self.read_fetched(package, self._within(package, contents))

    def read_fetched(self, package: Package, contents: Contents) -> Copy:
        if copy := self.read(package, contents):
            return copy
        raise Unavailable(f"the files from {host_of(contents.url or '')} hold no manifest of it")

    @staticmethod
    def _within(package: Package, contents: Contents) -> Contents:
        folder = (package.origin.subdirectory or "").strip("/")
        if escapes(folder):
            raise Unavailable("its subdirectory lies outside its source", "generate the lockfile again")
        return contents._replace(root=join(contents.root, folder), inherits=True)


@cache
def _registry_key(*addresses: str | None) -> str:
    return " ".join(["registry", *(masked(url).rstrip("/") if url else "-" for url in addresses)])


def load(name: str, site: Site) -> Ecosystem:
    """An ecosystem that the table lacks gets no license from files either: its manifests would go unread."""
    module, _, subclass = ECOSYSTEMS.get(name, f"{__name__}:Unsupported").partition(":")
    ecosystem: Ecosystem = getattr(import_module(module), subclass)(name, site)
    return ecosystem


class Unsupported(Ecosystem):
    def read(self, package: Package, contents: Contents) -> Copy | None:
        return None

    def fetch(self, package: Package, client: "Client") -> Copy:
        raise Unavailable(f"licet has no source for {self.name} packages", "state the license under [[clarifications]]")

    def source_key(self, package: Package) -> str | None:
        return None
