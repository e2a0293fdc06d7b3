"""Maven artifacts: the POM and its parents, from Gradle's and Maven's caches or from a repository."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

from licet.ecosystems.common.package_files import FoundPackage, PackageFiles
from licet.ecosystems.common.source import PackageSource, download
from licet.ecosystems.maven.gradle_scripts import COMPUTED, Script, read_scripts, search_order
from licet.ecosystems.maven.installed import Caches, NoFiles, with_jar_licenses
from licet.ecosystems.maven.poms import Coordinates, Pom, coordinates_of, declaration_of, parse_pom, read_pom
from licet.ecosystems.maven.settings import CENTRAL, MavenSettings
from licet.errors import NotFound, Unavailable
from licet.model.licenses import Declaration
from licet.model.packages import Package
from licet.network.settings import NetworkSettings
from licet.network.urls import host_of, local_path, segment
from licet.parsing.documents import lenient_text

if TYPE_CHECKING:
    from licet.network.client import Client
    from licet.network.server import Server


class MavenSource(PackageSource):
    @cached_property
    def _settings(self) -> MavenSettings:
        return MavenSettings(self.context)

    @cached_property
    def _scripts(self) -> list[Script]:
        return read_scripts(self.context)

    @cached_property
    def _caches(self) -> Caches:
        folders = filter(None, (local_path(repository.url) for repository in self._settings.named))
        return Caches(self.context, [self._settings.local_repository(), *folders])

    def find_installed(self, package: Package) -> FoundPackage | None:
        """A POM lies beside an artifact's files, not among them, and its parents lie elsewhere."""
        if package.origin.kind != "registry" or not (pom := self._caches.find(coordinates_of(package))):
            return None
        declared = declaration_of(pom, self._caches.load)
        return _copy(pom, declared, lambda ending: self._caches.archive(pom.coordinates, ending))

    def read(self, package: Package, contents: PackageFiles) -> FoundPackage | None:
        """A source folder, or a jar that carries its POM."""
        coordinates = coordinates_of(package)
        for path in ("pom.xml", f"META-INF/maven/{coordinates.group}/{coordinates.artifact}/pom.xml"):
            if pom := read_pom(contents, path, coordinates):
                return FoundPackage(declaration_of(pom, self._caches.load), lambda: with_jar_licenses(contents))
        return None

    def public_registry(self) -> str:
        from packageurl.contrib.purl2url import DEFAULT_MAVEN_REPOSITORY

        return str(DEFAULT_MAVEN_REPOSITORY)

    def is_public(self, url: str) -> bool:
        """The public repository has older addresses, which packageurl knows too."""
        from packageurl.contrib.url2purl import purl_router

        return super().is_public(url) or f"https?://{host_of(url)}/maven2/.*" in purl_router.route_map

    def registry_of(self, package: Package) -> tuple[str | None, ...]:
        if url := package.origin.url:
            return (self._settings.mirror_of("", url) or url,)
        return self._configured

    @cached_property
    def _configured(self) -> tuple[str | None, ...]:
        """The repositories of the user's profiles, then the scripts', each through its mirror."""
        named: list[tuple[str, str | None]] = [*self._settings.repositories]
        replaces_central = any(id == CENTRAL for id, _ in named)
        for url in search_order(self._scripts) or [None]:
            if url or not replaces_central:
                named.append(("" if url else CENTRAL, url))
        urls = (self._settings.mirror_of(id, url) or url for id, url in named)
        return tuple(dict.fromkeys(None if url == COMPUTED and self.override else url for url in urls))

    def source_key(self, package: Package) -> str | None:
        """A snapshot changes under its version."""
        return None if package.version.endswith("-SNAPSHOT") else super().source_key(package)

    def user_settings(self) -> NetworkSettings:
        addresses = [repository.url for repository in self._settings.named]
        addresses += [url for script in self._scripts if script.own for url in script.repositories if url]
        return NetworkSettings(tuple(url for url in addresses if url != COMPUTED), *self._settings.proxy())

    def authorization(self, url: str, package: Package) -> str | None:
        return self._settings.authorization(url)

    def from_registry(self, package: Package, client: Client) -> FoundPackage:
        """A parent may lie in another repository than its child."""
        coordinates, own = coordinates_of(package), self.registry_of(package)
        server, pom = self._first_with(coordinates, own, package, client)
        for_parents = tuple(dict.fromkeys([*own, *self._configured]))
        declared = declaration_of(pom, lambda parent: self._first_with(parent, for_parents, package, client)[1])
        return _copy(pom, declared, lambda ending: download(server, _link(coordinates, ending), unwrap=False))

    def _first_with(
        self, coordinates: Coordinates, urls: Sequence[str | None], package: Package, client: Client
    ) -> tuple[Server, Pom]:
        """Only a repository that lacks the POM lets the next be asked."""
        *earlier, last = urls
        for url in earlier:
            with suppress(NotFound):
                return self._fetch_pom(coordinates, url, package, client)
        return self._fetch_pom(coordinates, last, package, client)

    def _fetch_pom(
        self, coordinates: Coordinates, url: str | None, package: Package, client: Client
    ) -> tuple[Server, Pom]:
        if url == COMPUTED:
            raise Unavailable(
                "it may come from a repository whose address a Gradle script computes",
                "set LICET_MAVEN_REGISTRY to that repository, or let Gradle resolve the project's dependencies",
            )
        if url and local_path(url):
            if self._caches.find(coordinates):
                raise Unavailable("it may come from a repository that is a folder, so no server is asked about it")
            raise NotFound("the repository that is a folder does not have it")
        server = self.connect(self.registry_address(url), package, client)
        link = _link(coordinates, "pom")

        def fetch() -> Pom:
            declared = Declaration((), "registry", url=server.shown(link))
            return parse_pom(lenient_text(server.read(link)), coordinates, declared)

        return server, client.once(("maven", server.url, server.authorization, coordinates), fetch)


def _link(coordinates: Coordinates, ending: str) -> str:
    return "/".join([".", *map(segment, coordinates.path(ending).split("/"))])


def _copy(pom: Pom, declared: Declaration, archive: Callable[[str], PackageFiles]) -> FoundPackage:
    """`archive` opens the artifact's file that has an ending."""

    def contents() -> PackageFiles:
        packaging = pom.project.value("packaging")
        if packaging == "pom":
            return PackageFiles(NoFiles(), url=declared.url)
        return with_jar_licenses(archive(packaging if packaging in ("aar", "war") else "jar"))

    return FoundPackage(declared, contents)
