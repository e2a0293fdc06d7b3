"""What the database keeps of a project.

The field names of `Facts`, `StoredResult`, `LockfileFacts` and `StoredDiagnostics`, and of the tuples inside them,
are the keys of the stored JSON. A new field needs a default; a renamed one needs a mapping from its old name.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from licet.model.diagnostics import Diagnostic
from licet.model.licenses import Claim, Unresolved
from licet.model.packages import Package
from licet.model.results import LicenseStatement, Option, PackageResult, Verdict

CLARIFICATION = "clarification"  # the source of a statement that a policy made
UNTOLD_LIST = Unresolved(
    "the recorded report does not tell what its list of licenses means under this policy's [lists]",
    "add the project's checkout instead of its report",
)
# Diagnostics about the policy of the day or about a base, which say nothing under another policy.
_PASSING = frozenset(
    (
        *("empty-policy", "expired-exception", "unused-exception", "unused-clarification", "stale-clarification"),
        *("no-outbound", "outbound-conflict", "outbound-narrowed", "excluded", "unused-vendored"),
        *("no-base", "policy-changed"),
    )
)


class Digest(NamedTuple):
    file: str
    sha256: str | None  # None: the file was looked for, and could not be had


class ListReadings(NamedTuple):
    """A list of licenses under each setting of `[lists]`. None where the record does not tell."""

    all: str | None
    any: str | None


class Facts(NamedTuple):
    """A package's license before any policy has a say. It has an expression, or is unresolved."""

    expression: str | None = None
    unresolved: Unresolved | None = None
    lists: ListReadings | None = None  # None if `[lists]` makes no difference
    digests: tuple[Digest, ...] = ()  # what a pinned clarification is compared with
    confidence: float | None = None  # of the weakest text match that the expression rests on


class StoredResult(NamedTuple):
    """The part of an outcome that alike packages share."""

    verdict: Verdict
    expression: str | None = None
    options: tuple[Option, ...] = ()
    options_truncated: bool = False
    unresolved: Unresolved | None = None
    note: str | None = None
    clarification: LicenseStatement | None = None


class Use(NamedTuple):
    """One package of one lockfile."""

    package: Package
    facts: Facts
    decision: StoredResult
    evidence: tuple[LicenseStatement, ...]


class LockfileFacts(NamedTuple):
    path: str
    format: str
    ecosystem: str | None = None
    own_license: tuple[Claim, ...] | None = None
    vendored: tuple[str, ...] = ()  # the policy's patterns, if this stands for copied-in code
    left_out: bool = False  # the policy of the day did not judge it


class StoredDiagnostics(NamedTuple):
    recorded: tuple[Diagnostic, ...]  # as the check gave them
    lasting: tuple[Diagnostic, ...]  # those that hold under any policy


class Record(NamedTuple):
    """A checkout or a CI report."""

    lockfiles: list[tuple[LockfileFacts, list[Use]]]
    remarks: StoredDiagnostics
    top: str = ""  # the folder that a policy's `exclude` starts from


def lasting(diagnostics: Iterable[Diagnostic]) -> tuple[Diagnostic, ...]:
    return tuple(diagnostic for diagnostic in diagnostics if diagnostic.code not in _PASSING)


def decision_of(result: PackageResult) -> StoredResult:
    stated = next((each._replace(tree=None) for each in result.licenses if each.source == CLARIFICATION), None)
    known = (result.expression, result.options, result.options_truncated)
    return StoredResult(result.verdict, *known, result.unresolved, result.note, stated)


def evidence_of(statements: Iterable[LicenseStatement]) -> tuple[LicenseStatement, ...]:
    """The statements without what differs from one lockfile to the next, so that projects can share them."""
    return tuple(each._replace(tree=None, location=None) for each in statements if each.source != CLARIFICATION)


def facts_of(expression: str, statements: tuple[LicenseStatement, ...]) -> Facts:
    """What an expression's own statements tell. They are not a clarification."""
    if not any(each.file for each in statements):
        return Facts(expression)
    digests = dict.fromkeys(Digest(each.file, each.sha256) for each in statements if each.file and each.sha256)
    matched = [each.evidence.confidence for each in statements if each.evidence and each.expression != "NOASSERTION"]
    return Facts(expression, digests=tuple(digests), confidence=min(matched, default=None))


def may_be_a_list(statements: tuple[LicenseStatement, ...]) -> bool:
    """Whether `[lists]` could change their meaning. A statement joins its claims with `; `."""
    return any(each.type == "declared" and ("; " in each.raw or "/" in each.raw) for each in statements)
