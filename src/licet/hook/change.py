"""What git and pre-commit say is being committed or pushed."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

from licet.errors import GitError
from licet.fs.git import Commit, run_git, split_records

_MERGED_COMMIT_PREFIX = "GITHEAD_"  # git sets GITHEAD_<id> for each commit that it merges


class Change(NamedTuple):
    """A commit that is being made, or a range of commits."""

    bases: list[Commit]  # what it is a change to: nothing for a first commit, and each parent for a merge
    head: Commit | None  # where a range ends; None for the files on disk
    tracked: set[str]
    touched: set[str]  # the files that differ from any of the bases, deleted ones too


def read_change(root: str, base: str | None) -> Change:
    """Returns the change in a repository: since `base`, else pre-commit's range of refs, else the commit being made."""
    from_ref = os.environ.get("PRE_COMMIT_FROM_REF")
    to_ref = os.environ.get("PRE_COMMIT_TO_REF")
    head = None
    if from_ref and to_ref:
        head = Commit(root, to_ref)

    if base:
        bases = _existing_commits(root, [base])
    elif from_ref and head:
        bases = [_merge_base(Commit(root, from_ref), head)]
    else:
        bases = _existing_commits(root, ["HEAD", *_refs_being_merged()])

    tracked = _tracked_files(root, head)
    if not bases:
        return Change(bases, head, tracked, touched=tracked)
    touched = set()
    for commit in bases:
        touched |= changed_files(commit, head)
    return Change(bases, head, tracked, touched)


def changed_files(commit: Commit, other: Commit | None = None) -> set[str]:
    """Returns the paths that differ between a commit and another, or the disk. pre-commit sets unstaged edits aside."""
    commits = [commit.id]
    if other:
        commits.append(other.id)
    output = run_git(commit.root, "diff", "-z", "--name-only", "--no-renames", "--no-ext-diff", *commits, "--")
    return set(split_records(output))


@contextmanager
def temporary_checkout(commit: Commit) -> Iterator[None]:
    """Makes a temporary copy of a commit's files the working folder, for the length of the block."""
    import tempfile  # slow to import, and a hook for a commit never needs it

    working_folder = os.getcwd()
    with tempfile.TemporaryDirectory(prefix="licet-") as scratch:
        checkout = os.path.join(scratch, "files")
        os.mkdir(checkout)
        # Not `git archive`, which leaves out the lockfiles that a project marks `export-ignore`.
        separate_index = {"GIT_INDEX_FILE": os.path.join(scratch, "index")}
        run_git(commit.root, "read-tree", commit.id, env=separate_index)
        run_git(commit.root, "checkout-index", "--all", f"--prefix={checkout}{os.sep}", env=separate_index)
        os.chdir(checkout)
        try:
            yield
        finally:
            os.chdir(working_folder)


def _tracked_files(root: str, head: Commit | None) -> set[str]:
    if head:
        return set(head.paths)
    return set(split_records(run_git(root, "ls-files", "-z", "--cached")))


def _merge_base(start: Commit, head: Commit) -> Commit:
    """Returns where pre-commit's own diff of the range starts."""
    try:
        output = run_git(start.root, "merge-base", start.id, head.id)
        return Commit(start.root, output.decode().strip())
    except GitError:  # unrelated histories, or a shallow clone
        return start


def _refs_being_merged() -> list[str]:
    """A merge without conflicts runs its hook before MERGE_HEAD is written, and names the commits in variables."""
    ids = [name.removeprefix(_MERGED_COMMIT_PREFIX) for name in os.environ if name.startswith(_MERGED_COMMIT_PREFIX)]
    return ids or ["MERGE_HEAD"]


def _existing_commits(root: str, refs: list[str]) -> list[Commit]:
    commits = []
    for ref in refs:
        with suppress(GitError):
            commits.append(Commit(root, ref))
    return commits
