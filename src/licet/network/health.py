"""How each server has fared in this run, which decides how long it is waited for and whether it is asked again."""

import os
import time
from contextlib import suppress

from licet.errors import LicetError

_DEFAULT_TIMEOUT = 5.0
_MAX_TIMEOUT = 3600
_MAX_CONSECUTIVE_FAILURES = 8


def configured_timeout() -> float:
    """Returns the seconds to wait for a server's first answer. Raises LicetError if LICET_TIMEOUT is invalid."""
    with suppress(ValueError):
        seconds = float(os.environ.get("LICET_TIMEOUT") or _DEFAULT_TIMEOUT)
        if 0 < seconds <= _MAX_TIMEOUT:
            return seconds
    message = f"LICET_TIMEOUT is not a number of seconds up to {_MAX_TIMEOUT}"
    raise LicetError(message, hint="set it to one, such as 30")


class ServerHealth:
    """The record of one server, shared by all threads."""

    def __init__(self) -> None:
        self.has_answered = False
        self.down_reason: str | None = None  # once it is set, the server is not asked again
        self._consecutive_failures = 0
        self._paused_until = 0.0

    def record_success(self) -> None:
        """Notes that a request was answered in full."""
        self._consecutive_failures = 0

    def record_failure(self, reason: str) -> None:
        """Notes that all attempts at a request failed. A server that never answered, or keeps failing, is down."""
        self._consecutive_failures += 1
        if not self.has_answered or self._consecutive_failures >= _MAX_CONSECUTIVE_FAILURES:
            self.down_reason = reason

    def pause(self, seconds: float) -> None:
        """Holds back every thread's requests to this server, as its Retry-After header asks."""
        self._paused_until = max(self._paused_until, time.monotonic() + seconds)

    def wait_while_paused(self) -> None:
        """Sleeps until the server may be asked again."""
        time.sleep(max(0, self._paused_until - time.monotonic()))
