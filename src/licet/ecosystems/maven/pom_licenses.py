"""A POM's licenses, with what it inherits from its parents and with its properties filled in."""

import re
from collections.abc import Callable, Iterator, Sequence

from licet import limits
from licet.ecosystems.maven.choices import offers_a_choice
from licet.ecosystems.maven.coordinates import Coordinates, require_exact
from licet.ecosystems.maven.models import coordinates_in
from licet.ecosystems.maven.poms import Pom
from licet.errors import Unavailable
from licet.model.licenses import Claim, Declaration
from licet.parsing.xml import Element

_MAX_CHAIN_LENGTH = 32
_MAX_EXPANSIONS = 256
_PROPERTY = re.compile(r"\$\{(?P<name>[^${}]+)\}")  # ${project.version}

PomLoader = Callable[[Coordinates], Pom]


def declaration_of(pom: Pom, load: PomLoader) -> Declaration:
    """The licenses that a POM states or inherits. `load` gets any further POM, and raises Unavailable if it cannot.

    A POM that only says where its artifact has moved to has the licenses of the POM there.
    """
    declared = _EffectivePom(pom, lambda: _with_parents(pom, load)).declaration()
    relocations = pom.project.all("distributionManagement", "relocation")
    if declared.claims or not relocations:
        return declared
    changed = coordinates_in(relocations[0])  # it states only the parts that differ
    moved_to = Coordinates(
        group=changed.group or pom.coordinates.group,
        artifact=changed.artifact or pom.coordinates.artifact,
        version=changed.version or pom.coordinates.version,
    )
    require_exact(moved_to, subject="the place that it has moved to")
    successor = load(moved_to)
    return _EffectivePom(successor, lambda: _with_parents(successor, load)).declaration()


def declaration_in(lineage: Sequence[Pom]) -> Declaration:
    """The licenses that the first of these POMs states, or inherits from the others, which are its parents."""
    return _EffectivePom(lineage[0], lambda: iter(lineage)).declaration()


def _with_parents(pom: Pom, load: PomLoader) -> Iterator[Pom]:
    """The POM, its parent, that one's parent, and so on."""
    for _ in range(_MAX_CHAIN_LENGTH):
        yield pom
        parents = pom.project.all("parent")
        if not parents:
            return
        parent = coordinates_in(parents[0])
        require_exact(parent, subject="its parent POM")
        try:
            pom = load(parent)
        except Unavailable as error:
            raise Unavailable(f"its parent POM {parent} cannot be had: {error.message}", error.hint or "") from None
    raise Unavailable(f"its parent POMs form a loop, or are over the limit of {_MAX_CHAIN_LENGTH}")


class _EffectivePom:
    """A POM with its parents, each of which is loaded only once something is missing from those before it."""

    def __init__(self, pom: Pom, chain: Callable[[], Iterator[Pom]]) -> None:
        self._pom = pom
        self._chain = chain
        self._expansions = 0

    def declaration(self) -> Declaration:
        """The nearest list of licenses, which replaces all those above it."""
        for pom in self._chain():
            licenses = pom.project.all("licenses", "license")
            if not licenses:
                continue
            location = pom.declared.location
            if location:
                location = location._replace(line=licenses[0].line)
            claims = self._claims(licenses)
            if offers_a_choice(pom.project.all("licenses")[0], [claim.text for claim in claims]):
                claims += (Claim("operator", "or"),)
            return pom.declared._replace(claims=claims, location=location)
        return self._pom.declared

    def _claims(self, licenses: list[Element]) -> tuple[Claim, ...]:
        claims = []
        for license in licenses:
            name = self._value(license, "name")
            url = self._value(license, "url")
            text = name or url or license.value("comments")
            if text:
                claims.append(Claim("license", text, url or None))
        return tuple(claims)

    def _value(self, element: Element, tag: str) -> str:
        """A child's text on one line, with its properties filled in."""
        return " ".join(self._expand(element.value(tag)).split())

    def _expand(self, text: str) -> str:
        """Fills in the properties. One that is unknown stays, and so does a text that expands without end."""
        expanded = text
        position = 0
        while True:
            reference = _PROPERTY.search(expanded, position)
            if reference is None:
                return expanded
            self._expansions += 1
            if self._expansions > _MAX_EXPANSIONS or len(expanded) > limits.EXPRESSION:
                return text
            value = self._property(reference["name"])
            if value is None:
                position = reference.end()
            else:  # the value may refer to further properties, so the position stays
                expanded = expanded[: reference.start()] + value + expanded[reference.end() :]

    def _property(self, name: str) -> str | None:
        """A property's nearest value, which counts in a parent's text too.

        None if it is unset, or if a profile may set it, which only a build tells.
        """
        prefix, _, field = name.partition(".")
        if prefix in ("project", "pom") and field:
            value = self._project_field(field)
            if value:
                return value
        for pom in self._chain():
            if pom.project.all("profiles", "profile", "properties", name):
                return None
            definitions = pom.project.all("properties", name)
            if definitions:
                return definitions[-1].text
        return None

    def _project_field(self, field: str) -> str:
        """The value of `${project.FIELD}`, such as `version` or `organization.name`."""
        own = self._pom.coordinates
        coordinates = {"groupId": own.group, "artifactId": own.artifact, "version": own.version}
        return coordinates.get(field) or self._pom.project.value(*field.split("."))
