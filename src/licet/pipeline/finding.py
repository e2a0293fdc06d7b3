"""Finds the lockfiles in the paths that the user named, each with the policy that governs it."""

import os
import posixpath
from collections.abc import Callable, Sequence
from fnmatch import fnmatchcase

from licet import log
from licet.errors import LicetError
from licet.fs.files import Folder, Tree, tree_around
from licet.fs.paths import join
from licet.lockfiles import FORMATS, Discovery, discover, lockfiles_among
from licet.lockfiles.formats import format_of, readable_format_of
from licet.lockfiles.selection import Selection
from licet.lockfiles.unchecked import find_uncovered
from licet.model.diagnostics import Diagnostic, Location
from licet.model.packages import Lockfile
from licet.pipeline.projects import FoundProject, FoundProjects, is_below, load_named_policy, read_vendored
from licet.pipeline.reading import ProjectReader, fixture_folder, with_ships
from licet.pipeline.unchecked import as_unchecked, by_policy
from licet.policy import Policies, Policy
from licet.terminal import counted


def find_projects(
    paths: Sequence[str],
    policy_file: str | None = None,
    policy_tree: Callable[[Folder], Tree] | None = None,
    *,
    reader: ProjectReader | None = None,
    by_member: bool = True,
    in_place_of: Callable[[Policy, Folder], Policy] | None = None,
    as_if_found: bool = False,
) -> FoundProjects:
    """Reads the lockfiles in `paths`, which are folders or files on disk. What cannot be read is an error diagnostic.

    `policy_file` replaces the nearest policy of each; LicetError is raised if it cannot be read. `policy_tree` gives
    the tree to read a repository's policies from, such as its base commit. With `by_member`, a workspace member's
    folder or manifest stands for its share of the workspace's lockfile. `in_place_of` gives another policy to use
    for each that is found. With `as_if_found`, a named file below a test folder is a fixture all the same.
    """
    finder = _Finder(policy_file, policy_tree or (lambda folder: folder), reader or ProjectReader(), by_member)
    finder.in_place_of = in_place_of
    finder.as_if_found = as_if_found
    for path in paths:
        finder.add(path)
    return finder.result()


