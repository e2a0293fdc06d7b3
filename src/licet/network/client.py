"""Single HTTP requests, with timeouts and a bounded number of retries."""

import threading
import time
from collections.abc import Callable, Hashable
from contextlib import ExitStack
from typing import IO, Any, NamedTuple, TypeVar

from urllib3 import BaseHTTPResponse, PoolManager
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
from licet.network import replies
from licet.network.endpoints import Endpoint, endpoint_of
from licet.network.health import ServerHealth, configured_timeout
from licet.network.pools import ConnectionPools
from licet.network.settings import NetworkSettings
from licet.network.workers import Once, run_with_timeout
from licet.version import __version__

T = TypeVar("T")

_DEFAULT_HEADERS = {"User-Agent": f"licet/{__version__} (dependency license checker)", "Accept-Encoding": "gzip"}
_TRY_LATER = "try again with a network; `licet lock` then writes licet.lock, with which checks need none"

# Timeouts, as multiples of the one for a server's first answer.
_LATER_ANSWER_FACTOR = 2
_DOWNLOAD_FACTOR = 24
_LIKELY_OFFLINE_FACTOR = 0.3

_MAX_ATTEMPTS = 4
_FIRST_RETRY_DELAY = 0.2  # seconds; it doubles with each further attempt
_MAX_TOTAL_DELAY = 30  # seconds between all the attempts at one request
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

    def __init__(self, cause: str, *, max_attempts: int = _MAX_ATTEMPTS, retry_after: float | None = None) -> None:
        self.cause = cause
        self.max_attempts = max_attempts
        self.retry_after = retry_after


class Client:
    """The HTTP client that all threads and all lockfiles of a run share. It checks no trust: ask through `Server`."""

    def __init__(self) -> None:
        self.pools = ConnectionPools()
        self.cleanup = ExitStack()  # for what must last as long as the client, such as temporary folders
        self._first_answer_timeout = configured_timeout()
        self.download_timeout = self._first_answer_timeout * _DOWNLOAD_FACTOR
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

    def get(
        self, url: str, headers: dict[str, str], settings: NetworkSettings, consume: Callable[[IO[bytes]], T]
    ) -> T | Redirect:
        """Requests an address, and returns what `consume` makes of the body. Raises Unavailable if that fails.

        `consume` may stop early, and is called again if the reply is cut off.
        """
        endpoint = endpoint_of(url)
        health = self._health.setdefault(endpoint, ServerHealth())
        request = _Request(url, _DEFAULT_HEADERS | headers, endpoint, self.pools.pool(endpoint, settings), health)
        attempts = 0
        total_delay = 0.0
        while health.down_reason is None:
            health.wait_while_paused()
            attempts += 1
            try:
                return self._attempt(request, consume)
            except _TransientFailure as failure:
                reason = f"{endpoint} {failure.cause}"
                log.debug("GET %s -> attempt %s failed: %s", url, attempts, reason)
                delay = _retry_delay(failure, attempts)
                total_delay += delay
                if total_delay > _MAX_TOTAL_DELAY:
                    health.down_reason = reason
                    raise Unavailable(reason, _TRY_LATER) from None
                if attempts >= failure.max_attempts:
                    health.record_failure(reason)
                    raise Unavailable(reason, _TRY_LATER) from None
                if failure.retry_after is not None:
                    health.pause(delay)
                time.sleep(delay)
        log.debug("GET %s -> not sent, because %s", url, health.down_reason)
        raise Unavailable(health.down_reason, _TRY_LATER)

    def _attempt(self, request: _Request, consume: Callable[[IO[bytes]], T]) -> T | Redirect:
        """Makes one attempt, and turns the errors of urllib3 into licet's."""
        health = request.health
        try:
            reply = run_with_timeout(self._answer_timeout(health), lambda: self._send(request))
            health.has_answered = True
            return self._read(request, reply, consume)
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
        except ValueError:  # its message would quote the header
            reason = f"the credential for {request.endpoint} holds a character that HTTP forbids"
            raise Unavailable(reason, "correct it") from None

    def _send(self, request: _Request) -> BaseHTTPResponse:
        return request.pool.request(
            "GET",
            request.url,
            headers=request.headers,
            timeout=self._first_answer_timeout * _LATER_ANSWER_FACTOR,
            retries=False,
            redirect=False,
            preload_content=False,
        )

    def _read(self, request: _Request, reply: BaseHTTPResponse, consume: Callable[[IO[bytes]], T]) -> T | Redirect:
        sent_credentials = "Authorization" in request.headers
        if sent_credentials:
            log.debug("GET %s with credentials -> status %s", request.url, reply.status)
        else:
            log.debug("GET %s -> status %s", request.url, reply.status)
        with replies.ReplyBody(reply, request.endpoint, self.download_timeout, self._large_body_slots) as body:
            if replies.is_transient(reply.status):
                raise _TransientFailure(f"answered with status {reply.status}", retry_after=replies.retry_after(reply))
            if replies.is_redirect(reply):
                return Redirect(reply.headers["Location"])
            replies.raise_for_status(reply.status, request.endpoint, sent_credentials=sent_credentials)
            result = consume(body)  # type: ignore[arg-type]
            request.health.record_success()
            return result

    def _answer_timeout(self, health: ServerHealth) -> float:
        if health.has_answered:
            return self._first_answer_timeout * _LATER_ANSWER_FACTOR
        servers = list(self._health.values())
        down = [server for server in servers if server.down_reason]
        if down and not any(server.has_answered for server in servers):
            # Every server so far was silent. There is likely no network, so each further one gets less time.
            return self._first_answer_timeout * _LIKELY_OFFLINE_FACTOR / len(down)
        return self._first_answer_timeout


def _retry_delay(failure: _TransientFailure, attempts: int) -> float:
    if failure.retry_after is not None:
        return failure.retry_after
    return _FIRST_RETRY_DELAY * 2.0 ** (attempts - 1)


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
