"""Fills in a POM's properties. The environment's are left out, so that no POM can send one to a repository."""

import re
from collections import ChainMap
from collections.abc import Mapping, Sequence

from licet.ecosystems.maven.models import Dependency, Model, Section

_REFERENCE = re.compile(r"\$\{(?P<name>[^${}]+)\}")  # ${project.version}
_MAX_DEPTH = 32
_MAX_LENGTH = 1024


class Properties:
    """The properties of one POM. `sections` are its own and those that it inherits, the one that prevails first.

    `overrides` come from the command line. A reference that is unknown, circular or too long stays as it is.
    """

    def __init__(self, model: Model, sections: Sequence[Section], overrides: Mapping[str, str]) -> None:
        fields = {"packaging": model.packaging}
        for prefix, coordinates in (("", model.coordinates), ("parent.", model.parent)):
            if coordinates:
                fields[f"{prefix}groupId"] = coordinates.group
                fields[f"{prefix}artifactId"] = coordinates.artifact
                fields[f"{prefix}version"] = coordinates.version
        prefixed = {f"{prefix}.{name}": value for prefix in ("project", "pom") for name, value in fields.items()}
        self._written = ChainMap(prefixed, dict(overrides), *(section.properties for section in sections), fields)
        self.used: dict[str, str | None] = {}  # each that was asked for, with its value

    def expand(self, text: str, depth: int = 0) -> str:
        """Returns a text with its properties filled in."""
        if "${" not in text or depth > _MAX_DEPTH or len(text) > _MAX_LENGTH:
            return text

        def value_of(reference: re.Match[str]) -> str:
            value = self._value(reference["name"], depth)
            if value is None:
                return reference.group()
            return value

        expanded = _REFERENCE.sub(value_of, text)
        if len(expanded) > _MAX_LENGTH:
            return text
        return expanded

    def expand_dependency(self, dependency: Dependency) -> Dependency:
        """Returns a dependency with the properties in all its fields filled in."""
        expand = self.expand
        return Dependency(
            expand(dependency.group),
            expand(dependency.artifact),
            expand(dependency.version),
            expand(dependency.type),
            expand(dependency.classifier),
            expand(dependency.scope),
            expand(dependency.optional),
            expand(dependency.system_path),
            tuple((expand(group), expand(artifact)) for group, artifact in dependency.exclusions),
            dependency.manifest,
            dependency.written,
        )

    def _value(self, name: str, depth: int) -> str | None:
        if name not in self.used:
            self.used[name] = None  # until it is known, which ends a circle
            written = self._written.get(name)
            if written is not None and len(written) <= _MAX_LENGTH:
                self.used[name] = self.expand(written, depth + 1)
        return self.used[name]
