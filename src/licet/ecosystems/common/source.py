"""The base class through which the resolver finds an ecosystem's packages, installed or in a registry.

The HTTP client and the archive readers are imported where they are used, because most runs need neither and both are
slow to import.
"""

import os
from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property
from typing import IO, TYPE_CHECKING

from licet import limits
from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.package_files import FoundPackage, PackageFiles
from licet.errors import Contradiction, LicetError, Unavailable
from licet.fs.files import Tree
from licet.fs.paths import escapes, join
from licet.model.packages import Package
from licet.network.settings import NetworkSettings
from licet.network.urls import as_folder, host_of, masked

if TYPE_CHECKING:
    from licet.ecosystems.common.access import Memory
    from licet.network.client import Client
    from licet.network.server import Server
    from licet.network.trust import Trust


class ChecksumMismatch(Contradiction):
    """What a server has is not the file that the lockfile pins."""

    def __init__(self, server: "Server") -> None:
        reason = f"the archive at {server.endpoint} does not have the locked checksum"
        super().__init__(reason, "find out who changed the entry, and lock the package again")


class PackageSource:
    """Finds the manifests and files of one ecosystem's packages, for one lockfile.

    A subclass overrides what its ecosystem has: `installed` and `read` for local files, and `public_registry`,
    `registry_of`, `from_registry`, `user_settings` and `authorization` for a registry. Git, archive and file
    dependencies need only `read`. `fetch` runs in several threads at once. Any method may raise a LicetError,
    which leaves that one package unresolved.
    """

    public_rate: float | None = None  # the requests a second that the public registry bears, if it has a limit
    links_folders = False  # whether a package ships only the folders that the project imports

    def __init__(self, name: str, context: ProjectContext) -> None:
        self.name = name
        self.context = context
        self._override_variable = f"LICET_{name.upper()}_REGISTRY"
        # The address that the user puts in the place of the public registry.
        self.override = os.environ.get(self._override_variable, "").strip() or None
        # The packages for which `fetch` may have left out a check of `--verify`, which must then ask again.
        self.unconfirmed: set[Package] = set()

    # What a subclass overrides.

    def installed(self, package: Package) -> Iterable[PackageFiles]:
        """The folders and archives on this machine that may hold the package from its locked origin."""
        return ()

    def read(self, package: Package, files: PackageFiles) -> FoundPackage | None:
        """The package as the manifest among these files declares it; None if they are another package's.

        By default there is no manifest, so nothing is declared and the license files decide.
        """
        return files.found_with(())

    def public_registry(self) -> str:
        """The public registry's address, from `public_hosts`. Empty if there is none."""
        return ""

    def is_public(self, url: str) -> bool:
        """Whether an address is one of the public registry's."""
        return host_of(url) == host_of(self._public_registry)

    def registry_of(self, package: Package) -> tuple[str | None, ...]:
        """Every address, from the lockfile or from configuration, that decides which registry is asked for a package.

        None stands for the public registry. The result keys the store, so it is needed on every run, and must not
        call `public_registry`, which is slow.
        """
        return (package.origin.url,)

    def from_registry(self, package: Package, client: "Client") -> FoundPackage:
        """The locked version as its registry has it, asked through `connect`. Raises Unavailable otherwise."""
        raise Unavailable(f"it is not installed, and licet asks no registry about {self.name} packages")

    def user_settings(self) -> NetworkSettings:
        """The registries, proxy and certificates in the user's own configuration of the package manager."""
        return NetworkSettings()

    def authorization(self, url: str, package: Package) -> str | None:
        """The Authorization header for a trusted address. Credentials found by a name must pass `trust.lends`."""
        return None

    def archive_checksums(self, package: Package) -> Sequence[str | None]:
        """The checksums that the lockfile has of a package's archive: its own, and those of its duplicate entries."""
        locked = [package.checksum, *(artifact.checksum for artifact in package.artifacts if not artifact.address)]
        return [checksum for checksum in locked if checksum]

    def linked_folders(self, package: Package, memory: Callable[[], "Memory"], *, deep: bool) -> frozenset[str] | None:
        """With `links_folders`: the folders that hold imported code, and those above them. None stands for all."""
        return None

    def lists_folders(self, package: Package) -> bool:
        """Whether a file in the repository lists the `linked_folders`, so that they cost nothing to tell."""
        return False

    def pinned(self, package: Package) -> object:
        """All that the repository says which can change the outcome of `fetch`, besides `source_key`, as a JSON value.

        `--verify` takes an earlier answer only while this is the same. With None, it always asks.
        """
        if " file:" in (self.source_key(package) or ""):  # a registry that is a folder may be the repository's
            return None
        return [package.origin, package.checksum, package.artifacts]

    # What the resolver calls.

    def source_key(self, package: Package) -> str | None:
        """What sets a package apart in the store from others of its name and version. None keeps it out.

        The key is part of the store's format.
        """
        origin = package.origin
        if origin.kind == "registry":
            return _registry_key(*self.registry_of(package), self.override)
        pin = None
        if origin.kind == "git":
            pin = origin.revision
        elif origin.kind == "archive":
            pin = package.checksum
        if not pin:  # its files can change while the lockfile stays the same
            return None
        return f"{origin.kind} {masked(origin.url or '')} {pin} {origin.subdirectory or '.'}"

    def find_installed(self, package: Package) -> FoundPackage | None:
        """The package from the first of the `installed` places that holds it, else None."""
        for files in self.installed(package):
            try:
                found = self.read(package, files)
            except LicetError:
                continue  # damaged files are no evidence
            if found:
                return found
        return None

    def find_in_repository(self, package: Package) -> FoundPackage | None:
        """The package from the folder or archive that the lockfile names by its path. None if it is not there."""
        path = join(self.context.directory, package.origin.url or "")
        files = self._folder_at(path) or self._archive_at(path)
        if files is None:
            return None
        return self.read(package, _at_subdirectory(package, files))

    def fetch(self, package: Package, client: "Client") -> FoundPackage:
        """The package from its registry, git repository or archive address. Raises Unavailable otherwise."""
        origin = package.origin
        if origin.kind == "registry":
            return self.from_registry(package, client)
        if origin.kind == "bundled":
            raise Unavailable("it is bundled in another package, which is not installed")
        if origin.kind == "file" or not origin.url:
            raise Unavailable("its files are neither in the repository nor installed")
        from licet.network import git_hosts

        if origin.kind == "git":
            server = self.connect(git_hosts.web_address(origin.url), package, client, also_trusted=git_hosts.GITHUB)
            commit = git_hosts.fetch_commit(server, origin.revision)
            files = PackageFiles(commit, url=f"{server.url}#{origin.revision}")
        else:
            server = self.connect(origin.url, package, client, also_trusted=git_hosts.GITHUB)
            files = self._download_archive(package, server)
        return self.read_fetched(package, _at_subdirectory(package, files))

    # What a subclass builds on.

    def registry_address(self, url: str | None) -> str:
        """A registry's base address, ending in `/`. The public one, which None stands for, gives way to `override`."""
        if url is not None and not self.is_public(url):
            return as_folder(url)
        if not self.override:
            return as_folder(self._public_registry)
        override = self.override.removeprefix("sparse+")
        if not override.lower().startswith(("http://", "https://")):
            raise Unavailable(f"{self._override_variable} is not an HTTP or HTTPS address", "start it with https://")
        return as_folder(override)

    def connect(self, url: str, package: Package, client: "Client", also_trusted: tuple[str, ...] = ()) -> "Server":
        """The server at an address, with its credentials. Raises Unavailable unless its host is trusted."""
        from licet.network.server import Server

        address = self.trust.admit(url, also_trusted)
        authorization = self.trust.login_for(url) or self.authorization(address, package)
        server = Server(client, self.trust, address, authorization)
        if self.public_rate and self.is_public(address):
            client.pace(server.endpoint, self.public_rate)
        return server

    def read_fetched(self, package: Package, files: PackageFiles) -> FoundPackage:
        """As `read`, for downloaded files. Raises Unavailable if they are another package's."""
        found = self.read(package, files)
        if found is None:
            raise Unavailable(f"the files from {host_of(files.url or '')} hold no manifest of it")
        return found

    @cached_property
    def trust(self) -> "Trust":
        """Which hosts may be asked for this ecosystem's packages, and which may get a credential."""
        from licet.network.trust import Trust

        return Trust(self.user_settings(), self.override, self._public_registry)

    @cached_property
    def _public_registry(self) -> str:
        return self.public_registry()

    def _download_archive(self, package: Package, server: "Server") -> PackageFiles:
        """Only its checksum ties an archive to the lockfile, so a wheel that has one is read whole where it can be."""
        checksums = self.archive_checksums(package)
        if not server.url.partition("?")[0].endswith(".whl") or (checksums and self.context.verify):
            return download(server, link="", checksums=checksums)
        files = download_zip(server, link="", checksums=checksums, prefer_whole=bool(checksums))
        if is_read_in_parts(files):
            self.unconfirmed.add(package)
        return files

    def _folder_at(self, path: str) -> PackageFiles | None:
        if not self.context.tree.entries(path):
            return None
        return self.context.package_files(path)

    def _archive_at(self, path: str) -> PackageFiles | None:
        if self.context.folder.locate(path) is None:  # outside the repository
            return None
        data = self.context.tree.read_bytes(path, limits.DOWNLOAD)
        if data is None:
            return None
        from licet.fs.archives import open_archive

        return PackageFiles(open_archive(data), shown=path)


