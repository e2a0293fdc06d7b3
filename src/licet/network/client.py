"""Single HTTP requests, with timeouts and a bounded number of retries."""

import re
import threading
import time
from collections.abc import Callable, Hashable
from concurrent.futures import wait
from contextlib import ExitStack
from functools import partial
from http import HTTPStatus
from typing import Any, TypeVar

from urllib3 import BaseHTTPResponse, PoolManager, Timeout
from urllib3.exceptions import (
    ConnectTimeoutError,
    HTTPError,
    NewConnectionError,
    ProxyError,
    ReadTimeoutError,
    SSLError,
)

from licet import log
from licet.errors import Unavailable
from licet.model.tuples import NamedTuple
from licet.network import replies
from licet.network.endpoints import Endpoint, endpoint_of
from licet.network.health import TRY_LATER, ServerHealth, Turn, configured_timeout
from licet.network.pools import ConnectionPools
from licet.network.replies import ReplyBody
from licet.network.settings import NetworkSettings
from licet.network.workers import Once, in_background
from licet.version import __version__

T = TypeVar("T")

_DEFAULT_HEADERS = {"User-Agent": f"licet/{__version__} (dependency license checker)", "Accept-Encoding": "gzip"}
_FORBIDDEN_IN_HEADER = re.compile(r"[^\t -~\x80-\xff]")  # a line break, or a letter such as `ł`

# Timeouts, as multiples of the one for a connection.
_READ_FACTOR = 4
_DOWNLOAD_FACTOR = 24
_LIKELY_OFFLINE_FACTOR = 0.3

_MAX_ATTEMPTS = 4
_FIRST_RETRY_DELAY = 0.2  # seconds; it doubles with each further attempt
_MAX_LARGE_BODIES = 2


class Redirect(NamedTuple):
    """A reply that points to another address, which may be relative."""

    location: str


class _Request(NamedTuple):
    url: str
    headers: dict[str, str]
    endpoint: Endpoint
    pool: PoolManager
    health: ServerHealth


class _TransientFailure(Exception):
    """A failure that another attempt may not meet. `cause` completes a sentence that starts with the server's name."""

    def __init__(self, cause: str, *, max_attempts: int = _MAX_ATTEMPTS) -> None:
        self.cause = cause
        self.max_attempts = max_attempts


class _Throttled(Exception):
    """The server asked for a pause. That costs a request none of its attempts."""


