"""Reading an HTTP reply: what its status means, and its body within limits on size and time."""

import io
import re
import threading
import time
import zlib
from contextlib import suppress
from email.utils import mktime_tz, parsedate_tz
from http import HTTPStatus
from typing import Any

from urllib3 import BaseHTTPResponse
from urllib3.exceptions import DecodeError, HTTPError

from licet import limits
from licet.errors import Forbidden, NotFound, Refused, Unavailable
from licet.fs.compression import Unpacked
from licet.network.endpoints import Endpoint

CHECK_ADDRESS = "check the registry's address"

_REDIRECTS = (
    HTTPStatus.MOVED_PERMANENTLY,
    HTTPStatus.FOUND,
    HTTPStatus.SEE_OTHER,
    HTTPStatus.TEMPORARY_REDIRECT,
    HTTPStatus.PERMANENT_REDIRECT,
)
# What a request for the whole file would get too.
_ABOUT_THE_FILE = (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN, HTTPStatus.NOT_FOUND, HTTPStatus.GONE)
_ABOUT_THE_MOMENT = (
    HTTPStatus.REQUEST_TIMEOUT,
    HTTPStatus.BAD_GATEWAY,
    HTTPStatus.SERVICE_UNAVAILABLE,
    HTTPStatus.GATEWAY_TIMEOUT,
)
_SECONDS = re.compile(r"[0-9]+(?:\.[0-9]+)?")  # 120, 0.5
_MAX_RETRY_AFTER = 24 * 3600
_COMPRESSED = re.compile(r"gzip|deflate", re.IGNORECASE)  # Content-Encoding: x-gzip
_LARGE_BODY = 8 * limits.MIB
# Reading this much of an unwanted body costs less than a new connection.
_MAX_DRAINED = 256 * limits.KIB
_DRAIN_CHUNK = 16 * limits.KIB


class TooLarge(Unavailable):
    """A reply has more bytes than licet reads."""


class RangeRejected(Unavailable):
    """A server answered a request for part of a file with an error that the whole file may not meet."""


def is_throttled(reply: BaseHTTPResponse) -> bool:
    """Returns whether the server asks its client to hold back."""
    if reply.status == HTTPStatus.TOO_MANY_REQUESTS:
        return True
    return is_transient(reply.status) and retry_after(reply) is not None


def rejects_range(status: int) -> bool:
    """Returns whether this status of a request with a Range header may be due to that header."""
    return status >= HTTPStatus.BAD_REQUEST and status not in _ABOUT_THE_FILE + _ABOUT_THE_MOMENT


def is_transient(status: int) -> bool:
    """Returns whether a request that got this status may succeed if it is sent again."""
    if status == HTTPStatus.REQUEST_TIMEOUT:
        return True
    return status >= HTTPStatus.INTERNAL_SERVER_ERROR and status != HTTPStatus.NOT_IMPLEMENTED


def is_redirect(reply: BaseHTTPResponse) -> bool:
    """Returns whether the reply sends the client to the address in its Location header."""
    return reply.status in _REDIRECTS and "Location" in reply.headers


def retry_after(reply: BaseHTTPResponse) -> float | None:
    """Returns the seconds that the Retry-After header asks for, or None if it is missing or malformed."""
    value = reply.headers.get("Retry-After", "").strip()
    if _SECONDS.fullmatch(value):
        return min(float(value), _MAX_RETRY_AFTER)
    until = _timestamp(value)
    if until is None:
        return None
    # The server's clock, since this machine's may be off.
    now = _timestamp(reply.headers.get("Date", "")) or time.time()
    return min(max(0, until - now), _MAX_RETRY_AFTER)


def _timestamp(date: str) -> float | None:
    """For a date such as `Sun, 06 Nov 1994 08:49:37 GMT`."""
    with suppress(ValueError, OverflowError):
        fields = parsedate_tz(date)
        if fields:
            return mktime_tz(fields)
    return None


