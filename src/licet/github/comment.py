"""The one comment that licet keeps up to date on a pull request."""

from __future__ import annotations

import hashlib
from functools import cached_property
from typing import TYPE_CHECKING

from licet.github.client import Client, Refused

if TYPE_CHECKING:
    from github.IssueComment import IssueComment

BODY_BYTES = 65_000  # GitHub takes 65,536 characters, the marker included
_WORKFLOW_BOT = "github-actions[bot]"


class Comment:
    """Ours is the comment that starts with our marker and that our own account wrote; anyone can copy a marker."""

    def __init__(self, client: Client, pull_request: int, scope: str) -> None:
        self._client = client
        self._pull_request = pull_request
        digest = hashlib.sha256(scope.encode("utf-8", "replace")).hexdigest()[:12]
        self._marker = f"<!-- licet {digest} -->" if scope else "<!-- licet -->"

    def post(self, markdown: str, *, create: bool) -> None:
        """Updates the comment. Where there is none, writes one only if `create`."""
        client, body = self._client, f"{self._marker}\n{markdown}"
        existing = self._find()
        if existing is None:
            if create:
                client.call(
                    lambda: client.repository.get_issue(self._pull_request).create_comment(body), landed=self._find
                )
        elif existing.body.strip() != body.strip():
            client.call(lambda: existing.edit(body))

    def _find(self) -> IssueComment | None:
        def search() -> IssueComment | None:
            comments = self._client.repository.get_issue(self._pull_request).get_comments()
            return next(filter(self._is_ours, comments), None)

        return self._client.call(search)

    def _is_ours(self, comment: IssueComment) -> bool:
        if not (comment.user and (comment.body or "").startswith(self._marker)):
            return False
        author = comment.user.login
        if self._user:
            return author == self._user
        return author == _WORKFLOW_BOT or (author.endswith("[bot]") and author == self._app)

    @cached_property
    def _user(self) -> str | None:
        """Whose personal token this is. The workflow's token and an App's are refused the answer."""
        try:
            return self._client.call(lambda: self._client.api.get_user().login)
        except Refused:
            return None

    @cached_property
    def _app(self) -> str | None:
        """The account of an App's token, which only GraphQL tells."""

        def ask() -> str:
            _, reply = self._client.api.requester.graphql_query("{ viewer { login } }", {})
            return str(reply["data"]["viewer"]["login"]).removesuffix("[bot]") + "[bot]"

        try:
            return self._client.call(ask)
        except Refused:
            return None
