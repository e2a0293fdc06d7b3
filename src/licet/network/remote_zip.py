"""A zip archive on a server, read in parts: the directory at its end, and then the files that are asked for."""

import re
from collections.abc import Callable, Collection
from functools import cached_property

from licet import limits, log
from licet.errors import Unavailable
from licet.fs.archives.guards import Interrupted, check_folder_count
from licet.fs.archives.zip import ZipArchive
from licet.fs.files import ListedTree, Tree
from licet.fs.paths import join
from licet.network.ranges import RemoteFile
from licet.network.replies import RangeRejected

# vendor/zq/LICENSE-MIT, zq-1.0.dist-info/licenses/terms.txt, zq-1.0.dist-info/METADATA, but not license_test.go
_LIKELY_WANTED = re.compile(r"licen[cs]e|copying|copyright|notice|party[^/]*$|\.dist-info/(?:METADATA|AUTHORS)", re.I)
_CODE = re.compile(r"\.(?:go|py[ci]?|class|java|[cm]?[jt]s|json|dll|so)$")
_MAX_NEIGHBOR = 256 * limits.KIB
# The bytes between two wanted files that are read to save a request. It doubles as the requests add up.
_FIRST_GAP = 16 * limits.KIB
_MAX_GAP = 128 * limits.KIB
_REQUESTS_PER_DOUBLING = 4
_MAX_SPAN = 4 * limits.MIB
_MAX_REQUESTS = 48  # after these, the whole archive is read if it is within the limit
_MAX_REQUESTS_IF_LARGE = 1000


class RemoteZip(ListedTree):
    """The files of the zip archive in `file`. `download` gives them from the whole archive, if its parts fail."""

    def __init__(self, file: RemoteFile, download: Callable[[], Tree]) -> None:
        self._file = file
        self._download = download
        self._whole: Tree | None = None
        self._failure: Interrupted | None = None
        self._archive = ZipArchive(file)
        check_folder_count(self._archive.paths)

    @property
    def paths(self) -> Collection[str]:
        """The path of every file."""
        return self._archive.paths

    def read_bytes(self, path: str, limit: int = limits.LOCKFILE) -> bytes | None:
        """Unpacks a file. Raises Interrupted if it cannot be had, which says nothing about the archive."""
        if self._failure:
            raise self._failure
        if self._whole is None:
            try:
                return self._read_part(join(path), limit)
            except Unavailable as error:
                self._switch_to_whole(error)
        return (self._whole or self._archive).read_bytes(path, limit)

    def _read_part(self, path: str, limit: int) -> bytes | None:
        span = self._archive.span_of(path, limit)
        if span and self._file.missing(*span):
            max_requests = _MAX_REQUESTS
            if self._file.size > limits.DOWNLOAD:
                max_requests = _MAX_REQUESTS_IF_LARGE
            if self._file.request_count >= max_requests:
                raise RangeRejected(f"its license files take more than the limit of {max_requests:,} requests")
            self._file.load(*self._with_neighbors(*span))
        return self._archive.read_bytes(path, limit)

    def _switch_to_whole(self, error: Unavailable) -> None:
        log.debug("reading the whole archive, because %s", error.message)
        try:
            self._whole = self._download()
        except Unavailable as failure:
            if self._file.size <= limits.DOWNLOAD:
                error = failure
            self._failure = Interrupted(error.message, error.hint or "")
            raise self._failure from None

    def _with_neighbors(self, start: int, end: int) -> tuple[int, int]:
        """Widens a span over the files near it that are likely to be asked for next."""
        gap = min(_MAX_GAP, _FIRST_GAP << (self._file.request_count // _REQUESTS_PER_DOUBLING))
        for other_start, other_end in self._likely_spans:
            if end <= other_start <= end + gap and other_end - start <= _MAX_SPAN:
                if not self._file.missing(other_start, other_end):
                    break
                end = other_end
        for other_start, other_end in reversed(self._likely_spans):
            if start - gap <= other_end <= start and end - other_start <= _MAX_SPAN:
                if not self._file.missing(other_start, other_end):
                    break
                start = other_start
        return start, end

    @cached_property
    def _likely_spans(self) -> list[tuple[int, int]]:
        paths = [path for path in self.paths if _LIKELY_WANTED.search(path) and not _CODE.search(path)]
        return sorted(filter(None, (self._archive.span_of(path, _MAX_NEIGHBOR) for path in paths)))


def open_remote_zip(file: RemoteFile, download: Callable[[], Tree]) -> Tree:
    """Returns a RemoteZip, or what `download` gives if the archive's directory cannot be had in parts."""
    try:
        return RemoteZip(file, download)
    except Unavailable as error:
        if file.size > limits.DOWNLOAD:
            raise
        log.debug("reading the whole archive, because %s", error.message)
    return download()
