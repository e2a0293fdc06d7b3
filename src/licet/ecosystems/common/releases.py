"""What `fix` and `upgrades` ask of an ecosystem: a package's other versions, and how to move to one."""

import posixpath
import shlex
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING

from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.project_files import ProjectFiles
from licet.model.licenses import Declaration
from licet.model.packages import Package
from licet.model.tuples import NamedTuple

if TYPE_CHECKING:
    from licet.network.client import Client


class Release(NamedTuple):
    """A published version."""

    version: str
    declared: Declaration | None = None  # where the list of versions has it, and so it costs no request


class Need(NamedTuple):
    """One of a release's dependencies."""

    name: str
    range: str
    is_optional: bool = False  # only a feature or an extra turns it on


class Move(NamedTuple):
    """How to lock another version: by a command, or else by a step in words."""

    command: str | None = None
    step: str | None = None


class Releases(ABC):
    """The registries of one lockfile. A method that asks one raises Unavailable, and may run in any thread."""

    def __init__(self, context: ProjectContext, client: "Client") -> None:
        self.context = context
        self.client = client
        self.files = ProjectFiles(context.tree)

    @abstractmethod
    def of(self, package: Package) -> list[Release]:
        """Returns a package's versions from the oldest to the newest, without pre-releases and withdrawn ones."""

    def newest(self, package: Package) -> Release | None:
        """Returns the version that a new install would take, or None if there is none."""
        return next(reversed(self.of(package)), None)

    @abstractmethod
    def needs(self, package: Package) -> list[Need]:
        """Returns what one version depends on, apart from what it needs for its own development."""

    @abstractmethod
    def accepts(self, range: str, version: str) -> bool:
        """Returns whether a range has a version. One that cannot be read has them all."""

    @abstractmethod
    def declared_range(self, package: Package) -> str:
        """Returns the range in which the project asks for a direct dependency. It is empty if there is none."""

    @abstractmethod
    def move(self, package: Package, version: str, *, is_in_range: bool) -> Move:
        """Returns how to lock a version that the package's dependents accept. The project's own range may lack it."""

    def force(self, package: Package, version: str) -> Move | None:
        """Returns how to lock a version that a dependent rules out, or None if the package manager has no way."""
        return None

    def command(self, *commands: Sequence[str], beside: str | None = None) -> Move:
        """Returns commands as one line for a shell, to run in the folder of the file `beside` or the lockfile."""
        folder = posixpath.dirname(beside or self.context.lockfile.path)
        if folder:
            commands = (["cd", f"./{folder}"], *commands)
        return Move(" && ".join(map(shlex.join, commands)))
