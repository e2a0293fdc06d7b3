"""Records the JSON report of a check that ran elsewhere. What its policy hid stays unknown, and is marked so."""

import os

from licet.errors import FileError, LockfileError
from licet.fs.files import Folder
from licet.group.cases import with_parts
from licet.group.records import (
    CLAIM_SEPARATOR,
    LIST_MEANING_UNKNOWN,
    NOT_RECORDED,
    FileDigest,
    ListExpressions,
    LockfileDetails,
    LockfileRecord,
    PackageRecord,
    ProjectRecord,
    Reading,
    StoredDiagnostics,
    StoredLicense,
    StoredMember,
    chain_from_labels,
    clarification_of,
    lasting_diagnostics,
    license_in,
    may_be_a_list,
    stored_evidence,
    stored_result,
)
from licet.group.report_lists import expressions_by_setting
from licet.group.report_schema import SCHEMA, JsonReport, ReportedOption, ReportedPackage, ReportedProject
from licet.group.shipping import format_named, with_targets
from licet.group.typed_json import ShapeError, from_data
from licet.lockfiles import is_lockfile
from licet.lockfiles.formats import readable_format_of
from licet.model.diagnostics import Diagnostic, Location
from licet.model.licenses import Claim, Unresolved
from licet.model.packages import Package
from licet.model.results import Option, PackageResult, Violation
from licet.parsing.documents import parse_json
from licet.pipeline.package_results import NOT_INSTALLED_BY_DEFAULT
from licet.pipeline.unchecked import UNCHECKED

_MAX_QUOTED_SCHEMA_LENGTH = 20
# How a check words what a report has no key for.
_NOT_SHIPPED = "it does not ship: "
_UNVERIFIED = "its license could not be confirmed: "
_UNCHECKED = "not checked in full: "
_NO_LICENSE_FOR = f"{_UNCHECKED}no license for"
_MAYBE_A_FIXTURE = "If it is a fixture"

_WRITE_AGAIN_HINT = "write it again with `licet check --format json`"
_ADD_CHECKOUT_HINT = "add the project's checkout instead of its report"
_NO_LICENSE = Unresolved("the recorded report has no license for it", _ADD_CHECKOUT_HINT)
_SKIPPED = Unresolved(
    "it was skipped in the recorded report, which has no license for it",
    f"skip it in this policy too, or {_ADD_CHECKOUT_HINT}",
)
_CLARIFIED = Unresolved(
    "the recorded report has its license only from a clarification",
    f"copy the clarification into this policy, or {_ADD_CHECKOUT_HINT}",
)


def record_report(path: str) -> ProjectRecord | None:
    """Returns the record of the JSON report at `path`, or None if that is a folder, a lockfile or an SBOM.

    Raises FileError for a faulty report.
    """
    if not os.path.isfile(path) or is_lockfile(os.path.basename(path)):
        return None
    text = _read_text(path)
    if not path.endswith(".json") and not text.lstrip().startswith("{"):
        return None
    data = parse_json(text, path)
    if not isinstance(data, dict) or "schema" not in data:
        return None

    if data["schema"] != SCHEMA:
        schema = str(data["schema"])[:_MAX_QUOTED_SCHEMA_LENGTH]
        message = f"this licet reads reports of schema {SCHEMA}, not {schema}"
        raise FileError(message, at=Location(path), hint="upgrade licet")
    try:
        return _project_record(from_data(JsonReport, data))
    except ShapeError as error:
        message = f"this is not a whole report of `licet check`: {error}"
        raise FileError(message, at=Location(path, _line_of(error, text)), hint=_WRITE_AGAIN_HINT) from None


def _read_text(path: str) -> str:
    """An error names the file by the path that the user gave."""
    folder, name = os.path.split(os.path.realpath(path))
    try:
        return Folder(folder).read_text(name) or ""
    except FileError as error:
        line = None
        if error.at:
            line = error.at.line
        raise FileError(error.message, at=Location(path, line), hint=error.hint) from None


