"""The commits that a run needs beside its checkout: from the clone, by a fetch, or else through the API."""

import os
from contextlib import suppress
from functools import cached_property

from licet.errors import GitError, LicetError
from licet.fs.files import Folder
from licet.fs.git import Commit, Revision, run_git
from licet.github.client import Client, GitHubError
from licet.github.event import Event, short_id
from licet.github.remote_commit import RemoteCommit

_GIT_TIMEOUT = 120  # seconds
# A fetch must run nothing else: an earlier step may have installed the repository's own hooks.
_NO_SIDE_EFFECTS = ("-c", f"core.hooksPath={os.devnull}", "-c", "gc.auto=0", "-c", "maintenance.auto=false")


class Checkout:
    """The files being judged, and how they relate to the event's commits."""

    def __init__(self, tree: Folder, event: Event, client: Client) -> None:
        self.tree = tree
        self.event = event
        self._client = client

    @cached_property
    def commit(self) -> str | None:
        """The id of HEAD. It is None for plain files, which actions/checkout leaves where git is missing or old."""
        return self._git("rev-parse", "--verify", "HEAD")

    def require_event_files(self) -> None:
        """Raises LicetError if the event is a pull request and the files are not that pull request's."""
        event = self.event
        if not event.pull_request or not event.head or self._contains_pull_request(event.head):
            return
        raise LicetError(
            f"the checkout is not pull request {event.pull_request} (commit {short_id(event.head)}), "
            "so nothing was checked",
            hint="run licet on the pull_request event, after actions/checkout without a ref",
        )

    def base(self) -> str | None:
        """Returns the id of the commit that the checkout is a change to, or None if the event has none."""
        event = self.event
        if not (event.pull_request and event.head and event.base):
            return event.base
        if self.commit == event.head:
            return self._merge_base(event.base, event.head) or event.base
        # The payload's base can lag behind the commit that GitHub merged the pull request into.
        if len(self._parents) == 2:
            merged_into, merged = self._parents
            if merged == event.head:
                return merged_into
        return event.base

    def revision(self, sha: str) -> Revision:
        """Returns the files of a commit. Raises GitHubError if neither git nor the API has it."""
        if self.commit:
            if not self._git_succeeds("cat-file", "-e", f"{sha}^{{commit}}"):
                self._fetch(sha)
            with suppress(GitError):
                return Commit(self.tree.root, sha)
        return RemoteCommit(self._client, sha)

    def _contains_pull_request(self, head: str) -> bool:
        """The checkout may be the merge commit or the head, or a commit that an earlier step made on top of one."""
        event = self.event
        accepted = [head]
        if event.name != "pull_request_target":  # whose own commit is the default branch, not a merge
            if self.commit in (None, event.sha):
                return True
            if event.sha:
                accepted.append(event.sha)
        if head in self._parents:
            return True
        return any(self._git_succeeds("merge-base", "--is-ancestor", sha, "HEAD") for sha in accepted)

    @cached_property
    def _parents(self) -> list[str]:
        if self.commit:
            return self._parents_from_git(self.commit)
        if self.event.sha:
            return self._parents_from_api(self.event.sha)
        return []

    def _parents_from_git(self, sha: str) -> list[str]:
        # A shallow clone hides the parents from rev-parse, but not from the commit's own text.
        text = self._git("cat-file", "commit", sha) or ""
        header, _, _ = text.partition("\n\n")
        return [line.removeprefix("parent ") for line in header.split("\n") if line.startswith("parent ")]

    def _parents_from_api(self, sha: str) -> list[str]:
        def list_parents() -> list[str]:
            return [parent.sha for parent in self._client.repository.get_git_commit(sha).parents]

        try:
            return self._client.call(f"list the parents of commit {short_id(sha)}", list_parents)
        except GitHubError:
            return []

    def _merge_base(self, base: str, head: str) -> str | None:
        def compare() -> str:
            return self._client.repository.compare(base, head).merge_base_commit.sha

        try:
            return self._git("merge-base", base, head) or self._client.call("find the merge base", compare)
        except GitHubError:
            return None

    def _fetch(self, sha: str) -> None:
        flags = ["--no-tags", "--no-recurse-submodules"]
        if self._git("rev-parse", "--is-shallow-repository") == "true":
            flags.append("--depth=1")  # which would make a full clone shallow
        self._git(*_NO_SIDE_EFFECTS, "fetch", *flags, "origin", sha)

    def _git_succeeds(self, *arguments: str) -> bool:
        return self._git(*arguments) is not None

    def _git(self, *arguments: str) -> str | None:
        """Returns what git prints, or None if it fails."""
        try:
            return os.fsdecode(run_git(self.tree.root, *arguments, timeout=_GIT_TIMEOUT)).strip()
        except GitError:
            return None
