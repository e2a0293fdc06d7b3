"""The rows of a group report: each package, and each license, with the projects that use it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from licet.group.reading import IDENTITY_FIELDS, StoredPackage
from licet.group.records import StoredResult
from licet.group.typed_json import to_json
from licet.group.verdicts import Share
from licet.model.packages import DEFAULT_REGISTRY
from licet.model.results import Verdict
from licet.model.tuples import NamedTuple

_DEFAULT_ORIGIN = to_json(DEFAULT_REGISTRY)


class ShareProjects:
    """The name of each share's project, by the share's position. Those of one project are neighbors."""

    def __init__(self, shares: Sequence[Share]) -> None:
        self._names = [share.lockfile.project for share in shares]
        self.names = list(dict.fromkeys(self._names))  # each once
        self._indexes = {name: index for index, name in enumerate(self.names)}
        self._has_repeats = len(self.names) < len(self._names)

    def indexes_at(self, positions: list[int]) -> list[int]:
        """Returns what `at` does, as indexes into `names`."""
        if self._has_repeats:
            return [self._indexes[name] for name in self.at(positions)]
        return positions

    def at(self, positions: Sequence[int]) -> list[str]:
        """Returns the distinct names at some positions, in order."""
        names = map(self._names.__getitem__, positions)
        if self._has_repeats:
            return list(dict.fromkeys(names))
        return list(names)

    def first_at(self, positions: Sequence[int], limit: int) -> tuple[list[str], int]:
        """Returns the first `limit` of what `at` does, and how many there are in all."""
        if self._has_repeats:
            names = self.at(positions)
            return names[:limit], len(names)
        return [self._names[position] for position in positions[:limit]], len(positions)


class PackageRow(NamedTuple):
    """A package with one scope and one result."""

    package: StoredPackage
    result: StoredResult
    positions: list[int]  # of the shares that have it, in order
    # The stored package's id at those positions where it is not `package.id`, as when a project has other evidence.
    other_ids: dict[int, int]
    share_projects: ShareProjects

    @property
    def projects(self) -> list[str]:
        """The names of the projects that use it, in order. All rows together may have a million."""
        return self.share_projects.at(self.positions)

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
    packages: Iterable[StoredPackage],
    case_by_package: Sequence[int],
    shares: Sequence[Share],
    share_projects: ShareProjects,
) -> list[PackageRow]:
    """Returns a row for each package in use and each result that it has, by ecosystem, name and version.

    `shares` come in the order of their projects' names.
    """
    positions_by_package: list[list[int]] = [[] for _ in case_by_package]
    for position, share in enumerate(shares):
        for package_id in share.package_ids:
            positions_by_package[package_id].append(position)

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
        if package.origin != _DEFAULT_ORIGIN:  # Two folders of one git repository are one stored package.
            positions = list(dict.fromkeys(positions))
        case = case_by_package[package.id]
        if case in results.same_everywhere:
            parts: Iterable[tuple[StoredResult, list[int]]] = ((results.same_everywhere[case], positions),)
        else:
            parts = results.split(case, positions)
        for result, own_positions in parts:
            row = alike.get(id(result))
            if row is None:
                row = alike[id(result)] = PackageRow(package, result, own_positions, {}, share_projects)
                rows.append(row)
            else:
                row.other_ids.update(dict.fromkeys(own_positions, package.id))
                row.positions[:] = sorted({*row.positions, *own_positions})
        if len(alike) > 1:
            rows[-len(alike) :] = sorted(alike.values(), key=lambda row: (row.positions[0], row.result.verdict))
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
