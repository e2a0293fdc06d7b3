"""What a check found. The pipeline builds one Report, and every output format renders it."""

from collections.abc import Collection, Iterable
from typing import Any, Literal

from licet.model.diagnostics import Diagnostic, Location
from licet.model.licenses import Evidence, Part, Passage, Unresolved
from licet.model.packages import Package
from licet.model.purl import format_purl
from licet.model.shipping import Targets
from licet.model.tuples import NamedTuple

Tier = Literal["allowed", "review", "denied"]
Verdict = Literal["allowed", "review", "denied", "unresolved", "skipped"]
Change = Literal["added", "updated", "relicensed", "unchanged"]
FailOn = Literal["deny", "review", "never"]
Overall = Literal["allowed", "review", "denied", "unresolved"]

# The verdicts that fail a run, by the value of `--fail-on`.
BLOCKING: dict[FailOn, tuple[Verdict, ...]] = {
    "deny": ("denied", "unresolved"),
    "review": ("denied", "review", "unresolved"),
    "never": ("unresolved",),
}
# Exit codes.
_PASSED = 0
_VIOLATION = 1
_COULD_NOT_CHECK = 2


class LicenseStatement(NamedTuple):
    """What one source says a package's license is: as written, as a valid expression, and where it says so."""

    raw: str
    expression: str
    tree: Any  # a term, or {"and" | "or": [trees]}
    type: Literal["declared", "concluded"]
    source: str
    location: Location | None = None
    url: str | None = None
    evidence: Evidence | None = None
    notes: tuple[str, ...] = ()  # why a part is NOASSERTION
    file: str | None = None  # the package's file that it was concluded from
    sha256: str | None = None


class Violation(NamedTuple):
    """Why one license of an option is not allowed."""

    license: str
    tier: Tier
    reason: str  # denied, review, unlisted, unknown, unclear, vague, incompatible or compatibility-unknown
    message: str  # a whole clause, such as "GPL-3.0-only is denied"
    rule: Location | None = None  # the policy line that decided it


class Option(NamedTuple):
    """One way to comply with a package's expression."""

    licenses: tuple[str, ...]
    verdict: Tier
    violations: tuple[Violation, ...] = ()


class Previous(NamedTuple):
    """A package as the base had it. `expression` is None where no source knew it."""

    version: str
    expression: str | None


class PackageResult(NamedTuple):
    """The verdict on one package."""

    package: Package
    verdict: Verdict
    blocking: bool
    expression: str | None = None  # None if the package is unresolved, or was skipped unread
    licenses: tuple[LicenseStatement, ...] = ()
    options: tuple[Option, ...] = ()  # at most 64, a best one first
    options_truncated: bool = False
    unresolved: Unresolved | None = None
    note: str | None = None  # says so if an exception, the dev rule or `ignore` decided
    change: Change | None = None  # None without a base
    previous: Previous | None = None
    preexisting: bool = False  # the base had this finding too
    own_expression: str | None = None  # what the authors grant; `expression` is this AND the parts
    parts: tuple[Part, ...] = ()
    unclear: tuple[Passage, ...] = ()
    by_org_policy: bool = False  # a finding under the organization's policy, which the repository's cannot end
    is_unchecked: bool = False  # unresolved, in a format where that counts its file as unchecked and is no finding

    @property
    def purl(self) -> str:
        """The package's URL, such as `pkg:npm/chart@2.1.0`."""
        return format_purl(self.package.ecosystem, self.package.name, self.package.version)

    @property
    def is_finding(self) -> bool:
        """Whether the verdict needs attention, blocking or not."""
        return self.verdict in ("review", "denied", "unresolved") and not self.is_unchecked


class Outbound(NamedTuple):
    """The project's own license, and those of its options that serve for all packages at once."""

    expression: str
    viable: tuple[str, ...]


class MemberResult(NamedTuple):
    """A member of a workspace."""

    folder: str
    own_license: str | None  # None if it states no exact one
    is_dev: bool  # `dev-members` names it


class ProjectResult(NamedTuple):
    """The results for one lockfile."""

    lockfile: str
    format: str
    policy: tuple[str, ...]  # the policy's file, then those it extends; empty for the built-in policy
    combinations: int | None  # whole-project combinations that pass; None if they cannot be counted
    outbound: Outbound | None
    results: tuple[PackageResult, ...]
    own_license: str | None = None  # what `outbound = "auto"` reads from the manifest, whatever the policy says
    versions_from: str | None = None  # for a file that does not lock them: "the installed environment"
    removed: tuple[PackageResult, ...] = ()  # the base's results for the packages that have no version left
    fixed: tuple[PackageResult, ...] = ()  # the base's findings on packages that are gone, or are no findings now
    can_deny: bool = True  # whether the policy denies any known license at all
    members: tuple[MemberResult, ...] = ()
    targets: Targets = Targets()
    also: tuple[str, ...] = ()  # the labels of the packages that `also` names
    is_fixture: bool = False  # its packages are dev by the rule on fixtures
    deep: bool = False  # the license files of all its packages were asked for


class Report(NamedTuple):
    """The results of a whole run."""

    verdict: Overall  # of what is not pre-existing
    exit_code: int
    projects: tuple[ProjectResult, ...]
    diagnostics: tuple[Diagnostic, ...] = ()
    base: str | None = None  # the commit that it was compared with
    excluded: tuple[str, ...] = ()  # the lockfiles that a policy left out
    unchecked: tuple[str, ...] = ()  # the dependency files that were not judged in full
    org_policy: str | None = None  # the file or address of the organization's policy

    @property
    def results(self) -> list[PackageResult]:
        """The results of all projects, in order."""
        return [result for project in self.projects for result in project.results]


def overall(
    verdicts: Collection[Verdict], blocking: set[Verdict], diagnostics: Iterable[Diagnostic]
) -> tuple[Overall, int]:
    """Returns a run's verdict and exit code, from its packages' `verdicts` and those of them that are `blocking`."""
    has_error = any(diagnostic.level == "error" for diagnostic in diagnostics)
    return _overall_verdict(verdicts, has_error), _exit_code(blocking, has_error)


def _overall_verdict(verdicts: Collection[Verdict], has_error: bool) -> Overall:
    if "denied" in verdicts:
        return "denied"
    if has_error or "unresolved" in verdicts:
        return "unresolved"
    if "review" in verdicts:
        return "review"
    return "allowed"


def _exit_code(blocking: set[Verdict], has_error: bool) -> int:
    """An error, such as a file that cannot be read, outranks a violation. A violation outranks what is unresolved."""
    if has_error or blocking == {"unresolved"}:
        return _COULD_NOT_CHECK
    if blocking:
        return _VIOLATION
    return _PASSED
