"""The commits that a run needs beside its checkout: from the clone, by a fetch, or else through the API."""

import base64
import os
from collections.abc import Collection
from contextlib import suppress
from functools import cached_property

from licet import limits
from licet.errors import GitError, LicetError
from licet.fs.files import Folder, join, too_large
from licet.fs.git import Commit, Revision, run_git
from licet.github.client import Client, GitHubError
from licet.github.event import Event

FETCH_SECONDS = 120


class RemoteCommit(Revision):
    """A commit that only GitHub has. Raises GitHubError unless all of its files can be listed."""

    def __init__(self, client: Client, sha: str) -> None:
        def listing() -> dict[str, tuple[str, int, bool]]:
            tree = client.repository.get_git_tree(sha, recursive=True)
            if tree.truncated:
                raise GitHubError("the commit has more files than GitHub lists")
            return {
                file.path: (file.sha, file.size, file.mode == "120000") for file in tree.tree if file.type == "blob"
            }

        self.id = sha
        self._client = client
        self._files = client.call(listing)
        self._blobs: dict[str, bytes] = {}

    @property
    def paths(self) -> Collection[str]:
        return self._files.keys()

    def read_bytes(self, path: str, limit: int = limits.LOCKFILE) -> bytes | None:
        if join(path) not in self._files:
            return None
        blob, size, is_link = self._files[join(path)]
        if is_link:
            raise GitHubError(f"{path} is a link at commit {self.id[:12]}", hint="let git fetch that commit")
        if size > limit:
            raise too_large(path, limit)
        if blob not in self._blobs:
            # The contents endpoint leaves out the content of a file over 1 MB; this one does not.
            client = self._client
            self._blobs[blob] = client.call(lambda: base64.b64decode(client.repository.get_git_blob(blob).content))
        return self._blobs[blob]


class Checkout:
    """The files being judged, and how they stand to the event's commits."""

    def __init__(self, tree: Folder, event: Event, client: Client) -> None:
        self.tree, self.event, self._client = tree, event, client

    @cached_property
    def commit(self) -> str | None:
        """None for plain files, which is what actions/checkout leaves where git is missing or old."""
        return self._git("rev-parse", "--verify", "HEAD")

    def require_the_change(self) -> None:
        """Raises LicetError if the event is a pull request and the files are not that pull request's."""
        event = self.event
        if not (event.pull_request and event.head):
            return
        # Under pull_request_target, the event's own commit is the default branch.
        is_merge_commit = event.name != "pull_request_target" and (self.commit or event.sha) == event.sha
        if not (is_merge_commit or event.head in self._parents or self._descends_from(event.head, event.sha)):
            raise LicetError(
                f"the checkout is not pull request {event.pull_request} (commit {event.head[:12]}), "
                "so nothing was checked",
                hint="run licet on the pull_request event, after actions/checkout without a ref",
            )

    def base(self) -> str | None:
        """The commit that the checkout is a change to; None if the event has none."""
        event = self.event
        if not (event.pull_request and event.head and event.base):
            return event.base
        # The payload's base can lag behind the commit that GitHub merged the pull request into.
        if self.commit != event.head and self._parents[1:] == [event.head]:
            return self._parents[0]
        if self.commit == event.head:
            return self._fork_point(event.base, event.head) or event.base
        return event.base

    def revision(self, sha: str) -> Revision:
        """Raises GitHubError if neither git nor the API has the commit."""
        if self.commit:
            if self._git("cat-file", "-e", f"{sha}^{{commit}}") is None:
                self._fetch(sha)
            with suppress(GitError):
                return Commit(self.tree.root, sha)
        return RemoteCommit(self._client, sha)

    @cached_property
    def _parents(self) -> list[str]:
        if self.commit:
            # A shallow clone hides the parents from rev-parse, but not from the commit's own text.
            header = (self._git("cat-file", "commit", self.commit) or "").partition("\n\n")[0]
            return [line.split()[1] for line in header.split("\n") if line.startswith("parent ")]
        if sha := self.event.sha:
            with suppress(GitHubError):
                client = self._client
                return client.call(lambda: [parent.sha for parent in client.repository.get_git_commit(sha).parents])
        return []

    def _descends_from(self, head: str, merge: str | None) -> bool:
        """Whether the checkout is the pull request's head, or an earlier step committed on top of it."""
        ancestors = [head] if self.event.name == "pull_request_target" or not merge else [head, merge]
        return any(self._git("merge-base", "--is-ancestor", sha, "HEAD") is not None for sha in ancestors)

    def _fork_point(self, base: str, head: str) -> str | None:
        if found := self._git("merge-base", base, head):
            return found
        with suppress(GitHubError):
            return self._client.call(lambda: self._client.repository.compare(base, head).merge_base_commit.sha)
        return None

    def _fetch(self, sha: str) -> None:
        # --depth would make a full clone shallow, and the repository may have had its own hooks installed.
        depth = ["--depth=1"] if self._git("rev-parse", "--is-shallow-repository") == "true" else []
        quiet = ["-c", f"core.hooksPath={os.devnull}", "-c", "gc.auto=0", "-c", "maintenance.auto=false"]
        self._git(*quiet, "fetch", "--no-tags", "--no-recurse-submodules", *depth, "origin", sha)

    def _git(self, *arguments: str) -> str | None:
        """What git prints; None if it fails."""
        try:
            return os.fsdecode(run_git(self.tree.root, *arguments, timeout=FETCH_SECONDS)).strip()
        except GitError:
            return None
