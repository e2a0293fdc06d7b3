"""The rows of a group report: each package, and each license, with the projects that use it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from licet.group.reading import StoredLockfile, StoredPackage
from licet.group.records import StoredResult
from licet.group.verdicts import ResultsByCase
from licet.model.results import Verdict


class PackageUsage(NamedTuple):
    """A stored package, and lockfiles that have it."""

    package_id: int
    lockfiles: list[StoredLockfile]


class PackageRow(NamedTuple):
    """A package with one scope and one result."""

    package: StoredPackage
    result: StoredResult
    usages: list[PackageUsage]  # several if projects recorded the package differently, as with other evidence
    projects: list[str]  # their names, in order

    @property
    def result_key(self) -> int:
        """A number that rows with equal results share, and that is far quicker to hash than the result."""
        return id(self.result)  # `package_rows` makes equal results one object


class LicenseRow(NamedTuple):
    """An expression, its packages' verdicts, and the projects that use it."""

    expression: str | None
    counts: Counter[Verdict]
    projects: list[str]


class _ResultIndex:
    """Each case's result in each lockfile, with equal results as one object.

    Most lockfiles share one `ResultsByCase`, so the index is kept by that mapping's `id`, and not by lockfile.
    """

    def __init__(self, results_by_lockfile: Mapping[int, ResultsByCase]) -> None:
        self._results_by_lockfile = results_by_lockfile
        self._by_case_and_mapping: defaultdict[int, dict[int, StoredResult]] = defaultdict(dict)
        distinct_results: dict[StoredResult, StoredResult] = {}
        mappings = {id(results): results for results in results_by_lockfile.values()}
        for mapping_id, results in mappings.items():
            for case, result in results.items():
                self._by_case_and_mapping[case][mapping_id] = distinct_results.setdefault(result, result)

        self._same_everywhere: dict[int, StoredResult] = {}
        for case, by_mapping in self._by_case_and_mapping.items():
            first, *others = by_mapping.values()
            if all(other is first for other in others):
                self._same_everywhere[case] = first

    def split(self, case: int, lockfiles: list[StoredLockfile]) -> list[tuple[StoredResult, list[StoredLockfile]]]:
        """Returns each result that a case has in the lockfiles, with the lockfiles in which it has it."""
        if case in self._same_everywhere:
            return [(self._same_everywhere[case], lockfiles)]
        lockfiles_by_mapping: defaultdict[int, list[StoredLockfile]] = defaultdict(list)
        for lockfile in lockfiles:
            lockfiles_by_mapping[id(self._results_by_lockfile[lockfile.id])].append(lockfile)
        by_mapping = self._by_case_and_mapping[case]
        return [(by_mapping[mapping_id], alike) for mapping_id, alike in lockfiles_by_mapping.items()]


def package_rows(
    packages: Mapping[int, StoredPackage],
    case_by_package: Sequence[int],
    lockfiles_by_package: Sequence[list[StoredLockfile]],
    results_by_lockfile: Mapping[int, ResultsByCase],
) -> list[PackageRow]:
    """Returns a row for each package in use and each result that it has, by ecosystem, name and version.

    The first three arguments are indexed by a package's id, and the last by a lockfile's. Each package's lockfiles
    come in the order of their projects' names.
    """
    results = _ResultIndex(results_by_lockfile)
    rows: dict[tuple[object, ...], PackageRow] = {}
    for package_id, lockfiles in enumerate(lockfiles_by_package):
        if not lockfiles:
            continue
        package = packages[package_id]
        for result, alike_lockfiles in results.split(case_by_package[package_id], lockfiles):
            usage = PackageUsage(package_id, alike_lockfiles)
            projects = list(dict.fromkeys([lockfile.project for lockfile in alike_lockfiles]))
            key = (package.ecosystem, package.name, package.version, package.origin, package.scope, id(result))
            if key in rows:
                rows[key].usages.append(usage)
                rows[key].projects.extend(projects)
            else:
                rows[key] = PackageRow(package, result, [usage], projects)

    for row in rows.values():
        if len(row.usages) > 1:
            row.projects[:] = sorted(set(row.projects))
    return sorted(rows.values(), key=_row_order)


def _row_order(row: PackageRow) -> tuple[str, ...]:
    package = row.package
    first_project = row.projects[0]
    verdict = row.result.verdict
    return package.ecosystem, package.name, package.version, package.origin, package.scope, first_project, verdict


def license_rows(rows: Iterable[PackageRow], project_count: int) -> list[LicenseRow]:
    """Returns the rows of `project_count` projects summed up by expression, the most used first."""
    counts: defaultdict[str | None, Counter[Verdict]] = defaultdict(Counter)
    projects: defaultdict[str | None, set[str]] = defaultdict(set)
    for row in rows:
        expression = row.result.expression
        counts[expression][row.result.verdict] += 1
        if len(projects[expression]) < project_count:  # a common license soon has them all
            projects[expression].update(row.projects)
    licenses = [LicenseRow(expression, counts[expression], sorted(projects[expression])) for expression in counts]
    return sorted(licenses, key=lambda license: (-license.counts.total(), license.expression or ""))
