"""What started the workflow run."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from licet import log
from licet.errors import FileError, LicetError
from licet.model.diagnostics import Location
from licet.parsing.documents import decode, parse_json

_PULL_REQUEST_EVENTS = ("pull_request", "pull_request_target", "pull_request_review", "pull_request_review_comment")
_KEEP_EVENT_PATH = "leave GITHUB_EVENT_PATH as the runner sets it"
# A whole id in hexadecimal, and so nothing like `--all` that git would take for a flag.
_COMMIT_ID = re.compile("[0-9a-f]{40,64}")
_SHORT_ID_LENGTH = 12


class Event(NamedTuple):
    """A workflow's event, with the ids of its commits."""

    name: str
    sha: str | None  # what actions/checkout takes by default; for `pull_request`, the merge commit
    head: str | None  # the commit that the check run belongs to
    base: str | None = None  # None where the event is no change, as with `schedule` or a new branch
    pull_request: int | None = None


def read_event(environment: Mapping[str, str]) -> Event:
    """Returns the event that the runner's variables describe. Raises LicetError if its payload is unusable."""
    name = environment.get("GITHUB_EVENT_NAME", "")
    sha = _commit_id(environment.get("GITHUB_SHA"))
    path = environment.get("GITHUB_EVENT_PATH")
    if name == "push":
        payload = _read_payload(path)
        return Event(name, sha, head=sha, base=_commit_id(_value_at(payload, "before")))
    if name == "merge_group":
        group = _value_at(_read_payload(path), "merge_group")
        head = _commit_id(_value_at(group, "head_sha"))
        return Event(name, sha, head=head or sha, base=_commit_id(_value_at(group, "base_sha")))
    if name in _PULL_REQUEST_EVENTS:
        return _pull_request_event(name, sha, path)
    return Event(name, sha, head=sha)


def short_id(sha: str) -> str:
    """Returns a commit's id as messages show it."""
    return sha[:_SHORT_ID_LENGTH]


def _pull_request_event(name: str, sha: str | None, path: str | None) -> Event:
    payload = _read_payload(path)
    head = _commit_id(_value_at(payload, "pull_request", "head", "sha"))
    base = _commit_id(_value_at(payload, "pull_request", "base", "sha"))
    number = _value_at(payload, "pull_request", "number") or _value_at(payload, "number")
    if head and base and isinstance(number, int):
        return Event(name, sha, head, base, number)
    location = Location(path) if path else None
    raise LicetError(f"the {name} event does not name its pull request and commits", at=location, hint=_KEEP_EVENT_PATH)


def _read_payload(path: str | None) -> Any:
    if not path:
        return {}
    try:
        with open(path, "rb") as file:
            data = file.read()
    except OSError as error:
        raise FileError(f"cannot read the event ({error.strerror})", at=Location(path), hint=_KEEP_EVENT_PATH) from None
    log.debug("read %s", path)
    return parse_json(decode(data, path), path)


def _value_at(value: Any, *keys: str) -> Any:
    for key in keys:
        if not isinstance(value, dict):
            return None
        value = value.get(key)
    return value


def _commit_id(value: object) -> str | None:
    if not isinstance(value, str) or not _COMMIT_ID.fullmatch(value):
        return None
    if set(value) == {"0"}:  # how GitHub writes "no commit"
        return None
    return value
