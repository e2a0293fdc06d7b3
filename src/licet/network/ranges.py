"""Reading parts of a file with Range requests, from servers that may ignore those, reject them or get them wrong."""

import io
import re
from bisect import bisect_right, insort

from urllib3.exceptions import ProtocolError

from licet import limits
from licet.errors import NotFound, Refused
from licet.model.tuples import NamedTuple
from licet.network.endpoints import endpoint_of
from licet.network.replies import RangeRejected, ReplyBody, TooLarge
from licet.network.server import Server, resolve

_TAIL = 16 * limits.KIB
_SMALL_FILE = 48 * limits.KIB  # its parts would save too little to be worth another request
_TAIL_IF_PACED = 2 * limits.MIB  # there, a request costs more than its bytes
_WORTH_HANGING_UP = 256 * limits.KIB
_CONTENT_RANGE = re.compile(r"bytes[ =](?P<first>\d{1,15})-(?P<last>\d{1,15})/(?P<size>\d{1,15})")  # bytes 0-9/100


class Piece(NamedTuple):
    """Some bytes of a file of `file_size`. With none, only that size is known."""

    start: int
    data: bytes
    file_size: int

    @property
    def end(self) -> int:
        """The offset after its last byte."""
        return self.start + len(self.data)


class _Support:
    """What one server has shown of its support for ranges."""

    def __init__(self) -> None:
        self.takes_suffixes = True  # `bytes=-100`, which some file stores and CDNs do not
        self.takes_ranges = True


class RemoteFile(io.RawIOBase):
    """A file on a server, of which only what is read is requested.

    Reading raises RangeRejected if the server does not give the right bytes, and Unavailable if it cannot be asked.
    """

    def __init__(self, server: Server, url: str, first: Piece) -> None:
        self.size = first.file_size
        self.request_count = 0
        self._server = server
        self._url = url  # where redirects ended
        self._pieces = [first]  # in order, and none overlaps another
        self._held = len(first.data)
        self._position = 0

    def readable(self) -> bool:
        """Returns True."""
        return True

    def seekable(self) -> bool:
        """Returns True."""
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        """Moves to an offset, and returns it. Raises OSError for one before the start."""
        position = offset + {io.SEEK_SET: 0, io.SEEK_CUR: self._position, io.SEEK_END: self.size}[whence]
        if position < 0:
            raise OSError("an offset before the start")
        self._position = position
        return position

    def read(self, size: int = -1) -> bytes:
        """Returns `size` bytes, or all that is left."""
        start = self._position
        end = self.size
        if size >= 0:
            end = min(end, start + size)
        if start >= end:
            return b""
        self.load(start, end)
        self._position = end
        pieces = self._pieces_in(start, end)
        return b"".join(piece.data[max(0, start - piece.start) : end - piece.start] for piece in pieces)

    def missing(self, start: int, end: int) -> tuple[int, int] | None:
        """Returns the span from the first byte between two offsets that is not held to the last, or None."""
        pieces = self._pieces_in(start, end)
        for piece in pieces:
            if piece.start <= start:
                start = piece.end
        for piece in reversed(pieces):
            if piece.end >= end:
                end = piece.start
        if start >= end:
            return None
        return start, end

    def load(self, start: int, end: int) -> None:
        """Gets what is missing between two offsets, in one request."""
        span = self.missing(max(0, start), min(end, self.size))
        if span is None:
            return
        start, end = span
        self._held += end - start
        if self._held > limits.DOWNLOAD:
            raise TooLarge(f"the parts of its archive are over the limit of {limits.DOWNLOAD // limits.MIB} MiB")
        try:
            piece = self._request(start, end)
        except RangeRejected:  # it may have been a passing fault, and the whole file costs far more
            piece = self._request(start, end)
        self._pieces = [other for other in self._pieces if other.end <= start or other.start >= end]
        insort(self._pieces, piece)

    def _request(self, start: int, end: int) -> Piece:
        self.request_count += 1
        try:
            piece, _ = self._server.request(self._url, _headers(f"{start}-{end - 1}"), _read_piece)
        except (NotFound, Refused):  # a signed address may serve only once
            raise _wrong_part() from None
        if piece.file_size != self.size or piece.start > start or piece.end < end:
            raise _wrong_part()
        return Piece(start, piece.data[start - piece.start : end - piece.start], self.size)

    def _pieces_in(self, start: int, end: int) -> list[Piece]:
        first = max(0, bisect_right(self._pieces, start, key=lambda piece: piece.start) - 1)
        return [piece for piece in self._pieces[first:] if piece.start < end and piece.end > start]


