"""A POM's licenses, with what it inherits from its parents and with its properties filled in."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from licet import limits
from licet.ecosystems.common.package_files import PackageFiles
from licet.errors import Unavailable
from licet.model.licenses import Claim, Declaration
from licet.model.packages import Package
from licet.parsing.xml import Element, parse_xml

_LONGEST_CHAIN = 32
_MOST_EXPANSIONS = 256
_PART = re.compile(r"[\w~+-][\w.~+ -]*")
_PROPERTY = re.compile(r"\$\{([^${}]+)\}")


class Coordinates(NamedTuple):
    group: str
    artifact: str
    version: str

    def __str__(self) -> str:
        return ":".join(self)

    def file(self, ending: str) -> str:
        return f"{self.artifact}-{self.version}.{ending}"

    def path(self, ending: str) -> str:
        """Where a repository keeps a file."""
        return "/".join([*self.group.split("."), self.artifact, self.version, self.file(ending)])


class Pom(NamedTuple):
    project: Element
    coordinates: Coordinates
    declared: Declaration  # where it was read, with no claims yet


Loader = Callable[[Coordinates], Pom]


def coordinates_of(package: Package) -> Coordinates:
    group, _, artifact = package.name.partition(":")
    return _checked(Coordinates(group, artifact, package.version), "it")


def _checked(coordinates: Coordinates, what: str) -> Coordinates:
    """Rules out ranges and properties, and anything that would lead out of a repository's folder."""
    if not all(map(_PART.fullmatch, coordinates)):
        raise Unavailable(f"{what} is not given as one group, artifact and exact version")
    return coordinates


def parse_pom(text: str, coordinates: Coordinates, declared: Declaration) -> Pom:
    """Raises a LicetError if the text is no POM, or that of another artifact or version."""
    project = parse_xml(text, declared.location.path if declared.location else coordinates.file("pom"), "project")
    stated = (project.value("artifactId"), project.value("version") or project.value("parent", "version"))
    for found, wanted in zip(stated, coordinates[1:], strict=True):
        if found and "${" not in found and found.lower() != wanted.lower():
            raise Unavailable(f"{coordinates.file('pom')} describes another artifact or version")
    return Pom(project, coordinates, declared)


def read_pom(contents: PackageFiles, path: str, coordinates: Coordinates) -> Pom | None:
    if (text := contents.text(path)) is None:
        return None
    return parse_pom(text, coordinates, Declaration((), contents.source, contents.location(path), contents.url))


def declaration_of(pom: Pom, load: Loader) -> Declaration:
    """A POM that only says where its artifact has moved to has the licenses of the POM there."""
    declared = _Lineage(pom, load).declaration()
    moves = pom.project.all("distributionManagement", "relocation")
    if declared.claims or not moves:
        return declared
    parts = (new or old for new, old in zip(_named_by(moves[0]), pom.coordinates, strict=True))
    return _Lineage(load(_checked(Coordinates(*parts), "the place that it has moved to")), load).declaration()


def _named_by(element: Element) -> Coordinates:
    return Coordinates(element.value("groupId"), element.value("artifactId"), element.value("version"))


class _Lineage:
    """A POM and its parents, each loaded only once something is missing from those before it."""

    def __init__(self, pom: Pom, load: Loader) -> None:
        self._pom, self._load = pom, load
        self._expansions = 0

    def __iter__(self) -> Iterator[Pom]:
        pom = self._pom
        for _ in range(_LONGEST_CHAIN):
            yield pom
            if not (parents := pom.project.all("parent")):
                return
            parent = _checked(_named_by(parents[0]), "its parent POM")
            try:
                pom = self._load(parent)
            except Unavailable as error:
                raise Unavailable(f"its parent POM {parent} cannot be had: {error.message}", error.hint or "") from None
        raise Unavailable(f"its parent POMs form a loop, or are over the limit of {_LONGEST_CHAIN}")

    def declaration(self) -> Declaration:
        """The nearest list of licenses replaces all those above it."""
        for pom in self:
            if licenses := pom.project.all("licenses", "license"):
                location = pom.declared.location
                claims = tuple(filter(None, map(self._claim, licenses)))
                return pom.declared._replace(
                    claims=claims, location=location and location._replace(line=licenses[0].line)
                )
        return self._pom.declared

    def _claim(self, license: Element) -> Claim | None:
        name, url = (" ".join(self._expanded(license.value(tag)).split()) for tag in ("name", "url"))
        text = name or url or license.value("comments")
        return Claim("license", text, url or None) if text else None

    def _expanded(self, text: str) -> str:
        """A property that is unknown, or that expands without end, is left as it is written."""
        expanded, start = text, 0
        while reference := _PROPERTY.search(expanded, start):
            self._expansions += 1
            if self._expansions > _MOST_EXPANSIONS or len(expanded) > limits.EXPRESSION:
                return text
            if (value := self._property(reference[1])) is None:
                start = reference.end()
            else:
                expanded = expanded[: reference.start()] + value + expanded[reference.end() :]
        return expanded

    def _property(self, name: str) -> str | None:
        """The child's value counts in its parent's text too. None if a profile may set it, which only a build tells."""
        scope, _, field = name.partition(".")
        if scope in ("project", "pom") and field:
            own = dict(zip(("groupId", "artifactId", "version"), self._pom.coordinates, strict=True))
            if value := own.get(field) or self._pom.project.value(*field.split(".")):
                return value
        for pom in self:
            if pom.project.all("profiles", "profile", "properties", name):
                return None
            if found := pom.project.all("properties", name):
                return found[-1].text
        return None
