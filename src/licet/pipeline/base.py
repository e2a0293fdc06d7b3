"""Finds what a lockfile was at the base commit, under its own path or an earlier one."""

import os

from licet import log
from licet.errors import GitError, LicetError
from licet.fs.files import Folder
from licet.fs.git import Commit, Revision
from licet.lockfiles import lockfiles_among, read_lockfile
from licet.lockfiles.selection import Selection
from licet.model.diagnostics import Diagnostic, Location
from licet.model.packages import Lockfile
from licet.pipeline.projects import VENDORED, FoundProject, read_vendored
from licet.pipeline.reading import ProjectReader, with_ships
from licet.policy import load_policy
from licet.policy.addresses import is_address

# The share of package names that a deleted lockfile and a new one must have in common to count as a rename.
_RENAME_SIMILARITY = 0.5


class Base:
    """The commit to compare with, in each repository of a run. Warnings are added to `diagnostics`."""

    def __init__(self, ref: str | Revision, diagnostics: list[Diagnostic]) -> None:
        self._ref = ref
        self._diagnostics = diagnostics
        self._revisions: dict[str, Revision | GitError] = {}  # by the repository's root
        self._deleted: dict[str, list[Lockfile]] = {}  # by the repository's root
        self.id: str | None = None  # of the commit in the first repository that has it

    def revision(self, folder: Folder) -> Revision:
        """Returns the base commit of a repository. Raises GitError if it has no such commit."""
        if folder.root not in self._revisions:
            try:
                opened = self._open(folder)
                log.debug("the base is commit %s", opened.id)
                self._revisions[folder.root] = opened
            except GitError as error:
                self._revisions[folder.root] = error
        revision = self._revisions[folder.root]
        if isinstance(revision, GitError):
            raise revision
        self.id = self.id or revision.id
        return revision

    def revision_if_any(self, folder: Folder) -> Revision | None:
        """Returns the base commit of a repository, or None if it has no such commit."""
        try:
            return self.revision(folder)
        except GitError:
            return None

    def _open(self, folder: Folder) -> Revision:
        if not isinstance(self._ref, str):
            return self._ref
        if not os.path.exists(os.path.join(folder.root, ".git")):
            raise GitError("this is not a git repository", hint="run licet in a clone, or without a base")
        return Commit(folder.root, self._ref)

    def lockfile_of(self, project: FoundProject, reader: ProjectReader) -> Lockfile | None:
        """Returns a project's lockfile as the base had it, with no packages if it is new.

        Returns None, and adds a warning, if the commit or the file cannot be read.
        """
        try:
            revision = self.revision(project.folder)
        except LicetError as error:
            self._warn(error, None)
            return None
        try:
            return self._read(project, revision, reader)
        except LicetError as error:
            self._warn(error, Location(project.lockfile.path))
            return None

    def _warn(self, error: LicetError, at: Location | None) -> None:
        message = f"the base cannot be had, so every package is judged as new: {error.diagnostic().message}"
        self._diagnostics.append(Diagnostic("no-base", "warning", message, at))

    def _read(self, project: FoundProject, revision: Revision, reader: ProjectReader) -> Lockfile:
        lockfile = project.lockfile
        if lockfile.format == VENDORED:
            return read_vendored(revision, project.policy, lockfile)
        if lockfile.path in revision.paths:
            return reader.read(project.folder, lockfile.path, _selection_at(revision, project, reader), revision)
        renamed = self._renamed_from(project, revision)
        if renamed is None:
            log.debug("%s is new since the base", lockfile.path)
            return lockfile._replace(packages=())
        log.debug("%s was %s at the base", lockfile.path, renamed.path)
        return reader.read(project.folder, renamed.path, _selection_at(revision, project, reader), revision)

    def _renamed_from(self, project: FoundProject, revision: Revision) -> Lockfile | None:
        """Returns the deleted lockfile that shares most of this one's packages. Each is returned only once."""
        root = project.folder.root
        if root not in self._deleted:
            self._deleted[root] = _deleted_lockfiles(project, revision)
        candidates = self._deleted[root]
        names = _package_names(project.lockfile)

        def similarity(candidate: Lockfile) -> float:
            old_names = _package_names(candidate)
            return len(names & old_names) / max(len(names), len(old_names), 1)

        best = max(candidates, key=similarity, default=None)
        if best is None or similarity(best) < _RENAME_SIMILARITY:
            return None
        candidates.remove(best)
        return best


def _selection_at(revision: Revision, project: FoundProject, reader: ProjectReader) -> Selection:
    """Returns the selection by the base's `[ships]`, so that what a wider one brings in is new."""
    if not project.policy.files or is_address(project.policy.files[0]):
        return project.selection
    try:
        policy = load_policy(revision, project.policy.files[0], reader.remote_policies.reader(revision))
    except LicetError:  # The policy is new, or is kept outside the repository.
        return project.selection
    return with_ships(project.selection, policy._replace(folder=project.policy.folder))


def _package_names(lockfile: Lockfile) -> set[tuple[str, str]]:
    return {(package.ecosystem, package.name) for package in lockfile.packages}


def _deleted_lockfiles(project: FoundProject, revision: Revision) -> list[Lockfile]:
    """Returns the lockfiles that the base has and the work tree does not."""
    deleted = []
    for path in lockfiles_among(revision.paths):
        if os.path.lexists(os.path.join(project.folder.base, path)):
            continue
        if project.policy.excludes(path):
            continue  # It was never judged, so its findings were never accepted.
        try:
            deleted.append(read_lockfile(revision, path))
        except LicetError:
            continue  # Without it, every package counts as added, which is the strict reading.
    return deleted
