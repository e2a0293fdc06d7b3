"""The group, artifact and version that name an artifact, and the paths of its files."""

import re

from licet.errors import Unavailable
from licet.model.packages import Package
from licet.model.tuples import NamedTuple

# `org.example` or `1.0-rc+2`; not the range `[1,2)`, the property `${version}` or the path `..`
_EXACT_PART = re.compile(r"[\w~+-][\w.~+ -]*")


class Coordinates(NamedTuple):
    """One version of one artifact."""

    group: str
    artifact: str
    version: str

    def __str__(self) -> str:
        return f"{self.group}:{self.artifact}:{self.version}"

    @property
    def is_snapshot(self) -> bool:
        """Whether the artifact's files may change under this version."""
        return self.version.endswith("-SNAPSHOT")

    @property
    def artifact_folder(self) -> str:
        """Where a repository keeps all versions of the artifact, such as `org/example/core`."""
        return f"{self.group.replace('.', '/')}/{self.artifact}"

    def file_name(self, extension: str) -> str:
        """The name of the artifact's file with an extension, such as `core-1.0.pom`."""
        return f"{self.artifact}-{self.version}.{extension}"

    def path(self, extension: str) -> str:
        """Where a repository keeps that file, such as `org/example/core/1.0/core-1.0.pom`."""
        return f"{self.artifact_folder}/{self.version}/{self.file_name(extension)}"


def coordinates_of(package: Package) -> Coordinates:
    """The coordinates of a package called `group:artifact`. Raises Unavailable unless they are exact."""
    group, _, artifact = package.name.partition(":")
    coordinates = Coordinates(group, artifact, package.version)
    require_exact(coordinates, subject="it")
    return coordinates


def require_exact(coordinates: Coordinates, subject: str) -> None:
    """Raises Unavailable for a range, a property, and anything that would lead out of a repository's folder.

    `subject` is what the message calls the artifact.
    """
    if not all(_EXACT_PART.fullmatch(part) for part in coordinates):
        raise Unavailable(f"{subject} is not given as one group, artifact and exact version")
