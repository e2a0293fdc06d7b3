"""The line of a manifest on which the project asks for a direct dependency."""

import re
from functools import lru_cache

from licet.errors import FileError
from licet.files import Tree
from licet.lockfiles.syntax import json_lines
from licet.model import Location, Requirement
from licet.values import table

_JSON_SECTIONS = (
    *("dependencies", "optionalDependencies", "peerDependencies", "devDependencies"),
    *("require", "require-dev"),
)


def requirement_location(tree: Tree, requirement: Requirement) -> Location:
    """Without a line if the manifest cannot be read or does not spell the name out."""
    path, name = requirement
    try:
        text = tree.read_text(path) or ""
        if path.endswith(".json"):
            return Location(path, _json_lines(text, path).get(name))
        if path.endswith((".toml", "Pipfile")):
            from licet.lockfiles.toml_requirements import line_of

            return Location(path, line_of(text, path, name))
    except FileError:
        return Location(path)
    return Location(path, _code_line(text, name))


@lru_cache(maxsize=64)
def _json_lines(text: str, path: str) -> dict[str, int | None]:
    manifest, _ = json_lines.parse(text, path, levels=2)
    sections = [table(manifest, name) for name in reversed(_JSON_SECTIONS)]
    return {name: json_lines.line_of(section, name) for section in sections for name in section}


def _code_line(text: str, name: str) -> int | None:
    """The first line, comments aside, that has the name in quotes or, as in go.mod, before a version."""
    pattern = re.compile(rf"""["']{re.escape(name)}["'/]|(?<!\S){re.escape(name)}\s+v\d""")
    lines = enumerate(text.split("\n"), 1)
    return next((number for number, line in lines if pattern.search(line.partition("#")[0])), None)
