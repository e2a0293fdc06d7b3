"""What the database keeps of a project.

The field names of `StoredLicense`, `StoredResult`, `LockfileDetails` and `StoredDiagnostics`, and of the tuples inside
them, are the keys of the stored JSON. A new field needs a default; a renamed one needs a mapping from its old name.
"""

from collections.abc import Iterable
from typing import NamedTuple

from licet.expressions import NOASSERTION
from licet.model.diagnostics import Diagnostic
from licet.model.licenses import Claim, Unresolved
from licet.model.packages import Chain, Package
from licet.model.results import LicenseStatement, Option, PackageResult, Verdict

CLARIFICATION = "clarification"  # the source of a statement that a policy made
CLAIM_SEPARATOR = "; "  # between the claims in a statement's `raw`
LIST_MEANING_UNKNOWN = Unresolved(
    "the recorded report does not tell what its list of licenses means under this policy's [lists]",
    "add the project's checkout instead of its report",
)
# Diagnostics about the recording policy or about a base, which say nothing under another policy.
_POLICY_DEPENDENT_CODES = {
    "empty-policy",
    "excluded",
    "expired-exception",
    "no-base",
    "no-outbound",
    "outbound-conflict",
    "outbound-narrowed",
    "policy-changed",
    "stale-clarification",
    "unused-clarification",
    "unused-exception",
    "unused-vendored",
}


class FileDigest(NamedTuple):
    """One of a package's files, as a pinned clarification would find it."""

    file: str
    sha256: str | None  # None: the file was looked for, and could not be had


class ListExpressions(NamedTuple):
    """What a list of licenses means under each setting of `[lists]`. None where the record does not tell."""

    all: str | None  # under "and"
    any: str | None  # under "or"


class StoredLicense(NamedTuple):
    """A package's license before any policy applies. It has an expression, or is unresolved."""

    expression: str | None = None
    unresolved: Unresolved | None = None
    lists: ListExpressions | None = None  # None if `[lists]` makes no difference
    digests: tuple[FileDigest, ...] = ()
    confidence: float | None = None  # of the weakest text match that the expression rests on


class StoredResult(NamedTuple):
    """The part of a `PackageResult` that alike packages share."""

    verdict: Verdict
    expression: str | None = None
    options: tuple[Option, ...] = ()
    options_truncated: bool = False
    unresolved: Unresolved | None = None
    note: str | None = None
    clarification: LicenseStatement | None = None


class LockfileDetails(NamedTuple):
    """A lockfile apart from its packages."""

    path: str
    format: str
    ecosystem: str | None = None
    own_license: tuple[Claim, ...] | None = None
    vendored: tuple[str, ...] = ()  # the policy's patterns, if this stands for copied-in code
    left_out: bool = False  # the recording policy did not judge it


class StoredDiagnostics(NamedTuple):
    """A project's diagnostics."""

    recorded: tuple[Diagnostic, ...]  # as the check gave them
    lasting: tuple[Diagnostic, ...]  # those that hold under any policy


class PackageRecord(NamedTuple):
    """One package of one lockfile, ready to be written."""

    package: Package
    license: StoredLicense
    result: StoredResult
    evidence: tuple[LicenseStatement, ...]


class LockfileRecord(NamedTuple):
    """One lockfile, ready to be written."""

    details: LockfileDetails
    packages: list[PackageRecord]


class ProjectRecord(NamedTuple):
    """A checkout or a CI report, ready to be written."""

    lockfiles: list[LockfileRecord]
    diagnostics: StoredDiagnostics
    top: str = ""  # the folder that a policy's `exclude` starts from


def lasting_diagnostics(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    """Returns those of a check's diagnostics that hold under any policy."""
    return [diagnostic for diagnostic in diagnostics if diagnostic.code not in _POLICY_DEPENDENT_CODES]


def clarification_of(result: PackageResult) -> LicenseStatement | None:
    """Returns the statement, without its tree, of the clarification that gave a package its license, if one did."""
    for statement in result.licenses:
        if statement.source == CLARIFICATION:
            return statement._replace(tree=None)
    return None


def stored_result(result: PackageResult) -> StoredResult:
    """Returns a result without the package, its evidence, and what depends on a base or on `--fail-on`."""
    return StoredResult(
        verdict=result.verdict,
        expression=result.expression,
        options=result.options,
        options_truncated=result.options_truncated,
        unresolved=result.unresolved,
        note=result.note,
        clarification=clarification_of(result),
    )


def stored_evidence(statements: Iterable[LicenseStatement]) -> tuple[LicenseStatement, ...]:
    """Returns a package's own statements without what differs between lockfiles, so that projects can share them."""
    return tuple(
        statement._replace(tree=None, location=None) for statement in statements if statement.source != CLARIFICATION
    )


def stored_license(expression: str, statements: tuple[LicenseStatement, ...]) -> StoredLicense:
    """Returns an expression with the digests and the confidence of its statements, none of them a clarification."""
    if not any(statement.file for statement in statements):
        return StoredLicense(expression)
    digests = []
    confidences = []
    for statement in statements:
        if statement.file and statement.sha256:
            digests.append(FileDigest(statement.file, statement.sha256))
        if statement.evidence and statement.expression != NOASSERTION:
            confidences.append(statement.evidence.confidence)
    return StoredLicense(expression, digests=tuple(dict.fromkeys(digests)), confidence=min(confidences, default=None))


def may_be_a_list(statements: Iterable[LicenseStatement]) -> bool:
    """Whether `[lists]` could change what one of the statements means, as with `MIT; ISC` or `MIT/ISC`."""
    for statement in statements:
        if statement.type == "declared" and (CLAIM_SEPARATOR in statement.raw or "/" in statement.raw):
            return True
    return False


def chain_from_labels(labels: Iterable[str]) -> Chain | None:
    """Rebuilds a chain from what `Chain.labels` returned. None if there are no labels."""
    chain = None
    for label in labels:
        chain = Chain(label, chain)
    return chain
