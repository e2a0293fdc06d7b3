"""Parses Python requirements, and makes the keys by which the graph finds a package and its extras."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from licet.model.purl import python_name
from licet.parsing.values import Table, strings, table, tables

# The start of a requirement: `zq-lib[fast,cli]` in `zq-lib[fast,cli] (>=1,<2 || >2)`. It matches any text.
_NAME_AND_EXTRAS = re.compile(r"\s*(?P<name>[\w.-]*)\s*(?:\[(?P<extras>[^]]*)\])?")

# A name with at most a range of versions: `zq-lib (>=1.2, <2)`
_PLAIN_REQUIREMENT = re.compile(r"(?!file\b)(?P<name>[A-Za-z0-9][A-Za-z0-9._-]*)(?: *[(<>=!~][\w .,*+!<>=~()]*)?")

# The keys with which Poetry and Pipenv limit a requirement to some environments.
_CONDITION_KEYS = frozenset({"markers", "python", "platform"})


class PythonRequirement(NamedTuple):
    """A request for a package and some of its extras."""

    name: str  # normalized
    extras: tuple[str, ...]
    is_conditional: bool  # it applies only in some environments, so a lockfile may rightly lack it

    @property
    def keys(self) -> list[str]:
        """The graph's keys for the package and for each requested extra."""
        return keys_with_extras(self.name, self.extras)


def keys_with_extras(package_key: str, extras: Iterable[str]) -> list[str]:
    """Returns a package's key, followed by the key of each of these extras."""
    return [package_key, *(extra_key(package_key, extra) for extra in extras)]


def extra_key(package_key: str, extra: str) -> str:
    """Returns the graph's key for one extra of a package, such as `zq-lib[fast]`."""
    return f"{package_key}[{python_name(extra.strip())}]"


@lru_cache(maxsize=4096)
def parse_requirement(text: str) -> PythonRequirement:
    """Parses a PEP 508 requirement, or PDM's `-e URL#egg=name`. Text that is not valid still gives its name."""
    plain = _PLAIN_REQUIREMENT.fullmatch(text)
    if plain:
        return PythonRequirement(python_name(plain["name"]), extras=(), is_conditional=False)
    return parse_with_packaging(text)


def parse_with_packaging(text: str) -> PythonRequirement:
    """As `parse_requirement`, without the shortcut for a name with only a range of versions."""
    from packaging.requirements import Requirement  # its import takes a third as long as a whole check

    if text.startswith("-e "):
        _, _, egg = text.partition("#egg=")
        text = egg or text.removeprefix("-e ")
    try:
        requirement = Requirement(text)
    except (ValueError, SyntaxError, RecursionError):  # a marker's quoting or depth can raise the last two
        return _parse_invalid_requirement(text)

    # With no space before its `;`, a marker is parsed as the end of the URL.
    has_marker = requirement.marker is not None or ";" in (requirement.url or "")
    return PythonRequirement(python_name(requirement.name), tuple(sorted(requirement.extras)), has_marker)


def parse_requirements(texts: object) -> list[PythonRequirement]:
    """Parses a list of requirement strings. Items that are not strings are ignored."""
    return [parse_requirement(text) for text in strings(texts)]


def _parse_invalid_requirement(text: str) -> PythonRequirement:
    """Reads what package managers write or accept beyond PEP 508, such as Poetry's `zq (>=1,<2 || >2)`."""
    match = _NAME_AND_EXTRAS.match(text)
    assert match  # every part of the pattern is optional
    extras: list[str] = []
    if match["extras"]:
        extras = match["extras"].split(",")
    # A bare `file:///...` names no package, so it cannot be missed in a lockfile.
    is_conditional = ";" in text or match["name"] == "file"
    return PythonRequirement(python_name(match["name"]), tuple(extras), is_conditional)


def requirements_in_table(dependencies: object) -> Iterator[PythonRequirement]:
    """Yields the requirements in one of Poetry's or Pipenv's tables, which have a key for each package."""
    for name, value in table(dependencies).items():
        if name == "python":
            continue
        extras = []
        is_conditional = False
        for constraint in constraint_tables(value):
            extras += strings(constraint.get("extras"))
            if not _CONDITION_KEYS.isdisjoint(constraint):
                is_conditional = True
        yield PythonRequirement(python_name(name), tuple(extras), is_conditional)


def constraint_tables(value: object) -> list[Table]:
    """Returns a dependency's value as a list of tables. It may be such a list, one table, or just a version."""
    return tables(value) or [table(value)]
