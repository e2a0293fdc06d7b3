"""The sentences about a whole check that every format shares: its last line, and advice for a failed run."""

from collections import Counter

from licet.model.results import PackageResult, Report
from licet.reports import findings, messages
from licet.reports.formatting import STATUS_BY_EXIT_CODE, count_errors
from licet.terminal import counted

_LIST_REASONS = ("denied", "review", "unlisted", "unknown")  # violations that an `allow` list can settle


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


def advice(report: Report) -> list[str]:
    """Returns up to two sentences: the license to allow, and the direct dependency to drop, that clear the most."""
    blocked = findings.blocked_by_license(report.results)
    by_license: Counter[str] = Counter()
    by_direct_dependency: Counter[str] = Counter()
    for result in blocked:
        by_license.update(_licenses_that_would_clear(result))
        if result.package.via:
            by_direct_dependency[result.package.via.first] += 1
        elif result.package.direct:
            by_direct_dependency[result.package.label] += 1

    total = counted(len(blocked), "blocked package")
    sentences = []
    if by_license:
        [(license, count)] = by_license.most_common(1)
        sentences.append(f"Allowing {license} would clear {count:,} of the {total}.")
    if by_direct_dependency:
        [(label, count)] = by_direct_dependency.most_common(1)
        sentences.append(f"The direct dependency {label} is behind {count:,} of the {total}.")
    return sentences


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
