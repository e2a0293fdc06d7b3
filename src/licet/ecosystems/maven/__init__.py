"""Maven artifacts, as a pom.xml asks for them, or as Gradle locks or lists them."""

from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.description import DependencyFile, Ecosystem, Format
from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import Graph
from licet.ecosystems.common.project_files import ProjectFiles, containing
from licet.ecosystems.common.source import PackageSource
from licet.model.licenses import ListRule


def _read_gradle_lockfile(document: LockfileDocument) -> Graph:
    from licet.ecosystems.maven.gradle_lockfile import read

    return read(document)


def _read_gradle_report(document: LockfileDocument) -> Graph:
    from licet.ecosystems.maven.gradle_report import read

    return read(document)


def _is_gradle_report(text: str) -> bool:
    from licet.ecosystems.maven.gradle_report import recognizes

    return recognizes(text)


def _read_pom(document: LockfileDocument) -> Graph:
    from licet.ecosystems.maven.pom_file import read

    return read(document)


def _line_in_pom(text: str, path: str, name: str) -> int:
    from licet.ecosystems.maven.pom_lines import lines_in

    return lines_in(text, path).of(name)


def _pom_has_dependencies(files: ProjectFiles, path: str) -> bool:
    """A POM may have them from its parent or in its modules. The copy that a build puts in META-INF is no project."""
    if "META-INF/maven/" in path:
        return False
    return any(containing(tag)(files, path) for tag in ("<dependency", "<parent", "<module", "<subproject"))


def _version_key(version: str) -> object:
    from licet.ecosystems.maven.versions import version_key

    return version_key(version)


def _source(name: str, context: ProjectContext) -> PackageSource:
    from licet.ecosystems.maven.source import MavenSource

    return MavenSource(name, context)


def _is_never_locked(files: ProjectFiles, manifest: str, lockfile: str) -> bool:
    """Gradle's lockfiles say nothing of a POM."""
    return False


ECOSYSTEM = Ecosystem(
    name="maven",
    source=_source,
    formats=(
        Format(
            "gradle",
            ("gradle.lockfile", "*-gradle.lockfile"),
            manifests=(),
            read=_read_gradle_lockfile,
            gaps_are_unchecked=False,
        ),
        Format("gradle_dependencies", (), manifests=(), read=_read_gradle_report, recognizes=_is_gradle_report),
    ),
    dependency_files=(
        DependencyFile(
            ("pom.xml",),
            "name it as a path",
            has_dependencies=_pom_has_dependencies,
            is_locked_by=_is_never_locked,
            line_of=_line_in_pom,
            format=Format("maven", (), manifests=("pom.xml", "maven.config"), read=_read_pom),
        ),
        DependencyFile(
            ("build.gradle", "build.gradle.kts"),
            "run `gradle dependencies > dependencies.txt` in its folder and name that file as a path, or add "
            "`dependencyLocking { lockAllConfigurations() }` to FILE and run `gradle dependencies --write-locks`",
            has_dependencies=containing("dependencies"),
        ),
    ),
    # Maven's own model says that a user may select any of the licenses. Many POMs list those of their parts, though.
    list_rule=ListRule("and", built_in="or"),
    version_key=_version_key,
    aliases=("gradle", "mvn"),
    installed_folders=(".gradle",),
)
