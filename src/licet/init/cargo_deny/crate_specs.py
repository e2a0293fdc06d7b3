"""How cargo-deny names crates: `name`, `name@1.2.3`, `name:<requirement>` or `{name, version}`."""

from __future__ import annotations

import re

from licet.errors import PolicyError
from licet.model.tuples import NamedTuple
from licet.policy.document import PolicyTable
from licet.policy.versions import VersionRange

_ANY_VERSION = "*"
_NAME = re.compile(r"[\w-]+")  # serde_json, zq-sys
_EXACT_VERSION = re.compile(r"\d+\.\d+\.\d+(?:[-+][\w.+-]+)?")  # 1.2.3, 1.0.0-rc.1
_NAME_AND_VERSION = re.compile(r"(?P<name>[^@:]*)(?P<separator>[@:])(?P<version>.*)", re.DOTALL)  # zq@1.2.3, zq:>=1
# One clause of a Cargo requirement: 1.2, >= 1.2.3-rc.1, 1.*
_CLAUSE = re.compile(
    r"""
    (?P<operator> >= | <= | [<>=^~] | ) \s*
    (?P<numbers> \d{1,18} (?:\.\d{1,18}){0,2} )
    (?: (?P<wildcard> (?:\.[*xX]){1,2} ) | (?P<prerelease> [-+][\w.+-]+ | ) )
    """,
    re.VERBOSE,
)
_FULL_VERSION_PARTS = 3


class CrateSpec(NamedTuple):
    """Some versions of one crate. With neither `version` nor `versions`, every version."""

    name: str
    version: str | None = None
    versions: str | None = None  # a range, as a policy writes it

    @property
    def package(self) -> str:
        """The purl for a policy's `package` key."""
        if self.version:
            return f"pkg:cargo/{self.name}@{self.version}"
        return f"pkg:cargo/{self.name}"

    def matches(self, version: str) -> bool:
        """Whether a version of the crate is one of these."""
        if self.version:
            return version == self.version
        return self.versions is None or version in VersionRange(self.versions)

    def covers(self, other: CrateSpec) -> bool:
        """Whether every crate of the other is plainly one of these. Two different ranges are not compared."""
        if self.name != other.name:
            return False
        if other.version:
            return self.matches(other.version)
        is_every_version = self.version is None and self.versions is None
        return is_every_version or self == other

    def without(self, version: str) -> CrateSpec:
        """Returns this range with one version taken out."""
        if self.versions:
            return self._replace(versions=f"{self.versions}, !={version}")
        return self._replace(versions=f"!={version}")


def read_spec(table: PolicyTable) -> CrateSpec:
    """Returns the crates that an entry of `exceptions` or `clarify` is for. Raises PolicyError if it names none."""
    name, separator, version = _split_spec(table)
    spec = _parse_spec(name, separator, version)
    if spec is None:
        hint = 'write it as "name", "name@1.2.3" or "name:>=1, <3"'
        raise PolicyError(f"{name + separator + version!r} names no crate", at=table.at(), hint=hint)
    return spec


def _split_spec(table: PolicyTable) -> tuple[str, str, str]:
    """The name, then `@` and an exact version, or `:` and a requirement."""
    if "name" in table:
        return table.required_text("name"), ":", table.text("version") or _ANY_VERSION
    crate = table.required_text("crate")
    match = _NAME_AND_VERSION.fullmatch(crate)
    if match is None:
        return crate, ":", _ANY_VERSION
    return match["name"], match["separator"], match["version"]


def _parse_spec(name: str, separator: str, version: str) -> CrateSpec | None:
    if not _NAME.fullmatch(name):
        return None
    if separator == "@":
        if not _EXACT_VERSION.fullmatch(version):
            return None
        return CrateSpec(name, version=version)
    if version.strip() == _ANY_VERSION:
        return CrateSpec(name)

    clauses = []
    for text in version.split(","):
        clause = _policy_clause(text.strip())
        if clause is None:
            return None
        clauses.append(clause)
    return CrateSpec(name, versions=", ".join(clauses))


def _policy_clause(text: str) -> str | None:
    """One clause of a Cargo requirement as a policy writes it; None if it is invalid."""
    match = _CLAUSE.fullmatch(text)
    if match is None:
        return None
    operator = match["operator"]
    numbers = match["numbers"]

    if not operator and not match["wildcard"]:  # to Cargo, 1.2 is ^1.2
        return f"^{numbers}{match['prerelease']}"
    if len(numbers.split(".")) == _FULL_VERSION_PARTS:
        if match["wildcard"]:
            return None
        return f"{operator}{numbers}{match['prerelease']}"

    # To Cargo, a part that is missing is a wildcard.
    if operator in ("", "="):  # =1.2 is 1.2.*
        return f"{numbers}.*"
    if operator == ">":  # >1.2 is >=1.3
        return f">={_increment_last(numbers)}"
    if operator == "<=":  # <=1.2 is <1.3
        return f"<{_increment_last(numbers)}"
    return f"{operator}{numbers}"


def _increment_last(numbers: str) -> str:
    *leading, last = numbers.split(".")
    return ".".join([*leading, str(int(last) + 1)])