class Client:
    """The HTTP client that all threads and all lockfiles of a run share. It checks no trust: ask through `Server`."""

    def __init__(self) -> None:
        self.pools = ConnectionPools()
        self.cleanup = ExitStack()  # for what must last as long as the client, such as temporary folders
        self._connect_timeout = configured_timeout()
        self._read_timeout = self._connect_timeout * _READ_FACTOR
        self.download_timeout = self._connect_timeout * _DOWNLOAD_FACTOR
        self._health: dict[Endpoint, ServerHealth] = {}
        self._shared_results: Once[Hashable, Any] = Once()
        self._large_body_slots = threading.Semaphore(_MAX_LARGE_BODIES)

    def once(self, key: Hashable, work: Callable[[], T]) -> T:
        """Returns the result of `work`, done once for each key. It is for what several packages need."""
        result: T = self._shared_results.get(key, work)
        return result

    def close(self) -> None:
        """Closes all connections, and cleans up what was entered in `cleanup`."""
        self.pools.close()
        self.cleanup.close()

    def pace(self, endpoint: Endpoint, per_second: float) -> None:
        """From now on, sends a server at most this many requests a second."""
        self._health_of(endpoint).interval = 1 / per_second

    def is_paced(self, endpoint: Endpoint) -> bool:
        """Returns whether `pace` limits the requests to a server."""
        return self._health_of(endpoint).interval > 0

    def get(
        self, url: str, headers: dict[str, str], settings: NetworkSettings, consume: Callable[[ReplyBody], T]
    ) -> T | Redirect:
        """Requests an address, and returns what `consume` makes of the body. Raises Unavailable if that fails.

        `consume` may stop early, and is called again if the reply is cut off. It must make no request itself.
        """
        endpoint = endpoint_of(url)
        if _FORBIDDEN_IN_HEADER.search(headers.get("Authorization", "")):
            raise Unavailable(f"the credential for {endpoint} holds a character that HTTP forbids", "correct it")
        health = self._health_of(endpoint)
        pool = self.pools.pool(endpoint, settings, health.record_alive)
        request = _Request(url, _DEFAULT_HEADERS | headers, endpoint, pool, health)
        attempts = 0
        while True:
            with health.turn() as turn:
                try:
                    return self._attempt(request, turn, consume)
                except _Throttled:
                    continue
                except _TransientFailure as failure:
                    attempts += 1
                    reason = f"{endpoint} {failure.cause}"
                    log.debug("GET %s -> attempt %s failed: %s", url, attempts, reason)
                    if attempts >= failure.max_attempts:
                        health.record_failure(reason)
                        raise Unavailable(reason, TRY_LATER) from None
            time.sleep(_FIRST_RETRY_DELAY * 2.0 ** (attempts - 1))

    def _health_of(self, endpoint: Endpoint) -> ServerHealth:
        return self._health.get(endpoint) or self._health.setdefault(endpoint, ServerHealth(endpoint))

    def _attempt(self, request: _Request, turn: Turn, consume: Callable[[ReplyBody], T]) -> T | Redirect:
        """Makes one attempt, and turns the errors of urllib3 into licet's."""
        health = request.health
        try:
            return self._read(request, turn, self._await_reply(request), consume)
        except SSLError as error:
            log.debug("GET %s -> no secure connection", request.url)
            raise _no_secure_connection(request.endpoint, error) from None
        except ProxyError:
            raise _unreachable("cannot be reached through the proxy", health) from None
        except NewConnectionError:
            raise _unreachable("cannot be reached", health) from None
        except (TimeoutError, ConnectTimeoutError, ReadTimeoutError):
            raise _timed_out(health) from None
        except (HTTPError, OSError):
            raise _TransientFailure("broke off its reply") from None
        except ValueError:  # its message could quote a header
            raise Unavailable(f"the reply from {request.endpoint} is unusable", replies.CHECK_ADDRESS) from None

    def _await_reply(self, request: _Request) -> BaseHTTPResponse:
        """A server has the short timeout to show that it is there, and then the long one to answer."""
        health = request.health
        reply = in_background(partial(self._send, request.pool, "GET", request.url, request.headers))
        if not health.is_alive:
            half_timeout = self._timeout_for_sign_of_life() / 2
            if not wait([reply], half_timeout).done and request.endpoint.scheme == "http":
                self.once(("probe", request.endpoint), lambda: in_background(partial(self._probe, request)))
            if not wait([reply], half_timeout).done and not health.is_alive:
                raise TimeoutError
        if not wait([reply], self._read_timeout).done:
            raise TimeoutError
        return reply.result()

    def _probe(self, request: _Request) -> None:
        """Asks for nothing, which even a server that is waiting for its upstream answers at once.

        Without TLS, a connection proves nothing: tunnels and port forwarders accept one with no network behind them.
        """
        if not request.health.is_alive:
            url = f"http://{request.endpoint}/"
            log.debug("OPTIONS %s to tell a slow server from a silent one", url)
            self._send(request.pool, "OPTIONS", url, _DEFAULT_HEADERS).close()
            request.health.record_alive()

    def _send(self, pool: PoolManager, method: str, url: str, headers: dict[str, str]) -> BaseHTTPResponse:
        return pool.request(
            method,
            url,
            headers=headers,
            timeout=Timeout(connect=self._connect_timeout, read=self._read_timeout),
            retries=False,
            redirect=False,
            preload_content=False,
            decode_content=False,
        )

    def _read(
        self, request: _Request, turn: Turn, reply: BaseHTTPResponse, consume: Callable[[ReplyBody], T]
    ) -> T | Redirect:
        health = request.health
        sent_credentials = "Authorization" in request.headers
        shown = request.url
        if "Range" in request.headers:
            shown += f" ({request.headers['Range']})"
        if sent_credentials:
            shown += " with credentials"
        log.debug("GET %s -> status %s", shown, reply.status)

        is_throttled = replies.is_throttled(reply)
        if is_throttled:
            health.record_throttle(turn, reply.status, replies.retry_after(reply) or 0)
        else:
            health.record_served(turn)
        health.has_answered = True
        health.record_alive()

        with ReplyBody(reply, request.endpoint, self.download_timeout, self._large_body_slots) as body:
            if is_throttled:
                raise _Throttled
            if replies.is_redirect(reply):
                return Redirect(reply.headers["Location"])
            if "Range" in request.headers and replies.rejects_range(reply.status):
                raise replies.RangeRejected(f"{request.endpoint} rejected a request for part of a file")
            if replies.is_transient(reply.status):
                raise _TransientFailure(f"answered with status {reply.status}")
            if reply.status != HTTPStatus.PARTIAL_CONTENT or "Range" not in request.headers:
                replies.raise_for_status(reply.status, request.endpoint, sent_credentials=sent_credentials)
            result = consume(body)
            health.record_success()
            return result

    def _timeout_for_sign_of_life(self) -> float:
        servers = list(self._health.values())
        down = [server for server in servers if server.is_down]
        if down and not any(server.is_alive for server in servers):
            # Every server so far was silent. There is likely no network, so each further one gets less time.
            return self._connect_timeout * _LIKELY_OFFLINE_FACTOR / len(down)
        return self._connect_timeout


def _unreachable(cause: str, health: ServerHealth) -> _TransientFailure:
    """A server that never answered gets fewer attempts, so that a run without a network ends soon."""
    if health.has_answered:
        return _TransientFailure(cause)
    return _TransientFailure(cause, max_attempts=2)


def _timed_out(health: ServerHealth) -> _TransientFailure:
    """Each attempt may take the whole timeout, so only a server that has answered gets a second one."""
    cause = "gave no answer in time"
    if health.has_answered:
        return _TransientFailure(cause, max_attempts=2)
    return _TransientFailure(cause, max_attempts=1)


def _no_secure_connection(endpoint: Endpoint, error: SSLError) -> Unavailable:
    wrapped_error = error.args[0]
    cause = getattr(wrapped_error, "verify_message", None) or "the handshake failed"
    hint = "if it has a certificate authority of its own, name that authority's file in SSL_CERT_FILE"
    return Unavailable(f"no secure connection to {endpoint} ({cause})", hint)
