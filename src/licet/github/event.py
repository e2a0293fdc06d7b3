"""What started the workflow run."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from licet.errors import FileError, LicetError
from licet.model.diagnostics import Location
from licet.parsing.documents import decode, parse_json

_PULL_REQUEST_EVENTS = ("pull_request", "pull_request_target", "pull_request_review", "pull_request_review_comment")


class Event(NamedTuple):
    name: str
    sha: str | None  # what actions/checkout takes by default; for `pull_request`, the merge commit
    head: str | None  # the commit that the check run belongs to
    base: str | None = None  # None where the event is no change, as with `schedule` or a new branch
    pull_request: int | None = None


def read_event(environment: Mapping[str, str]) -> Event:
    """Raises LicetError if the payload does not name the commits that its kind of event must."""
    name = environment.get("GITHUB_EVENT_NAME", "")
    sha = _commit(environment.get("GITHUB_SHA"))
    path = environment.get("GITHUB_EVENT_PATH")
    if name not in (*_PULL_REQUEST_EVENTS, "merge_group", "push"):
        return Event(name, sha, sha)

    payload = _read_payload(path) if path else {}
    if name == "push":
        return Event(name, sha, sha, _commit(_find(payload, "before")))
    if name == "merge_group":
        head, base = (_commit(_find(payload, name, key)) for key in ("head_sha", "base_sha"))
        return Event(name, sha, head or sha, base)
    head, base = (_commit(_find(payload, "pull_request", side, "sha")) for side in ("head", "base"))
    number = _find(payload, "pull_request", "number") or _find(payload, "number")
    if not (head and base and isinstance(number, int)):
        raise LicetError(
            f"the {name} event does not name its pull request and commits",
            at=Location(path) if path else None,
            hint="leave GITHUB_EVENT_PATH as the runner sets it",
        )
    return Event(name, sha, head, base, number)


def _read_payload(path: str) -> Any:
    try:
        with open(path, "rb") as file:
            return parse_json(decode(file.read(), path), path)
    except OSError as error:
        raise FileError(
            f"cannot read the event ({error.strerror})",
            at=Location(path),
            hint="leave GITHUB_EVENT_PATH as the runner sets it",
        ) from None


def _find(value: Any, *keys: str) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _commit(value: object) -> str | None:
    """A commit's id, fit to hand to git. All zeros is how GitHub writes "none"."""
    return value if isinstance(value, str) and re.fullmatch("[0-9a-f]{40,64}", value) and value.strip("0") else None
