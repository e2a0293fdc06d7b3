"""The clone that actions/checkout leaves: shallow, perhaps partial or another user's, and often without credentials."""

import base64
import os
from collections.abc import Iterable, Mapping

from licet.errors import GitError
from licet.fs.git import Commit, add_settings, run_git, trust_clones_in
from licet.pipeline.affected import is_read_by_checks

_GIT_TIMEOUT = 120  # seconds
_BLOBS_PER_FETCH = 400  # Windows takes a command line of 32,767 characters
_FETCH_FLAGS = ("--no-tags", "--no-recurse-submodules")
# A fetch must run nothing else: an earlier step may have installed the repository's own hooks.
_NO_SIDE_EFFECTS = (("core.hooksPath", os.devnull), ("gc.auto", "0"), ("maintenance.auto", "false"))


class Clone:
    """Runs git at `root`, where there may be no repository at all. A command that fails raises nothing."""

    def __init__(self, root: str) -> None:
        self.root = root

    def prepare(self, environment: Mapping[str, str], token: str | None) -> None:
        """Lets every later git command work here, and fetch from the workflow's server with the token.

        That includes the fetches that git starts by itself, for a file that a partial clone lacks.
        """
        workspace = environment.get("GITHUB_WORKSPACE")
        if workspace:
            trust_clones_in(workspace)  # as actions/checkout does, but only for its own commands
        add_settings(self.root, _NO_SIDE_EFFECTS)

        server = environment.get("GITHUB_SERVER_URL", "").rstrip("/")
        if not token or not server:
            return
        stored_header = self.git("config", "--get-urlmatch", "http.extraheader", f"{server}/") or ""
        if stored_header.lower().startswith("authorization:"):  # GitHub refuses a request that has two
            return
        credentials = base64.b64encode(f"x-access-token:{token}".encode()).decode()
        add_settings(self.root, [(f"http.{server}/.extraheader", f"Authorization: Basic {credentials}")])

    def git(self, *arguments: str) -> str | None:
        """Returns what git prints, or None if it fails."""
        try:
            return os.fsdecode(run_git(self.root, *arguments, timeout=_GIT_TIMEOUT)).strip()
        except GitError:
            return None

    def succeeds(self, *arguments: str) -> bool:
        """Returns whether a git command exits with 0."""
        return self.git(*arguments) is not None

    def is_shallow(self) -> bool:
        """Returns whether the clone lacks some of its commits' history."""
        return self.git("rev-parse", "--is-shallow-repository") == "true"

    def commit(self, sha: str) -> Commit | None:
        """Returns a commit, which is fetched if need be, or None if it cannot be had."""
        # A partial clone would fetch a commit that it is asked about, with all its history. This flag stops that.
        if not self.succeeds("rev-list", "--no-walk", "--missing=allow-any", sha, "--"):
            flags = list(_FETCH_FLAGS)
            if self.is_shallow():
                flags.append("--depth=1")  # which would make a full clone shallow
            if not self.succeeds("fetch", *flags, "origin", sha):
                return None
        try:
            return Commit(self.root, sha)
        except GitError:
            return None

    def fetch_files(self, commit: Commit, paths: Iterable[str] | None = None) -> bool:
        """Fetches together those of a commit's files that a partial clone lacks. Returns whether it now has them.

        By default they are the dependency files, manifests and policies.
        """
        if self.git("config", "--get", "remote.origin.promisor") != "true":
            return True
        try:
            if paths is None:
                paths = filter(is_read_by_checks, commit.paths)
            wanted = {commit.blob_id(path) for path in paths if path in commit.paths}
        except GitError:  # The clone lacks even the commit's folders.
            return False
        objects = self.git("rev-list", "--objects", "--no-walk", "--missing=print", commit.id, "--") or ""
        absent = {line.removeprefix("?") for line in objects.splitlines() if line.startswith("?")}
        missing = sorted(wanted & absent)
        # As git itself asks for a missing file. Told of our commits, the server would take us to have their files.
        fetch = ("-c", "fetch.negotiationAlgorithm=noop", "fetch", *_FETCH_FLAGS, "--no-write-fetch-head")
        for start in range(0, len(missing), _BLOBS_PER_FETCH):
            if not self.succeeds(*fetch, "--filter=blob:none", "origin", *missing[start : start + _BLOBS_PER_FETCH]):
                return False
        return True
