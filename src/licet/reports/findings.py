"""Selects and orders the results that a reviewer is shown. A finding is a denied, unresolved or for-review package."""

from collections.abc import Hashable, Iterable

from licet.model.results import PackageResult, Report
from licet.reports import causes, statements
from licet.reports.builds import Finding, merge_builds
from licet.reports.formatting import verdict_rank


def priority(result: PackageResult) -> tuple[bool, bool, int]:
    """Returns a sort key that puts blocking findings first, then new ones, then the worst verdict."""
    return not result.blocking, result.preexisting, verdict_rank(result.verdict)


def all_findings(report: Report) -> list[PackageResult]:
    """Returns the report's findings, new or pre-existing, by `priority`."""
    return sorted((result for result in report.results if result.is_finding), key=priority)


def new_findings(report: Report) -> list[PackageResult]:
    """Returns the findings that the base did not have, by `priority`. Without a base, that is all of them."""
    return sorted((result for result in report.results if result.is_finding and not result.preexisting), key=priority)


def shown_findings(report: Report) -> list[Finding]:
    """Returns the new findings as people are shown them, with the platform builds of one library as one."""
    return merge_builds(new_findings(report))


def count_preexisting(report: Report) -> int:
    """Returns how many of the report's findings the base had too."""
    return sum(result.is_finding and result.preexisting for result in report.results)


def relicensed(report: Report) -> list[PackageResult]:
    """Returns the packages whose license differs from the base's, whatever their verdict."""
    return [result for result in report.results if result.change == "relicensed"]


def relicensed_without_finding(report: Report) -> list[Finding]:
    """Returns the relicensed packages that are no new finding. A finding tells of its own relicense."""
    return merge_builds(result for result in relicensed(report) if result.preexisting or not result.is_finding)


def fixed(report: Report) -> list[Finding]:
    """Returns the base's findings that the change ends."""
    return merge_builds(result for project in report.projects for result in project.fixed)


def blocked_by_license(results: Iterable[PackageResult]) -> list[PackageResult]:
    """Returns the results that block because of their license, which leaves out the unresolved ones."""
    return [result for result in results if result.blocking and result.options]


def grouping_key(result: PackageResult) -> Hashable:
    """Returns a value that is equal for packages with the same verdict for the same reasons."""
    grounds = (result.expression, result.options, result.unresolved, result.note, statements.notes(result))
    return result.verdict, result.by_org_policy, grounds, causes.failing_parts(result), result.unclear
