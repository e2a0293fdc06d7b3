"""Where a group report gets its verdicts: the interface, and the verdicts as they were recorded.

A million packages fall into a few hundred *cases*, within which every policy rules alike. Only cases are judged.
"""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from licet.group.reading import GroupData, StoredLockfile, StoredPackage, StoredProject
from licet.group.records import LockfileDetails, StoredResult
from licet.model.diagnostics import Diagnostic

ResultsByCase = Mapping[int, StoredResult]


class SelectedLockfiles(NamedTuple):
    """The lockfiles of a project that count, and the project's diagnostics."""

    lockfiles: list[StoredLockfile]
    diagnostics: list[Diagnostic]


class VerdictSource(ABC):
    """Gives verdicts from the database alone."""

    @abstractmethod
    def select_lockfiles(self, project: StoredProject) -> SelectedLockfiles:
        """Returns the project's lockfiles that are to be judged, and the diagnostics that apply to it."""

    @abstractmethod
    def case_number(self, package: StoredPackage) -> int:
        """Returns a number that alike packages share."""

    @abstractmethod
    def results(self, lockfile: LockfileDetails, case_counts: Counter[int]) -> ResultsByCase:
        """Returns a result for at least each of a lockfile's cases, given how many packages it has in each.

        Lockfiles that are judged alike get the very same mapping.
        """

    @abstractmethod
    def group_diagnostics(self) -> list[Diagnostic]:
        """Returns the diagnostics that are about no project in particular."""


class RecordedVerdicts(VerdictSource):
    """The verdicts that each project had under its own policy. A case is a row of the table of results."""

    def __init__(self, data: GroupData) -> None:
        self._results = {package.result_id: data.result(package.result_id) for package in data.packages.values()}

    def select_lockfiles(self, project: StoredProject) -> SelectedLockfiles:
        """Returns the lockfiles that the recorded check judged, and its diagnostics."""
        lockfiles = [lockfile for lockfile in project.lockfiles if not lockfile.details.left_out]
        return SelectedLockfiles(lockfiles, list(project.diagnostics.recorded))

    def case_number(self, package: StoredPackage) -> int:
        """Returns the id of the package's recorded result."""
        return package.result_id

    def results(self, lockfile: LockfileDetails, case_counts: Counter[int]) -> ResultsByCase:
        """Returns every recorded result, whatever the lockfile."""
        return self._results

    def group_diagnostics(self) -> list[Diagnostic]:
        """Returns nothing: every recorded diagnostic belongs to a project."""
        return []
