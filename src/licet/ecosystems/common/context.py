"""The surroundings of one lockfile: its repository, and the user's own folders and configuration."""

import os
import posixpath
from collections.abc import Iterable
from typing import NamedTuple

from licet import limits
from licet.ecosystems.common.package_files import PackageFiles
from licet.errors import FileError
from licet.fs.files import Folder, Subtree, Tree, is_within, join
from licet.fs.user_folders import home
from licet.model.diagnostics import Location
from licet.model.packages import Lockfile
from licet.parsing.documents import lenient_text

_CONFIG_LIMIT = 4 * limits.MIB


class ConfigFile(NamedTuple):
    """A package manager's configuration. Only the user's `own` can make a host trusted, or name a proxy."""

    text: str
    label: str  # for messages
    folder: str  # on disk
    own: bool


class ProjectContext(NamedTuple):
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

    def package_files(self, path: str) -> PackageFiles | None:
        """A package's folder in the repository. What a commit holds outranks the work tree, which may have changed."""
        if self.revision and self.revision.entries(path):
            return PackageFiles(Subtree(self.revision, path), shown=path)
        real = self.folder.locate(path)
        return PackageFiles(Folder(real), shown=path) if real and os.path.isdir(real) else None

    def package_files_on_disk(self, path: str) -> PackageFiles:
        """A package's folder that the user's own set-up leads to, such as one in a package manager's cache."""
        tree = Folder(path)
        return PackageFiles(
            tree, shown=self.folder.path_of(tree.root) if is_within(tree.root, self.folder.root) else None
        )

    def folders_at(self, paths: Iterable[str], *, own: bool = True) -> list[PackageFiles]:
        """Those of these folders on disk that exist. Only the user's `own` set-up leads out of the repository."""
        found = []
        for path in dict.fromkeys(map(os.path.abspath, paths)):
            if is_within(path, self.folder.root):
                found.append(self.package_files(self.folder.path_of(path)))
            elif own and os.path.isdir(path):
                found.append(self.package_files_on_disk(path))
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
