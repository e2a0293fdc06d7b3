"""The JSON report of `licet check`, as far as `group add` reads it. Field names are the report's keys."""

from licet.model.diagnostics import Diagnostic, Location
from licet.model.licenses import Part, Passage, Unresolved
from licet.model.packages import DEFAULT_REGISTRY, Origin, Scope
from licet.model.results import LicenseStatement, Tier, Verdict
from licet.model.tuples import NamedTuple

SCHEMA = 1


class ReportedViolation(NamedTuple):
    """An item of an option's `violations`."""

    license: str
    reason: str
    verdict: Tier | None = None
    message: str | None = None
    rule: Location | None = None


class ReportedOption(NamedTuple):
    """An item of a package's `options`."""

    licenses: tuple[str, ...]
    verdict: Tier
    violations: tuple[ReportedViolation, ...] = ()


class ReportedPackage(NamedTuple):
    """An item of `packages`."""

    ecosystem: str
    name: str
    version: str
    scope: Scope
    location: Location
    verdict: Verdict
    expression: str | None
    lockfile: str | None = None
    origin: Origin = DEFAULT_REGISTRY
    direct: bool = False
    via: tuple[str, ...] = ()
    licenses: tuple[LicenseStatement, ...] = ()
    options: tuple[ReportedOption, ...] = ()
    options_truncated: bool = False
    unresolved: Unresolved | None = None
    note: str | None = None
    members: tuple[str, ...] = ()
    ships: bool = True
    own_expression: str | None = None
    parts: tuple[Part, ...] = ()
    unclear: tuple[Passage, ...] = ()


class ReportedMember(NamedTuple):
    """An item of a project's `members`."""

    folder: str
    own_license: str | None = None


class ReportedShips(NamedTuple):
    """A project's `ships`: what its policy's `[ships]` meant for it."""

    platforms: tuple[str, ...] = ()
    python: tuple[str, ...] = ()
    features: tuple[str, ...] | None = None
    dev_members: tuple[str, ...] = ()
    also: tuple[str, ...] = ()


class ReportedProject(NamedTuple):
    """An item of `projects`."""

    lockfile: str
    format: str = ""
    own_license: str | None = None
    members: tuple[ReportedMember, ...] = ()
    ships: ReportedShips = ReportedShips()
    fixture: bool = False
    deep: bool = False


class JsonReport(NamedTuple):
    """The whole document."""

    verdict: Verdict
    projects: tuple[ReportedProject, ...]
    packages: tuple[ReportedPackage, ...]
    diagnostics: tuple[Diagnostic, ...]
    excluded: tuple[str, ...] = ()