def open_remote(server: Server, link: str, *, size: int = 0, prefer_whole: bool = False) -> bytes | RemoteFile:
    """Returns the file at a link: its bytes if it is small or the server gives no parts, else one that holds its end.

    `size` is the file's, if a listing tells it. With `prefer_whole`, only a file over the limit is read in parts.
    """
    endpoint = endpoint_of(resolve(server.url, link))
    support = server.client.once(("ranges", endpoint), _Support)
    tail = _TAIL
    if server.client.is_paced(endpoint):
        tail = _TAIL_IF_PACED
    if size <= limits.DOWNLOAD and (prefer_whole or not support.takes_ranges or 0 < size <= max(tail, _SMALL_FILE)):
        try:
            return server.read(link)
        except TooLarge:
            size = 0

    first = _first_piece(server, link, support, size, tail)
    if first is None:
        support.takes_ranges = False
        return server.read(link)
    piece, url = first
    if len(piece.data) == piece.file_size:
        return piece.data
    file = RemoteFile(server, url, piece)
    try:
        if file.size <= _SMALL_FILE:
            return file.read()
        file.load(file.size - tail, file.size)
    except RangeRejected:
        support.takes_ranges = False
        return server.read(link)
    return file


def _first_piece(server: Server, link: str, support: _Support, size: int, tail: int) -> tuple[Piece, str] | None:
    """Asks for the file's end, else for its start, which tells its size. None if the server rejects both."""
    try:
        if size:
            return server.request(link, _headers(f"{max(0, size - tail)}-{size - 1}"), _read_piece_or_all)
        if support.takes_suffixes:
            piece, url = server.request(link, _headers(f"-{tail}"), _read_suffix)
            if piece.end < piece.file_size:
                support.takes_suffixes = False
            return piece, url
    except RangeRejected:
        support.takes_suffixes = False
    try:
        return server.request(link, _headers(f"0-{tail - 1}"), _read_piece_or_all)
    except RangeRejected:
        return None


def _headers(byte_range: str) -> dict[str, str]:
    return {"Accept": "*/*", "Accept-Encoding": "identity", "Range": f"bytes={byte_range}"}


def _read_suffix(body: ReplyBody) -> Piece:
    """A server that takes only ranges with a start answers with the whole file, and says that it takes ranges."""
    size = body.length or 0
    if not body.is_partial and size > _WORTH_HANGING_UP and body.headers.get("Accept-Ranges") == "bytes":
        return Piece(0, b"", size)
    return _read_piece_or_all(body)


def _read_piece_or_all(body: ReplyBody) -> Piece:
    if body.is_partial:
        return _read_piece(body)
    data = body.read()
    return Piece(0, data, len(data))


def _read_piece(body: ReplyBody) -> Piece:
    stated = _CONTENT_RANGE.fullmatch(body.headers.get("Content-Range", ""))
    if not body.is_partial or not stated or body.headers.get("Content-Encoding", "identity") != "identity":
        raise _wrong_part()
    try:
        piece = Piece(int(stated["first"]), body.read(), int(stated["size"]))
    except ProtocolError:
        raise _wrong_part() from None
    if piece.end != int(stated["last"]) + 1 or piece.end > piece.file_size:
        raise _wrong_part()
    return piece


def _wrong_part() -> RangeRejected:
    return RangeRejected("its server did not give the part of the archive that was asked for")
