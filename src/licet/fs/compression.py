"""Unpacks gzip and bzip2 streams with bounded work.

Either may be a series of members. The standard library's readers take any number of them, and of zeros between them,
so that a small file which unpacks to nothing keeps them busy for minutes.
"""

import io
import zlib
from collections.abc import Callable
from typing import Any, Protocol

from licet import limits
from licet.errors import Unavailable

_CHUNK = 16 * limits.KIB
_MAX_MEMBERS = 16_384  # tools that pack in parallel start one for every 64 KiB or more
_GZIP_OR_ZLIB_HEADER = 32 + zlib.MAX_WBITS


class _Decompressor(Protocol):
    """Unpacks one member, as `bz2.BZ2Decompressor` does."""

    @property
    def eof(self) -> bool: ...

    @property
    def needs_input(self) -> bool: ...

    @property
    def unused_data(self) -> bytes: ...

    def decompress(self, data: bytes, max_length: int) -> bytes: ...


class _GzipDecompressor:
    def __init__(self) -> None:
        self._zlib = zlib.decompressobj(_GZIP_OR_ZLIB_HEADER)
        self.eof = False
        self.needs_input = True
        self.unused_data = b""

    def decompress(self, data: bytes, max_length: int) -> bytes:
        unpacked = self._zlib.decompress(self._zlib.unconsumed_tail + data, max_length)
        self.eof = self._zlib.eof
        self.needs_input = len(unpacked) < max_length
        self.unused_data = self._zlib.unused_data
        return unpacked


class Unpacked(io.RawIOBase):
    """A compressed stream's content. `read_packed` returns up to that many bytes of the stream.

    Reading raises Unavailable past the limit, EOFError if the stream is cut off, and zlib.error or OSError for damage.
    """

    def __init__(self, read_packed: Callable[[int], bytes], *, is_bzip2: bool = False) -> None:
        self._read_packed = read_packed
        self._new_decompressor: Callable[[], _Decompressor] = _GzipDecompressor
        if is_bzip2:
            import bz2  # Python can be built without it

            self._new_decompressor = bz2.BZ2Decompressor
        self._decompressor: _Decompressor = self._new_decompressor()
        self._member_count = 1
        self._has_ended = False

    def readable(self) -> bool:
        """Returns True, which `io.BufferedReader` requires of what it wraps."""
        return True

    def read(self, size: int = -1) -> bytes:
        """Returns up to `size` bytes, or all that is left. It is empty only at the end."""
        if size < 0:
            return self.readall()
        while size and not self._has_ended:
            packed = b""
            if self._decompressor.eof:
                packed = self._start_member()
                if not packed:
                    self._has_ended = True
                    break
            elif self._decompressor.needs_input:
                packed = self._read_packed(_CHUNK)
                if not packed:
                    raise EOFError
            unpacked = self._decompressor.decompress(packed, size)
            if unpacked:
                return unpacked
        return b""

    def readinto(self, buffer: Any) -> int:
        """Reads into a buffer, and returns the number of bytes."""
        data = self.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)

    def _start_member(self) -> bytes:
        """Returns the first bytes of the next member, or none if only zeros follow."""
        packed = self._decompressor.unused_data.lstrip(b"\0")
        while not packed:
            chunk = self._read_packed(_CHUNK)
            if not chunk:
                return b""
            packed = chunk.lstrip(b"\0")
        self._member_count += 1
        if self._member_count > _MAX_MEMBERS:
            raise Unavailable(f"its download is over the limit of {_MAX_MEMBERS:,} compressed members")
        self._decompressor = self._new_decompressor()
        return packed
