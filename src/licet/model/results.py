"""What a check found. The pipeline builds one Report, and every output format renders it."""

from collections.abc import Collection, Iterable
from typing import Any, Literal, NamedTuple

from licet.model.diagnostics import Diagnostic, Location
from licet.model.licenses import Evidence, Unresolved
from licet.model.packages import Package
from licet.model.purl import format_purl

Tier = Literal["allowed", "review", "denied"]
Verdict = Literal["allowed", "review", "denied", "unresolved", "skipped"]
Change = Literal["added", "updated", "relicensed", "unchanged"]
FailOn = Literal["deny", "review", "never"]
Overall = Literal["allowed", "review", "denied", "unresolved"]

BLOCKING: dict[FailOn, tuple[Verdict, ...]] = {
    "deny": ("denied", "unresolved"),
    "review": ("denied", "review", "unresolved"),
    "never": ("unresolved",),
}


class LicenseStatement(NamedTuple):
    """One source's word on a package's license: as written, as a valid expression, and where it stands."""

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
    reason: str  # denied, review, unlisted, unknown, vague, incompatible or compatibility-unknown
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
    note: str | None = None  # what set the verdict apart from its options': an exception, the dev rule, `ignore`
    change: Change | None = None  # None without a base
    previous: Previous | None = None
    preexisting: bool = False  # the base had this finding too

    @property
    def purl(self) -> str:
        return format_purl(self.package.ecosystem, self.package.name, self.package.version)

    @property
    def is_finding(self) -> bool:
        return self.verdict in ("review", "denied", "unresolved")


class Outbound(NamedTuple):
    """The project's own license, and those of its options that serve for all packages at once."""

    expression: str
    viable: tuple[str, ...]


class ProjectResult(NamedTuple):
    """One lockfile's share of a report."""

    lockfile: str
    format: str
    policy: tuple[str, ...]  # the policy's file, then those it extends; empty for the built-in policy
    combinations: int | None  # whole-project combinations that pass; None if they cannot be counted
    outbound: Outbound | None
    results: tuple[PackageResult, ...]
    own_license: str | None = None  # what `outbound = "auto"` reads from the manifest, whatever the policy says


class Report(NamedTuple):
    verdict: Overall  # of what is not pre-existing
    exit_code: int
    projects: tuple[ProjectResult, ...]
    diagnostics: tuple[Diagnostic, ...] = ()
    base: str | None = None  # the commit that it was compared with
    excluded: tuple[str, ...] = ()  # the lockfiles that a policy left out

    @property
    def results(self) -> list[PackageResult]:
        return [result for project in self.projects for result in project.results]


def overall(verdicts: Collection[Verdict], blocking: set[Verdict], said: Iterable[Diagnostic]) -> tuple[Overall, int]:
    """A run's verdict and exit code. A file that could not be read outranks every verdict's code."""
    failed = any(diagnostic.level == "error" for diagnostic in said)
    exit_code = 2 if failed or blocking == {"unresolved"} else 1 if blocking else 0
    if "denied" in verdicts:
        return "denied", exit_code
    if failed or "unresolved" in verdicts:
        return "unresolved", exit_code
    return "review" if "review" in verdicts else "allowed", exit_code