class NoSource(PackageSource):
    """For an ecosystem that the table lacks. It gets no license from files either: its manifests would go unread."""

    def read(self, package: Package, files: PackageFiles) -> FoundPackage | None:
        """None, whatever the files."""
        return None

    def fetch(self, package: Package, client: "Client") -> FoundPackage:
        """Raises Unavailable, with the advice to state the license in the policy."""
        raise Unavailable(f"licet has no source for {self.name} packages", "state the license under [[clarifications]]")

    def source_key(self, package: Package) -> str | None:
        """None: there is nothing to store."""
        return None


def download(server: "Server", link: str, *, unwrap: bool = True, checksums: Sequence[str | None] = ()) -> PackageFiles:
    """The files of the archive at a link. With `unwrap`, a single folder around them is left out of their paths.

    Raises ChecksumMismatch unless the archive has each of `checksums`, in any form that `checksums.py` reads.
    """

    def unpack(body: IO[bytes]) -> Tree:
        return _open_checked(server, body.read(), checksums, unwrap=unwrap)

    tree, _ = server.stream(link, unpack)
    return PackageFiles(tree, url=server.shown(link))


def download_zip(
    server: "Server", link: str, *, checksums: Sequence[str | None] = (), size: int = 0, prefer_whole: bool = False
) -> PackageFiles:
    """As `download`, for a zip archive, of which only the files that are read are requested where the server allows.

    `checksums` are compared only if the whole archive comes. `size` and `prefer_whole` are as for `open_remote`.
    """
    from licet.network.ranges import open_remote
    from licet.network.remote_zip import open_remote_zip

    file = open_remote(server, link, size=size, prefer_whole=prefer_whole)
    if isinstance(file, bytes):
        tree = _open_checked(server, file, checksums, unwrap=False)
    else:
        tree = open_remote_zip(file, lambda: download(server, link, unwrap=False, checksums=checksums).tree)
    return PackageFiles(tree, url=server.shown(link))


