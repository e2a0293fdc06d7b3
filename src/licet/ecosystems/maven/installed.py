"""Where Gradle and Maven keep artifacts on this machine."""

import os
from collections.abc import Iterator, Sequence

from licet import limits
from licet.ecosystems.common.package_files import PackageFiles
from licet.ecosystems.maven.coordinates import Coordinates
from licet.ecosystems.maven.gradle_scripts import gradle_home
from licet.ecosystems.maven.poms import Pom, read_pom, versions_in
from licet.errors import NotFound
from licet.fs.paths import join

_RESOLVE_HINT = "let Gradle or Maven resolve the project's dependencies"


class Caches:
    """Gradle's caches, and the folders in `repositories`, which are laid out like a Maven repository."""

    def __init__(self, repositories: Sequence[PackageFiles], gradle_caches: Sequence[PackageFiles] = ()) -> None:
        self._gradle_caches = gradle_caches
        self._repositories = repositories
        self._poms: dict[Coordinates, Pom | None] = {}  # each is parsed once, as many artifacts share a parent

    def find_pom(self, coordinates: Coordinates) -> Pom | None:
        """An artifact's POM from the first cache that has it, else None."""
        if coordinates not in self._poms:
            self._poms[coordinates] = self._read_pom(coordinates)
        return self._poms[coordinates]

    def load_pom(self, coordinates: Coordinates) -> Pom:
        """As `find_pom`, but raises NotFound if no cache has it."""
        pom = self.find_pom(coordinates)
        if pom is None:
            raise NotFound("it is in no local cache", _RESOLVE_HINT)
        return pom

    def versions(self, coordinates: Coordinates) -> list[str]:
        """The versions of an artifact that the repositories on this machine know of."""
        return [version for repository in self._repositories for version in listed_versions(repository, coordinates)]

    def archive(self, coordinates: Coordinates, extension: str) -> PackageFiles:
        """The files in an artifact's archive with an extension, such as `jar`. Raises NotFound if no cache has it."""
        from licet.fs.archives import open_archive

        for folder, path in self._possible_paths(coordinates, extension):
            data = folder.tree.read_bytes(path, limits.DOWNLOAD)
            if data is not None:
                return PackageFiles(open_archive(data, unwrap=False))
        raise NotFound(f"its {extension} file is in no local cache", _RESOLVE_HINT)

    def _read_pom(self, coordinates: Coordinates) -> Pom | None:
        for folder, path in self._possible_paths(coordinates, "pom"):
            pom = read_pom(folder, path, coordinates)
            if pom:
                return pom
        return None

    def _possible_paths(self, coordinates: Coordinates, extension: str) -> Iterator[tuple[PackageFiles, str]]:
        """Each cache, with a path in it at which the artifact's file may be."""
        version_folder = f"{coordinates.group}/{coordinates.artifact}/{coordinates.version}"
        for cache in self._gradle_caches:
            # Gradle puts each file in a folder named by its checksum.
            for checksum in cache.tree.entries(version_folder):
                yield cache, f"{version_folder}/{checksum}/{coordinates.file_name(extension)}"
        for repository in self._repositories:
            yield repository, coordinates.path(extension)


def listed_versions(repository: PackageFiles, coordinates: Coordinates) -> list[str]:
    """The versions of an artifact in a repository that is a folder: those that Maven last saw, else those there."""
    folder = coordinates.artifact_folder
    entries = repository.tree.entries(join(repository.root, folder))
    versions = []
    for name in entries:
        if name.startswith("maven-metadata") and name.endswith(".xml"):  # maven-metadata-central.xml
            versions += versions_in(repository.text(f"{folder}/{name}") or "")
    return versions or [name for name, is_folder in entries.items() if is_folder]


def gradle_cache_folders() -> list[str]:
    """The folders on disk in which Gradle keeps what it downloads."""
    caches = [gradle_home("caches")]
    read_only_cache = os.environ.get("GRADLE_RO_DEP_CACHE")
    if read_only_cache:
        caches.append(read_only_cache)
    return [os.path.join(cache, "modules-2", "files-2.1") for cache in caches]
