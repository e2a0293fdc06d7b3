"""The line of a manifest on which the project asks for a direct dependency."""

from __future__ import annotations

import re
from functools import lru_cache

from licet.documents import parse_toml
from licet.errors import FileError
from licet.files import Tree
from licet.lockfiles.python import parse_requirement
from licet.lockfiles.syntax import json_lines, toml_lines
from licet.lockfiles.values import table
from licet.model import Location, Requirement
from licet.purl import python_name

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
            return Location(path, _toml_lines(text, path).get(python_name(name)))
    except FileError:
        return Location(path)
    return Location(path, _code_line(text, name))


@lru_cache(maxsize=64)
def _json_lines(text: str, path: str) -> dict[str, int | None]:
    manifest, _ = json_lines.parse(text, path, levels=2)
    sections = [table(manifest, name) for name in reversed(_JSON_SECTIONS)]
    return {name: json_lines.line_of(section, name) for section in sections for name in section}


@lru_cache(maxsize=64)
def _toml_lines(text: str, path: str) -> dict[str, int]:
    """By normalized name. A name is a key of a table of dependencies, or starts a string in a list of them."""
    parse_toml(text, path)
    found = []
    for keys, line, value in toml_lines.places(text):
        start = next((index for index, key in enumerate(keys) if _holds_dependencies(str(key))), None)
        if start is None:
            continue
        is_listed = isinstance(keys[-1], int) and all(isinstance(key, str) for key in keys[:-1])
        if is_listed and value and keys[-2] not in ("features", "extras"):
            name = parse_requirement(value).name
        elif start + 1 < len(keys) and keys[0] not in ("project", "dependency-groups"):
            name = python_name(str(keys[start + 1]))
        else:
            continue
        is_secondary = keys[0] == "workspace" or "group" in keys or keys[start] not in ("dependencies", "packages")
        found.append((is_secondary, line, name))
    return {name: line for _, line, name in sorted(found, reverse=True)}


def _holds_dependencies(key: str) -> bool:
    is_constraint = key.startswith(("constraint-", "override-"))
    return key in ("packages", "dev-packages", "dependency-groups") or (
        key.endswith("dependencies") and not is_constraint
    )


def _code_line(text: str, name: str) -> int | None:
    """The first line, comments aside, that has the name in quotes or, as in go.mod, before a version."""
    pattern = re.compile(rf"""["']{re.escape(name)}["'/]|(?<!\S){re.escape(name)}\s+v\d""")
    lines = enumerate(text.split("\n"), 1)
    return next((number for number, line in lines if pattern.search(line.partition("#")[0])), None)
