"""The rows of a group report: each package, and each license, with the projects that use it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from licet.group.reading import IDENTITY_FIELDS, StoredPackage
from licet.group.records import StoredResult
from licet.group.verdicts import Share
from licet.model.results import Verdict


class PackageRow(NamedTuple):
    """A package with one scope and one result."""

    package: StoredPackage
    result: StoredResult
    # By a stored package's id, the positions of the shares that have it. There are several ids if projects recorded the
    # package differently, as with other evidence.
    uses: dict[int, list[int]]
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
    """Each case's result in each share, with equal results as one object.

    Most shares have the same mapping of results, so the index is kept by that mapping's `id`, and not by share.
    """

    def __init__(self, shares: Sequence[Share]) -> None:
        self._mapping_ids = [id(share.results) for share in shares]
        self._by_case_and_mapping: defaultdict[int, dict[int, StoredResult]] = defaultdict(dict)
        distinct_results: dict[StoredResult, StoredResult] = {}
        for mapping_id, results in {id(share.results): share.results for share in shares}.items():
            for case, result in results.items():
                self._by_case_and_mapping[case][mapping_id] = distinct_results.setdefault(result, result)

        self.same_everywhere: dict[int, StoredResult] = {}
        for case, by_mapping in self._by_case_and_mapping.items():
            first, *others = by_mapping.values()
            if all(other is first for other in others):
                self.same_everywhere[case] = first

    def split(self, case: int, positions: list[int]) -> Iterable[tuple[StoredResult, list[int]]]:
        """Returns each result that a case has in the shares at some positions, with those in which it has it."""
        by_mapping = self._by_case_and_mapping[case]
        by_result: dict[int, tuple[StoredResult, list[int]]] = {}
        for position in positions:
            result = by_mapping[self._mapping_ids[position]]
            if id(result) not in by_result:
                by_result[id(result)] = (result, [])
            by_result[id(result)][1].append(position)
        return by_result.values()


def package_rows(
    packages: Iterable[StoredPackage], case_by_package: Sequence[int], shares: Sequence[Share]
) -> list[PackageRow]:
    """Returns a row for each package in use and each result that it has, by ecosystem, name and version.

    `shares` come in the order of their projects' names.
    """
    positions_by_package: list[list[int]] = [[] for _ in case_by_package]
    for position, share in enumerate(shares):
        for package_id in share.package_ids:
            positions_by_package[package_id].append(position)
    project_at = [share.lockfile.project for share in shares].__getitem__

    results = _ResultIndex(shares)
    rows: list[PackageRow] = []
    alike: dict[int, PackageRow] = {}  # the rows of the current package and scope, by result
    identity: tuple[object, ...] = ()
    for package in sorted(packages):
        positions = positions_by_package[package.id]
        if not positions:
            continue
        if package[:IDENTITY_FIELDS] != identity:
            identity = package[:IDENTITY_FIELDS]
            alike = {}
        case = case_by_package[package.id]
        if case in results.same_everywhere:
            parts: Iterable[tuple[StoredResult, list[int]]] = ((results.same_everywhere[case], positions),)
        else:
            parts = results.split(case, positions)
        for result, own_positions in parts:
            projects = list(dict.fromkeys(map(project_at, own_positions)))
            row = alike.get(id(result))
            if row is None:
                row = alike[id(result)] = PackageRow(package, result, {package.id: own_positions}, projects)
                rows.append(row)
            else:
                row.uses[package.id] = own_positions
                row.projects[:] = sorted({*row.projects, *projects})
        if len(alike) > 1:
            rows[-len(alike) :] = sorted(alike.values(), key=lambda row: (row.projects[0], row.result.verdict))
    return rows


def license_rows(rows: Iterable[PackageRow], project_count: int) -> list[LicenseRow]:
    """Returns the rows of `project_count` projects summed up by expression, the most used first."""
    rows_by_result: defaultdict[int, list[PackageRow]] = defaultdict(list)
    for row in rows:
        rows_by_result[id(row.result)].append(row)

    counts: defaultdict[str | None, Counter[Verdict]] = defaultdict(Counter)
    projects: defaultdict[str | None, set[str]] = defaultdict(set)
    for alike in rows_by_result.values():
        result = alike[0].result
        counts[result.expression][result.verdict] += len(alike)
        names = projects[result.expression]
        for row in alike:
            if len(names) == project_count:  # a common license soon has them all
                break
            names.update(row.projects)
    licenses = [LicenseRow(expression, counts[expression], sorted(projects[expression])) for expression in counts]
    return sorted(licenses, key=lambda license: (-license.counts.total(), license.expression or ""))
