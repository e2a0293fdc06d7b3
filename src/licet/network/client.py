"""Single HTTP requests, with timeouts, bounded retries, and a memory of which servers are down."""

import io
import math
import os
import threading
import time
from collections.abc import Callable, Hashable
from contextlib import ExitStack
from typing import IO, Any, NamedTuple, TypeVar

import urllib3
from urllib3.exceptions import ConnectTimeoutError, HTTPError, InvalidHeader, NewConnectionError, ReadTimeoutError

from licet import limits
from licet.errors import LicetError, NotFound, Refused, Unavailable
from licet.network.routes import Routes
from licet.network.settings import NetworkSettings
from licet.network.trust import Endpoint, endpoint_of
from licet.network.workers import Once, within
from licet.version import __version__

T = TypeVar("T")

USER_AGENT = f"licet/{__version__} (dependency license checker)"
TRY_LATER = "try again with a network; `licet lock` then writes licet.lock, with which checks need none"
_PATIENCE = 5.0  # seconds for a server's first answer; one that has answered gets twice that
_BODY_PATIENCES = 24  # a whole reply may take this many times as long
_ATTEMPTS = 4
_LONGEST_WAIT = 30  # seconds between the attempts of one request, in all
_FAILURES_IN_A_ROW = 8
_REDIRECTS = (301, 302, 303, 307, 308)
_WORTH_DRAINING = 256 * limits.KIB  # reading this much costs less than a new connection
_LARGE = 8 * limits.MIB


class Redirect(NamedTuple):
    location: str


class _Transient(Exception):
    def __init__(self, cause: str, attempts: int = _ATTEMPTS, retry_after: float | None = None) -> None:
        self.cause, self.attempts, self.retry_after = cause, attempts, retry_after


class _Health:
    """How one server has fared in this run."""

    def __init__(self) -> None:
        self.answered = False
        self.failures = 0
        self.resume_at = 0.0
        self.down: str | None = None


class Client:
    """Shared by all threads and all lockfiles of a run. It checks no trust: ask through `Server`."""

    def __init__(self) -> None:
        self.routes = Routes()
        self.cleanup = ExitStack()
        self.patience = _patience()
        self._health: dict[Endpoint, _Health] = {}
        self._shared: Once[Hashable, Any] = Once()
        self._large_replies = threading.Semaphore(2)

    def once(self, key: Hashable, work: Callable[[], T]) -> T:
        """The result of work that several packages need, such as a registry's configuration."""
        result: T = self._shared.get(key, work)
        return result

    def close(self) -> None:
        self.routes.close()
        self.cleanup.close()

    def get(
        self, url: str, headers: dict[str, str], settings: NetworkSettings, consume: Callable[[IO[bytes]], T]
    ) -> T | Redirect:
        """What `consume` makes of the reply. It may stop early, and is called again if the reply breaks off."""
        endpoint = endpoint_of(url)
        health = self._health.setdefault(endpoint, _Health())
        pool = self.routes.pool(endpoint, settings)
        attempt, waited = 0, 0.0
        while not health.down:
            time.sleep(max(0, health.resume_at - time.monotonic()))
            try:
                return self._attempt(pool, url, headers, consume)
            except _Transient as failure:
                attempt += 1
                pause = 0.1 * 2**attempt if failure.retry_after is None else failure.retry_after
                waited += pause
                if attempt >= failure.attempts or waited > _LONGEST_WAIT:
                    reason = f"{endpoint} {failure.cause}"
                    health.failures += 1
                    if not health.answered or health.failures >= _FAILURES_IN_A_ROW or waited > _LONGEST_WAIT:
                        health.down = reason
                    raise Unavailable(reason, TRY_LATER) from None
                if failure.retry_after is not None:  # it speaks for the whole server
                    health.resume_at = max(health.resume_at, time.monotonic() + pause)
                time.sleep(pause)
        raise Unavailable(health.down, TRY_LATER)

    def _attempt(
        self, pool: urllib3.PoolManager, url: str, headers: dict[str, str], consume: Callable[[IO[bytes]], T]
    ) -> T | Redirect:
        endpoint = endpoint_of(url)
        health = self._health[endpoint]
        headers = {"User-Agent": USER_AGENT, "Accept-Encoding": "gzip"} | headers

        def send() -> urllib3.BaseHTTPResponse:
            timeout = 2 * self.patience
            return pool.request(
                "GET", url, headers=headers, timeout=timeout, retries=False, redirect=False, preload_content=False
            )

        try:
            reply = within(self._seconds_for(health), send)
            health.answered = True
            with _Body(reply, endpoint, self.patience * _BODY_PATIENCES, self._large_replies) as body:
                _raise_if_transient(reply)
                if reply.status in _REDIRECTS and "Location" in reply.headers:
                    return Redirect(reply.headers["Location"])
                _raise_for_status(reply.status, endpoint, "Authorization" in headers)
                result = consume(body)  # type: ignore[arg-type]
                health.failures = 0
                return result
        except urllib3.exceptions.SSLError as error:
            cause = getattr(error.args[0], "verify_message", None) or "the handshake failed"
            hint = "if it has a certificate authority of its own, name that authority's file in SSL_CERT_FILE"
            raise Unavailable(f"no secure connection to {endpoint} ({cause})", hint) from None
        except (NewConnectionError, urllib3.exceptions.ProxyError) as error:
            through = " through the proxy" if isinstance(error, urllib3.exceptions.ProxyError) else ""
            raise _Transient(f"cannot be reached{through}", _ATTEMPTS if health.answered else 2) from None
        except (TimeoutError, ConnectTimeoutError, ReadTimeoutError):
            raise _Transient("gave no answer in time", 2 if health.answered else 1) from None
        except (HTTPError, OSError):
            raise _Transient("broke off its reply") from None
        except ValueError:  # its words would quote the header
            raise Unavailable(
                f"the credential for {endpoint} holds a character that HTTP forbids", "correct it"
            ) from None

    def _seconds_for(self, health: _Health) -> float:
        """When all servers so far have been silent there is likely no network, and the next gets less time."""
        if health.answered:
            return 2 * self.patience
        others = list(self._health.values())
        silent = 0 if any(other.answered for other in others) else sum(bool(other.down) for other in others)
        return self.patience * (0.3 / silent if silent else 1)


