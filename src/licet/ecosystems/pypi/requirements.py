"""Parses Python requirements, and makes the keys by which the graph finds a package and its extras."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

from licet.ecosystems.pypi.markers import all_of, any_of
from licet.ecosystems.pypi.version_ranges import as_specifiers, python_marker
from licet.model.purl import python_name
from licet.model.tuples import NamedTuple
from licet.parsing.values import Table, string, strings, table, tables

# The start of a requirement: `zq-lib[fast,cli]` in `zq-lib[fast,cli] (>=1,<2 || >2)`. It matches any text.
_NAME_AND_EXTRAS = re.compile(r"\s*(?P<name>[\w.-]*)\s*(?:\[(?P<extras>[^]]*)\])?")
# What ends an address and starts its marker: `; ` in `zq @ https://files.example.test/zq.zip; os_name == 'nt'`.
_MARKER_AFTER_ADDRESS = r""";(?=\s|[a-z_]+\s*[<>=!~]=?\s*["'])"""
# The marker's variable for each key with which Poetry or Pipenv limit a requirement by a comparison, as in `== 'nt'`.
_MARKER_KEYS = ("os_name", "sys_platform", "platform_system", "platform_machine", "python_version")


class PythonRequirement(NamedTuple):
    """A request for a package and some of its extras."""

    name: str  # normalized
    extras: tuple[str, ...] = ()
    marker: str = ""
    specifier: str = ""  # such as `>=1,<2`, with no spaces; `||` separates alternatives
    url: str = ""  # an address or path in the place of a specifier

    @property
    def is_conditional(self) -> bool:
        """Whether a lockfile may rightly lack it: it is only for some environments, or is a bare `file:` address."""
        return bool(self.marker) or self.name == "file"

    @property
    def keys(self) -> list[str]:
        """The graph's keys for the package and for each requested extra."""
        return keys_with_extras(self.name, self.extras)

    @property
    def pin(self) -> str | None:
        """The one version that it allows, if it names one."""
        if "||" in self.specifier:
            return None
        for clause in self.specifier.split(","):
            if clause.startswith("==") and not clause.endswith("*"):
                return clause.lstrip("=") or None
        return None


def keys_with_extras(package_key: str, extras: Iterable[str]) -> list[str]:
    """Returns a package's key, followed by the key of each of these extras."""
    return [package_key, *(extra_key(package_key, extra) for extra in extras)]


def extra_key(package_key: str, extra: str) -> str:
    """Returns the graph's key for one extra of a package, such as `zq-lib[fast]`."""
    return f"{package_key}[{python_name(extra.strip())}]"


@lru_cache(maxsize=4096)
def parse_requirement(text: str) -> PythonRequirement:
    """Splits a PEP 508 requirement, or PDM's `-e URL#egg=name`, into its parts.

    Nothing is validated: package managers write and accept more than `packaging` does, as in `zq (>=1,<2 || >2)`.
    """
    if text.startswith("-e "):
        address, _, egg = text.removeprefix("-e ").partition("#egg=")
        if egg:
            return parse_requirement(egg.lstrip("-"))._replace(specifier="", url=address)
        text = address
    match = _NAME_AND_EXTRAS.match(text)
    assert match  # every part of the pattern is optional
    name = python_name(match["name"])
    extras = tuple(sorted({extra.strip() for extra in (match["extras"] or "").split(",")} - {""}))
    rest = text[match.end() :].strip()
    if rest.startswith("@"):
        url, marker = split_address(rest.removeprefix("@"))
        return PythonRequirement(name, extras, marker, url=url)
    specifier, _, marker = rest.partition(";")
    return PythonRequirement(name, extras, marker.strip(), "".join(specifier.split()).strip("()"))


def split_address(text: str) -> tuple[str, str]:
    """Returns the address and the marker of a text like `https://files.example.test/zq.zip ; os_name == 'nt'`."""
    address, *marker = re.split(_MARKER_AFTER_ADDRESS, text.replace(" ;", "; ", 1), maxsplit=1)
    return address.strip(), "".join(marker).strip()


def parse_requirements(texts: object) -> list[PythonRequirement]:
    """Parses a list of requirement strings. Items that are not strings are ignored."""
    return [parse_requirement(text) for text in strings(texts)]


def requirements_in_table(dependencies: object) -> Iterator[PythonRequirement]:
    """Yields the requirements in one of Poetry's or Pipenv's tables, one for each package, with no specifier."""
    for name, value in table(dependencies).items():
        if name == "python":
            continue
        constraints = constraint_tables(value)
        extras = [extra for constraint in constraints for extra in strings(constraint.get("extras"))]
        yield PythonRequirement(python_name(name), tuple(extras), any_of(*map(marker_in, constraints)))


def requirements_to_resolve(dependencies: object) -> Iterator[PythonRequirement]:
    """Yields each constraint in one of Poetry's tables as a requirement, with its versions or its address."""
    for name, value in table(dependencies).items():
        if name == "python":
            continue
        for constraint in constraint_tables(value):
            extras = tuple(strings(constraint.get("extras")))
            specifier = as_specifiers(string(constraint.get("version", value)))
            yield PythonRequirement(python_name(name), extras, marker_in(constraint), specifier, address_in(constraint))


def address_in(source: Table) -> str:
    """Returns the address or path in one of Poetry's constraints or uv's sources, as pip writes it. It may be empty."""
    address = string(source.get("url") or source.get("path"))
    if "git" in source:
        address = f"git+{string(source['git']).removeprefix('git+')}"
        revision = string(source.get("rev") or source.get("tag") or source.get("branch"))
        if revision:
            address += f"@{revision}"
    if address and source.get("subdirectory"):
        address += f"#subdirectory={string(source['subdirectory'])}"
    return address


def marker_in(constraint: Table) -> str:
    """Returns the marker that one of Poetry's or Pipenv's constraints amounts to."""
    if not constraint:
        return ""
    markers = [string(constraint.get("markers"))]
    if "python" in constraint:
        markers.append(python_marker(string(constraint["python"])))
    platform = string(constraint.get("platform"))
    if platform.isalnum():
        markers.append(f"sys_platform == '{platform}'")
    elif platform:  # such as `!=win32`; as a marker that cannot be parsed, it holds everywhere
        markers.append(f"platform {platform}")
    markers += [f"{key} {string(constraint[key])}" for key in _MARKER_KEYS if key in constraint]
    return all_of(*markers)


def constraint_tables(value: object) -> list[Table]:
    """Returns a dependency's value as a list of tables. It may be such a list, one table, or just a version."""
    return tables(value) or [table(value)]
