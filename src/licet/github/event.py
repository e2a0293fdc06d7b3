"""What started the workflow run."""

import re
from collections.abc import Mapping
from typing import Any

from licet import log
from licet.errors import FileError, LicetError
from licet.model.diagnostics import Location
from licet.model.tuples import NamedTuple
from licet.parsing.documents import decode, parse_json
from licet.parsing.values import value_at

_PULL_REQUEST_EVENTS = ("pull_request", "pull_request_target", "pull_request_review", "pull_request_review_comment")
_KEEP_EVENT_PATH = "leave GITHUB_EVENT_PATH as the runner sets it"
# A whole id in hexadecimal, and so nothing like `--all` that git would take for a flag.
_COMMIT_ID = re.compile("[0-9a-f]{40,64}")
_SHORT_ID_LENGTH = 12
# The branch of a merge queue: refs/heads/gh-readonly-queue/main/pr-7-8ab686ea...
_QUEUE_BRANCH = re.compile(r".*/pr-(?P<number>[0-9]{1,10})-[0-9a-f]+")


class Event(NamedTuple):
    """A workflow's event, with the ids of its commits."""

    name: str
    sha: str | None  # what actions/checkout takes by default; for `pull_request`, the merge commit
    head: str | None  # the commit that the check run belongs to
    base: str | None = None  # None where the event is no change, as with `schedule` or a new branch
    pull_request: int | None = None
    author: str | None = None  # the login of whoever opened the pull request
    queued_pull_request: int | None = None  # the one that a merge queue's commit adds
    is_forced: bool = False  # a push that replaced `base` instead of building on it
    trunk: str | None = None  # for a push to any other branch, the name of the default branch

    @property
    def is_merge_gate(self) -> bool:
        """Whether the event's check decides on a merge: that of a pull request, or of a merge queue."""
        return self.pull_request is not None or self.name == "merge_group"


def read_event(environment: Mapping[str, str]) -> Event:
    """Returns the event that the runner's variables describe. Raises LicetError if its payload is unusable."""
    name = environment.get("GITHUB_EVENT_NAME", "")
    sha = _commit_id(environment.get("GITHUB_SHA"))
    path = environment.get("GITHUB_EVENT_PATH")
    if name == "push":
        return _push_event(sha, _read_payload(path))
    if name == "merge_group":
        return _merge_group_event(sha, value_at(_read_payload(path), "merge_group"))
    if name in _PULL_REQUEST_EVENTS:
        return _pull_request_event(name, sha, path)
    return Event(name, sha, head=sha)


def short_id(sha: str) -> str:
    """Returns a commit's id as messages show it."""
    return sha[:_SHORT_ID_LENGTH]


def _push_event(sha: str | None, payload: Any) -> Event:
    base = _commit_id(value_at(payload, "before"))
    is_forced = base is not None and value_at(payload, "forced") is True
    trunk = _text_at(payload, "repository", "default_branch")
    if _text_at(payload, "ref") in (None, f"refs/heads/{trunk}"):
        trunk = None
    return Event("push", sha, head=sha, base=base, is_forced=is_forced, trunk=trunk)


def _merge_group_event(sha: str | None, group: Any) -> Event:
    head = _commit_id(value_at(group, "head_sha"))
    event = Event("merge_group", sha, head=head or sha, base=_commit_id(value_at(group, "base_sha")))
    branch = _QUEUE_BRANCH.fullmatch(_text_at(group, "head_ref") or "")
    if branch:
        return event._replace(queued_pull_request=int(branch["number"]))
    return event


def _pull_request_event(name: str, sha: str | None, path: str | None) -> Event:
    payload = _read_payload(path)
    head = _commit_id(value_at(payload, "pull_request", "head", "sha"))
    base = _commit_id(value_at(payload, "pull_request", "base", "sha"))
    number = value_at(payload, "pull_request", "number") or value_at(payload, "number")
    if head and base and isinstance(number, int):
        return Event(name, sha, head, base, number, author=_text_at(payload, "pull_request", "user", "login"))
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


def _text_at(value: Any, *keys: str) -> str | None:
    text = value_at(value, *keys)
    if isinstance(text, str):
        return text
    return None


def _commit_id(value: object) -> str | None:
    if not isinstance(value, str) or not _COMMIT_ID.fullmatch(value):
        return None
    if set(value) == {"0"}:  # how GitHub writes "no commit"
        return None
    return value
