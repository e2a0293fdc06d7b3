"""Finds the line on which a manifest or a requirements file asks for a dependency."""

import re
from functools import lru_cache

from licet.ecosystems.pypi.requirements import parse_requirement
from licet.model.purl import python_name
from licet.parsing import toml_places
from licet.parsing.documents import parse_toml

# The name in `zq>=1`, or in a setup.cfg's `install_requires = zq>=1`.
_LISTED_NAME = r"(?:[\w.-]+ *=(?!=))?\s*(\w[\w.-]*)"
_EGG = r"[#&]egg=([\w.-]+)"
_RUNTIME_SECTIONS = ("dependencies", "packages")
# Below these tables, a key names an extra or a group, and never a package.
_STANDARD_TABLES = ("project", "dependency-groups")


def line_of(text: str, path: str, name: str) -> int | None:
    """Returns the line of a manifest that asks for a package. Of several, a runtime dependency's is preferred."""
    if path.endswith((".cfg", ".txt")):
        return _lines_in_plain_list(text).get(python_name(name))
    return _lines_by_name(text, path).get(python_name(name))


@lru_cache(maxsize=64)
def _lines_in_plain_list(text: str) -> dict[str, int]:
    lines: dict[str, int] = {}
    for number, line in enumerate(text.split("\n"), 1):
        match = re.search(_EGG, line) or re.match(_LISTED_NAME, line)
        if match:
            lines.setdefault(python_name(match[1]), number)
    return lines


@lru_cache(maxsize=64)
def _lines_by_name(text: str, path: str) -> dict[str, int]:
    parse_toml(text, path)  # `places` takes only valid TOML
    runtime_lines: dict[str, int] = {}
    other_lines: dict[str, int] = {}
    for keys, line, value in toml_places.places(text):
        section_depth = _depth_of_dependency_section(keys)
        if section_depth is None:
            continue
        name = _dependency_name(keys, section_depth, value)
        if name is None:
            continue
        if keys[section_depth] in _RUNTIME_SECTIONS and "group" not in keys:
            runtime_lines.setdefault(name, line)
        else:
            other_lines.setdefault(name, line)
    return other_lines | runtime_lines


def _depth_of_dependency_section(keys: toml_places.Path) -> int | None:
    """Returns the position of the key that holds dependencies: 2 in `tool.poetry.dependencies.zq`."""
    for depth, key in enumerate(map(str, keys)):
        if key in ("packages", "dev-packages", "dependency-groups"):
            return depth
        # uv's constraints and overrides ask for nothing by themselves.
        if key.endswith("dependencies") and not key.startswith(("constraint-", "override-")):
            return depth
    return None


def _dependency_name(keys: toml_places.Path, section_depth: int, value: str) -> str | None:
    """Returns the normalized name of the package that a value in a dependency section is about."""
    # dependencies = ["zq >=1"]
    *parent_keys, last_key = keys
    is_list_item = isinstance(last_key, int) and all(isinstance(key, str) for key in parent_keys)
    if is_list_item and value and parent_keys[-1] != "extras":
        return parse_requirement(value).name

    # dependencies.zq = { version = "1", extras = ["fast"] }
    keys_in_section = keys[section_depth + 1 :]
    if keys_in_section and keys[0] not in _STANDARD_TABLES:
        return python_name(str(keys_in_section[0]))
    return None
