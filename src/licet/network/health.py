"""How each server has fared in this run, which decides when it is asked, how often at once, and whether at all."""

import math
import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from licet import log
from licet.errors import LicetError, Unavailable
from licet.model.tuples import NamedTuple
from licet.network.endpoints import Endpoint
from licet.network.workers import WORKERS

TRY_LATER = "try again with a network; `licet lock` then writes licet.lock, with which checks need none"

_DEFAULT_TIMEOUT = 5.0
_MAX_TIMEOUT = 3600
_MAX_CONSECUTIVE_FAILURES = 8
_FIRST_PARALLELISM = 8  # until the server has shown that it is there

# In seconds.
_FIRST_PAUSE = 0.25  # it doubles for as long as the server goes on throttling
_MAX_PAUSED_IN_A_ROW = 60
_MAX_PAUSED_IN_ALL = 300
_MINUTE = 60


def configured_timeout() -> float:
    """Returns the seconds to wait for a connection. Raises LicetError if LICET_TIMEOUT is invalid."""
    with suppress(ValueError):
        seconds = float(os.environ.get("LICET_TIMEOUT") or _DEFAULT_TIMEOUT)
        if 0 < seconds <= _MAX_TIMEOUT:
            return seconds
    message = f"LICET_TIMEOUT is not a number of seconds up to {_MAX_TIMEOUT}"
    raise LicetError(message, hint="set it to one, such as 30")


class Turn(NamedTuple):
    """The leave to send one request."""

    pause_count: int  # the pauses before it. Requests that were under way together cause only one more.


class ServerHealth:
    """The record of one server, shared by all threads."""

    def __init__(self, endpoint: Endpoint) -> None:
        self.is_alive = False  # it has answered, or finished a TLS handshake
        self.has_answered = False
        self.interval = 0.0  # the least seconds between the starts of two requests
        self.parallelism = WORKERS
        self._endpoint = endpoint
        self._changed = threading.Condition()
        self._down: tuple[str, str] | None = None  # the reason and the hint
        self._consecutive_failures = 0
        self._in_flight = 0
        self._next_start = 0.0
        self._answers_since_change = 0  # of the parallelism
        self._pause_count = 0
        self._next_pause = _FIRST_PAUSE
        self._paused_in_a_row = 0.0
        self._paused_in_all = 0.0

    @property
    def is_down(self) -> bool:
        """Whether the server is not asked again in this run."""
        return self._down is not None

    @contextmanager
    def turn(self) -> Iterator[Turn]:
        """Waits until a request may be sent, and counts it as under way. Raises Unavailable if the server is down."""
        with self._changed:
            self._wait_for_turn()
            self._in_flight += 1
            self._next_start = time.monotonic() + self.interval
            turn = Turn(self._pause_count)
        try:
            yield turn
        finally:
            with self._changed:
                self._in_flight -= 1
                self._changed.notify()

    def record_alive(self) -> None:
        """Notes that the server is there, however long its answers take."""
        with self._changed:
            if not self.is_alive:
                self.is_alive = True
                self._changed.notify_all()

    def record_served(self, turn: Turn) -> None:
        """Notes that a request was not throttled. Each full round of such requests allows one more at once."""
        with self._changed:
            if turn.pause_count != self._pause_count:
                return
            self._next_pause = _FIRST_PAUSE
            self._paused_in_a_row = 0
            self._answers_since_change += 1
            if self.parallelism < WORKERS and self._answers_since_change >= self.parallelism:
                self.parallelism += 1
                self._answers_since_change = 0
                self._changed.notify()

    def record_success(self) -> None:
        """Notes that a reply was read in full."""
        self._consecutive_failures = 0

    def record_failure(self, reason: str) -> None:
        """Notes that all attempts at a request failed. A server that never answered, or keeps failing, is down."""
        with self._changed:
            self._consecutive_failures += 1
            if not self.has_answered or self._consecutive_failures >= _MAX_CONSECUTIVE_FAILURES:
                self._give_up(reason, TRY_LATER)

    def record_throttle(self, turn: Turn, status: int, retry_after: float) -> None:
        """Holds back every thread's requests, and halves the parallelism. Past a limit, the server is down."""
        with self._changed:
            now = time.monotonic()
            pause = retry_after
            if turn.pause_count == self._pause_count:
                pause = max(retry_after, self._next_pause)
                self._pause_count += 1
                self._next_pause *= 2
                self.parallelism = max(1, self.parallelism // 2)
                self._answers_since_change = 0
                self._paused_in_a_row += pause
                log.debug("%s throttles: waiting %s s, then %s at once", self._endpoint, pause, self.parallelism)
            self._paused_in_all += max(0, now + pause - max(now, self._next_start))
            self._next_start = max(self._next_start, now + pause)
            if max(pause, self._paused_in_a_row) > _MAX_PAUSED_IN_A_ROW or self._paused_in_all > _MAX_PAUSED_IN_ALL:
                reason = f"{self._endpoint} is limiting requests (status {status})"
                self._give_up(reason, _advice_on_throttle(retry_after))

    def _wait_for_turn(self) -> None:
        while self._down is None:
            parallelism = self.parallelism
            if not self.is_alive:
                parallelism = min(parallelism, _FIRST_PARALLELISM)
            delay = self._next_start - time.monotonic()
            if delay > 0:
                self._changed.wait(delay)
            elif self._in_flight >= parallelism:
                self._changed.wait()
            else:
                self._changed.notify()  # there may be room for the next thread too
                return
        log.debug("a request was not sent, because %s", self._down[0])
        raise Unavailable(*self._down)

    def _give_up(self, reason: str, hint: str) -> None:
        self._down = self._down or (reason, hint)
        self._changed.notify_all()


def _advice_on_throttle(retry_after: float) -> str:
    when = "in a few minutes"
    if retry_after > _MINUTE:
        when = f"in {math.ceil(retry_after / _MINUTE)} minutes, as it asks"
    return f"run licet again {when}: it keeps the answers so far; or install the dependencies, or configure a mirror"