def is_read_in_parts(files: PackageFiles) -> bool:
    """Whether these files from `download_zip` are not those of a whole archive, and so no checksum was compared."""
    from licet.network.remote_zip import RemoteZip

    return isinstance(files.tree, RemoteZip)


def _open_checked(server: "Server", data: bytes, checksums: Sequence[str | None], *, unwrap: bool) -> Tree:
    from licet.ecosystems.common.checksums import matches
    from licet.fs.archives import open_archive

    if not matches(data, checksums):
        raise ChecksumMismatch(server)
    return open_archive(data, unwrap=unwrap)


def _at_subdirectory(package: Package, files: PackageFiles) -> PackageFiles:
    """The files of a repository or archive, with the package's folder in it as their root."""
    subdirectory = (package.origin.subdirectory or "").strip("/")
    if escapes(subdirectory):
        raise Unavailable("its subdirectory lies outside its source", "generate the lockfile again")
    return files._replace(root=join(files.root, subdirectory), inherits=True)


@cache
def _registry_key(*addresses: str | None) -> str:
    """Such as `registry https://npm.example.test - -`, with a dash for each address that is not set."""
    words = ["registry"]
    for address in addresses:
        if address:
            words.append(masked(address).rstrip("/"))
        else:
            words.append("-")
    return " ".join(words)
