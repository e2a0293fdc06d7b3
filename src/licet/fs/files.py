"""Trees of files: a way to read a repository or a package that never leads out of it."""

import os
import posixpath
import stat
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator
from functools import cached_property

from licet import limits, log
from licet.errors import FileError
from licet.fs.paths import escapes, is_within, join
from licet.model.diagnostics import Location
from licet.parsing.documents import decode


class Tree(ABC):
    """The files of a folder, a commit or an archive, by the paths that reports show."""

    top = ""  # the path of the outermost folder that may be read

    @abstractmethod
    def read_bytes(self, path: str, limit: int = limits.LOCKFILE) -> bytes | None:
        """Returns a file's content, or None if there is no such file.

        Raises FileError for a file that has more than `limit` bytes, is unreadable, or lies outside the tree.
        """

    @abstractmethod
    def entries(self, folder: str) -> dict[str, bool]:
        """Returns the names in a folder, sorted, each with whether it is a folder. A missing folder has none."""

    def read_text(self, path: str, limit: int = limits.LOCKFILE) -> str | None:
        """Returns what `read_bytes` does, decoded. Raises FileError also for bytes that are not text."""
        data = self.read_bytes(path, limit)
        if data is None:
            return None
        return decode(data, path)

    def upwards(self, folder: str) -> Iterator[str]:
        """Yields `folder` and then each folder above it, up to the top."""
        yield folder
        while folder and folder != self.top:
            parent = posixpath.dirname(folder)
            if parent == folder:  # the root of the file system
                return
            folder = parent
            yield folder


class Folder(Tree):
    """A folder on disk. Paths are relative to `base`; nothing outside `root` is read, through a link or `..`."""

    def __init__(self, root: str, base: str | None = None, *, is_resolved: bool = False) -> None:
        """`is_resolved` says that `root` is absolute and has no link in it, as what `locate` returns."""
        self.root = root
        if not is_resolved:
            self.root = os.path.realpath(root)
        self.base = self.root
        if base is not None:
            self.base = os.path.realpath(base)
            self.top = self.path_of(self.root)

    def path_of(self, on_disk: str) -> str:
        """Returns the tree path for a path on disk."""
        try:
            return join(os.path.relpath(on_disk, self.base).replace(os.sep, "/"))
        except ValueError:  # another drive, on Windows
            return on_disk.replace(os.sep, "/")

    def path_of_file(self, named: str) -> str:
        """Returns the tree path of a file that the user named. If it is a link, it is not followed until it is read."""
        folder, name = os.path.split(os.path.abspath(named))
        return join(self.path_of(os.path.realpath(folder)), name)

    def locate(self, path: str) -> str | None:
        """Returns where a tree path is on disk, with links resolved, or None if that is outside the root."""
        try:
            on_disk = _resolved(self.base, path)
        except ValueError:  # a NUL or a lone surrogate in the name
            return None
        if not is_within(on_disk, self.root):
            return None
        return on_disk

    def read_bytes(self, path: str, limit: int = limits.LOCKFILE) -> bytes | None:
        """Reads a regular file. A folder, a pipe or a device counts as no file."""
        on_disk = self.locate(path)
        if on_disk is None:
            raise FileError(
                "the path leads out of the repository or package, where licet does not read",
                at=Location(path),
                hint="put the file itself there",
            )
        try:
            status = os.stat(on_disk)
            if not stat.S_ISREG(status.st_mode):
                return None
            if status.st_size > limit:
                raise too_large(path, limit)
            with open(on_disk, "rb", buffering=0) as file:
                data = file.read()
        except (FileNotFoundError, NotADirectoryError):
            return None
        except OSError as error:
            message = f"cannot read the file ({error.strerror})"
            raise FileError(message, at=Location(path), hint="check its permissions") from None
        log.debug("read %s", on_disk)
        return data

    def entries(self, folder: str) -> dict[str, bool]:
        """Lists a folder. One that is outside the root, or may not be listed, counts as missing."""
        on_disk = self.locate(folder)
        if on_disk is None:
            return {}
        try:
            with os.scandir(on_disk) as listing:
                return dict(sorted((entry.name, _is_folder(entry)) for entry in listing))
        except OSError:
            return {}


