"""Where Gradle and Maven keep artifacts on this machine, and where a jar keeps its license files."""

import os
from collections.abc import Iterable, Iterator

from licet import limits
from licet.detection import is_license_file, is_notice_file
from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.package_files import PackageFiles
from licet.ecosystems.maven.gradle_scripts import gradle_home
from licet.ecosystems.maven.poms import Coordinates, Pom, read_pom
from licet.errors import NotFound
from licet.fs.files import Tree

_GRADLE_FILES = ("modules-2", "files-2.1")
_RESOLVE = "let Gradle or Maven resolve the project's dependencies"


class Caches:
    """Gradle's caches, and folders laid out like a repository. Each POM is parsed once, as many share a parent."""

    def __init__(self, context: ProjectContext, repositories: Iterable[str]) -> None:
        folders = filter(None, (gradle_home("caches"), os.environ.get("GRADLE_RO_DEP_CACHE")))
        self._gradle = context.folders_at(os.path.join(folder, *_GRADLE_FILES) for folder in folders)
        self._repositories = context.folders_at(repositories)
        self._poms: dict[Coordinates, Pom | None] = {}

    def find(self, coordinates: Coordinates) -> Pom | None:
        if coordinates not in self._poms:
            poms = (read_pom(folder, path, coordinates) for folder, path in self._places(coordinates, "pom"))
            self._poms[coordinates] = next(filter(None, poms), None)
        return self._poms[coordinates]

    def load(self, coordinates: Coordinates) -> Pom:
        if pom := self.find(coordinates):
            return pom
        raise NotFound("it is in no local cache", _RESOLVE)

    def archive(self, coordinates: Coordinates, ending: str) -> PackageFiles:
        for folder, path in self._places(coordinates, ending):
            if (data := folder.tree.read_bytes(path, limits.DOWNLOAD)) is not None:
                from licet.fs.archives import open_archive

                return PackageFiles(open_archive(data, unwrap=False))
        raise NotFound(f"its {ending} file is in no local cache", _RESOLVE)

    def _places(self, coordinates: Coordinates, ending: str) -> Iterator[tuple[PackageFiles, str]]:
        """Gradle puts each file in a folder named by its checksum."""
        version = "/".join(coordinates)
        for cache in self._gradle:
            for checksum in cache.tree.entries(version):
                yield cache, f"{version}/{checksum}/{coordinates.file(ending)}"
        for repository in self._repositories:
            yield repository, coordinates.path(ending)


class NoFiles(Tree):
    """The files of an artifact that is only a POM."""

    def read_bytes(self, path: str, limit: int = limits.LOCKFILE) -> bytes | None:
        return None

    def entries(self, folder: str) -> dict[str, bool]:
        return {}


def with_jar_licenses(jar: PackageFiles) -> PackageFiles:
    """A jar keeps them in META-INF, and those of what it bundles in a folder there."""
    paths = []
    for name, is_folder in jar.tree.entries("META-INF").items():
        if is_license_file(name) or is_notice_file(name):
            inner = jar.tree.entries(f"META-INF/{name}")
            paths += [f"META-INF/{name}/{file}" for file in inner] if is_folder else [f"META-INF/{name}"]
    return jar._replace(listed=tuple(paths))
