"""Where a group report gets its verdicts: the interface, and the verdicts as they were recorded.

A million packages fall into a few hundred *cases*, within which every policy rules alike. Only cases are judged.
"""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Mapping, Sequence

from licet.group.reading import GroupData, StoredLockfile, StoredProject, missing_row_error
from licet.group.records import StoredResult
from licet.model.diagnostics import Diagnostic
from licet.model.tuples import NamedTuple

ResultsByCase = Mapping[int, StoredResult]
NO_CASE = -1  # of an id that no package has


class Share(NamedTuple):
    """Packages of one lockfile. It has several shares if its members have several licenses."""

    lockfile: StoredLockfile
    package_ids: Sequence[int]
    case_counts: Counter[int]
    results: ResultsByCase  # for at least these cases; shares that are judged alike have the very same mapping


class JudgedProject(NamedTuple):
    """A project's shares, at least one for each lockfile that counts, and its diagnostics."""

    shares: list[Share]
    diagnostics: list[Diagnostic]


class VerdictSource(ABC):
    """Gives verdicts from the database alone. `case_by_package` has the number of each package's case, by its id."""

    def __init__(self, data: GroupData) -> None:
        self.case_by_package = [NO_CASE] * data.id_count

    @abstractmethod
    def judge(self, project: StoredProject) -> JudgedProject:
        """Returns the results of one project."""

    @abstractmethod
    def group_diagnostics(self) -> list[Diagnostic]:
        """Returns the diagnostics that are about no project in particular. Call it last."""

    def count_cases(self, package_ids: Sequence[int]) -> Counter[int]:
        """Returns how many of the packages have each case. Raises sqlite3.Error for an id that no package has."""
        try:
            case_counts = Counter(map(self.case_by_package.__getitem__, package_ids))
        except IndexError:
            raise missing_row_error("lockfiles") from None
        if NO_CASE in case_counts:
            raise missing_row_error("lockfiles")
        return case_counts


class RecordedVerdicts(VerdictSource):
    """The verdicts that each project had under its own policy. A case is a row of the table of results."""

    def __init__(self, data: GroupData) -> None:
        super().__init__(data)
        self._data = data
        for package in data.packages.values():
            self.case_by_package[package.id] = package.result_id
        self._results = {case: data.result(case) for case in set(self.case_by_package) - {NO_CASE}}

    def judge(self, project: StoredProject) -> JudgedProject:
        """Returns the lockfiles that the recorded check judged, and its diagnostics."""
        shares = []
        for lockfile in project.lockfiles:
            if not lockfile.details.left_out:
                package_ids = self._data.package_ids(lockfile)
                shares.append(Share(lockfile, package_ids, self.count_cases(package_ids), self._results))
        return JudgedProject(shares, list(project.diagnostics.recorded))

    def group_diagnostics(self) -> list[Diagnostic]:
        """Returns nothing: every recorded diagnostic belongs to a project."""
        return []
