"""Maven artifacts, as Gradle locks them."""

from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.description import SBOM_ADVICE, DependencyFile, Ecosystem, Format
from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import Graph
from licet.ecosystems.common.project_files import ProjectFiles, containing
from licet.ecosystems.common.source import PackageSource
from licet.model.licenses import ListRule


def _read_gradle_lockfile(document: LockfileDocument) -> Graph:
    from licet.ecosystems.maven.gradle_lockfile import read

    return read(document)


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
    ),
    dependency_files=(
        DependencyFile(
            ("pom.xml",),
            f"run `mvn org.cyclonedx:cyclonedx-maven-plugin:makeAggregateBom` to get {SBOM_ADVICE}",
            has_dependencies=containing("<dependency>"),
            is_locked_by=_is_never_locked,
        ),
        DependencyFile(
            ("build.gradle", "build.gradle.kts"),
            "turn on dependency locking and run `gradle dependencies --write-locks`",
            has_dependencies=containing("dependencies"),
        ),
    ),
    # Maven's own model says that a user may select any of the licenses. Many POMs list those of their parts, though.
    list_rule=ListRule("and", built_in="or"),
    aliases=("gradle", "mvn"),
    installed_folders=(".gradle",),
)
