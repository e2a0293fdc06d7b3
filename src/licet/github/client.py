"""GitHub's API through PyGithub, with retries that never post twice and never hold a job for long."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar

from licet.errors import LicetError
from licet.terminal import plain
from licet.version import __version__

if TYPE_CHECKING:
    from github import Github
    from github.Repository import Repository

_Result = TypeVar("_Result")

ATTEMPTS = 3
TIMEOUT = 10  # seconds for one request
PATIENCE = 30  # seconds that a run may lose to failed requests and to waiting, in all
UNSTATED_WAIT = 60  # what GitHub asks for when it throttles without saying how long


class GitHubError(LicetError):
    """GitHub did not do what was asked."""

    code = "github-failed"


class Refused(GitHubError):
    """The token may not do this, so asking again will not help."""


class Client:
    """One repository's API. PyGithub is imported with the first call."""

    def __init__(self, environment: Mapping[str, str], token: str | None) -> None:
        self._url = environment.get("GITHUB_API_URL", "").rstrip("/")
        self._repository = environment.get("GITHUB_REPOSITORY", "")
        self._token = token
        self._patience: float = PATIENCE
        self._given_up: GitHubError | None = None
        if not token:
            self._given_up = GitHubError("there is no token")
        elif not (self._url and self._repository):
            self._given_up = GitHubError("GITHUB_API_URL or GITHUB_REPOSITORY is not set")

    @cached_property
    def api(self) -> Github:
        """For use inside `call` only, like `repository`."""
        from github import Auth, Github

        return Github(
            auth=Auth.Token(self._token or ""),
            base_url=self._url,
            user_agent=f"licet/{__version__}",
            timeout=TIMEOUT,
            per_page=100,
            lazy=True,
            retry=None,  # its own retries repeat a POST blindly, and sleep through a rate limit however long
            seconds_between_requests=None,
            seconds_between_writes=None,
        )

    @cached_property
    def repository(self) -> Repository:
        return self.api.get_repo(self._repository)

    def call(self, request: Callable[[], _Result], *, landed: Callable[[], _Result | None] | None = None) -> _Result:
        """The result of a request, tried again after an outage or a short rate limit. Raises only GitHubError.

        A write may have been carried out although its reply was lost. `landed` looks for it, and returns what
        `request` would have; the write is repeated only if that is None.
        """
        attempt, in_doubt = 0, False
        while not self._given_up:
            attempt += 1
            started = time.monotonic()
            try:
                found = landed() if in_doubt and landed else None
                return request() if found is None else found
            except GitHubError:  # from a call within this one, which has had its own attempts
                raise
            except Exception as error:  # PyGithub meets an odd reply with assertions and type errors too
                self._patience -= time.monotonic() - started
                in_doubt |= _is_outage(error)
                self._wait_after(error, attempt)
        raise self._given_up

    def _wait_after(self, error: Exception, attempt: int) -> None:
        """Sleeps until the next attempt is due, or raises if there is to be none."""
        status = _status(error)
        wait = _rate_limit_wait(error)
        if wait is not None:
            failure = GitHubError("GitHub's rate limit is used up")
        elif _is_outage(error):
            wait = 2 ** (attempt - 1) / 2
            failure = GitHubError(f"GitHub answered {status}" if status else "GitHub could not be reached")
        elif status:
            kind = Refused if status in (401, 403, 404) else GitHubError
            raise kind(f"GitHub answered {status} ({plain(_message(error), 200)})") from None
        else:
            raise GitHubError(f"GitHub's reply was not understood ({plain(repr(error), 200)})") from None

        if wait > self._patience:
            self._given_up = failure
        if self._given_up or attempt == ATTEMPTS:
            raise failure from None
        self._patience -= wait
        time.sleep(wait)


def _status(error: Exception) -> int:
    return int(getattr(error, "status", 0))


def _message(error: Exception) -> str:
    data = getattr(error, "data", None)
    return str(data.get("message", "no reason given")) if isinstance(data, dict) else "no reason given"


def _is_outage(error: Exception) -> bool:
    return isinstance(error, OSError) or _status(error) >= 500  # the errors of `requests` are OSErrors


def _rate_limit_wait(error: Exception) -> float | None:
    """The seconds that GitHub wants to be left alone for; None if this is not throttling."""
    if _status(error) not in (403, 429):
        return None
    headers: Mapping[str, str] = getattr(error, "headers", None) or {}
    if headers.get("retry-after", "").isdecimal():
        return int(headers["retry-after"])
    if headers.get("x-ratelimit-remaining") == "0" and headers.get("x-ratelimit-reset", "").isdecimal():
        return max(int(headers["x-ratelimit-reset"]) - time.time(), 0) + 1
    return UNSTATED_WAIT if _status(error) == 429 or "rate limit" in _message(error).lower() else None