def _resolved(base: str, path: str) -> str:
    """As `realpath` of a path below `base`. That is resolved already, so its own folders need no look at the disk."""
    if not path:
        return base
    names = path.split("/")
    if os.name == "nt" or base == "/" or not {"", ".", ".."}.isdisjoint(names):
        return os.path.realpath(os.path.join(base, path))
    on_disk = base
    for name in names:
        on_disk = f"{on_disk}/{name}"
        try:
            is_link = stat.S_ISLNK(os.lstat(on_disk).st_mode)
        except OSError:
            is_link = False
        if is_link:
            return os.path.realpath(f"{base}/{path}")
    return on_disk


def _is_folder(entry: os.DirEntry[str]) -> bool:
    """A link that loops or may not be followed must not hide the folder's other entries."""
    try:
        return entry.is_dir()
    except OSError:
        return False


class ListedTree(Tree):
    """A tree that is known as a flat list of files, as a commit or an archive is. Its folders follow from the list."""

    @property
    @abstractmethod
    def paths(self) -> Collection[str]:
        """The path of every file."""

    def entries(self, folder: str) -> dict[str, bool]:
        """Lists a folder. Only a folder with a file somewhere below it exists."""
        return dict(sorted(self._entries_by_folder.get(join(folder), {}).items()))

    @cached_property
    def _entries_by_folder(self) -> dict[str, dict[str, bool]]:
        folders: dict[str, dict[str, bool]] = {}
        for path in self.paths:
            # Enter the file in its folder, and each new folder in its parent.
            is_folder = False
            while path:
                parent, name = posixpath.split(path)
                is_parent_known = parent in folders
                folders.setdefault(parent, {})[name] = is_folder
                if is_parent_known:
                    break
                path = parent
                is_folder = True
        return folders


class Subtree(Tree):
    """One folder of a commit or an archive, as a tree of its own."""

    def __init__(self, tree: Tree, folder: str) -> None:
        self._tree = tree
        self._folder = folder

    def read_bytes(self, path: str, limit: int = limits.LOCKFILE) -> bytes | None:
        """Reads a file below the folder. A path that leaves the folder counts as no file."""
        if escapes(path):
            return None
        return self._tree.read_bytes(join(self._folder, path), limit)

    def entries(self, folder: str) -> dict[str, bool]:
        """Lists a folder below this one. A path that leaves it counts as a missing folder."""
        if escapes(folder):
            return {}
        return self._tree.entries(join(self._folder, folder))


def too_large(path: str, limit: int) -> FileError:
    """Returns the error to raise for a file that has more than `limit` bytes."""
    size = f"{limit // limits.MIB} MiB" if limit >= limits.MIB else f"{limit // limits.KIB} KiB"
    hint = "check that it is the file that its name says"
    return FileError(f"the file is over the limit of {size}", at=Location(path), hint=hint)


def repository_root(folder: str) -> str | None:
    """Returns the nearest folder on disk at or above `folder` that holds `.git`, or None if there is none."""
    while not os.path.exists(os.path.join(folder, ".git")):
        folder, name = os.path.split(folder)
        if not name:
            return None
    return folder


def tree_around(path: str) -> Folder:
    """Returns the tree that holds a path the user named: its repository, the working folder, or its own folder."""
    if not os.path.isdir(path):
        # Only the folder is resolved: a lockfile that is a link must not move the boundary to where it points.
        path = os.path.dirname(os.path.abspath(path))
    folder = os.path.realpath(path)
    root = repository_root(folder)
    if root:
        return Folder(root)
    working_folder = os.path.realpath(os.getcwd())
    if is_within(folder, working_folder):
        return Folder(working_folder)
    return Folder(folder, base=working_folder)
