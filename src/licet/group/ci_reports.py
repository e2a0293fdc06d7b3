"""Recording the JSON report of a check that ran elsewhere. What its policy hid stays unknown, and is marked so."""

from __future__ import annotations

import os
from functools import cache
from typing import NamedTuple

from licet.ecosystems.declared import read_claims
from licet.errors import FileError
from licet.expressions.tree import Operator
from licet.fs.files import Folder
from licet.group import shapes
from licet.group.records import (
    UNTOLD_LIST,
    Digest,
    Facts,
    ListReadings,
    LockfileFacts,
    Record,
    StoredDiagnostics,
    Use,
    decision_of,
    evidence_of,
    facts_of,
    lasting,
    may_be_a_list,
)
from licet.lockfiles import is_lockfile
from licet.model.diagnostics import Diagnostic, Location
from licet.model.licenses import Claim, Unresolved
from licet.model.packages import DEFAULT_REGISTRY, Chain, Origin, Package, Scope
from licet.model.results import LicenseStatement, Option, PackageResult, Tier, Verdict, Violation
from licet.parsing.documents import parse_json

_SCHEMA = 1
_AGAIN = "write it again with `licet check --format json`"
_ADD_CHECKOUT = "add the project's checkout instead of its report"
_SKIPPED = Unresolved(
    "it was skipped in the recorded report, which has no license for it",
    f"skip it in this policy too, or {_ADD_CHECKOUT}",
)
_CLARIFIED = Unresolved(
    "the recorded report has its license only from a clarification",
    f"copy the clarification into this policy, or {_ADD_CHECKOUT}",
)


class _Violation(NamedTuple):
    license: str
    reason: str
    verdict: Tier | None = None
    message: str | None = None
    rule: Location | None = None


class _Option(NamedTuple):
    licenses: tuple[str, ...]
    verdict: Tier
    violations: tuple[_Violation, ...] = ()


class _Package(NamedTuple):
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
    options: tuple[_Option, ...] = ()
    options_truncated: bool = False
    unresolved: Unresolved | None = None
    note: str | None = None


class _Project(NamedTuple):
    lockfile: str
    format: str = ""
    own_license: str | None = None


class _Report(NamedTuple):
    verdict: Verdict
    projects: tuple[_Project, ...]
    packages: tuple[_Package, ...]
    diagnostics: tuple[Diagnostic, ...]
    excluded: tuple[str, ...] = ()


def record_report(path: str) -> Record | None:
    """None if the path is no report: a folder, a lockfile or an SBOM. Raises FileError for a faulty report."""
    if not os.path.isfile(path) or is_lockfile(os.path.basename(path)):
        return None
    folder, name = os.path.split(os.path.realpath(path))
    try:
        text = Folder(folder).read_text(name) or ""
    except FileError as error:
        raise FileError(error.message, at=Location(path, error.at and error.at.line), hint=error.hint) from None
    if not path.endswith(".json") and not text.lstrip().startswith("{"):
        return None
    data = parse_json(text, path)
    if not isinstance(data, dict) or "schema" not in data:
        return None
    if data["schema"] != _SCHEMA:
        message = f"this licet reads reports of schema {_SCHEMA}, not {str(data['schema'])[:20]}"
        raise FileError(message, at=Location(path), hint="upgrade licet")
    try:
        return _record(shapes.read(_Report, data))
    except shapes.ShapeError as error:
        at = Location(path, _line_of(text, error.steps))
        raise FileError(f"this is not a whole report of `licet check`: {error}", at=at, hint=_AGAIN) from None


def _line_of(text: str, steps: tuple[str | int, ...]) -> int | None:
    """The line of an item of a top-level list, if the report still has licet's layout of one line an item."""
    match steps:
        case (str(key), int(index), *_) if (start := text.find(f'\n "{key}": [\n  {{"')) >= 0:
            return text.count("\n", 0, start) + 3 + index
    return None