def raise_for_status(status: int, endpoint: Endpoint, *, sent_credentials: bool) -> None:
    """Raises Refused if the server wants credentials, and NotFound for any other status but 200."""
    if status in (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN):
        refusal = Refused
        if status == HTTPStatus.FORBIDDEN:
            refusal = Forbidden
        if sent_credentials:
            raise refusal(f"{endpoint} refused the credentials (status {status})", "check that they are still valid")
        raise refusal(
            f"{endpoint} wants credentials (status {status})",
            "give them in your own configuration of the package manager; if the repository's names the variable or "
            f"registry that has them, add {endpoint}=NAME to LICET_TRUSTED_HOSTS",
        )
    if status != HTTPStatus.OK:
        raise NotFound(
            f"{endpoint} does not have it (status {status})",
            "if it is private, configure its registry; if it is your own, list it under `ignore` in the policy",
        )


class ReplyBody(io.RawIOBase):
    """A reply's content as a file, which must be read within `timeout` seconds.

    A body that grows large waits for one of `large_body_slots`, so that few are in memory at once.
    """

    def __init__(
        self, reply: BaseHTTPResponse, endpoint: Endpoint, timeout: float, large_body_slots: threading.Semaphore
    ) -> None:
        self.headers = reply.headers
        self.is_partial = reply.status == HTTPStatus.PARTIAL_CONTENT
        self.length = reply.length_remaining  # of the content, if the reply tells it
        self.limit = limits.DOWNLOAD  # a reader may lower it
        self._reply = reply
        self._endpoint = endpoint
        self._timeout = timeout
        self._deadline = time.monotonic() + timeout
        self._large_body_slots = large_body_slots
        self._holds_slot = False
        self._size = 0
        self._received = 0
        # urllib3 would unpack it too, but goes on for as long as a stream yields nothing.
        self._unpacked: Unpacked | None = None
        if _COMPRESSED.search(reply.headers.get("Content-Encoding", "")) and not self.is_partial:
            self._unpacked = Unpacked(self._receive)
            self.length = None

    def readable(self) -> bool:
        """Returns True, which `io.BufferedReader` requires of what it wraps."""
        return True

    def read(self, size: int = -1) -> bytes:
        """Returns up to `size` bytes, or all that is left. Raises TooLarge past the limit, and TimeoutError."""
        if size < 0:
            return self._read_all()
        data = self._read_content(size)
        self._size += len(data)
        if self._size > _LARGE_BODY and not self._holds_slot:
            self._large_body_slots.acquire()
            self._holds_slot = True
            self._deadline = time.monotonic() + self._timeout  # the wait was not the server's fault
        self._check_size(self._size)
        return data

    def readinto(self, buffer: Any) -> int:
        """Reads into a buffer, and returns the number of bytes."""
        data = self.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)

    def close(self) -> None:
        """Ends the reply. Its connection is kept for the next request if little is left to read."""
        if self.closed:
            return
        super().close()
        if self._holds_slot:
            self._large_body_slots.release()
        with suppress(HTTPError, OSError):  # what was needed has been read
            self._drain()
        self._reply.close()
        self._reply.release_conn()

    def _read_content(self, size: int) -> bytes:
        if self._unpacked is None:
            return self._receive(size)
        try:
            return self._unpacked.read(size)
        except (zlib.error, EOFError):
            raise DecodeError from None

    def _receive(self, size: int) -> bytes:
        if time.monotonic() > self._deadline:
            raise TimeoutError
        data = self._reply.read1(size, decode_content=False)
        self._received += len(data)
        self._check_size(self._received)
        return data

    def _read_all(self) -> bytes:
        self._check_size(self._reply.length_remaining or 0)
        chunks = iter(lambda: self.read(limits.MIB), b"")
        return b"".join(chunks)

    def _drain(self) -> None:
        remaining = self._reply.length_remaining
        if remaining is not None and remaining > _MAX_DRAINED:
            return
        for _ in range(_MAX_DRAINED // _DRAIN_CHUNK):
            if self._reply.closed or not self._reply.read1(_DRAIN_CHUNK, decode_content=False):
                return

    def _check_size(self, size: int) -> None:
        if size > self.limit:
            raise TooLarge(f"the reply from {self._endpoint} is over the limit of {self.limit // limits.MIB} MiB")
