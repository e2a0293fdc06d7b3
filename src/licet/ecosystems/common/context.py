"""The surroundings of one lockfile: its repository, and the user's own folders and configuration."""

import os
import posixpath
from collections.abc import Iterable

from licet import limits, log
from licet.ecosystems.common.package_files import PackageFiles
from licet.errors import FileError
from licet.fs.files import Folder, Subtree, Tree
from licet.fs.paths import is_within, join
from licet.fs.user_folders import home
from licet.model.diagnostics import Location
from licet.model.packages import Lockfile
from licet.model.tuples import NamedTuple
from licet.parsing.documents import lenient_text

_CONFIG_LIMIT = 4 * limits.MIB


class ConfigFile(NamedTuple):
    """A package manager's configuration file."""

    text: str
    label: str  # its path, for messages
    folder: str  # on disk
    own: bool  # the user's and not the repository's; only such a file can make a host trusted, or name a proxy


class ProjectContext(NamedTuple):
    """What a package source may look at for one lockfile."""

    folder: Folder  # the repository's work tree
    lockfile: Lockfile
    revision: Tree | None = None  # the commit that the lockfile was read from, if it is not the work tree's
    verify: bool = False  # whether the run has `--verify`

    @property
    def directory(self) -> str:
        """The lockfile's folder, as a path in the repository."""
        return posixpath.dirname(self.lockfile.path)

    @property
    def directory_on_disk(self) -> str:
        """The lockfile's folder, as an absolute path."""
        return os.path.normpath(os.path.join(self.folder.base, self.directory))

    @property
    def tree(self) -> Tree:
        """The files that the lockfile was read from: the commit, else the work tree."""
        return self.revision or self.folder

    def entries(self, path: str) -> dict[str, bool]:
        """The names in a folder of the repository, in the work tree or the commit, each with whether it is a folder."""
        entries = self.folder.entries(path)
        if self.revision:
            return entries | self.revision.entries(path)
        return entries

    def package_files(self, path: str) -> PackageFiles | None:
        """The files of a package's folder in the repository. None if it is missing, or leads out of the repository.

        The commit's folder outranks the work tree's, which may have changed since.
        """
        if self.revision and self.revision.entries(path):
            return PackageFiles(Subtree(self.revision, path), shown=path)
        on_disk = self.folder.locate(path)
        if on_disk and os.path.isdir(on_disk):
            return PackageFiles(Folder(on_disk, is_resolved=True), shown=path)
        return None

    def package_files_on_disk(self, path: str, *, is_resolved: bool = False) -> PackageFiles:
        """The files of a folder that the user's own set-up leads to, such as one in a package manager's cache."""
        tree = Folder(path, is_resolved=is_resolved)
        if is_within(tree.root, self.folder.root):
            return PackageFiles(tree, shown=self.folder.path_of(tree.root))
        return PackageFiles(tree)

    def folders_at(self, paths: Iterable[str], *, own: bool = True) -> list[PackageFiles]:
        """The files of each of these folders on disk that exists.

        `own` says that the user's own set-up gave the paths. Without it, those outside the repository are left out.
        """
        folders = []
        for path in dict.fromkeys(map(os.path.abspath, paths)):
            if is_within(path, self.folder.root):
                folder = self.package_files(self.folder.path_of(path))
                if folder:
                    folders.append(folder)
            elif own and os.path.isdir(path):
                folders.append(self.package_files_on_disk(path))
        return folders

    def project_configs(self, *names: str) -> list[ConfigFile]:
        """The repository's configuration files of these names, from the lockfile's folder upwards."""
        configs = []
        for folder in self.folder.upwards(self.directory):
            for name in names:
                config = self.project_config(join(folder, name))
                if config:
                    configs.append(config)
        return configs

    def project_config(self, path: str) -> ConfigFile | None:
        """The configuration file at a path in the work tree, or None if there is none."""
        on_disk = os.path.join(self.folder.base, path)
        if not os.path.lexists(on_disk):
            return None
        data = self.folder.read_bytes(path, _CONFIG_LIMIT)
        if data is None:
            return None
        return ConfigFile(lenient_text(data), label=path, folder=os.path.dirname(on_disk), own=False)

    def user_configs(self, *paths: str | None) -> list[ConfigFile]:
        """The configuration files at those of these paths on disk that exist. Raises FileError for an unreadable one.

        CI jobs often move a tool's home into the checkout, where a pull request can write: such a file is not `own`.
        """
        configs = []
        for path in paths:
            if path and os.path.isfile(path):
                text = _read_user_config(path)
                own = not self.repository_controls(path)
                configs.append(ConfigFile(text, label=path, folder=os.path.dirname(path), own=own))
        return configs

    def folders_above(self) -> list[str]:
        """The folders on disk that hold the repository, the nearest first."""
        folders = []
        folder = self.folder.root
        while os.path.dirname(folder) != folder:
            folder = os.path.dirname(folder)
            folders.append(folder)
        return folders

    def repository_controls(self, path: str) -> bool:
        """Whether a file on disk, or the link to it, lies in the repository."""
        root = self.folder.root
        if not is_within(os.path.abspath(path), root) and not is_within(os.path.realpath(path), root):
            return False
        # A repository that holds the whole home folder, as one of dotfiles does, is the user's own.
        return not is_within(os.path.realpath(home()), root)


def _read_user_config(path: str) -> str:
    log.debug("read %s", path)
    try:
        with open(path, "rb") as file:
            return lenient_text(file.read(_CONFIG_LIMIT))
    except OSError as error:
        message = f"cannot read the file ({error.strerror})"
        raise FileError(message, at=Location(path), hint="check its permissions") from None
