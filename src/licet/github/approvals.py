"""Whether someone who may do so has approved a pull request, and with it the policy that it brings."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from licet.errors import LicetError
from licet.github.client import Client, GitHubError, Refused
from licet.github.event import Event
from licet.model.tuples import NamedTuple

if TYPE_CHECKING:
    from github.PullRequest import PullRequest
    from github.PullRequestReview import PullRequestReview

# A review that only comments, or is still a draft, leaves its writer's earlier one standing.
_DECIDING_STATES = ("APPROVED", "CHANGES_REQUESTED", "DISMISSED")


class _PullRequest(NamedTuple):
    number: int
    head: str
    author: str


def find_approver(client: Client, event: Event, approvers: Sequence[str]) -> str | None:
    """Returns the login of one of `approvers` who approves the head of the event's pull request, or None.

    `approvers` are logins, and teams as `organization/team`. The pull request's author never counts. Raises LicetError
    if the reviews or a team cannot be read.
    """
    try:
        pull_request = _pull_request_of(client, event)
        if pull_request is None:
            return None
        approving = _approving_logins(client, pull_request)
    except GitHubError as error:
        hint = "with `approvers`, give the job `pull-requests: read` and a token, then run it again"
        raise LicetError(f"cannot read the pull request's reviews: {error.message}", hint=hint) from None

    # The logins come first, since they take no request.
    for approver in sorted(approvers, key=lambda name: "/" in name):
        if "/" in approver:
            entitled = _members(client, approver)
        else:
            entitled = {approver.lower()}
        for login in approving:
            if login.lower() in entitled:
                return login
    return None


def _pull_request_of(client: Client, event: Event) -> _PullRequest | None:
    """Returns the event's pull request, the one that a merge queue is trying, or the one that a push merges."""
    if event.pull_request and event.head and event.author:
        return _PullRequest(event.pull_request, event.head, event.author)
    number = event.pull_request or event.queued_pull_request
    if number:
        found = client.call("read the pull request", lambda: _describe(client.repository.get_pull(number)))
        if event.pull_request and event.head:
            return found._replace(head=event.head)  # the one that is being judged
        return found

    def find_merged() -> _PullRequest | None:
        for pull_request in client.repository.get_commit(event.sha or "").get_pulls():
            if pull_request.merge_commit_sha == event.sha and pull_request.merged_at:
                return _describe(pull_request)
        return None

    return client.call("find the pull request that was merged", find_merged)


def _describe(pull_request: "PullRequest") -> _PullRequest:
    return _PullRequest(pull_request.number, pull_request.head.sha, pull_request.user.login)


def _approving_logins(client: Client, pull_request: _PullRequest) -> list[str]:
    """Returns those, other than the author, whose last word on a pull request is an approval of its head."""

    def list_approving() -> list[str]:
        latest: dict[str, PullRequestReview] = {}
        for review in client.repository.get_pull(pull_request.number).get_reviews():  # the oldest first
            if review.user and review.state in _DECIDING_STATES:
                latest[review.user.login] = review
        approvals = [review for review in latest.values() if review.state == "APPROVED"]
        return [review.user.login for review in approvals if review.commit_id == pull_request.head]

    logins = client.call("list the reviews", list_approving)
    return [login for login in logins if login.lower() != pull_request.author.lower()]


def _members(client: Client, team: str) -> set[str]:
    """Returns the logins of a team's members, in lower case."""
    organization, _, slug = team.partition("/")

    def list_members() -> set[str]:
        members = client.api.get_organization(organization).get_team_by_slug(slug).get_members()
        return {member.login.lower() for member in members}

    try:
        return client.call(f"list the members of {team}", list_members)
    except GitHubError as error:
        hint = "run the job again"
        if isinstance(error, Refused):
            hint = (
                "check its name, and set `token` to one with the organization permission `members: read`, "
                "which the workflow's own token never has; or list logins in `approvers`"
            )
        raise LicetError(f"cannot read the team {team}: {error.message}", hint=hint) from None