def _line_of(error: ShapeError, text: str) -> int | None:
    """The line of an error in an item of a top-level list, if the report still has licet's layout of a line an item."""
    match error.path:
        case (str(key), int(index), *_):
            list_opening = f'\n "{key}": [\n'
            start = text.find(list_opening + '  {"')
            if start != -1:
                lines_before_items = text.count("\n", 0, start + len(list_opening))
                return lines_before_items + index + 1
    return None


def _project_record(report: JsonReport) -> ProjectRecord:
    """Raises ShapeError if the parts of the report do not agree."""
    lockfiles: dict[str, LockfileRecord] = {}
    for index, project in enumerate(report.projects):
        if project.lockfile in lockfiles:
            raise ShapeError("repeats a lockfile, as one run over several repositories does", "projects", index)
        lockfiles[project.lockfile] = LockfileRecord(_lockfile_details(project), packages=[])

    for index, package in enumerate(report.packages):
        lockfile = lockfiles.get(package.lockfile or package.location.path)
        if lockfile is None:
            raise ShapeError("is of a lockfile that `projects` does not list", "packages", index)
        if package.verdict in ("allowed", "denied") and not (package.expression and package.options):
            raise ShapeError(f"is {package.verdict} with no expression or option", "packages", index)
        lockfile.packages.append(_package_record(package, lockfile.details))

    _check_verdict(report)
    return ProjectRecord(list(lockfiles.values()), _diagnostics(report))


def _check_verdict(report: JsonReport) -> None:
    """Refuses a report whose verdict has no cause in it, as when packages were cut out."""
    possible = {"allowed"}
    possible.update(package.verdict for package in report.packages)
    if any(diagnostic.level == "error" for diagnostic in report.diagnostics):
        possible.add("unresolved")
    if report.verdict not in possible:
        raise ShapeError(f"is {report.verdict}, but no package is", "verdict")


def _diagnostics(report: JsonReport) -> StoredDiagnostics:
    lasting = []
    for diagnostic in lasting_diagnostics(report.diagnostics):
        # Which packages are unchecked depends on the policy.
        if not diagnostic.message.startswith(_NO_LICENSE_FOR):
            lasting.append(_without_policy(diagnostic))
    for path in report.excluded:
        message = f"the recorded report left this lockfile out; exclude it in this policy too, or {_ADD_CHECKOUT_HINT}"
        lasting.append(Diagnostic(NOT_RECORDED, "error", message, Location(path)))
    return StoredDiagnostics(recorded=report.diagnostics, lasting=tuple(lasting))


def _without_policy(diagnostic: Diagnostic) -> Diagnostic:
    """Undoes `unchecked = "fail"`, and the rule that makes a fixture's error a warning."""
    if diagnostic.code != UNCHECKED:
        return diagnostic
    path = ""
    if diagnostic.location:
        path = diagnostic.location.path
    format = readable_format_of(path)
    was_an_error = diagnostic.message.startswith(_UNCHECKED) and _MAYBE_A_FIXTURE in diagnostic.message
    if was_an_error and not (format and format.gaps_are_unchecked):
        return Diagnostic(LockfileError.code, "error", diagnostic.message.removeprefix(_UNCHECKED), diagnostic.location)
    return diagnostic._replace(level="warning")


def _lockfile_details(project: ReportedProject) -> LockfileDetails:
    members = tuple(StoredMember(member.folder, _claims(member.own_license)) for member in project.members)
    details = LockfileDetails(
        project.lockfile, project.format, own_license=_claims(project.own_license), members=members
    )
    ships = project.ships
    also = tuple(sorted(ships.also))
    reading = Reading(dev_members=ships.dev_members, also=also, is_fixture=project.fixture, deep=project.deep)
    return details._replace(reading=with_targets(reading, details, ships.platforms, ships.python, ships.features))


def _claims(expression: str | None) -> tuple[Claim, ...] | None:
    if expression is None:
        return None
    return (Claim("expression", expression),)


