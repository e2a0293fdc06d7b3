"""What the database keeps of a project.

The field names of `StoredLicense`, `StoredResult`, `LockfileDetails` and `StoredDiagnostics`, and of the tuples inside
them, are the keys of the stored JSON. A new field needs a default; a renamed one needs a mapping from its old name.
"""

from collections.abc import Iterable

from licet.expressions import NOASSERTION
from licet.model.diagnostics import Diagnostic
from licet.model.licenses import Claim, Part, Passage, Unresolved
from licet.model.packages import Chain, Package
from licet.model.results import LicenseStatement, Option, PackageResult, Verdict
from licet.model.tuples import NamedTuple
from licet.resolver.lookup import OFFLINE

CLARIFICATION = "clarification"  # the source of a statement that a policy made
NOT_RECORDED = "not-recorded"  # the code of a diagnostic on what a new policy needs, and the record lacks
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
    "nothing-checked",
    "outbound-conflict",
    "outbound-narrowed",
    "policy-changed",
    "stale-clarification",
    "unused-clarification",
    "unused-exception",
    "unused-vendored",
    "vague-outbound",
}


class FileDigest(NamedTuple):
    """One of a package's files, as a pinned clarification would find it."""

    file: str
    sha256: str | None  # None: the file was looked for, and could not be had


class ListExpressions(NamedTuple):
    """A package's own license under each setting of `[lists]`. None where the record does not tell."""

    all: str | None  # under "and"
    any: str | None  # under "or"


class StoredLicense(NamedTuple):
    """A package's license before any policy applies. It has an expression, or is unresolved, or does not ship."""

    expression: str | None = None
    unresolved: Unresolved | None = None
    lists: ListExpressions | None = None  # None if `[lists]` makes no difference
    digests: tuple[FileDigest, ...] = ()
    confidence: float | None = None  # of the weakest text match that the expression rests on
    own: str | None = None  # None if there are no parts, so that it is `expression`
    parts: tuple[Part, ...] = ()
    unclear: tuple[Passage, ...] = ()
    is_plain_list: bool = False
    unverified: Unresolved | None = None
    is_contradicted: bool = False  # `unverified` is a `Contradicted`
    is_unchecked: bool = False  # no source knows it, in a format where that counts its file as unchecked
    other_platform: str | None = None  # as in `Package`
    not_shipped: str | None = None
    is_on_request: bool = False


class StoredResult(NamedTuple):
    """The part of a `PackageResult` that alike packages share."""

    verdict: Verdict
    expression: str | None = None
    options: tuple[Option, ...] = ()
    options_truncated: bool = False
    unresolved: Unresolved | None = None
    note: str | None = None
    clarification: LicenseStatement | None = None
    own: str | None = None  # None if there are no parts
    parts: tuple[Part, ...] = ()
    unclear: tuple[Passage, ...] = ()
    is_unchecked: bool = False
    ships: bool = True


class StoredMember(NamedTuple):
    """A member of a workspace."""

    folder: str
    own_license: tuple[Claim, ...] | None = None


class Reading(NamedTuple):
    """The settings that a lockfile's packages were read with, as far as they bear on it. The default hides nothing."""

    platforms: tuple[str, ...] = ()  # empty for all
    python: tuple[str, ...] = ()  # empty for all
    features: tuple[str, ...] | None = None  # on top of the default ones; None for all
    dev_members: tuple[str, ...] = ()  # their folders
    also: tuple[str, ...] = ()  # the labels of the packages that it names
    is_fixture: bool = False
    deep: bool = False


class LockfileDetails(NamedTuple):
    """A lockfile apart from its packages."""

    path: str
    format: str
    ecosystem: str | None = None
    own_license: tuple[Claim, ...] | None = None
    vendored: tuple[str, ...] = ()  # the policy's patterns, if this stands for copied-in code
    left_out: bool = False  # the recording policy did not judge it, or not with this reading
    members: tuple[StoredMember, ...] = ()
    has_platform_builds: bool = True  # True also if that is not known
    reading: Reading = Reading()


class Memberships(NamedTuple):
    """The workspace members that need each package of a lockfile."""

    sets: tuple[tuple[str, ...], ...]  # each distinct set of folders
    by_position: tuple[int, ...]  # for each package, an index into `sets`


class StoredDiagnostics(NamedTuple):
    """A project's diagnostics."""

    recorded: tuple[Diagnostic, ...]  # as the check gave them
    lasting: tuple[Diagnostic, ...]  # those that hold under any policy
    named_folder: str | None = None  # the one that was checked, below which fixtures count; None if it is not known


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
    own = None
    if result.parts:
        own = result.own_expression
    return StoredResult(
        verdict=result.verdict,
        expression=result.expression,
        options=result.options,
        options_truncated=result.options_truncated,
        unresolved=result.unresolved,
        note=result.note,
        clarification=clarification_of(result),
        own=own,
        parts=result.parts,
        unclear=result.unclear,
        is_unchecked=result.is_unchecked,
        ships=result.package.not_shipped is None,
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


def license_in(result: PackageResult) -> StoredLicense:
    """Returns the license of a package that was not skipped or clarified, as far as its result tells it."""
    package = result.package
    if result.expression is None:
        license = StoredLicense(unresolved=result.unresolved, is_unchecked=result.is_unchecked)
        # The result has the advice for such a package in place of the cause.
        if package.other_platform and result.note:
            license = license._replace(
                unresolved=OFFLINE, other_platform=package.other_platform, is_on_request=package.is_on_request
            )
        return license
    license = stored_license(result.expression, result.licenses)
    if result.parts or result.unclear:
        license = license._replace(own=stored_result(result).own, parts=result.parts, unclear=result.unclear)
    return license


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
