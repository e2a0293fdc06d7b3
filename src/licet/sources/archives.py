"""Tar and zip archives, read in memory. Nothing is extracted, and a bomb is refused before it unfolds."""

from __future__ import annotations

import io
import posixpath
import re
import zlib
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from typing import IO, TYPE_CHECKING, Any

from licet import limits
from licet.files import Tree, join, too_large
from licet.git import Revision
from licet.sources.contents import MANIFEST_LIMIT, Subtree, escapes
from licet.sources.failures import Unavailable

if TYPE_CHECKING:
    import tarfile

MOST_MEMBERS = 65_536
_MOST_PASSES = 8
_LONGEST_PATH = 1024
# What is likely to be asked for is kept from the one pass that lists a tar archive; anything else costs another.
_LIKELY = re.compile(
    r"licen[cs]e|copying|copyright|notice|eula|authors|package\.json$|\.toml$|pkg-info$", re.IGNORECASE
)


def open_archive(data: bytes, *, unwrap: bool = True) -> Tree:
    """The archive's files. With `unwrap`, a single folder around all of them is left out of their paths."""
    tree: Tree = _Zip(data) if data.startswith(b"PK") else _Tar(data)
    top = tree.entries("")
    if unwrap and len(top) == 1:
        [(name, is_folder)] = top.items()
        if is_folder and not name.endswith(".dist-info"):
            return Subtree(tree, name)
    return tree


def first_member(stream: IO[bytes], wanted: Callable[[str], bool], limit: int = MANIFEST_LIMIT) -> bytes | None:
    """The first wanted file of a tar archive, reading no further than to its end."""
    with _readable():
        for path, member, read in _members(stream):
            if member.isreg() and wanted(path):
                if member.size > limit:
                    raise too_large(path, limit)
                return read(member.size)
    return None


class _Tar(Revision):
    def __init__(self, data: bytes) -> None:
        self._data = data
        self._sizes: dict[str, int] = {}
        self._links: dict[str, str] = {}
        self._kept: dict[str, bytes] = {}
        self._passes = 1
        room = MANIFEST_LIMIT
        with _readable():
            for path, member, read in _members(io.BytesIO(data)):
                if member.issym() or member.islnk():
                    self._links[path] = join(posixpath.dirname(path) if member.issym() else "", member.linkname)
                elif member.isreg():
                    self._sizes[path] = member.size
                    if member.size <= min(room, limits.LICENSE_FILE) and _LIKELY.search(path):
                        self._kept[path] = read(member.size)
                        room -= member.size

    @property
    def paths(self) -> Collection[str]:
        return self._sizes.keys() | self._links.keys()

    def read_bytes(self, path: str, limit: int = limits.LOCKFILE) -> bytes | None:
        target = self._links.get(join(path), join(path))
        if target not in self._sizes:
            if join(path) in self._links:
                raise Unavailable("its archive holds a link that leads to no file of the archive")
            return None
        if self._sizes[target] > limit:
            raise too_large(path, limit)
        if target in self._kept:
            return self._kept[target]
        self._passes += 1
        if self._passes > _MOST_PASSES:
            raise Unavailable("its archive holds more license files and manifests than licet reads")
        return first_member(io.BytesIO(self._data), target.__eq__, limit)


class _Zip(Revision):
    def __init__(self, data: bytes) -> None:
        import zipfile

        if data.count(b"PK\x01\x02") > MOST_MEMBERS:  # the mark of an entry in the table of contents
            raise _too_many()
        with _readable():
            self._archive = zipfile.ZipFile(io.BytesIO(data))
        members = self._archive.infolist()
        self._members = {join(m.filename): m for m in members if _is_sound(m.filename) and not m.is_dir()}
        self._unpacked = 0

    @property
    def paths(self) -> Collection[str]:
        return self._members.keys()

    def read_bytes(self, path: str, limit: int = limits.LOCKFILE) -> bytes | None:
        import zipfile

        if (member := self._members.get(join(path))) is None:
            return None
        if member.file_size > limit:
            raise too_large(path, limit)
        self._unpacked += member.file_size
        if self._unpacked > limits.DOWNLOAD:
            raise _too_large()
        # zipfile bounds what it unpacks at a time only for these two methods.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise Unavailable("its archive uses a compression that licet does not read")
        with _readable(), self._archive.open(member) as file:
            return file.read(member.file_size)


class _Unpacked:
    """A tar archive's bytes, whatever its compression, for reading forwards only and no further than the limit."""

    def __init__(self, stream: IO[bytes]) -> None:
        buffered = io.BufferedReader(stream)  # type: ignore[type-var]
        self._stream: io.BufferedIOBase = buffered
        self._offset = 0
        if buffered.peek(1).startswith(b"\x1f"):
            import gzip

            self._stream = gzip.GzipFile(fileobj=buffered)
        elif buffered.peek(3).startswith(b"BZh"):
            import bz2

            self._stream = bz2.BZ2File(buffered)

    def read(self, size: int) -> bytes:
        self._check(size)
        if size > MANIFEST_LIMIT:
            raise ValueError("a header of absurd size")
        data = self._stream.read(size)
        self._offset += len(data)
        return data

    def seek(self, offset: int) -> None:
        self._check(offset - self._offset)
        while self._offset < offset:
            if not self.read(min(offset - self._offset, limits.MIB)):
                raise EOFError

    def tell(self) -> int:
        return self._offset

    def _check(self, size: int) -> None:
        if size < 0:
            raise ValueError("a member of negative size")
        if self._offset + size > limits.DOWNLOAD:
            raise _too_large()


def _members(stream: IO[bytes]) -> Iterator[tuple[str, tarfile.TarInfo, Callable[[int], bytes]]]:
    """Each member's path and header, and the function that reads its content before the next one comes."""
    import tarfile

    unpacked: Any = _Unpacked(stream)
    with tarfile.TarFile(fileobj=unpacked) as archive:
        for count, member in enumerate(archive):
            if count >= MOST_MEMBERS:
                raise _too_many()
            if _is_sound(member.name) and not member.issparse():
                yield join(member.name), member, unpacked.read


def _is_sound(path: str) -> bool:
    return 0 < len(path) <= _LONGEST_PATH and not escapes(path)


@contextmanager
def _readable() -> Iterator[None]:
    import tarfile
    import zipfile

    try:
        yield
    # zipfile raises RuntimeError for what is encrypted or too new, and tarfile recurses on chained headers.
    except (tarfile.TarError, zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError):
        raise Unavailable("its archive is damaged or of an unknown kind") from None


def _too_large() -> Unavailable:
    return Unavailable(f"its archive unpacks to more than the limit of {limits.DOWNLOAD // limits.MIB} MiB")


def _too_many() -> Unavailable:
    return Unavailable(f"its archive is over the limit of {MOST_MEMBERS:,} files")
