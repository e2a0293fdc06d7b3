"""A tar archive's members, in one bounded pass.

The standard library's reader spends unbounded time and memory on extended headers and on maps of sparse files.
"""

import io
import re
from collections.abc import Callable, Iterator
from typing import IO, NamedTuple

from licet import limits
from licet.errors import Unavailable

_BLOCK = 512
_LONGEST_HEADER = 64 * limits.KIB
_FILES, _LINKS = (b"0", b"\0", b"7"), (b"1", b"2")
_SYMBOLIC_LINK, _FOLDER, _SPARSE, _PAX, _PAX_GLOBAL = b"2", b"5", b"S", b"x", b"g"
_GNU_NAMES = {b"L": "path", b"K": "linkpath"}
_PAX_NAME = re.compile(r"\n\d+ (path|linkpath)=(.*)")


class Member(NamedTuple):
    """A file, or a link to `target`, a path from the archive's top. `read` works until the next member comes."""

    path: str
    size: int
    target: str | None
    read: Callable[[int], bytes]


def members(stream: IO[bytes]) -> Iterator[Member]:
    """Raises Unavailable past a limit, and ValueError, EOFError or what its compression raises for a damaged one."""
    unpacked = _Unpacked(stream)
    names: dict[str, str] = {}
    count = 0
    for _ in range(2 * limits.ARCHIVE_FILES):  # some tools give each member an extended header
        header = unpacked.read_up_to(_BLOCK)
        if unpacked.offset and not any(header):
            return
        kind, size = _kind_and_size(header)
        has_map = kind == _SPARSE and header[482]
        while has_map:
            has_map = unpacked.read(_BLOCK)[504]
        end = unpacked.offset + size + -size % _BLOCK
        if kind in _GNU_NAMES:
            names[_GNU_NAMES[kind]] = _text(unpacked.read(min(size, _LONGEST_HEADER)))
        elif kind == _PAX:
            names.update(_PAX_NAME.findall("\n" + _decoded(unpacked.read(min(size, _LONGEST_HEADER)))))
        elif kind != _PAX_GLOBAL:
            if (count := count + 1) > limits.ARCHIVE_FILES:
                break
            path = names.get("path") or _path(header)
            if kind in _LINKS:
                beside = path[: path.rfind("/") + 1] if kind == _SYMBOLIC_LINK else ""
                target = names.get("linkpath") or _text(header[157:257])
                yield Member(path, 0, target if target.startswith("/") else beside + target, unpacked.read)
            elif kind in _FILES and not path.endswith("/"):
                yield Member(path, size, None, unpacked.read)
            names = {}
        unpacked.skip_to(end)
    raise too_many_files()


def too_many_files() -> Unavailable:
    return Unavailable(f"its archive is over the limit of {limits.ARCHIVE_FILES:,} files")


def too_much_content() -> Unavailable:
    return Unavailable(f"its archive unpacks to more than the limit of {limits.DOWNLOAD // limits.MIB} MiB")


def _kind_and_size(header: bytes) -> tuple[bytes, int]:
    # The checksum counts its own field as eight spaces.
    if len(header) < _BLOCK or _number(header[148:156]) != sum(header) - sum(header[148:156]) + 8 * ord(" "):
        raise ValueError("no tar header")
    kind = header[156:157]
    return kind, 0 if kind in (*_LINKS, _FOLDER) else _number(header[124:136])


def _number(field: bytes) -> int:
    if field[0] == 0x80:  # GNU's form for what octal digits cannot hold
        return int.from_bytes(field[1:], "big")
    if (number := int(_text(field).strip() or "0", 8)) < 0:
        raise ValueError("a negative number")
    return number


def _path(header: bytes) -> str:
    name, prefix = _text(header[:100]), _text(header[345:500]) if header[257:263] == b"ustar\0" else ""
    return f"{prefix}/{name}" if prefix else name


def _text(field: bytes) -> str:
    return _decoded(field.partition(b"\0")[0])


def _decoded(data: bytes) -> str:
    return data.decode("utf-8", "replace")


class _Unpacked:
    """A tar archive's bytes, whatever its compression, for reading forwards only and no further than the limit."""

    def __init__(self, stream: IO[bytes]) -> None:
        buffered = io.BufferedReader(stream)  # type: ignore[type-var]
        self._stream: io.BufferedIOBase = buffered
        self.offset = 0
        if buffered.peek(1).startswith(b"\x1f"):
            import gzip

            self._stream = gzip.GzipFile(fileobj=buffered)
        elif buffered.peek(3).startswith(b"BZh"):
            import bz2

            self._stream = bz2.BZ2File(buffered)

    def read_up_to(self, size: int) -> bytes:
        _check(self.offset + size)
        data = self._stream.read(size)
        self.offset += len(data)
        return data

    def read(self, size: int) -> bytes:
        if len(data := self.read_up_to(size)) < size:
            raise EOFError
        return data

    def skip_to(self, offset: int) -> None:
        _check(offset)
        while self.offset < offset:
            self.read(min(offset - self.offset, limits.MIB))


def _check(offset: int) -> None:
    if offset > limits.DOWNLOAD:
        raise too_much_content()
