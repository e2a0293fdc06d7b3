"""GitHub's API through PyGithub, with retries that never post twice and never hold a job for long."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping
from functools import cached_property
from http import HTTPStatus
from typing import TYPE_CHECKING, TypeVar

from licet import log
from licet.errors import LicetError
from licet.terminal import plain
from licet.version import __version__

if TYPE_CHECKING:
    from github import Github
    from github.Repository import Repository

T = TypeVar("T")

_MAX_ATTEMPTS = 3
_PAGE_SIZE = 100
_MAX_QUOTED_LENGTH = 200
_REFUSALS = (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN, HTTPStatus.NOT_FOUND)

# In seconds.
_REQUEST_TIMEOUT = 10
_RETRY_BUDGET = 30  # what a run may lose to failed requests and to waiting, in all
_FIRST_RETRY_DELAY = 0.5  # it doubles with each further attempt
_DEFAULT_RATE_LIMIT_DELAY = 60  # what GitHub asks for when it throttles without saying how long
_CLOCK_MARGIN = 1


class GitHubError(LicetError):
    """GitHub did not do what was asked."""

    code = "github-failed"


class Refused(GitHubError):
    """The token may not do this, so asking again will not help."""


class Client:
    """The API of the repository that the runner's variables name. PyGithub is imported with the first call."""

    def __init__(self, environment: Mapping[str, str], token: str | None) -> None:
        self._url = environment.get("GITHUB_API_URL", "").rstrip("/")
        self._repository_name = environment.get("GITHUB_REPOSITORY", "")
        self._token = token
        self._retry_budget: float = _RETRY_BUDGET
        self._fatal_error: GitHubError | None = None  # once it is set, every call raises it without a request
        if not token:
            self._fatal_error = GitHubError("there is no token")
        elif not self._url or not self._repository_name:
            self._fatal_error = GitHubError("GITHUB_API_URL or GITHUB_REPOSITORY is not set")

    @cached_property
    def api(self) -> Github:
        """PyGithub's entry point. Use it only inside `call`."""
        from github import Auth, Github

        return Github(
            auth=Auth.Token(self._token or ""),
            base_url=self._url,
            user_agent=f"licet/{__version__}",
            timeout=_REQUEST_TIMEOUT,
            per_page=_PAGE_SIZE,
            lazy=True,
            retry=None,  # its own retries repeat a POST blindly, and sleep through a rate limit however long
            seconds_between_requests=None,
            seconds_between_writes=None,
        )

    @cached_property
    def repository(self) -> Repository:
        """PyGithub's object for the repository. Use it only inside `call`."""
        return self.api.get_repo(self._repository_name)

    def call(self, action: str, request: Callable[[], T], *, find_result: Callable[[], T | None] | None = None) -> T:
        """Returns the result of `request`, tried again after an outage or a short rate limit. Raises only GitHubError.

        `action` names the request in the log. A write may have been carried out although its reply was lost:
        `find_result` then returns what `request` would have, and the write is repeated only if that is None.
        """
        attempts = 0
        may_be_done = False
        while self._fatal_error is None:
            attempts += 1
            started = time.monotonic()
            try:
                result = None
                if may_be_done and find_result:
                    result = find_result()
                if result is None:
                    result = request()
            except GitHubError:  # from a call within this one, which has had its own attempts
                raise
            except ModuleNotFoundError as error:  # pip leaves PyGithub out on Intel Macs
                self._fatal_error = GitHubError(f"{error.name} is not installed; run licet through entrypoint.sh")
            except Exception as error:  # PyGithub meets an odd reply with assertions and type errors too
                log.debug("GitHub: %s -> attempt %s failed: %s", action, attempts, _describe(error))
                self._retry_budget -= time.monotonic() - started
                if _is_outage(error):
                    may_be_done = True
                self._wait_for_retry(error, attempts)
            else:
                log.debug("GitHub: %s -> done", action)
                return result
        log.debug("GitHub: %s -> not sent, because %s", action, self._fatal_error.message)
        raise self._fatal_error

    def _wait_for_retry(self, error: Exception, attempts: int) -> None:
        """Sleeps until the next attempt is due, or raises GitHubError if there is to be none."""
        delay = _rate_limit_delay(error)
        if delay is not None:
            failure = GitHubError("GitHub's rate limit is used up")
        elif _is_outage(error):
            delay = _FIRST_RETRY_DELAY * 2 ** (attempts - 1)
            failure = _outage_error(error)
        else:
            raise _permanent_error(error) from None

        if delay > self._retry_budget:
            self._fatal_error = failure
        if self._fatal_error or attempts == _MAX_ATTEMPTS:
            raise failure from None
        self._retry_budget -= delay
        time.sleep(delay)


def _status(error: Exception) -> int:
    """Returns the status of the reply that caused an error, or 0 if there was no reply."""
    return int(getattr(error, "status", 0))


def _reply_message(error: Exception) -> str:
    body = getattr(error, "data", None)
    if isinstance(body, dict) and "message" in body:
        return str(body["message"])
    return "no reason given"


def _describe(error: Exception) -> str:
    """The error's own text is left out of the log, since it may quote a header."""
    status = _status(error)
    if status:
        return f"status {status}"
    return type(error).__name__


def _is_outage(error: Exception) -> bool:
    is_network_error = isinstance(error, OSError)  # as all errors of `requests` are
    return is_network_error or _status(error) >= HTTPStatus.INTERNAL_SERVER_ERROR


def _outage_error(error: Exception) -> GitHubError:
    status = _status(error)
    if status:
        return GitHubError(f"GitHub answered {status}")
    return GitHubError("GitHub could not be reached")


def _permanent_error(error: Exception) -> GitHubError:
    status = _status(error)
    if not status:
        return GitHubError(f"GitHub's reply was not understood ({plain(repr(error), _MAX_QUOTED_LENGTH)})")
    message = f"GitHub answered {status} ({plain(_reply_message(error), _MAX_QUOTED_LENGTH)})"
    if status in _REFUSALS:
        return Refused(message)
    return GitHubError(message)


def _rate_limit_delay(error: Exception) -> float | None:
    """Returns the seconds that GitHub asks to wait for, or None if the error is no rate limit."""
    status = _status(error)
    if status not in (HTTPStatus.FORBIDDEN, HTTPStatus.TOO_MANY_REQUESTS):
        return None
    headers: Mapping[str, str] = getattr(error, "headers", None) or {}
    retry_after = headers.get("retry-after", "")
    if retry_after.isdecimal():
        return int(retry_after)
    reset_time = headers.get("x-ratelimit-reset", "")
    if headers.get("x-ratelimit-remaining") == "0" and reset_time.isdecimal():
        return max(int(reset_time) - time.time(), 0) + _CLOCK_MARGIN
    if status == HTTPStatus.TOO_MANY_REQUESTS or "rate limit" in _reply_message(error).lower():
        return _DEFAULT_RATE_LIMIT_DELAY
    return None
