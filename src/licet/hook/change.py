"""What git and pre-commit say is being committed or pushed."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

from licet.errors import GitError
from licet.fs.git import Commit, run_git


class Change(NamedTuple):
    """`bases` is empty for a first commit, and has each parent of a merge. `end` is None for the files on disk."""

    bases: list[Commit]
    end: Commit | None
    tracked: set[str]
    touched: set[str]  # what differs from any of the bases, deleted files too


def read_change(root: str, base: str | None) -> Change:
    """The change since `base`, else pre-commit's ref range, else the commit being made."""
    start, stop = os.environ.get("PRE_COMMIT_FROM_REF"), os.environ.get("PRE_COMMIT_TO_REF")
    end = Commit(root, stop) if start and stop else None
    if base:
        bases = _commits(root, [base])
    elif start and end:
        bases = [_fork_point(Commit(root, start), end)]
    else:
        bases = _commits(root, ["HEAD", *_being_merged(root)])
    tracked = set(end.paths) if end else _names(root, "ls-files", "--cached")
    touched = {path for commit in bases for path in differing(commit, end)} if bases else tracked
    return Change(bases, end, tracked, touched)


def differing(commit: Commit, other: Commit | None = None) -> set[str]:
    """The files that differ between a commit and another, or the disk. pre-commit has set unstaged edits aside."""
    commits = [commit.id, other.id] if other else [commit.id]
    return _names(commit.root, "diff", "--name-only", "--no-renames", "--no-ext-diff", *commits, "--")


@contextmanager
def exported(commit: Commit) -> Iterator[None]:
    """Makes a temporary copy of a commit's files the working folder."""
    import tempfile

    before = os.getcwd()
    with tempfile.TemporaryDirectory(prefix="licet-") as scratch:
        # Not `git archive`, which leaves out the lockfiles that a project marks `export-ignore`.
        own_index, files = {"GIT_INDEX_FILE": os.path.join(scratch, "index")}, os.path.join(scratch, "files", "")
        os.mkdir(files)
        run_git(commit.root, "read-tree", commit.id, env=own_index)
        run_git(commit.root, "checkout-index", "--all", f"--prefix={files}", env=own_index)
        os.chdir(files)
        try:
            yield
        finally:
            os.chdir(before)


def _fork_point(start: Commit, end: Commit) -> Commit:
    """Where pre-commit's own diff of the range starts."""
    try:
        return Commit(start.root, run_git(start.root, "merge-base", start.id, end.id).decode().strip())
    except GitError:  # unrelated histories, or a shallow clone
        return start


def _being_merged(root: str) -> list[str]:
    # A merge without conflicts runs its hook before MERGE_HEAD is written, and names the commits in variables.
    merged = [name.removeprefix("GITHEAD_") for name in os.environ if name.startswith("GITHEAD_")]
    return merged or ["MERGE_HEAD"]


def _commits(root: str, refs: list[str]) -> list[Commit]:
    """Those that exist."""
    found = []
    for ref in refs:
        with suppress(GitError):
            found.append(Commit(root, ref))
    return found


def _names(root: str, command: str, *arguments: str) -> set[str]:
    return set(os.fsdecode(run_git(root, command, "-z", *arguments)).split("\0")[:-1])
