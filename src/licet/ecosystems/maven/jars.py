"""Which archive holds an artifact's files, and where it keeps its license files."""

from collections.abc import Callable

from licet import limits
from licet.detection.filenames import is_license_file, is_notice_file
from licet.ecosystems.common.package_files import FoundPackage, PackageFiles
from licet.ecosystems.maven.poms import Pom
from licet.fs.files import Tree
from licet.model.licenses import Declaration


def found_artifact(pom: Pom, declared: Declaration, open_archive: Callable[[str], PackageFiles]) -> FoundPackage:
    """The package for a POM and its licenses. Once its files are needed, `open_archive` is given an extension."""

    def files() -> PackageFiles:
        packaging = pom.project.value("packaging")
        if packaging == "pom":
            return PackageFiles(_NoFiles(), url=declared.url)
        if packaging in ("aar", "war"):
            return with_jar_licenses(open_archive(packaging))
        return with_jar_licenses(open_archive("jar"))  # also for `bundle`, `maven-plugin` and the like

    return FoundPackage(declared, files)


def with_jar_licenses(jar: PackageFiles) -> PackageFiles:
    """A jar's files, with the license files in its META-INF listed. Those of what it bundles are in a folder there."""
    paths = []
    for name, is_folder in jar.tree.entries("META-INF").items():
        if not is_license_file(name) and not is_notice_file(name):
            continue
        path = f"META-INF/{name}"
        if is_folder:
            paths += [f"{path}/{file}" for file in jar.tree.entries(path)]
        else:
            paths.append(path)
    return jar._replace(listed=tuple(paths))


class _NoFiles(Tree):
    """The files of an artifact that is only a POM."""

    def read_bytes(self, path: str, limit: int = limits.LOCKFILE) -> bytes | None:
        """None, whatever the path."""
        return None

    def entries(self, folder: str) -> dict[str, bool]:
        """Empty, whatever the folder."""
        return {}
