"""Concludes the licenses of many packages, on the other cores too, and while further packages are still being read."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

from licet import detection
from licet.detection import workers
from licet.detection.prepared import Prepared
from licet.model.licenses import Conclusion, LicenseFile

if TYPE_CHECKING:
    from concurrent.futures import Future

# In characters of license text.
_WORK_PER_WORKER = 200_000  # less is read before another process has started
_WORTH_SHARING = 50_000  # less is read by the workers before this process has loaded the matcher
_BATCH = 20_000
_TYPICAL_PACKAGE = 2_000


class _Batch:
    """The files of some packages, by their keys."""

    def __init__(self) -> None:
        self.packages: dict[str, Sequence[LicenseFile]] = {}
        self.size = 0
        self.future: Future[list[Conclusion | None]] | None = None


class Backlog:
    """The packages whose license files wait to be matched at a threshold. Call `close` when done with it.

    `prepared_in` is the folder in which the prepared references are kept, if any.
    """

    def __init__(self, threshold: float, prepared_in: str | None = None) -> None:
        self._conclude = partial(_conclude, threshold, prepared_in)
        self._batches: list[_Batch] = []
        self._handed_out = 0  # of the batches
        self._size = 0
        self._workers: workers.Workers | None = None

    def add(self, packages: Mapping[str, Sequence[LicenseFile]], still_to_come: int = 0) -> None:
        """Adds the files of packages by their keys. `still_to_come` is how many more packages may follow."""
        for key, files in packages.items():
            size = sum(len(file.text) for file in files)
            if len(self._batches) == self._handed_out or self._batches[-1].size + size > _BATCH:
                self._batches.append(_Batch())
            self._batches[-1].packages[key] = files
            self._batches[-1].size += size
            self._size += size
        if packages:
            self._hand_out(expected_size=self._size + still_to_come * _TYPICAL_PACKAGE)

    def conclusions(self) -> Iterator[tuple[str, Conclusion | None]]:
        """Yields each key with what `conclude` gives for its files, in no set order, and empties the backlog."""
        batches = self._batches
        self._batches = []
        self._handed_out = 0
        # The workers take the batches in their order. This process takes the largest, so that all end together.
        batches.sort(key=lambda batch: batch.size, reverse=True)
        is_worth_sharing = sum(batch.size for batch in batches if not _is_done(batch)) > _WORTH_SHARING
        theirs = []
        for batch in batches:
            if batch.future is None or (is_worth_sharing and batch.future.cancel()):
                yield from self._conclusions_of(batch)
            else:
                theirs.append(batch)
        for batch in theirs:
            yield from self._conclusions_of(batch)

    def close(self) -> None:
        """Ends the workers."""
        if self._workers:
            self._workers.close()

    def _hand_out(self, expected_size: int) -> None:
        if self._workers is None:
            if expected_size < _WORK_PER_WORKER:
                return
            other_cores = workers.usable_cores() - 1
            self._workers = workers.Workers(min(other_cores, expected_size // _WORK_PER_WORKER))
        for batch in self._batches[self._handed_out :]:
            batch.future = self._workers.submit(self._conclude, list(batch.packages.values()))
        self._handed_out = len(self._batches)

    def _conclusions_of(self, batch: _Batch) -> Iterator[tuple[str, Conclusion | None]]:
        results = workers.results_of(batch.future, self._conclude, list(batch.packages.values()))
        return zip(batch.packages, results, strict=True)


def _conclude(threshold: float, prepared_in: str | None, files: Sequence[LicenseFile]) -> Conclusion | None:
    """Runs in any of the processes."""
    Prepared.folder = prepared_in
    try:
        return detection.conclude(files, threshold)
    finally:
        Prepared.folder = None


def _is_done(batch: _Batch) -> bool:
    return batch.future is not None and batch.future.done()
