"""Reading an HTTP reply: what its status means, and its body within limits on size and time."""

import io
import threading
import time
from contextlib import suppress
from http import HTTPStatus
from typing import Any

from urllib3 import BaseHTTPResponse, Retry
from urllib3.exceptions import HTTPError, InvalidHeader

from licet import limits
from licet.errors import NotFound, Refused, Unavailable
from licet.network.endpoints import Endpoint

_REDIRECTS = (
    HTTPStatus.MOVED_PERMANENTLY,
    HTTPStatus.FOUND,
    HTTPStatus.SEE_OTHER,
    HTTPStatus.TEMPORARY_REDIRECT,
    HTTPStatus.PERMANENT_REDIRECT,
)
_LARGE_BODY = 8 * limits.MIB
# Reading this much of an unwanted body costs less than a new connection.
_MAX_DRAINED = 256 * limits.KIB
_DRAIN_CHUNK = 16 * limits.KIB


def is_transient(status: int) -> bool:
    """Returns whether a request that got this status may succeed if it is sent again."""
    if status in (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS):
        return True
    return status >= HTTPStatus.INTERNAL_SERVER_ERROR and status != HTTPStatus.NOT_IMPLEMENTED


def is_redirect(reply: BaseHTTPResponse) -> bool:
    """Returns whether the reply sends the client to the address in its Location header."""
    return reply.status in _REDIRECTS and "Location" in reply.headers


def retry_after(reply: BaseHTTPResponse) -> float | None:
    """Returns the seconds that the Retry-After header asks for, or None if it is missing or malformed."""
    try:
        return Retry().get_retry_after(reply)
    except (InvalidHeader, ValueError, OverflowError):
        return None


def raise_for_status(status: int, endpoint: Endpoint, *, sent_credentials: bool) -> None:
    """Raises Refused if the server wants credentials, and NotFound for any other status but 200."""
    if status in (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN):
        if sent_credentials:
            raise Refused(f"{endpoint} refused the credentials (status {status})", "check that they are still valid")
        raise Refused(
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
        self._reply = reply
        self._endpoint = endpoint
        self._timeout = timeout
        self._deadline = time.monotonic() + timeout
        self._large_body_slots = large_body_slots
        self._holds_slot = False
        self._size = 0

    def readable(self) -> bool:
        """Returns True, which `io.BufferedReader` requires of what it wraps."""
        return True

    def read(self, size: int = -1) -> bytes:
        """Returns up to `size` bytes, or all that is left. Raises Unavailable past the limit, and TimeoutError."""
        if size < 0:
            return self._read_all()
        if time.monotonic() > self._deadline:
            raise TimeoutError
        data = self._reply.read1(size)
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

    def _read_all(self) -> bytes:
        self._check_size(self._reply.length_remaining or 0)
        chunks = iter(lambda: self.read(limits.MIB), b"")
        return b"".join(chunks)

    def _drain(self) -> None:
        remaining = self._reply.length_remaining
        if remaining is not None and remaining > _MAX_DRAINED:
            return
        for _ in range(_MAX_DRAINED // _DRAIN_CHUNK):
            if self._reply.closed or not self._reply.read1(_DRAIN_CHUNK):
                return

    def _check_size(self, size: int) -> None:
        if size > limits.DOWNLOAD:
            limit = f"{limits.DOWNLOAD // limits.MIB} MiB"
            raise Unavailable(f"the reply from {self._endpoint} is over the limit of {limit}")
