"""Places in files, and the messages that point at them."""

from typing import Literal

from licet.model.tuples import NamedTuple

Level = Literal["notice", "warning", "error"]


class Location(NamedTuple):
    """A place in a file. `path` uses `/` and is relative to the repository, else to the working folder."""

    path: str
    line: int | None = None

    def __str__(self) -> str:
        if self.line:
            return f"{self.path}:{self.line}"
        return self.path


class Diagnostic(NamedTuple):
    """Something to tell the user that is not a package's verdict. An `error` makes the run exit 2."""

    code: str  # a stable name, such as `no-lockfile`
    level: Level
    message: str
    location: Location | None = None
