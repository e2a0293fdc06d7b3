"""The tar format: lists an archive's members in one bounded pass.

An archive is a series of 512-byte blocks: a header, then the member's content, padded to a whole block. A path that is
too long for its header comes before it, as the content of an extension header.

The standard library's reader spends unbounded time and memory on extension headers and on maps of sparse files.
"""

import io
import re
from collections.abc import Callable, Iterator
from typing import IO

from licet import limits
from licet.fs.archives.guards import check_unpacked_size, too_many_files
from licet.fs.compression import Unpacked
from licet.model.tuples import NamedTuple

_BLOCK_SIZE = 512
_MAX_EXTENSION_SIZE = 64 * limits.KIB
_MAX_HEADERS = 2 * limits.ARCHIVE_FILES  # some tools give each member an extension header

_GZIP_SIGNATURE = b"\x1f"
_BZIP2_SIGNATURE = b"BZh"

# The fields of a header.
_NAME = slice(0, 100)
_SIZE = slice(124, 136)
_CHECKSUM = slice(148, 156)
_TYPE = slice(156, 157)
_LINK_NAME = slice(157, 257)
_MAGIC = slice(257, 263)
_PREFIX = slice(345, 500)
_POSIX_MAGIC = b"ustar\0"  # only such a header has a prefix
_BINARY_NUMBER_MARK = b"\x80"  # GNU's form for a number that octal digits cannot hold
# The byte that says that another block of a sparse file's map follows: in its header, and in each such block.
_MAP_CONTINUES_IN_HEADER = 482
_MAP_CONTINUES_IN_BLOCK = 504

# The types of header.
_REGULAR_FILES = (b"0", b"\0", b"7")
_HARD_LINK = b"1"
_SYMBOLIC_LINK = b"2"
_FOLDER = b"5"
_SPARSE_FILE = b"S"
_GNU_LONG_PATH = b"L"
_GNU_LONG_LINK = b"K"
_PAX_EXTENSION = b"x"
_PAX_GLOBAL_EXTENSION = b"g"
_EXTENSIONS = (_GNU_LONG_PATH, _GNU_LONG_LINK, _PAX_EXTENSION)
_WITHOUT_CONTENT = (_HARD_LINK, _SYMBOLIC_LINK, _FOLDER)

# 26 path=package/LICENSE.md
_PAX_RECORD = re.compile(r"\n\d+ (?P<key>path|linkpath)=(?P<value>.*)")


class Member(NamedTuple):
    """A file or a link in an archive."""

    path: str
    size: int
    link_target: str | None  # a path from the archive's top; None for a file
    read: Callable[[int], bytes]  # reads that many bytes of the content, until the next member is asked for


def read_members(stream: IO[bytes]) -> Iterator[Member]:
    """Yields the files and links of a tar archive, which may be compressed with gzip or bzip2.

    Raises Unavailable past a limit. For a damaged archive it raises ValueError, EOFError or its compression's error.
    """
    reader = _Reader(stream)
    long_paths: dict[str, str] = {}  # the next member's `path` and `linkpath`, from extension headers
    member_count = 0
    for _ in range(_MAX_HEADERS):
        header = reader.read_up_to(_BLOCK_SIZE)
        if reader.offset > 0 and not any(header):  # a block of zeros ends the archive, as does the end of the stream
            return
        _check_header(header)
        header_type = header[_TYPE]
        size = _content_size(header)
        if header_type == _SPARSE_FILE:
            _skip_sparse_map(header, reader)
        padding = -size % _BLOCK_SIZE
        next_header_offset = reader.offset + size + padding

        if header_type in _EXTENSIONS:
            content = reader.read(min(size, _MAX_EXTENSION_SIZE))
            long_paths.update(_parse_extension(header_type, content))
        elif header_type != _PAX_GLOBAL_EXTENSION:
            member_count += 1
            if member_count > limits.ARCHIVE_FILES:
                break
            path = long_paths.get("path") or _path(header)
            if header_type in (_HARD_LINK, _SYMBOLIC_LINK):
                yield Member(path, size, _link_target(header, path, long_paths), reader.read)
            elif header_type in _REGULAR_FILES and not path.endswith("/"):
                yield Member(path, size, None, reader.read)
            long_paths = {}
        reader.skip_to(next_header_offset)
    raise too_many_files()


class _Reader:
    """Reads a tar archive's bytes, whatever its compression: forwards only, and no further than the limit."""

    def __init__(self, stream: IO[bytes]) -> None:
        buffered = io.BufferedReader(stream)  # type: ignore[type-var]
        self._stream: io.BufferedIOBase = buffered
        self.offset = 0
        start = buffered.peek(len(_BZIP2_SIGNATURE))
        if start.startswith((_GZIP_SIGNATURE, _BZIP2_SIGNATURE)):
            self._stream = io.BufferedReader(Unpacked(buffered.read1, is_bzip2=start.startswith(_BZIP2_SIGNATURE)))

    def read_up_to(self, size: int) -> bytes:
        check_unpacked_size(self.offset + size)
        data = self._stream.read(size)
        self.offset += len(data)
        return data

    def read(self, size: int) -> bytes:
        data = self.read_up_to(size)
        if len(data) < size:
            raise EOFError
        return data

    def skip_to(self, offset: int) -> None:
        check_unpacked_size(offset)
        while self.offset < offset:
            self.read(min(offset - self.offset, limits.MIB))


def _check_header(header: bytes) -> None:
    if len(header) < _BLOCK_SIZE:
        raise ValueError("the header is cut off")
    field = header[_CHECKSUM]
    # The checksum is the sum of all bytes, with its own field counted as spaces.
    checksum = sum(header) - sum(field) + len(field) * ord(" ")
    if _number(field) != checksum:
        raise ValueError("no tar header")


def _content_size(header: bytes) -> int:
    if header[_TYPE] in _WITHOUT_CONTENT:
        return 0
    return _number(header[_SIZE])


def _skip_sparse_map(header: bytes, reader: _Reader) -> None:
    continues = header[_MAP_CONTINUES_IN_HEADER]
    while continues:
        continues = reader.read(_BLOCK_SIZE)[_MAP_CONTINUES_IN_BLOCK]


def _parse_extension(header_type: bytes, content: bytes) -> dict[str, str]:
    if header_type == _GNU_LONG_PATH:
        return {"path": _text(content)}
    if header_type == _GNU_LONG_LINK:
        return {"linkpath": _text(content)}
    records = _PAX_RECORD.finditer("\n" + content.decode("utf-8", "replace"))
    return {record["key"]: record["value"] for record in records}


def _path(header: bytes) -> str:
    name = _text(header[_NAME])
    prefix = _text(header[_PREFIX])
    if prefix and header[_MAGIC] == _POSIX_MAGIC:
        return f"{prefix}/{name}"
    return name


def _link_target(header: bytes, path: str, long_paths: dict[str, str]) -> str:
    """A hard link's target is given from the archive's top, and a symbolic link's from the link's own folder."""
    target = long_paths.get("linkpath") or _text(header[_LINK_NAME])
    if header[_TYPE] == _HARD_LINK or target.startswith("/"):
        return target
    folder, slash, _ = path.rpartition("/")
    return folder + slash + target


def _number(field: bytes) -> int:
    if field.startswith(_BINARY_NUMBER_MARK):
        return int.from_bytes(field.removeprefix(_BINARY_NUMBER_MARK), "big")
    number = int(_text(field).strip() or "0", base=8)
    if number < 0:
        raise ValueError("a negative number")
    return number


def _text(field: bytes) -> str:
    text, _, _ = field.partition(b"\0")
    return text.decode("utf-8", "replace")
