"""The lines on which pyproject.toml and Pipfile name their dependencies."""

from functools import lru_cache

from licet.ecosystems.pypi.pyproject import parse_requirement
from licet.model.purl import python_name
from licet.parsing.documents import parse_toml
from licet.parsing.toml_places import places


def line_of(text: str, path: str, name: str) -> int | None:
    """Of a name that is asked for more than once, the line that makes it a runtime dependency."""
    return _lines(text, path).get(python_name(name))


@lru_cache(maxsize=64)
def _lines(text: str, path: str) -> dict[str, int]:
    """By normalized name. A name is a key of a table of dependencies, or starts a string in a list of them."""
    parse_toml(text, path)
    found = []
    for keys, line, value in places(text):
        start = next((index for index, key in enumerate(keys) if _holds_dependencies(str(key))), None)
        if start is None:
            continue
        is_listed = isinstance(keys[-1], int) and all(isinstance(key, str) for key in keys[:-1])
        if is_listed and value and keys[-2] != "extras":
            name = parse_requirement(value).name
        elif start + 1 < len(keys) and keys[0] not in ("project", "dependency-groups"):
            name = python_name(str(keys[start + 1]))
        else:
            continue
        is_secondary = "group" in keys or keys[start] not in ("dependencies", "packages")
        found.append((is_secondary, line, name))
    return {name: line for _, line, name in sorted(found, reverse=True)}


def _holds_dependencies(key: str) -> bool:
    is_constraint = key.startswith(("constraint-", "override-"))
    return key in ("packages", "dev-packages", "dependency-groups") or (
        key.endswith("dependencies") and not is_constraint
    )
