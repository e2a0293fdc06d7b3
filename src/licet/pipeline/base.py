"""Finding what a lockfile was at the base commit, under its own name or an earlier one."""

import os
from collections.abc import Iterator

from licet.errors import GitError, LicetError
from licet.fs.files import Folder
from licet.fs.git import Commit, Revision
from licet.lockfiles import lockfiles_among, read_lockfile
from licet.model.diagnostics import Diagnostic, Location
from licet.model.packages import Lockfile
from licet.pipeline.projects import VENDORED, FoundProject, read_vendored


class Base:
    """The commit to compare with, in each repository of a run."""

    def __init__(self, ref: str | Revision, diagnostics: list[Diagnostic]) -> None:
        self._ref = ref
        self._diagnostics = diagnostics
        self._revisions: dict[str, Revision | GitError] = {}
        self._gone: dict[str, list[Lockfile]] = {}
        self.id: str | None = None

    def revision(self, folder: Folder) -> Revision:
        """Raises GitError if the repository has no such commit."""
        if folder.root not in self._revisions:
            try:
                self._revisions[folder.root] = self._open(folder)
            except GitError as error:
                self._revisions[folder.root] = error
        if isinstance(revision := self._revisions[folder.root], GitError):
            raise revision
        self.id = self.id or revision.id
        return revision

    def _open(self, folder: Folder) -> Revision:
        if not isinstance(self._ref, str):
            return self._ref
        if not os.path.exists(os.path.join(folder.root, ".git")):
            raise GitError("this is not a git repository", hint="run licet in a clone, or without a base")
        return Commit(folder.root, self._ref)

    def earlier(self, project: FoundProject) -> Lockfile | None:
        """The lockfile as the base had it: empty if it is new, None (with a warning) if that cannot be told."""
        lockfile, at = project.lockfile, None
        try:
            revision = self.revision(project.folder)
            at = Location(lockfile.path)
            if lockfile.format == VENDORED:
                return read_vendored(revision, project.policy, lockfile)
            if lockfile.path in revision.paths:
                return read_lockfile(revision, lockfile.path)
            return self._renamed(project, revision) or lockfile._replace(packages=())
        except LicetError as error:
            message = f"the base cannot be had, so every package is judged as new: {error.diagnostic().message}"
            self._diagnostics.append(Diagnostic("no-base", "warning", message, at))
            return None

    def _renamed(self, project: FoundProject, revision: Revision) -> Lockfile | None:
        """The deleted lockfile that shares most of this one's packages. Each is the past of one lockfile only."""
        if project.folder.root not in self._gone:
            self._gone[project.folder.root] = list(_deleted(project, revision))
        gone = self._gone[project.folder.root]
        names = {(package.ecosystem, package.name) for package in project.lockfile.packages}

        def likeness(old: Lockfile) -> float:
            old_names = {(package.ecosystem, package.name) for package in old.packages}
            return len(names & old_names) / max(len(names), len(old_names), 1)

        best = max(gone, key=likeness, default=None)
        if best is None or likeness(best) < 0.5:
            return None
        gone.remove(best)
        return best


def _deleted(project: FoundProject, revision: Revision) -> Iterator[Lockfile]:
    for path in lockfiles_among(revision.paths):
        # An excluded lockfile was never judged, so its findings were never accepted.
        if not os.path.lexists(os.path.join(project.folder.base, path)) and not project.policy.excludes(path):
            try:
                yield read_lockfile(revision, path)
            except LicetError:
                continue  # Without a past, every package counts as added, which is the strict reading.
