"""What git and pre-commit say is being committed or pushed."""

import os
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress

from licet.errors import GitError
from licet.fs.git import Commit, run_git, split_records
from licet.model.tuples import NamedTuple
from licet.pipeline.projects import is_below

_MERGED_COMMIT_PREFIX = "GITHEAD_"  # git sets GITHEAD_<id> for each commit that it merges
_DEFAULT_BRANCH_NAMES = ("main", "master")  # for a remote whose HEAD the clone does not know
_DIFF = ("diff", "-z", "--name-only", "--no-renames", "--no-ext-diff")


class Change(NamedTuple):
    """A commit that is being made, or a range of commits."""

    bases: list[Commit]  # what it is a change to: nothing for a first commit, and each parent for a merge
    head: Commit | None  # where a range ends; None for the index or the files on disk
    is_staged: bool  # it is what the index has, whatever is on disk
    tracked: set[str]
    touched: set[str]  # the files that differ from any of the bases, deleted ones too


def read_change(root: str, base: str | None, paths: Collection[str]) -> Change:
    """Returns the change in a repository: since `base`, else pre-commit's range of refs, else the commit being made.

    `paths` are the tree paths that the hook was given.
    """
    from_ref = os.environ.get("PRE_COMMIT_FROM_REF")
    to_ref = os.environ.get("PRE_COMMIT_TO_REF")
    head = None
    if from_ref and to_ref:
        head = Commit(root, to_ref)

    if base:
        bases = _existing_commits(root, [base])
    elif from_ref and head:
        fork = _merge_base(Commit(root, from_ref), head)
        bases = [fork, *(commit for commit in _published_ancestors(head) if commit.id != fork.id)]
    else:
        bases = _existing_commits(root, ["HEAD", *_refs_being_merged()])

    tracked = _tracked_files(root, head)
    is_staged = head is None and _is_about_the_index(root, paths)
    if not bases:
        return Change(bases, head, is_staged, tracked, touched=tracked)
    touched = set()
    for commit in bases:
        if head:
            touched |= _diff(root, commit.id, head.id)
        elif is_staged:
            touched |= _diff(root, "--cached", commit.id)
        else:
            touched |= _diff(root, commit.id)
    return Change(bases, head, is_staged, tracked, touched)


def differing_on_disk(root: str, change: Change) -> set[str]:
    """Returns the tracked files that the disk does not have as the change does."""
    if change.head:
        return _diff(root, change.head.id)
    if change.is_staged:
        return _diff(root)
    return set()


@contextmanager
def temporary_checkout(root: str, change: Change) -> Iterator[None]:
    """Makes a temporary copy of a range's last commit, or of the index, the working folder for the block."""
    import tempfile  # slow to import, and most runs do not need it

    if change.head:
        tree_id = change.head.id
    else:
        tree_id = run_git(root, "write-tree").decode().strip()
    working_folder = os.getcwd()
    with tempfile.TemporaryDirectory(prefix="licet-") as scratch:
        checkout = os.path.join(scratch, "files")
        os.mkdir(checkout)
        # Not `git archive`, which leaves out the lockfiles that a project marks `export-ignore`.
        separate_index = {"GIT_INDEX_FILE": os.path.join(scratch, "index")}
        run_git(root, "read-tree", tree_id, env=separate_index)
        run_git(root, "checkout-index", "--all", f"--prefix={checkout}{os.sep}", env=separate_index)
        os.chdir(checkout)
        try:
            yield
        finally:
            os.chdir(working_folder)


def _diff(root: str, *arguments: str) -> set[str]:
    return set(split_records(run_git(root, *_DIFF, *arguments, "--")))


def _is_about_the_index(root: str, paths: Collection[str]) -> bool:
    """Returns whether the hook is asked about what is staged. Only some hook runners set unstaged edits aside."""
    staged = _diff(root, "--cached")
    if staged.issuperset(paths):
        return True
    if "PRE_COMMIT" in os.environ:  # It leaves edits in place only under `--all-files` and `--files`, which mean them.
        return False
    if "GIT_INDEX_FILE" in os.environ:  # git is making a commit
        return True
    folders = [path for path in paths if os.path.isdir(os.path.join(root, path))]
    return not staged.isdisjoint(paths) or any(is_below(path, folder) for folder in folders for path in staged)


def _published_ancestors(head: Commit) -> list[Commit]:
    """Returns the newest ancestors of a pushed commit that were published before, as a merge or rebase brings them.

    A push to a default branch is not excused by other branches, only by the default branch of another remote.
    """
    remote = os.environ.get("PRE_COMMIT_REMOTE_NAME")
    if not remote:  # a range that the user named, and no push
        return []
    defaults = _default_branches(head.root)
    branch = os.environ.get("PRE_COMMIT_REMOTE_BRANCH", "").removeprefix("refs/heads/")
    published = [f"--remotes={remote}", *defaults]
    if f"refs/remotes/{remote}/{branch}" in defaults:
        published = [ref for ref in defaults if not ref.startswith(f"refs/remotes/{remote}/")]

    lines = run_git(head.root, "rev-list", "--boundary", head.id, "--not", *published, "--").decode().split()
    if not lines:
        return [head]
    boundary = [line.removeprefix("-") for line in lines if line.startswith("-")]
    if not boundary:
        return []
    newest = run_git(head.root, "merge-base", "--independent", *boundary).decode().split()
    return _existing_commits(head.root, newest)


def _default_branches(root: str) -> list[str]:
    """Returns the full name of each remote's default branch, such as `refs/remotes/origin/main`."""
    patterns = [f"refs/remotes/*/{name}" for name in ("HEAD", *_DEFAULT_BRANCH_NAMES)]
    output = run_git(root, "for-each-ref", "--format=%(refname) %(symref)", *patterns)
    by_remote: dict[str, str] = {}
    for line in os.fsdecode(output).splitlines():  # sorted, so HEAD comes first
        name, _, target = line.partition(" ")
        by_remote.setdefault(name.rpartition("/")[0], target or name)
    return list(by_remote.values())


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
