"""What licet asks of git: the files of a checkout, and the files of a commit."""

import os
import posixpath
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property

from licet import limits, log
from licet.errors import FileError, GitError
from licet.fs.files import Folder, ListedTree, repository_root, too_large
from licet.fs.paths import is_within, join
from licet.fs.processes import run_program
from licet.model.diagnostics import Location
from licet.model.tuples import NamedTuple

LINK_MODE = "120000"  # of a symbolic link in a git tree
SHA1_ID_LENGTH = 40  # hexadecimal digits; the ids of a SHA-256 repository have 64

# Git sets these for a hook. They describe the repository being committed to, and mislead in any other.
_HOOK_VARIABLES = ("GIT_DIR", "GIT_INDEX_FILE", "GIT_WORK_TREE", "GIT_COMMON_DIR", "GIT_PREFIX")
_MAX_LINKS_FOLLOWED = 16

# These last for the process, because every part of a check runs git by itself.
_trusted_folders: list[str] = []
_settings_by_root: dict[str, list[tuple[str, str]]] = {}


def trust_clones_in(folder: str) -> None:
    """Has git work in the clones at or below a folder even if another user owns them, as in a job's container."""
    _trusted_folders.append(os.path.realpath(folder))


def add_settings(root: str, settings: Sequence[tuple[str, str]]) -> None:
    """Adds keys and values to git's configuration for each later command in the clone at `root`.

    They are passed in variables, so a secret among them is in no file and no list of arguments.
    """
    _settings_by_root.setdefault(root, []).extend(settings)


def run_git(root: str, *arguments: str, env: Mapping[str, str] | None = None, timeout: float = 300) -> bytes:
    """Runs git in the folder `root`, with the variables in `env` added, and returns what it prints.

    Raises GitError, which quotes git's message, if git fails or takes more than `timeout` seconds.
    """
    environment = _environment(root, env or {})
    # Windows would otherwise look for git in the working folder, which the repository controls.
    os.environ.setdefault("NoDefaultCurrentDirectoryInExePath", "1")
    command = f"git {arguments[0]}"
    try:
        process = run_program(["git", "-C", root, "-c", "core.fsmonitor=false", *arguments], environment, timeout)
    except TimeoutError:
        log.debug("git %s -> timed out", " ".join(arguments))
        raise GitError(f"{command} gave no answer within {timeout:g} seconds") from None
    except OSError as error:
        raise GitError(f"cannot run git ({error.strerror})", hint="install git") from None

    log.debug("git %s -> exit %s", " ".join(arguments), process.exit_code)
    if process.exit_code == 0:
        return process.stdout
    first_line, _, _ = process.stderr.decode("utf-8", "replace").strip().partition("\n")
    if first_line:
        raise GitError(f"{command} failed ({first_line})")
    raise GitError(f"{command} failed")


def _environment(root: str, added: Mapping[str, str]) -> dict[str, str]:
    environment = {**os.environ, "GIT_TERMINAL_PROMPT": "0", "GIT_OPTIONAL_LOCKS": "0", **added}
    hook_variables = [name for name in _HOOK_VARIABLES if name in environment]
    if hook_variables and root != repository_root(os.path.realpath(".")):
        for name in hook_variables:
            del environment[name]

    git_folder = os.path.join(root, ".git")
    if any(is_within(root, folder) for folder in _trusted_folders) and os.path.exists(git_folder):
        # git asks who owns a clone only if it has to search for it. Before 2.38, only a file can set `safe.directory`.
        environment.update(GIT_DIR=git_folder, GIT_WORK_TREE=root)
    for key, value in _settings_by_root.get(root, ()):
        index = int(environment.get("GIT_CONFIG_COUNT") or 0)
        environment[f"GIT_CONFIG_KEY_{index}"] = key
        environment[f"GIT_CONFIG_VALUE_{index}"] = value
        environment["GIT_CONFIG_COUNT"] = str(index + 1)
    return environment


def split_records(output: bytes) -> list[str]:
    """Returns the records in the output of a git command with `-z`, each of which ends in a NUL."""
    return [record for record in os.fsdecode(output).split("\0") if record]


