"""Maven artifacts: the POM and its parents, from Gradle's and Maven's caches or from a repository."""

import os
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import TYPE_CHECKING

from licet.ecosystems.common import public_hosts
from licet.ecosystems.common.package_files import FoundPackage, PackageFiles
from licet.ecosystems.common.source import PackageSource, download_zip
from licet.ecosystems.maven.coordinates import Coordinates, coordinates_of
from licet.ecosystems.maven.gradle_scripts import COMPUTED, Script, read_scripts, search_order
from licet.ecosystems.maven.installed import Caches, gradle_cache_folders
from licet.ecosystems.maven.jars import found_artifact, with_jar_licenses
from licet.ecosystems.maven.pom_licenses import declaration_of
from licet.ecosystems.maven.poms import Pom, parse_pom, read_pom, versions_in
from licet.ecosystems.maven.reactor import Reactor
from licet.ecosystems.maven.settings import CENTRAL, MavenSettings, Repository
from licet.errors import NotFound, Unavailable
from licet.model.diagnostics import Location
from licet.model.licenses import Declaration
from licet.model.packages import Package
from licet.model.tuples import NamedTuple
from licet.network.settings import NetworkSettings
from licet.network.urls import local_path, segment
from licet.parsing.documents import lenient_text

if TYPE_CHECKING:
    from licet.network.client import Client
    from licet.network.server import Server


class _FetchedPom(NamedTuple):
    pom: Pom
    server: "Server"  # the repository that has it


