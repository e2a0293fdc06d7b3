"""Parses a POM, and checks that it is the one that was asked for."""

from licet.ecosystems.common.package_files import PackageFiles
from licet.ecosystems.maven.coordinates import Coordinates
from licet.errors import Unavailable
from licet.model.licenses import Declaration
from licet.model.tuples import NamedTuple
from licet.parsing.xml import Element, parse_xml


class Pom(NamedTuple):
    """A parsed POM, without what it inherits."""

    project: Element
    coordinates: Coordinates
    declared: Declaration  # where it was read, with no claims yet
    text: str


def parse_pom(text: str, coordinates: Coordinates, declared: Declaration) -> Pom:
    """The POM in a text, which `declared` says the source of.

    Raises a LicetError if the text is no POM, or is that of another artifact or version than `coordinates`.
    """
    path = coordinates.file_name("pom")
    if declared.location:
        path = declared.location.path
    project = parse_xml(text, path, "project")
    artifact = project.value("artifactId")
    version = project.value("version") or project.value("parent", "version")
    if _contradicts(artifact, coordinates.artifact) or _contradicts(version, coordinates.version):
        raise Unavailable(f"{coordinates.file_name('pom')} describes another artifact or version")
    return Pom(project, coordinates, declared, text)


def read_pom(files: PackageFiles, path: str, coordinates: Coordinates) -> Pom | None:
    """As `parse_pom`, for the file at a path. None if there is no such file."""
    text = files.text(path)
    if text is None:
        return None
    return parse_pom(text, coordinates, Declaration((), files.source, files.location(path), files.url))


def versions_in(text: str) -> list[str]:
    """The versions that a maven-metadata.xml lists. Raises FileError if the text is no such file."""
    metadata = parse_xml(text, "maven-metadata.xml", "metadata")
    return [element.text for element in metadata.all("versioning", "versions", "version")]


def _contradicts(stated: str, expected: str) -> bool:
    """A value that is missing or has a property in it contradicts nothing."""
    if not stated or "${" in stated:
        return False
    return stated.lower() != expected.lower()