class _Finder:
    """Collects the projects of several paths. Each lockfile and each policy is read once."""

    def __init__(
        self, policy_file: str | None, policy_tree: Callable[[Folder], Tree], reader: ProjectReader, by_member: bool
    ) -> None:
        self.in_place_of: Callable[[Policy, Folder], Policy] | None = None
        self.as_if_found = False
        self._reader = reader
        self._by_member = by_member
        self._covered: set[tuple[str, str]] = set()  # keyed alike: the files that were read as a part of another
        # By the lockfile's path and the tree's root. None stands for a lockfile that could not be read.
        self._projects: dict[tuple[str, str], FoundProject | None] = {}
        self._diagnostics: list[Diagnostic] = []
        self._searched: list[str] = []
        self._excluded: set[str] = set()
        self._policy_tree = policy_tree
        self._trees: dict[str, Folder] = {}  # by root
        self._policies: dict[str, Policies] = {}  # by root
        self._named_policy: Policy | None = None
        self._named_policy_root: str | None = None
        if policy_file is not None:
            tree, self._named_policy = load_named_policy(policy_file, reader.remote_policies, policy_tree)
            self._named_policy_root = tree.root

    def add(self, path: str) -> None:
        """Adds the projects of a folder or file on disk, or an error diagnostic."""
        try:
            tree = self._tree_around(path)
            if os.path.isdir(path):
                self._add_folder(tree, tree.path_of(os.path.realpath(path)))
            else:
                self._add_file(tree, tree.path_of_file(path))
        except LicetError as error:
            self._diagnostics.append(error.diagnostic())

    def result(self) -> FoundProjects:
        """Returns all that was added."""
        return FoundProjects(
            projects=[project for _, project in sorted(self._projects.items()) if project],
            diagnostics=list(dict.fromkeys(self._diagnostics)),
            searched=self._searched,
            excluded=sorted(self._excluded),
        )

    def _tree_around(self, path: str) -> Folder:
        if not os.path.lexists(path):
            raise LicetError("there is no such file or folder", at=Location(path), hint="check the path")
        tree = tree_around(path)
        if tree.root not in self._trees:
            files = self._policy_tree(tree)
            self._policies[tree.root] = Policies(files, self._reader.remote_policies.reader(files))
            self._trees[tree.root] = tree
        return self._trees[tree.root]

    def _add_file(self, tree: Folder, file: str) -> None:
        paths = _lockfiles_meant(tree, file)
        if paths == [file] and self._by_member:
            workspace_lockfile = find_uncovered(tree, [file], []).members.get(file)
            if workspace_lockfile and self._add_members(tree, workspace_lockfile, posixpath.dirname(file)):
                return
        named_folder = posixpath.dirname(file)
        if self.as_if_found:
            named_folder = tree.top
        for path in paths:
            if not self._add_lockfile(tree, path, tree.top, named_folder=named_folder):
                message = "the policy's `exclude` leaves this file out, so it is not checked"
                self._diagnostics.append(Diagnostic("excluded", "notice", message, Location(path)))

    def _add_folder(self, tree: Folder, folder: str) -> None:
        policy = self._policy_for(tree, folder)
        found = discover(tree, folder)
        self._searched.append(folder)
        members = self._add_members_below(tree, folder, found)
        for notice in found.notices:
            if notice.location is None:
                self._diagnostics.append(notice)
            elif notice.location.path not in members:
                self._add_notice(tree, notice, notice.location.path, folder)

        # The outer files come first, because one may cover those below it, as a parent POM covers its modules.
        manifests = sorted(found.manifests, key=lambda path: path.count("/"))
        added = [self._add_lockfile(tree, path, folder, named_folder=folder) for path in found.lockfiles + manifests]
        has_vendored = self._add_vendored(tree, folder, policy)
        if any(added) or members or has_vendored:
            return
        if added:
            message = "the policy's `exclude` leaves out every lockfile here; narrow it"
        else:
            message = "no lockfile found; make one with your package manager and commit it, or name its path"
        self._diagnostics.append(Diagnostic("no-lockfile", "error", message, Location(folder or ".")))

    def _add_notice(self, tree: Folder, notice: Diagnostic, path: str, named_folder: str) -> None:
        """Adds what discovery says of a file that is not checked, unless a policy leaves that file out."""
        try:
            if self._excluding_policy(tree, path, named_folder) is not None:
                return
            policy = self._policy_for(tree, posixpath.dirname(path))
        except LicetError:  # A broken policy with no lockfile under it is nobody's concern.
            policy = self._policy_for(tree, named_folder)
        self._diagnostics.append(by_policy(notice, policy))

    def _add_members_below(self, tree: Folder, folder: str, found: Discovery) -> set[str]:
        """Adds the workspace members in a folder that has no lockfile of its own. Returns their manifests."""
        if not self._by_member or any(fixture_folder(path, folder) is None for path in found.lockfiles):
            return set()
        above = {path for path in found.members.values() if not is_below(path, folder)}
        added = {path for path in sorted(above) if self._add_members(tree, path, folder)}
        return {manifest for manifest, path in found.members.items() if path in added}

    def _add_members(self, tree: Folder, path: str, folder: str) -> bool:
        """Adds a workspace's lockfile for the members at or below a folder. Returns False if it has none there."""
        named: tuple[str, ...] = (folder,)
        if (path, tree.root) in self._projects:
            earlier = self._projects[path, tree.root]
            if earlier is None or not earlier.selection.named:
                return True
            named += earlier.selection.named
        if self._excluding_policy(tree, path, tree.top) is not None:
            return False
        project = self._read(tree, path, Selection(named=named))
        if not any(is_below(member.folder, folder) for member in project.lockfile.members):
            return False
        self._keep(project)
        return True

    def _add_lockfile(self, tree: Folder, path: str, start: str, *, named_folder: str) -> bool:
        """Reads a lockfile, or records why it cannot. Returns False if a policy from `start` down excludes it."""
        key = (path, tree.root)
        earlier = self._projects.get(key)
        is_read_in_part = earlier is not None and bool(earlier.selection.named)
        if key in self._covered or (key in self._projects and not is_read_in_part):
            return True
        try:
            excluding = self._excluding_policy(tree, path, start)
            if excluding is not None:
                log.debug("%s is left out by `exclude` in %s", path, excluding.label)
                self._excluded.add(path)
                return False
            policy = self._policy_for(tree, posixpath.dirname(path))
        except LicetError as error:
            self._projects[key] = None
            self._diagnostics.append(_for_its_format(error.diagnostic(), path))
            return True

        fixtures = fixture_folder(path, named_folder)
        try:
            project = self._read(tree, path, Selection(is_fixture=fixtures is not None and policy.fixtures_are_dev))
            self._projects[key] = project
            self._covered.update((covered, tree.root) for covered in project.lockfile.covers)
            diagnostics = list(project.lockfile.diagnostics)
        except LicetError as error:
            self._projects[key] = None
            diagnostics = [error.diagnostic()]
        if fixtures is not None:
            diagnostics = _for_a_fixture(diagnostics, path, fixtures, policy)
        self._add_diagnostics(diagnostics, path, policy)
        return True

    def _read(self, tree: Folder, path: str, selection: Selection) -> FoundProject:
        policy = self._policy_for(tree, posixpath.dirname(path))
        selection = with_ships(selection, policy)
        lockfile = self._reader.read(tree, path, selection)
        log.debug("%s is governed by %s", path, policy.label)
        return FoundProject(tree, lockfile, policy, selection)

    def _add_diagnostics(self, diagnostics: Sequence[Diagnostic], path: str, policy: Policy) -> None:
        self._diagnostics += [by_policy(_for_its_format(diagnostic, path), policy) for diagnostic in diagnostics]

    def _excluding_policy(self, tree: Folder, path: str, start: str) -> Policy | None:
        """Returns the policy that excludes a lockfile, of those that govern the folders from `start` down to it."""
        own_folder = posixpath.dirname(path)
        # From the top down, so that an excluded fixture's own policy is never read.
        for folder in reversed(list(tree.upwards(own_folder))):
            if folder == own_folder or is_below(folder, start):
                policy = self._policy_for(tree, folder)
                if policy.excludes(path):
                    return policy
        return None

    def _add_vendored(self, tree: Folder, folder: str, folder_policy: Policy) -> bool:
        """Adds the `vendored` code of each policy in use at or below a folder. Returns whether any has that key."""
        projects = [project for project in self._projects.values() if project and project.folder is tree]
        in_use = [folder_policy, *(project.policy for project in projects)]
        by_files = {policy.files: policy for policy in in_use if policy.vendored}
        policies = [policy for policy in by_files.values() if is_below(policy.folder, folder)]
        for policy in policies:
            lockfile = read_vendored(tree, policy, beside=_lockfile_in(policy.folder, projects))
            log.debug("`vendored` in %s matches %s", policy.label, counted(len(lockfile.packages), "path"))
            self._keep(FoundProject(tree, lockfile, policy))
        return bool(policies)

    def _keep(self, project: FoundProject) -> None:
        self._projects[project.lockfile.path, project.folder.root] = project
        self._add_diagnostics(project.lockfile.diagnostics, project.lockfile.path, project.policy)

    def _policy_for(self, tree: Folder, folder: str) -> Policy:
        policy = self._found_policy(tree, folder)
        if self.in_place_of:
            return self.in_place_of(policy, tree)
        return policy

    def _found_policy(self, tree: Folder, folder: str) -> Policy:
        named = self._named_policy
        if named is None:
            return self._policies[tree.root].nearest(folder)
        if self._named_policy_root == tree.root and is_below(folder, named.folder):
            return named
        # A policy that is kept elsewhere gives its paths from the top.
        return named._replace(folder=tree.top)