def listed_files(root: str, folder: str = "") -> list[str]:
    """Returns the paths below a folder that are tracked, or untracked and not ignored. Deleted ones are among them."""
    arguments = ["ls-files", "-z", "--cached", "--others", "--exclude-standard", "--"]
    if folder:
        arguments.append(f":(literal){folder}")
    return sorted(set(split_records(run_git(root, *arguments))))


def sparse_files(root: str) -> list[str]:
    """Returns the paths of the tracked files that a sparse checkout keeps off the disk."""
    records = split_records(run_git(root, "ls-files", "-z", "-t"))  # it marks them with `S`
    return [record.removeprefix("S ") for record in records if record.startswith("S ")]


class Revision(ListedTree):
    """A repository's files as they were at the commit `id`."""

    id: str


class _Blob(NamedTuple):
    id: str
    is_link: bool


class Commit(Revision):
    """The commit that `ref` names in the local repository at `root`. Raises GitError if there is none."""

    def __init__(self, root: str, ref: str) -> None:
        self.root = root
        try:
            output = run_git(root, "rev-parse", "--verify", "--end-of-options", f"{ref}^{{commit}}")
        except GitError as error:
            raise GitError(
                f"no commit {ref!r} in this clone: {error.message}",
                hint="check the name, and fetch it if the clone is shallow",
            ) from None
        self.id = output.decode().strip()

    @property
    def paths(self) -> Collection[str]:
        """The path of every file and link. Submodules are left out."""
        return self._blobs.keys()

    def read_bytes(self, path: str, limit: int = limits.LOCKFILE) -> bytes | None:
        """Reads a file as the commit has it. A link is followed to another file of the commit."""
        target = join(path)
        for _ in range(_MAX_LINKS_FOLLOWED):
            blob = self._blobs.get(target)
            if blob is None:
                return None
            if not blob.is_link:
                data = read_if_blob(Folder(self.root), target, blob.id, limit)
                if data is None:
                    data = self._read_from_git(path, blob, limit)
                log.debug("read %s at commit %s", target, self.id)
                return data
            link_text = os.fsdecode(self._read_from_git(path, blob, limit))
            target = join(posixpath.dirname(target), link_text)
        raise FileError("the file is a loop of links", at=Location(path), hint="put the file itself there")

    def blob_id(self, path: str) -> str:
        """Returns the id of the content of one of `paths`."""
        return self._blobs[path].id

    @cached_property
    def _blobs(self) -> dict[str, _Blob]:
        blobs = {}
        for record in split_records(run_git(self.root, "ls-tree", "-r", "-z", "--full-tree", self.id)):
            # 100644 blob 8ab686ea...<TAB>web/package.json
            description, _, path = record.partition("\t")
            mode, kind, object_id = description.split()
            if kind == "blob":
                blobs[path] = _Blob(object_id, is_link=mode == LINK_MODE)
        return blobs

    def _read_from_git(self, path: str, blob: _Blob, limit: int) -> bytes:
        size = int(run_git(self.root, "cat-file", "-s", blob.id))
        if size > limit:
            raise too_large(path, limit)
        return run_git(self.root, "cat-file", "blob", blob.id)


def read_if_blob(tree: Folder, path: str, blob_id: str, limit: int = limits.LOCKFILE) -> bytes | None:
    """Returns a blob's content if the work tree's file has it. Most do, and that spares asking git or GitHub."""
    import hashlib  # slow to import, and only a run with a base needs it

    try:
        data = tree.read_bytes(path, limit)
    except FileError:
        return None
    if data is None:
        return None
    algorithm = "sha1" if len(blob_id) == SHA1_ID_LENGTH else "sha256"
    candidates = [data]
    if b"\r\n" in data:  # git may have changed the line ends on checkout
        candidates.append(data.replace(b"\r\n", b"\n"))
    for content in candidates:
        digest = hashlib.new(algorithm, b"blob %d\0" % len(content), usedforsecurity=False)
        digest.update(content)
        if digest.hexdigest() == blob_id:
            return content
    return None
