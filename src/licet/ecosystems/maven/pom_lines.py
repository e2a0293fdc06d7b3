"""The line of a POM on which it asks for a dependency or names a module."""

from functools import lru_cache

from licet.ecosystems.maven.models import coordinates_in
from licet.model.tuples import NamedTuple
from licet.parsing.xml import parse_xml


class PomLines(NamedTuple):
    """The lines of one POM."""

    dependencies: dict[str, int]  # of each `<artifactId>`, by `group:artifact` as it is written
    modules: dict[str, int]
    inherited: int  # of `<parent>`, else of `<project>`

    def of(self, name: str) -> int:
        """Returns the line that asks for a dependency. One that the POM does not have comes from its parent."""
        return self.dependencies.get(name, self.inherited)


@lru_cache(maxsize=64)
def lines_in(text: str, path: str) -> PomLines:
    """Returns the lines of a POM's text. Raises FileError if it is no POM."""
    project = parse_xml(text, path, "project")
    lines = PomLines({}, {}, inherited=[*project.all("parent"), project][0].line)
    for section in [project, *project.all("profiles", "profile")]:
        for element in section.all("dependencies", "dependency"):
            named = coordinates_in(element)
            line = [*element.all("artifactId"), element][0].line
            lines.dependencies.setdefault(f"{named.group}:{named.artifact}", line)
        for element in section.all("modules", "module") + section.all("subprojects", "subproject"):
            lines.modules.setdefault(element.text, element.line)
    return lines
