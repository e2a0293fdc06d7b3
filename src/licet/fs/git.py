"""What licet asks of git: the files of a checkout, and the files of a commit."""

import os
import posixpath
from abc import abstractmethod
from collections.abc import Collection, Mapping
from functools import cached_property

from licet import limits
from licet.errors import FileError, GitError
from licet.fs.files import Folder, Tree, join, repository_root, too_large
from licet.model.diagnostics import Location

# Git sets these for a hook. They describe the repository being committed to, and mislead in any other.
_HOOK_VARIABLES = ("GIT_DIR", "GIT_INDEX_FILE", "GIT_WORK_TREE", "GIT_COMMON_DIR", "GIT_PREFIX")
_LINK_MODE = "120000"


def run_git(root: str, *arguments: str, env: Mapping[str, str] | None = None, timeout: float = 300) -> bytes:
    """What git prints. Raises GitError with git's own words if it fails."""
    import subprocess

    environment = {**os.environ, "GIT_TERMINAL_PROMPT": "0", "GIT_OPTIONAL_LOCKS": "0", **(env or {})}
    if any(name in environment for name in _HOOK_VARIABLES) and root != repository_root(os.path.realpath(".")):
        environment = {name: value for name, value in environment.items() if name not in _HOOK_VARIABLES}
    # Windows would otherwise look for git in the working folder, which the repository controls.
    os.environ.setdefault("NoDefaultCurrentDirectoryInExePath", "1")
    try:
        done = subprocess.run(
            ["git", "-c", "core.fsmonitor=false", *arguments],
            cwd=root,
            env=environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=timeout,
        )
    except OSError as error:
        raise GitError(f"cannot run git ({error.strerror})", hint="install git") from None
    except subprocess.TimeoutExpired:
        raise GitError(f"git {arguments[0]} gave no answer within {timeout:g} seconds") from None
    if done.returncode:
        said = done.stderr.decode("utf-8", "replace").strip().partition("\n")[0]
        raise GitError(f"git {arguments[0]} failed" + (f" ({said})" if said else ""))
    return done.stdout


def listed_files(root: str, folder: str = "") -> list[str]:
    """The paths below a folder that are tracked, or untracked and not ignored. Deleted ones are among them."""
    flags = ("-z", "--cached", "--others", "--exclude-standard")
    listing = run_git(root, "ls-files", *flags, "--", *([f":(literal){folder}"] if folder else []))
    return sorted(set(os.fsdecode(listing).split("\0")[:-1]))


class Revision(Tree):
    """A repository's files as they were at some commit."""

    id: str

    @property
    @abstractmethod
    def paths(self) -> Collection[str]:
        """The path of every file."""

    @cached_property
    def _folders(self) -> dict[str, dict[str, bool]]:
        folders: dict[str, dict[str, bool]] = {}
        for path in self.paths:
            is_folder = False
            while path:
                path, name = posixpath.split(path)
                known = path in folders
                folders.setdefault(path, {})[name] = is_folder
                if known:
                    break
                is_folder = True
        return folders

    def entries(self, folder: str) -> dict[str, bool]:
        return dict(sorted(self._folders.get(join(folder), {}).items()))


class Commit(Revision):
    """A commit that the local repository holds."""

    def __init__(self, root: str, ref: str) -> None:
        self.root = root
        try:
            name = run_git(root, "rev-parse", "--verify", "--end-of-options", f"{ref}^{{commit}}")
        except GitError as error:
            raise GitError(
                f"no commit {ref!r} in this clone: {error.message}",
                hint="check the name, and fetch it if the clone is shallow",
            ) from None
        self.id = name.decode().strip()

    @cached_property
    def _blobs(self) -> dict[str, tuple[str, str]]:
        blobs = {}
        for row in os.fsdecode(run_git(self.root, "ls-tree", "-r", "-z", "--full-tree", self.id)).split("\0")[:-1]:
            head, _, path = row.partition("\t")
            mode, kind, blob = head.split()
            if kind == "blob":
                blobs[path] = (mode, blob)
        return blobs

    @property
    def paths(self) -> Collection[str]:
        return self._blobs.keys()

    def read_bytes(self, path: str, limit: int = limits.LOCKFILE) -> bytes | None:
        target = join(path)
        for _ in range(16):
            if target not in self._blobs:
                return None
            mode, blob = self._blobs[target]
            if mode != _LINK_MODE and (data := self._unchanged(target, blob, limit)) is not None:
                return data
            if int(run_git(self.root, "cat-file", "-s", blob)) > limit:
                raise too_large(path, limit)
            data = run_git(self.root, "cat-file", "blob", blob)
            if mode != _LINK_MODE:
                return data
            target = join(posixpath.dirname(target), os.fsdecode(data))
        raise FileError("the file is a loop of links", at=Location(path), hint="put the file itself there")

    def _unchanged(self, path: str, blob: str, limit: int) -> bytes | None:
        """The file on disk, if it is this very blob. Most are, and that spares two git processes each."""
        import hashlib

        try:
            data = Folder(self.root).read_bytes(path, limit)
        except FileError:
            return None
        stored = b"blob %d\0%b" % (len(data or b""), data or b"")
        digest = hashlib.new("sha1" if len(blob) == 40 else "sha256", stored, usedforsecurity=False)
        return data if digest.hexdigest() == blob else None
