"""Reading a repository's files without ever leaving it, and writing files whole or not at all."""

import os
import posixpath
import stat
from abc import ABC, abstractmethod
from collections.abc import Iterator

from licet import limits
from licet.errors import FileError
from licet.model.diagnostics import Location
from licet.parsing.documents import decode


def join(*parts: str) -> str:
    """A tree path from its parts, with `.` and `..` folded. The top folder is the empty string."""
    path = posixpath.normpath(posixpath.join(*parts))
    return "" if path == "." else path


class Tree(ABC):
    """The files of one repository, on disk or at a commit, by the paths that reports show."""

    top = ""  # the path of the outermost folder that may be read

    @abstractmethod
    def read_bytes(self, path: str, limit: int = limits.LOCKFILE) -> bytes | None:
        """None if there is no such file. Raises FileError for one that is too large, unreadable or outside."""

    @abstractmethod
    def entries(self, folder: str) -> dict[str, bool]:
        """The names in a folder, sorted, each with whether it is a folder. Empty if there is no such folder."""

    def read_text(self, path: str, limit: int = limits.LOCKFILE) -> str | None:
        data = self.read_bytes(path, limit)
        return None if data is None else decode(data, path)

    def upwards(self, folder: str) -> Iterator[str]:
        """`folder` and each folder above it, up to the top."""
        yield folder
        while folder not in (self.top, "", posixpath.dirname(folder)):
            folder = posixpath.dirname(folder)
            yield folder


class Folder(Tree):
    """A folder on disk. Paths are relative to `base`; nothing outside `root` is read, through a link or `..`."""

    def __init__(self, root: str, base: str | None = None) -> None:
        self.root = os.path.realpath(root)
        self.base = self.root if base is None else os.path.realpath(base)
        self.top = self.path_of(self.root)

    def path_of(self, on_disk: str) -> str:
        """The tree path of a file on disk."""
        try:
            return join(os.path.relpath(on_disk, self.base).replace(os.sep, "/"))
        except ValueError:  # another drive, on Windows
            return on_disk.replace(os.sep, "/")

    def path_of_file(self, named: str) -> str:
        """The tree path of a file that the user named. If it is a link, reading it decides whether to follow it."""
        folder, name = os.path.split(os.path.abspath(named))
        return join(self.path_of(os.path.realpath(folder)), name)

    def locate(self, path: str) -> str | None:
        """Where a path is on disk, links resolved; None if that is outside the root."""
        try:
            real = os.path.realpath(os.path.join(self.base, path))
        except ValueError:  # a NUL or a lone surrogate in the name
            return None
        return real if is_within(real, self.root) else None

    def read_bytes(self, path: str, limit: int = limits.LOCKFILE) -> bytes | None:
        real = self.locate(path)
        if real is None:
            raise FileError(
                "the path leads out of the repository or package, where licet does not read",
                at=Location(path),
                hint="put the file itself there",
            )
        try:
            status = os.stat(real)
            if not stat.S_ISREG(status.st_mode):
                return None
            if status.st_size > limit:
                raise too_large(path, limit)
            with open(real, "rb") as file:
                return file.read()
        except (FileNotFoundError, NotADirectoryError):
            return None
        except OSError as error:
            raise FileError(
                f"cannot read the file ({error.strerror})", at=Location(path), hint="check its permissions"
            ) from None

    def entries(self, folder: str) -> dict[str, bool]:
        real = self.locate(folder)
        if real is None:
            return {}
        try:
            with os.scandir(real) as found:
                return dict(sorted((entry.name, _is_folder(entry)) for entry in found))
        except OSError:
            return {}


def _is_folder(entry: os.DirEntry[str]) -> bool:
    """A link that loops or may not be followed must not hide the folder's other entries."""
    try:
        return entry.is_dir()
    except OSError:
        return False


def too_large(path: str, limit: int) -> FileError:
    size = f"{limit // limits.MIB} MiB" if limit >= limits.MIB else f"{limit // limits.KIB} KiB"
    return FileError(
        f"the file is over the limit of {size}",
        at=Location(path),
        hint="check that it is the file that its name says",
    )


def is_within(path: str, folder: str) -> bool:
    """Whether one real path is a folder or lies below it."""
    path, folder = os.path.normcase(path), os.path.normcase(folder)
    return path == folder or path.startswith(folder.rstrip(os.sep) + os.sep)


def repository_root(folder: str) -> str | None:
    """The nearest folder at or above `folder` that holds `.git`."""
    while not os.path.exists(os.path.join(folder, ".git")):
        folder, name = os.path.split(folder)
        if not name:
            return None
    return folder


def tree_around(path: str) -> Folder:
    """The tree that holds a path the user named: its repository, else the working folder, else its own folder."""
    # Only the folder is resolved: a lockfile that is a link must not move the boundary to where it points.
    folder = os.path.realpath(path if os.path.isdir(path) else os.path.dirname(os.path.abspath(path)))
    if root := repository_root(folder):
        return Folder(root)
    working = os.path.realpath(os.getcwd())
    return Folder(working if is_within(folder, working) else folder, base=working)


def write_atomically(path: str, text: str) -> None:
    """Replaces a file in one step, so that an interruption leaves the old one. A link is replaced, not followed."""
    data = text.encode("utf-8", "backslashreplace")
    temporary = f"{path}.{os.getpid()}.tmp"
    try:
        if _is_device(path):
            with open(path, "wb") as device:
                device.write(data)
            return
        try:
            with open(temporary, "xb") as file:
                file.write(data)
            os.replace(temporary, path)
        finally:
            if os.path.lexists(temporary):
                os.unlink(temporary)
    except OSError as error:
        raise FileError(
            f"cannot write the file ({error.strerror})",
            at=Location(path),
            hint="check that its folder exists and can be written to",
        ) from None


def _is_device(path: str) -> bool:
    """`/dev/stdout`, `/dev/null` and pipes are written to, never replaced."""
    if os.path.islink(path):
        return os.path.abspath(path).startswith("/dev/")
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


class Subtree(Tree):
    """One folder of a commit or an archive, as a tree of its own."""

    def __init__(self, tree: Tree, folder: str) -> None:
        self._tree, self._folder = tree, folder

    def read_bytes(self, path: str, limit: int = limits.LOCKFILE) -> bytes | None:
        return None if escapes(path) else self._tree.read_bytes(join(self._folder, path), limit)

    def entries(self, folder: str) -> dict[str, bool]:
        return {} if escapes(folder) else self._tree.entries(join(self._folder, folder))


def escapes(path: str) -> bool:
    """Whether a path is absolute or climbs out of its folder, on any system."""
    path = join(path.replace("\\", "/"))
    return path.partition("/")[0] == ".." or path.startswith("/") or path[1:2] == ":"


def names_in(folder: str) -> list[str]:
    """The names in a folder on disk, sorted; none if it cannot be listed."""
    try:
        return sorted(os.listdir(folder))
    except (OSError, ValueError):
        return []


def file_digest(path: str, algorithm: str) -> str | None:
    """None if the file cannot be read."""
    import hashlib

    digest = hashlib.new(algorithm)
    try:
        with open(path, "rb") as file:
            while block := file.read(limits.MIB):
                digest.update(block)
    except OSError:
        return None
    return digest.hexdigest()