class _Body(io.RawIOBase):
    """A reply's content, bounded in size and time. Closing it keeps the connection if little is left to read."""

    def __init__(
        self, reply: urllib3.BaseHTTPResponse, endpoint: Endpoint, seconds: float, large: threading.Semaphore
    ) -> None:
        self._reply, self._endpoint, self._seconds, self._large = reply, endpoint, seconds, large
        self._deadline = time.monotonic() + seconds
        self._size = 0

    def read(self, size: int = -1) -> bytes:
        if size < 0:
            self._check_size(self._reply.length_remaining or 0)
            return b"".join(iter(lambda: self.read(limits.MIB), b""))
        if time.monotonic() > self._deadline:
            raise ReadTimeoutError(None, None, "too slow")  # type: ignore[arg-type]
        data = self._reply.read1(size)
        if self._size <= _LARGE < self._size + len(data):  # few at a time, so that memory stays bounded
            self._large.acquire()
            self._deadline = time.monotonic() + self._seconds
        self._size += len(data)
        self._check_size(self._size)
        return data

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)

    def _check_size(self, size: int) -> None:
        if size > limits.DOWNLOAD:
            raise Unavailable(
                f"the reply from {self._endpoint} is over the limit of {limits.DOWNLOAD // limits.MIB} MiB"
            )

    def close(self) -> None:
        if self.closed:
            return
        super().close()
        if self._size > _LARGE:
            self._large.release()
        left = self._reply.length_remaining
        try:
            if left is None or left <= _WORTH_DRAINING:
                for _ in range(16):
                    if self._reply.closed or not self._reply.read1(_WORTH_DRAINING // 16):
                        break
        except (HTTPError, OSError):
            pass  # what was needed has been read
        self._reply.close()
        self._reply.release_conn()


def _raise_if_transient(reply: urllib3.BaseHTTPResponse) -> None:
    if reply.status in (408, 429) or (reply.status >= 500 and reply.status != 501):
        try:
            retry_after = urllib3.Retry().get_retry_after(reply)
        except (InvalidHeader, ValueError, OverflowError):
            retry_after = None
        raise _Transient(f"answered with status {reply.status}", retry_after=retry_after)


def _raise_for_status(status: int, endpoint: Endpoint, authorized: bool) -> None:
    if status in (401, 403):
        if authorized:
            raise Refused(f"{endpoint} refused the credentials (status {status})", "check that they are still valid")
        raise Refused(
            f"{endpoint} wants credentials (status {status})",
            "give them in your own configuration of the package manager; if the repository's names the variable or "
            f"registry that has them, add {endpoint}=NAME to LICET_TRUSTED_HOSTS",
        )
    if status != 200:
        raise NotFound(
            f"{endpoint} does not have it (status {status})",
            "if it is private, configure its registry; if it is your own, list it under `ignore` in the policy",
        )


def _patience() -> float:
    try:
        seconds = float(os.environ.get("LICET_TIMEOUT") or _PATIENCE)
    except ValueError:
        seconds = math.nan
    if not 0 < seconds <= 3600:
        raise LicetError("LICET_TIMEOUT is not a number of seconds up to 3600", hint="set it to one, such as 30")
    return seconds
