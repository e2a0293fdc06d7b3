"""The sentences about a whole check that every format shares: its last line, its premises, and advice."""

from collections import Counter

from licet.model.results import PackageResult, Report
from licet.reports import findings, messages
from licet.reports.builds import merge_builds
from licet.reports.formatting import STATUS_BY_EXIT_CODE, count_errors, short_list
from licet.terminal import counted

_LIST_REASONS = ("denied", "review", "unlisted", "unknown")  # violations that an `allow` list can settle
_MAX_FILES = 3


def summary_line(report: Report) -> str:
    """Returns the run in one line: `licet: failed: 5 packages in uv.lock, 2 denied, 3 allowed`."""
    line = f"licet: {STATUS_BY_EXIT_CODE[report.exit_code]}"
    errors = count_errors(report.diagnostics)
    if errors:
        line += f" ({counted(errors, 'error')})"
    if report.projects:
        line += f": {_what_was_checked(report)}"
    elif not errors:
        line += ": nothing to check"
    if report.unchecked:
        line += f"; {counted(len(report.unchecked), 'file')} not checked in full"
    return line


def _what_was_checked(report: Report) -> str:
    where = report.projects[0].lockfile
    if len(report.projects) > 1:
        where = counted(len(report.projects), "lockfile")
    results = report.results
    words = f"{counted(len(results), 'package')} in {where}"
    can_deny = any(project.can_deny for project in report.projects if project.results)
    if not results:
        return words
    if not can_deny and not any(result.is_finding for result in results):
        return f"{words}, checked only for having a known license, because the policy denies none"
    return f"{words}, {_counts(results)}"


def _counts(results: list[PackageResult]) -> str:
    new = Counter(result.verdict for result in results if not result.preexisting and not result.is_unchecked)
    if new["allowed"] == len(results):
        return "all allowed"
    counts = {
        "denied": new["denied"],
        "unresolved": new["unresolved"],
        "for review": new["review"],
        "pre-existing": sum(result.preexisting for result in results),
        "unchecked": sum(result.is_unchecked for result in results),
        "allowed": new["allowed"],
        "skipped": new["skipped"],
    }
    return ", ".join(f"{count:,} {label}" for label, count in counts.items() if count)


def premises(report: Report) -> list[str]:
    """Returns sentences on what the verdicts rest on: versions that no lockfile gave, and an organization's policy."""
    files_by_source: dict[str, list[str]] = {}
    for project in report.projects:
        if project.versions_from:
            files_by_source.setdefault(project.versions_from, []).append(project.lockfile)
    sentences = [
        f"The versions for {short_list(files, _MAX_FILES)} come from {source}."
        for source, files in files_by_source.items()
    ]
    if report.org_policy:
        sentences.append(f"The organization's policy is {report.org_policy}.")
    return sentences


def advice(report: Report, at_least: int = 1) -> list[str]:
    """Returns up to two sentences: the license to allow, and the direct dependency to drop, that clear the most.

    One that would clear fewer than `at_least` packages is left out.
    """
    blocked = findings.blocked_by_license(report.results)
    by_license: Counter[str] = Counter()
    by_direct_dependency: Counter[str] = Counter()
    for result in blocked:
        if not result.by_org_policy:  # No list of the repository's changes that verdict.
            by_license.update(_licenses_that_would_clear(result))
        if result.package.via:
            by_direct_dependency[result.package.via.first] += 1
        elif result.package.direct:
            by_direct_dependency[result.package.label] += 1

    sentences = []
    if max(by_license.values(), default=0) >= at_least:
        [(license, count)] = by_license.most_common(1)
        sentences.append(f"Allowing {license} would clear {_share(count, len(blocked))}.")
    if max(by_direct_dependency.values(), default=0) >= at_least:
        [(label, count)] = by_direct_dependency.most_common(1)
        sentences.append(f"The direct dependency {label} is behind {_share(count, len(blocked))}.")
    return sentences


def advice_for_several(report: Report) -> list[str]:
    """As `advice`, but only what clears several findings. A single one says as much itself."""
    if len(merge_builds(findings.blocked_by_license(report.results))) < 2:
        return []
    return advice(report, at_least=2)


def _share(count: int, total: int) -> str:
    if count < total:
        return f"{count:,} of the {total:,} blocked packages"
    if total == 1:
        return "the blocked package"
    if total == 2:
        return "both blocked packages"
    return f"all {total:,} blocked packages"


def _licenses_that_would_clear(result: PackageResult) -> list[str]:
    """The licenses that are all that keeps one of the package's options from a better verdict."""
    licenses = []
    for option in result.options:
        violations = list(option.violations)
        if result.verdict != "review":
            violations = [violation for violation in violations if violation.tier == "denied"]
        if len(violations) != 1:
            continue
        [violation] = violations
        if violation.reason in _LIST_REASONS and not messages.is_unidentified(violation.license):
            licenses.append(violation.license)
    return list(dict.fromkeys(licenses))
