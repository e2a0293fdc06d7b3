"""The commits that a run needs beside its checkout: from the clone, by a fetch, or else through the API."""

import os
from functools import cached_property

from licet.errors import LicetError
from licet.fs.files import Folder
from licet.fs.git import Revision
from licet.fs.paths import escapes
from licet.github.client import Client, GitHubError
from licet.github.clone import Clone
from licet.github.event import Event, short_id
from licet.github.remote_commit import RemoteCommit
from licet.pipeline.affected import is_read_by_checks


class Checkout:
    """The files being judged, and how they relate to the event's commits."""

    def __init__(self, tree: Folder, event: Event, client: Client) -> None:
        self.tree = tree
        self.event = event
        self.client = client
        self.clone = Clone(tree.root)
        self._remote_commits: dict[str, RemoteCommit] = {}

    @cached_property
    def commit(self) -> str | None:
        """The id of HEAD. It is None for plain files, which actions/checkout leaves where git is missing or old."""
        return self.clone.git("rev-parse", "--verify", "HEAD")

    def require_event_files(self) -> None:
        """Raises LicetError if the event is a pull request or a merge queue's, and the files are not its own."""
        event = self.event
        if not event.head or not event.is_merge_gate or self._contains(event.head):
            return
        if event.pull_request:
            raise LicetError(
                f"the checkout is not pull request {event.pull_request} (commit {short_id(event.head)}), "
                "so nothing was checked",
                hint="run licet on the pull_request event, after actions/checkout without a ref",
            )
        raise LicetError(
            f"the checkout is not the merge queue's commit {short_id(event.head)}, so nothing was checked",
            hint="run licet after actions/checkout without a ref",
        )

    def base(self) -> str | None:
        """Returns the id of the commit that the checkout is a change to, or None if the event has none."""
        event = self.event
        if not event.head or not event.base:
            return event.base
        if event.is_forced:
            # The commit that was replaced may have had the very finding that the push repeats.
            if event.trunk:
                return self._merge_base(f"refs/remotes/origin/{event.trunk}", event.head, on_github=event.trunk)
            return self._merge_base(event.base, event.head)
        if not event.pull_request:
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
        if self.commit and sha not in self._remote_commits:
            commit = self.clone.commit(sha)
            if commit and self.clone.fetch_files(commit):
                return commit
        return self.remote_commit(sha)

    def tree_path(self, named: str) -> str:
        """Returns the tree path of a file or folder that an input names, whether it exists or not."""
        if os.path.isdir(named):
            return self.tree.path_of(os.path.realpath(named))
        return self.tree.path_of_file(named)

    def is_committed(self, path: str) -> bool:
        """Returns whether the checked-out commit has a file. Without git, any file in the checkout counts."""
        if escapes(path):
            return False
        return self.commit is None or bool(self.clone.git("ls-tree", "--name-only", "HEAD", "--", path))

    def remote_commit(self, sha: str) -> RemoteCommit:
        """Returns the files of a commit as the API has them. Raises GitHubError if it does not list them."""
        if sha not in self._remote_commits:
            self._remote_commits[sha] = RemoteCommit(self.client, sha, self.tree)
        return self._remote_commits[sha]

    def _contains(self, head: str) -> bool:
        """The checkout may be the merge commit or the head, or a commit that an earlier step made on top of one."""
        event = self.event
        accepted = [head]
        # Under `pull_request_target` the event's own commit is the default branch. Under a review it is the last merge
        # commit that GitHub could make, which may be that of an earlier head.
        if event.sha and event.name in ("pull_request", "merge_group"):
            accepted.append(event.sha)
        if self.commit is None:
            return (event.sha in accepted or head in self._parents) and not self._has_the_bases_files(head)
        if self.commit in accepted or head in self._parents:
            return True
        return any(self.clone.succeeds("merge-base", "--is-ancestor", sha, "HEAD") for sha in accepted)

    def _has_the_bases_files(self, head: str) -> bool:
        """Plain files do not say which commit they are. Returns whether one that the event changes is unchanged."""
        base_id = self.base()
        if base_id is None:
            return False
        try:
            base = self.remote_commit(base_id)
            changed = self.remote_commit(self.event.sha or head)
            paths = [path for path in changed.paths if is_read_by_checks(path) and not changed.is_on_disk(path)]
            stale = [path for path in paths if base.is_on_disk(path)]
            return any(not self.remote_commit(head).is_on_disk(path) for path in stale)
        except GitHubError:  # The base cannot be had either, which is reported.
            return False

    @cached_property
    def _parents(self) -> list[str]:
        if self.commit:
            return self._parents_from_git(self.commit)
        if self.event.sha:
            return self._parents_from_api(self.event.sha)
        return []

    def _parents_from_git(self, sha: str) -> list[str]:
        # A shallow clone hides the parents from rev-parse, but not from the commit's own text.
        text = self.clone.git("cat-file", "commit", sha) or ""
        header, _, _ = text.partition("\n\n")
        return [line.removeprefix("parent ") for line in header.split("\n") if line.startswith("parent ")]

    def _parents_from_api(self, sha: str) -> list[str]:
        def list_parents() -> list[str]:
            return [parent.sha for parent in self.client.repository.get_git_commit(sha).parents]

        try:
            return self.client.call(f"list the parents of commit {short_id(sha)}", list_parents)
        except GitHubError:
            return []

    def _merge_base(self, base: str, head: str, on_github: str | None = None) -> str | None:
        """Returns where two commits forked, or None. `on_github` is GitHub's name for `base`, if it has another."""

        def compare() -> str:
            return self.client.repository.compare(on_github or base, head).merge_base_commit.sha

        try:
            return self.clone.git("merge-base", base, head) or self.client.call("find the merge base", compare)
        except GitHubError:
            return None