def _record(report: _Report) -> Record:
    lockfiles: dict[str, tuple[LockfileFacts, list[Use]]] = {}
    for index, project in enumerate(report.projects):
        if project.lockfile in lockfiles:
            raise shapes.ShapeError("repeats a lockfile, as one run over several repositories does", "projects", index)
        own = None if project.own_license is None else (Claim("expression", project.own_license),)
        lockfiles[project.lockfile] = LockfileFacts(project.lockfile, project.format, own_license=own), []
    for index, package in enumerate(report.packages):
        if (lockfile := lockfiles.get(package.lockfile or package.location.path)) is None:
            raise shapes.ShapeError("is of a lockfile that `projects` does not list", "packages", index)
        if package.verdict in ("allowed", "denied") and not (package.expression and package.options):
            raise shapes.ShapeError(f"is {package.verdict} with no expression or option", "packages", index)
        result = _outcome(package)
        lockfile[1].append(Use(result.package, _facts(result), decision_of(result), evidence_of(result.licenses)))
    shown = {"allowed", *(package.verdict for package in report.packages)}
    if any(diagnostic.level == "error" for diagnostic in report.diagnostics):
        shown.add("unresolved")
    if report.verdict not in shown:
        raise shapes.ShapeError(f"is {report.verdict}, but no package is", "verdict")
    message = f"the recorded report left this lockfile out; exclude it in this policy too, or {_ADD_CHECKOUT}"
    unseen = [Diagnostic("not-recorded", "error", message, Location(path)) for path in report.excluded]
    return Record(
        list(lockfiles.values()), StoredDiagnostics(report.diagnostics, (*lasting(report.diagnostics), *unseen))
    )


def _outcome(given: _Package) -> PackageResult:
    via = None
    for label in given.via:
        via = Chain(label, via)
    package = Package(*given[:3], given.location, given.origin, given.scope, given.direct, via)
    unresolved = given.unresolved
    if unresolved is None and given.expression is None and given.verdict != "skipped":
        unresolved = Unresolved("the recorded report has no license for it", _ADD_CHECKOUT)
    known = (given.expression, given.licenses, tuple(map(_option, given.options)), given.options_truncated)
    return PackageResult(package, given.verdict, False, *known, unresolved, given.note)


def _option(given: _Option) -> Option:
    violations = tuple(
        Violation(v.license, v.verdict or given.verdict, v.reason, v.message or f"{v.license}: {v.reason}", v.rule)
        for v in given.violations
    )
    return Option(given.licenses, given.verdict, violations)


def _facts(result: PackageResult) -> Facts:
    if stated := decision_of(result).clarification:
        return Facts(unresolved=_CLARIFIED, digests=(Digest(stated.file, stated.sha256),) if stated.file else ())
    if result.expression is None:
        return Facts(unresolved=result.unresolved or _SKIPPED)
    facts = facts_of(result.expression, result.licenses)
    if not may_be_a_list(result.licenses[:1]):
        return facts
    declared = result.licenses[0]
    usual, *both = _readings(result.package.ecosystem, declared.raw, declared.expression, result.expression)
    facts = facts._replace(lists=None if usual == both[0] == both[1] else ListReadings(*both))
    return (
        facts
        if usual == facts.expression
        else facts._replace(expression=usual, unresolved=None if usual else UNTOLD_LIST)
    )


@cache
def _readings(ecosystem: str, raw: str, declared: str, final: str) -> list[str | None]:
    """The expression with no `[lists]`, with "and", and with "or"; None where the report does not tell.

    `raw` is one claim, or several joined. Only a reading of it that gives the `declared` expression counts.
    """
    parts = tuple(Claim("classifier" if part.startswith("License ::") else "license", part) for part in raw.split("; "))
    settings: tuple[Operator | None, ...] = (None, "and", "or")
    candidates = [
        [read_claims(claims, ecosystem, several and {ecosystem: several}).expression for several in settings]
        for claims in ((Claim("license", raw),), parts)
    ]
    fitting = [candidate for candidate in candidates if declared in candidate]

    def reading(index: int) -> str | None:
        possible = {candidate[index] for candidate in fitting}
        if not possible:  # Links beside the names identified them, and a report has no links.
            return final if settings[index] != "or" and " OR " not in declared else None
        if possible == {declared}:
            return final
        return possible.pop() if len(possible) == 1 and final == declared else None

    return [reading(index) for index in range(len(settings))]
