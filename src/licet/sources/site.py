"""The surroundings of one lockfile: its repository, and the user's own folders and configuration."""

import os
import posixpath
import sys
from collections.abc import Iterable
from typing import NamedTuple

from licet import limits
from licet.errors import FileError
from licet.files import Folder, Tree, is_within, join
from licet.model import Location, Lockfile
from licet.sources.contents import Contents, Subtree, lenient_text

_CONFIG_LIMIT = 4 * limits.MIB


class ConfigFile(NamedTuple):
    """A package manager's configuration. Only the user's `own` can make a host trusted, or name a proxy."""

    text: str
    label: str  # for messages
    folder: str  # on disk
    own: bool


class Site(NamedTuple):
    """`revision` is the commit that the lockfile was read from, if it is not the work tree's."""

    folder: Folder
    lockfile: Lockfile
    revision: Tree | None = None

    @property
    def directory(self) -> str:
        return posixpath.dirname(self.lockfile.path)

    @property
    def directory_on_disk(self) -> str:
        return os.path.normpath(os.path.join(self.folder.base, self.directory))

    @property
    def tree(self) -> Tree:
        return self.revision or self.folder

    def entries(self, path: str) -> dict[str, bool]:
        """What a folder of the repository holds, installed or committed."""
        found = self.folder.entries(path)
        return found | self.revision.entries(path) if self.revision else found

    def contents(self, path: str) -> Contents | None:
        """A package's folder in the repository. What a commit holds outranks the work tree, which may have changed."""
        if self.revision and self.revision.entries(path):
            return Contents(Subtree(self.revision, path), shown=path)
        real = self.folder.locate(path)
        return Contents(Folder(real), shown=path) if real and os.path.isdir(real) else None

    def contents_on_disk(self, path: str) -> Contents:
        """A package's folder that the user's own set-up leads to, such as one in a package manager's cache."""
        tree = Folder(path)
        return Contents(tree, shown=self.folder.path_of(tree.root) if is_within(tree.root, self.folder.root) else None)

    def folders_at(self, paths: Iterable[str], *, own: bool = True) -> list[Contents]:
        """Those of these folders on disk that exist. Only the user's `own` set-up leads out of the repository."""
        found = []
        for path in dict.fromkeys(map(os.path.abspath, paths)):
            if is_within(path, self.folder.root):
                found.append(self.contents(self.folder.path_of(path)))
            elif own and os.path.isdir(path):
                found.append(self.contents_on_disk(path))
        return [folder for folder in found if folder]

    def project_configs(self, *names: str) -> list[ConfigFile]:
        """The repository's files of these names, from the lockfile's folder upwards."""
        found = (self.project_config(join(folder, name)) for folder in self._upwards() for name in names)
        return [config for config in found if config]

    def project_config(self, path: str) -> ConfigFile | None:
        on_disk = os.path.join(self.folder.base, path)
        data = self.folder.read_bytes(path, _CONFIG_LIMIT) if os.path.lexists(on_disk) else None
        return None if data is None else ConfigFile(lenient_text(data), path, os.path.dirname(on_disk), own=False)

    def user_configs(self, *paths: str | None) -> list[ConfigFile]:
        """Those of these files that exist.

        CI jobs often move a tool's home into the checkout, where a pull request can write: such a file is not `own`.
        """
        found = []
        for path in paths:
            if path and os.path.isfile(path):
                try:
                    with open(path, "rb") as file:
                        text = lenient_text(file.read(_CONFIG_LIMIT))
                except OSError as error:
                    message = f"cannot read the file ({error.strerror})"
                    raise FileError(message, at=Location(path), hint="check its permissions") from None
                found.append(ConfigFile(text, path, os.path.dirname(path), own=not self._controls(path)))
        return found

    def folders_above(self) -> list[str]:
        """The folders on disk that hold the repository, the nearest first."""
        folders = [self.folder.root]
        while (parent := os.path.dirname(folders[-1])) != folders[-1]:
            folders.append(parent)
        return folders[1:]

    def _upwards(self) -> list[str]:
        return list(self.folder.upwards(self.directory))

    def _controls(self, path: str) -> bool:
        root = self.folder.root
        places = (os.path.abspath(path), os.path.realpath(path))
        return any(is_within(place, root) for place in places) and not is_within(os.path.realpath(home()), root)


def home(*parts: str) -> str:
    return os.path.join(os.path.expanduser("~"), *parts)


def user_folder(kind: str, *parts: str) -> str:
    """A path in the system's place for a user's `cache`, `config` or `data`."""
    if sys.platform == "win32":
        base = os.environ.get("APPDATA" if kind == "config" else "LOCALAPPDATA") or home("AppData", "Local")
    elif sys.platform == "darwin":
        base = home("Library", "Caches" if kind == "cache" else "Application Support")
    else:
        base = xdg_folder(kind)
    return os.path.join(base, *parts)


def store_path() -> str:
    return os.path.join(os.environ.get("LICET_CACHE_DIR") or user_folder("cache", "licet"), "store.sqlite")


def xdg_folder(kind: str, *parts: str) -> str:
    """The same for tools that follow the XDG convention on macOS too."""
    base = os.environ.get(f"XDG_{kind.upper()}_HOME") or home(".local/share" if kind == "data" else f".{kind}")
    return os.path.join(base, *parts)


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