def _package_record(reported: ReportedPackage, details: LockfileDetails) -> PackageRecord:
    result = _package_result(reported)
    format = format_named(details.format)
    if reported.unresolved and reported.expression is None and format and format.gaps_are_unchecked:
        result = result._replace(is_unchecked=True)
    return PackageRecord(result.package, _license_in(result), stored_result(result), stored_evidence(result.licenses))


def _package_result(reported: ReportedPackage) -> PackageResult:
    package = Package(
        ecosystem=reported.ecosystem,
        name=reported.name,
        version=reported.version,
        location=reported.location,
        origin=reported.origin,
        scope=reported.scope,
        direct=reported.direct,
        via=chain_from_labels(reported.via),
        members=reported.members,
    )
    if not reported.ships:
        package = package._replace(not_shipped=(reported.note or "").removeprefix(_NOT_SHIPPED) or "the report says so")
    elif reported.unresolved and reported.expression is None:
        is_on_request = reported.unresolved == NOT_INSTALLED_BY_DEFAULT
        package = package._replace(other_platform=reported.note, is_on_request=is_on_request)
    unresolved = reported.unresolved
    if unresolved is None and reported.expression is None and reported.verdict != "skipped":
        unresolved = _NO_LICENSE
    return PackageResult(
        package=package,
        verdict=reported.verdict,
        blocking=False,  # not stored
        expression=reported.expression,
        licenses=reported.licenses,
        options=tuple(_option(option) for option in reported.options),
        options_truncated=reported.options_truncated,
        unresolved=unresolved,
        note=reported.note,
        own_expression=reported.own_expression,
        parts=reported.parts,
        unclear=reported.unclear,
    )


def _option(reported: ReportedOption) -> Option:
    violations = [
        Violation(
            license=violation.license,
            tier=violation.verdict or reported.verdict,
            reason=violation.reason,
            message=violation.message or f"{violation.license}: {violation.reason}",
            rule=violation.rule,
        )
        for violation in reported.violations
    ]
    return Option(reported.licenses, reported.verdict, tuple(violations))


def _license_in(result: PackageResult) -> StoredLicense:
    """What a result tells of the package's license before the policy applied."""
    clarification = clarification_of(result)
    if clarification and clarification.file:
        return StoredLicense(unresolved=_CLARIFIED, digests=(FileDigest(clarification.file, clarification.sha256),))
    if clarification:
        return StoredLicense(unresolved=_CLARIFIED)
    if result.package.not_shipped:
        return StoredLicense(not_shipped=result.package.not_shipped)
    if result.expression is None and result.unresolved is None:
        return StoredLicense(unresolved=_SKIPPED)

    license = _with_verification(license_in(result), result)
    if result.expression is None or not may_be_a_list(result.licenses[:1]):
        return license

    declared = result.licenses[0]
    own = license.own or result.expression
    expressions = expressions_by_setting(result.package.ecosystem, declared.raw, declared.expression, own)
    is_plain_list = CLAIM_SEPARATOR in declared.raw and "License ::" not in declared.raw
    license = license._replace(expression=None, own=None, is_plain_list=is_plain_list)
    by_default = expressions[None]
    if by_default is not None:
        license = license._replace(expression=with_parts(by_default, license))
    if license.parts:
        license = license._replace(own=by_default)
    if license.expression is None:
        license = license._replace(unresolved=LIST_MEANING_UNKNOWN)
    if len(set(expressions.values())) > 1:
        license = license._replace(lists=ListExpressions(all=expressions["and"], any=expressions["or"]))
    return license


def _with_verification(license: StoredLicense, result: PackageResult) -> StoredLicense:
    """A report does not tell whether `unverified = "fail"` or its registry made a package fail. It keeps failing."""
    if result.expression and result.unresolved:
        cause = Unresolved(result.unresolved.reason.removeprefix(_UNVERIFIED), result.unresolved.hint)
        return license._replace(unverified=cause, is_contradicted=True)
    if result.note and result.note.startswith(_UNVERIFIED):
        reason, _, hint = result.note.removeprefix(_UNVERIFIED).partition("; ")
        return license._replace(unverified=Unresolved(reason, hint))
    return license