def _for_its_format(diagnostic: Diagnostic, path: str) -> Diagnostic:
    """Returns an error as a warning, if the format of the file at `path` counts its gaps as unchecked."""
    format = readable_format_of(path)
    if format is not None and format.gaps_are_unchecked:
        return as_unchecked(diagnostic, path)
    return diagnostic


def _for_a_fixture(diagnostics: Sequence[Diagnostic], path: str, fixtures: str, policy: Policy) -> list[Diagnostic]:
    """Fixtures are often broken on purpose. Returns only the first fault of one, with the way to leave it out."""
    errors = [diagnostic for diagnostic in diagnostics if diagnostic.level == "error"]
    warnings = [diagnostic for diagnostic in diagnostics if diagnostic.level == "warning"]
    if not errors and not warnings:
        return list(diagnostics)
    first = [*errors, *warnings][0]
    pattern = fixtures.removeprefix(f"{policy.folder}/")
    first = first._replace(message=f'{first.message}. If it is a fixture, add "{pattern}" to `exclude` in the policy')
    if policy.fixtures_are_dev:
        return [as_unchecked(first, path)]
    return [first]


def _lockfile_in(folder: str, projects: Sequence[FoundProject]) -> Lockfile | None:
    """Returns the first of the projects' lockfiles that lies directly in a folder."""
    for project in projects:
        if posixpath.dirname(project.lockfile.path) == folder:
            return project.lockfile
    return None


def _lockfiles_meant(tree: Folder, file: str) -> list[str]:
    """Returns the lockfiles that go with a manifest, such as `yarn.lock` for `package.json`; else the file itself."""
    folder, name = posixpath.split(file)
    formats = [format for format in FORMATS if any(fnmatchcase(name, each) for each in format.manifests)]
    if not formats:
        return [file]
    beside = lockfiles_among([join(folder, entry) for entry in tree.entries(folder)], folder)
    return [path for path in beside if format_of(path) in formats] or [file]