class MavenSource(PackageSource):
    """The source of Maven artifacts."""

    public_rate = 3.0  # It answers 429 from about four requests a second, and then blocks the address.

    @cached_property
    def _settings(self) -> MavenSettings:
        return MavenSettings(self.context)

    @cached_property
    def _scripts(self) -> list[Script]:
        if self._reactor:
            return []
        return read_scripts(self.context)

    @cached_property
    def _reactor(self) -> Reactor | None:
        """The build, if the file is a POM. Gradle's scripts then have no say."""
        if not self.context.lockfile.path.endswith("pom.xml"):
            return None
        return Reactor(self.context.tree, self.context.lockfile.path)

    @cached_property
    def _project_repositories(self) -> Caches:
        """The folders of the project that its POMs name as repositories."""
        return Caches(self.context.folders_at(self._project_folders, own=False))

    @property
    def _project_folders(self) -> list[str]:
        if self._reactor is None:
            return []
        return [os.path.join(self.context.folder.base, folder) for folder in self._reactor.repository_folders]

    @cached_property
    def caches(self) -> Caches:
        """The places on this machine that may have an artifact."""
        folders = [self._settings.local_repository()]
        for repository in self._settings.repositories_and_mirrors:
            folder = local_path(repository.url)
            if folder:
                folders.append(folder)
        in_project = self.context.folders_at(self._project_folders, own=False)
        return Caches(in_project + self.context.folders_at(folders), self.context.folders_at(gradle_cache_folders()))

    @cached_property
    def _configured_repositories(self) -> tuple[str | None, ...]:
        """The repositories of the user's profiles, then the POMs' or the scripts', each through its mirror."""
        named = self._settings.repositories + self._repositories_in_poms()
        urls = [self._through_mirror(repository.id, repository.url) for repository in named]
        replaces_central = any(repository.id == CENTRAL for repository in named)
        for url in search_order(self._scripts) or [None]:
            if url:
                urls.append(self._through_mirror("", url))
            elif not replaces_central:
                urls.append(self._through_mirror(CENTRAL, None))
        return tuple(dict.fromkeys(urls))

    def _repositories_in_poms(self) -> list[Repository]:
        """The servers that the build's POMs name. The user's repository of the same id takes the place of one."""
        if self._reactor is None:
            return []
        own_ids = {repository.id for repository in self._settings.repositories}
        repositories = []
        for declared in self._reactor.repositories:
            if declared.id in own_ids or declared.url.startswith(("./", "file:")):
                continue
            if "${" in declared.url:
                repositories.append(Repository(declared.id, COMPUTED))
            elif declared.url:
                repositories.append(Repository(declared.id, declared.url))
        return repositories

    def find_installed(self, package: Package) -> FoundPackage | None:
        """The artifact from a local cache, else None. There its POM lies beside its archive, not in it."""
        if package.origin.kind != "registry":
            return None
        coordinates = coordinates_of(package)
        pom = self.caches.find_pom(coordinates)
        if pom is None:
            return None
        declared = declaration_of(pom, self.caches.load_pom)
        return found_artifact(pom, declared, lambda extension: self.caches.archive(coordinates, extension))

    def read(self, package: Package, files: PackageFiles) -> FoundPackage | None:
        """The artifact in a source folder, or in a jar that carries its POM. None if there is no POM."""
        coordinates = coordinates_of(package)
        for path in ("pom.xml", f"META-INF/maven/{coordinates.group}/{coordinates.artifact}/pom.xml"):
            pom = read_pom(files, path, coordinates)
            if pom:
                declared = declaration_of(pom, self.caches.load_pom)
                return FoundPackage(declared, files=lambda: with_jar_licenses(files))
        return None

    def public_registry(self) -> str:
        """The address of Maven's public repository."""
        return public_hosts.maven_repository()

    def is_public(self, url: str) -> bool:
        """Whether an address is the public repository's, now or formerly."""
        return super().is_public(url) or public_hosts.is_former_maven_repository(url)

    def registry_of(self, package: Package) -> tuple[str | None, ...]:
        """The repositories to ask, in order: the one that an SBOM names, else all that are configured."""
        url = package.origin.url
        if url:
            return (self._settings.mirror_of("", url) or url,)
        return self._configured_repositories

    def source_key(self, package: Package) -> str | None:
        """The usual key; but None for a snapshot, which changes under its version."""
        if package.version.endswith("-SNAPSHOT"):
            return None
        return super().source_key(package)

    def pinned(self, package: Package) -> object:
        """As in the base class; but None where a folder of the project may supply the artifact or a parent's POM."""
        if package.origin.kind != "registry" or self._project_repositories.find_pom(coordinates_of(package)):
            return None
        return super().pinned(package)

    def user_settings(self) -> NetworkSettings:
        """The repositories in settings.xml and in the user's init scripts, and the proxy."""
        addresses = [repository.url for repository in self._settings.repositories_and_mirrors]
        for script in self._scripts:
            if script.own:
                addresses += [url for url in script.repositories if url and url != COMPUTED]
        proxy = self._settings.proxy()
        if proxy is None:
            return NetworkSettings(tuple(addresses))
        return NetworkSettings(tuple(addresses), proxy=proxy.url, no_proxy=proxy.exempt_hosts)

    def authorization(self, url: str, package: Package) -> str | None:
        """The login that settings.xml has for an address."""
        return self._settings.authorization(url)

    def from_registry(self, package: Package, client: "Client") -> FoundPackage:
        """The artifact from the first of its repositories that has its POM."""
        coordinates = coordinates_of(package)
        if self._project_repositories.find_pom(coordinates):
            raise Unavailable("it comes from a folder of the project, so no server is asked about it")
        repositories = self.registry_of(package)
        fetched = self._fetch_from_first(repositories, coordinates, package, client)
        # A parent may lie in another repository than its child.
        parent_repositories = list(dict.fromkeys(repositories + self._configured_repositories))

        def load_parent(parent: Coordinates) -> Pom:
            return self._fetch_from_first(parent_repositories, parent, package, client).pom

        def download_archive(extension: str) -> PackageFiles:
            return download_zip(fetched.server, _link(coordinates.path(extension)))

        return found_artifact(fetched.pom, declaration_of(fetched.pom, load_parent), download_archive)

    def pom_key(self, coordinates: Coordinates) -> str | None:
        """The store's key for the text of an artifact's POM. None keeps it out."""
        key = self.source_key(self._package(coordinates))
        if key is None:
            return None
        return f"maven pom {coordinates} {key}"

    def fetch_pom(self, coordinates: Coordinates, client: "Client") -> Pom:
        """An artifact's POM from the first repository that has it. A run requests it only once."""
        package = self._package(coordinates)
        return self._fetch_from_first(self._configured_repositories, coordinates, package, client).pom

    def fetch_versions(self, coordinates: Coordinates, client: "Client") -> list[str]:
        """The versions of an artifact in all the repositories. A run asks each once, so a base gets the same."""
        link = _link(f"{coordinates.artifact_folder}/maven-metadata.xml")
        versions: list[str] = []
        for url in self._configured_repositories:
            if url and local_path(url):
                continue
            server = self._server(url, self._package(coordinates), client)
            with suppress(NotFound):
                data = client.once(("maven", server.url, server.authorization, link), partial(server.read, link))
                versions += versions_in(lenient_text(data))
        if not versions:
            raise NotFound("no repository lists its versions", "check its name, and the repositories in settings.xml")
        return versions

    def _package(self, coordinates: Coordinates) -> Package:
        name = f"{coordinates.group}:{coordinates.artifact}"
        return Package(self.name, name, coordinates.version, Location(self.context.lockfile.path))

    def _server(self, url: str | None, package: Package, client: "Client") -> "Server":
        if url == COMPUTED and self._reactor:
            raise Unavailable(
                "it may come from a repository whose address has a property that no POM sets",
                "set LICET_MAVEN_REGISTRY to that repository, or let Maven resolve the project's dependencies",
            )
        if url == COMPUTED:
            raise Unavailable(
                "it may come from a repository whose address a Gradle script computes",
                "set LICET_MAVEN_REGISTRY to that repository, or let Gradle resolve the project's dependencies",
            )
        return self.connect(self.registry_address(url), package, client)

    def _through_mirror(self, id: str, url: str | None) -> str | None:
        """The address to ask for a repository. The user's override, under None, also stands for a computed one."""
        url = self._settings.mirror_of(id, url) or url
        if url == COMPUTED and self.override:
            return None
        return url

    def _fetch_from_first(
        self, repositories: Sequence[str | None], coordinates: Coordinates, package: Package, client: "Client"
    ) -> _FetchedPom:
        """Only a repository that lacks the POM lets the next be asked."""
        *earlier, last = repositories
        for url in earlier:
            try:
                return self._fetch_pom(url, coordinates, package, client)
            except NotFound:
                continue
        return self._fetch_pom(last, coordinates, package, client)

    def _fetch_pom(self, url: str | None, coordinates: Coordinates, package: Package, client: "Client") -> _FetchedPom:
        if coordinates.is_snapshot and url is None and not self.override:
            raise NotFound("the public repository has no snapshots", "let Gradle or Maven install or resolve it")
        if url and local_path(url):
            if self.caches.find_pom(coordinates):
                raise Unavailable("it may come from a repository that is a folder, so no server is asked about it")
            raise NotFound("the repository that is a folder does not have it")
        server = self._server(url, package, client)
        link = _link(coordinates.path("pom"))

        def fetch() -> Pom:
            declared = Declaration((), "registry", url=server.shown(link))
            return parse_pom(lenient_text(server.read(link)), coordinates, declared)

        pom = client.once(("maven", server.url, server.authorization, coordinates), fetch)
        return _FetchedPom(pom, server)


def _link(path: str) -> str:
    """The link to a file, relative to a repository's address."""
    segments = [segment(name) for name in path.split("/")]
    return "./" + "/".join(segments)
