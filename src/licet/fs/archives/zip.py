"""Zip archives, such as wheels, jars and Go modules."""

import hashlib
import io
import zipfile
from bisect import bisect_right
from collections.abc import Collection
from functools import cached_property, partial

from licet import limits
from licet.errors import Unavailable
from licet.fs.archives.guards import check_unpacked_size, is_safe_path, reporting_damage, too_many_files
from licet.fs.files import ListedTree, too_large
from licet.fs.paths import join

_DIRECTORY_ENTRY_SIGNATURE = b"PK\x01\x02"
# Only for these does zipfile bound what it unpacks at a time.
_BOUNDED_COMPRESSIONS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_CHUNK_SIZE = limits.MIB
_MAX_HEADER_SIZE = 30 + 2 * 65_535  # before a file's content: fixed fields, its name, and extra fields


class _CountingEntries(io.RawIOBase):
    """An archive that refuses to give a directory of too many entries, for each of which zipfile builds an object."""

    def __init__(self, source: bytes | io.RawIOBase) -> None:
        self.is_counting = True
        self._file: io.RawIOBase | io.BytesIO
        if isinstance(source, bytes):
            self._file = io.BytesIO(source)
        else:
            self._file = source

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        return self._file.seek(offset, whence)

    def read(self, size: int = -1) -> bytes:
        data = self._file.read(size) or b""
        if self.is_counting and data.count(_DIRECTORY_ENTRY_SIGNATURE) > limits.ARCHIVE_FILES:
            raise too_many_files()
        return data


class ZipArchive(ListedTree):
    """The files of a zip archive, each unpacked when it is read."""

    def __init__(self, source: bytes | io.RawIOBase) -> None:
        file = _CountingEntries(source)
        with reporting_damage(zipfile.BadZipFile):
            self._archive = zipfile.ZipFile(file)
        file.is_counting = False
        self._members: dict[str, zipfile.ZipInfo] = {}
        for member in self._archive.infolist():
            if is_safe_path(member.filename) and not member.is_dir():
                self._members[join(member.filename)] = member
        self._unpacked_size = 0

    @property
    def paths(self) -> Collection[str]:
        """The path of every file."""
        return self._members.keys()

    def read_bytes(self, path: str, limit: int = limits.LOCKFILE) -> bytes | None:
        """Unpacks a file. Raises Unavailable if it is damaged, or if all that was unpacked is over the limit."""
        member = self._members.get(join(path))
        if member is None:
            return None
        if member.file_size > limit:
            raise too_large(path, limit)
        self._unpacked_size += member.file_size
        check_unpacked_size(self._unpacked_size)
        if member.compress_type not in _BOUNDED_COMPRESSIONS:
            raise Unavailable("its archive uses a compression that licet does not read")
        with reporting_damage(zipfile.BadZipFile), self._archive.open(member) as file:
            return file.read(member.file_size)

    def span_of(self, path: str, limit: int) -> tuple[int, int] | None:
        """Returns the offsets between which a file lies in the archive. None if it is missing or over the limit."""
        member = self._members.get(path)
        if member is None or member.file_size > limit or not 0 <= member.header_offset < self._archive.start_dir:
            return None
        start = member.header_offset
        next_start = self._starts[bisect_right(self._starts, start)]
        return start, min(next_start, start + _MAX_HEADER_SIZE + member.compress_size)

    @cached_property
    def _starts(self) -> list[int]:
        return sorted([self._archive.start_dir, *(member.header_offset for member in self._archive.infolist())])

    def digests(self, limit: int) -> list[tuple[str, str]]:
        """Returns each entry's name, as the archive spells it, with the SHA-256 of its content.

        No file is held in memory. Raises Unavailable if one is damaged, or if together they have over `limit` bytes.
        """
        members = self._archive.infolist()
        if sum(member.file_size for member in members) > limit:
            raise Unavailable(f"its archive unpacks to more than the limit of {limit // limits.MIB} MiB")
        digests = []
        for member in members:
            if member.compress_type not in _BOUNDED_COMPRESSIONS:
                raise Unavailable("its archive uses a compression that licet does not read")
            digest = hashlib.sha256()
            with reporting_damage(zipfile.BadZipFile), self._archive.open(member) as file:
                for chunk in iter(partial(file.read, _CHUNK_SIZE), b""):
                    digest.update(chunk)
            digests.append((member.filename, digest.hexdigest()))
        return digests
