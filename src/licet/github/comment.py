"""The one comment that licet keeps up to date on a pull request."""

from __future__ import annotations

import hashlib
from functools import cached_property
from typing import TYPE_CHECKING

from licet.github.client import Client, Refused

if TYPE_CHECKING:
    from github.Issue import Issue
    from github.IssueComment import IssueComment

MAX_BODY_BYTES = 65_000  # GitHub takes 65,536 characters, the marker included

_BOT_SUFFIX = "[bot]"
_WORKFLOW_BOT = "github-actions[bot]"
_SCOPE_DIGEST_LENGTH = 12


class Comment:
    """licet's comment on a pull request, for one `scope` of the Action.

    It is the one that starts with our marker and that our own account wrote, since anyone can copy a marker.
    """

    def __init__(self, client: Client, pull_request: int, scope: str) -> None:
        self._client = client
        self._pull_request = pull_request
        self._marker = _marker(scope)

    def post(self, markdown: str, *, create: bool) -> None:
        """Updates the comment, or where there is none and `create` is set, writes one. Raises GitHubError."""
        body = f"{self._marker}\n{markdown}"
        existing = self._find()
        if existing is None:
            if create:
                self._client.call("write the comment", lambda: self._issue.create_comment(body), find_result=self._find)
        elif existing.body.strip() != body.strip():
            self._client.call("update the comment", lambda: existing.edit(body))

    @property
    def _issue(self) -> Issue:
        """A pull request's conversation is that of its issue. PyGithub's `PullRequest` has the review comments."""
        return self._client.repository.get_issue(self._pull_request)

    def _find(self) -> IssueComment | None:
        def search() -> IssueComment | None:
            for comment in self._issue.get_comments():
                if self._is_ours(comment):
                    return comment
            return None

        return self._client.call("list the comments", search)

    def _is_ours(self, comment: IssueComment) -> bool:
        if not comment.user or not comment.body or not comment.body.startswith(self._marker):
            return False
        author = comment.user.login
        if self._user_login:
            return author == self._user_login
        if author == _WORKFLOW_BOT:
            return True
        return author.endswith(_BOT_SUFFIX) and author == self._app_login

    @cached_property
    def _user_login(self) -> str | None:
        """Whose personal token this is. The workflow's token and an App's are refused the answer."""
        try:
            return self._client.call("ask for the token's user", lambda: self._client.api.get_user().login)
        except Refused:
            return None

    @cached_property
    def _app_login(self) -> str | None:
        """The account of an App's token, which only GraphQL tells."""

        def query() -> str:
            _, reply = self._client.api.requester.graphql_query("{ viewer { login } }", {})
            login = str(reply["data"]["viewer"]["login"])
            return login.removesuffix(_BOT_SUFFIX) + _BOT_SUFFIX

        try:
            return self._client.call("ask for the token's App", query)
        except Refused:
            return None


def _marker(scope: str) -> str:
    if not scope:
        return "<!-- licet -->"
    digest = hashlib.sha256(scope.encode("utf-8", "replace")).hexdigest()
    return f"<!-- licet {digest[:_SCOPE_DIGEST_LENGTH]} -->"
