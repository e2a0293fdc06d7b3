"""How cargo-deny names crates: `name`, `name@1.2.3`, `name:<requirement>` or `{name, version}`."""

from __future__ import annotations

import re
from typing import NamedTuple

from licet.errors import PolicyError
from licet.policy.document import PolicyTable
from licet.policy.versions import VersionRange

_CLAUSE = r"(>=|<=|[<>=^~]|)\s*(\d{1,18}(?:\.\d{1,18}){0,2})((?:\.[*xX]){1,2}|[-+][\w.+-]+|)"


class CrateSpec(NamedTuple):
    """With neither `version` nor `versions`, every version."""

    name: str
    version: str | None = None
    versions: str | None = None  # a range, as a policy writes it

    @property
    def package(self) -> str:
        return f"pkg:cargo/{self.name}" + (f"@{self.version}" if self.version else "")

    def matches(self, version: str) -> bool:
        if self.version:
            return version == self.version
        return self.versions is None or version in VersionRange(self.versions)

    def covers(self, other: CrateSpec) -> bool:
        """Whether every crate of the other is plainly one of these."""
        if self.name != other.name:
            return False
        return self.matches(other.version) if other.version else self in (other, CrateSpec(self.name))

    def without(self, version: str) -> CrateSpec:
        return self._replace(versions=", ".join(filter(None, [self.versions, f"!={version}"])))


def read_spec(table: PolicyTable) -> CrateSpec:
    """Raises PolicyError if the entry names no crate."""
    if "name" in table:
        name, separator, rest = table.required_text("name"), ":", table.text("version") or "*"
    else:
        name, separator, rest = [*re.split(r"([@:])", table.required_text("crate"), maxsplit=1), ":", "*"][:3]
    is_exact = separator == "@" and re.fullmatch(r"\d+\.\d+\.\d+(?:[-+][\w.+-]+)?", rest)
    clauses = [] if is_exact or rest.strip() == "*" else [_clause(text.strip()) for text in rest.split(",")]
    if not re.fullmatch(r"[\w-]+", name) or None in clauses or (separator == "@" and not is_exact):
        hint = 'write it as "name", "name@1.2.3" or "name:>=1, <3"'
        raise PolicyError(f"{name + separator + rest!r} names no crate", at=table.at(), hint=hint)
    return CrateSpec(name, rest if is_exact else None, ", ".join(filter(None, clauses)) or None)


def _clause(text: str) -> str | None:
    """One clause of a Cargo requirement, where a bare version is a caret and a missing part is a wildcard."""
    if not (match := re.fullmatch(_CLAUSE, text)):
        return None
    operator, numbers, suffix = match.groups()
    if not operator and not suffix.startswith("."):
        return f"^{numbers}{suffix}"
    if numbers.count(".") == 2:
        return None if suffix.startswith(".") else operator + numbers + suffix
    if operator in ("", "="):
        return f"{numbers}.*"
    if operator in (">", "<="):
        head, dot, last = numbers.rpartition(".")
        return f"{'>=' if operator == '>' else '<'}{head}{dot}{int(last) + 1}"
    return operator + numbers
