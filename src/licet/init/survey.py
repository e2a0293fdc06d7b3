"""The projects that a new policy will govern, and what it would make of them."""

import os
import posixpath
from collections.abc import Iterator, Sequence

from licet.errors import PolicyError
from licet.fs.files import Tree, tree_around
from licet.fs.paths import join
from licet.init.draft import Draft
from licet.init.unsaved import TreeWithUnsavedFile
from licet.lockfiles import discover
from licet.model.diagnostics import Diagnostic
from licet.model.licenses import LicenseFile, Unresolved
from licet.model.packages import Package
from licet.model.results import PackageResult
from licet.model.tuples import NamedTuple
from licet.pipeline import FoundProject, find_projects
from licet.pipeline.licenses import ProjectLicenses
from licet.pipeline.reading import ProjectReader, fixture_folder
from licet.pipeline.unchecked import unresolved_diagnostics
from licet.pipeline.verdicts import judge_by_position, positions_to_judge
from licet.policy import Policies
from licet.policy.loading import BUILT_IN_NAME, POLICY_FILE
from licet.resolver import Resolver

_AS_BUILT_IN = f'extends = "{BUILT_IN_NAME}"'


class Trial(NamedTuple):
    """What a check would find under a draft."""

    projects: list[FoundProject]
    results: list[PackageResult]  # of all the projects' packages, in order
    diagnostics: list[Diagnostic]


class Survey:
    """The lockfiles that a new policy in the folder `on_disk` would govern.

    It never reads the policy that is about to be replaced, so a broken one is no obstacle. `projects` and
    `diagnostics` are as the built-in policy finds them. `paths` also has the files that could not be read, and
    `all_paths` also those that a nearer policy governs.
    """

    def __init__(self, on_disk: str, resolver: Resolver) -> None:
        self.tree = tree_around(on_disk)
        self.folder = self.tree.path_of(os.path.realpath(on_disk))
        self.policy_path = join(self.folder, POLICY_FILE)
        self._on_disk = on_disk
        self._resolver = resolver
        self.projects, self.diagnostics = self._find(_AS_BUILT_IN)

        found = discover(self.tree, self.folder)
        policies = Policies(TreeWithUnsavedFile(self.policy_path, "", self.tree))
        self.all_paths = sorted(found.lockfiles + found.manifests)
        self.paths = [path for path in self.all_paths if self._governs(policies, path)]

    def _governs(self, policies: Policies, path: str) -> bool:
        try:
            return policies.nearest(posixpath.dirname(path)).files == (self.policy_path,)
        except PolicyError:  # A nearer policy is broken, or extends a remote one.
            return False

    def _find(self, policy_text: str) -> tuple[list[FoundProject], list[Diagnostic]]:
        def with_policy(tree: Tree) -> Tree:
            return TreeWithUnsavedFile(self.policy_path, policy_text, tree)

        reader = ProjectReader(self._resolver, with_edges=True)
        found = find_projects([self._on_disk], None, with_policy, reader=reader)
        diagnostics = []
        for diagnostic in found.diagnostics:
            if diagnostic.code == "no-lockfile":  # a policy is of use before the first lockfile is
                diagnostic = diagnostic._replace(level="warning")
            diagnostics.append(diagnostic)
        return [project for project in found.projects if project.policy.files == (self.policy_path,)], diagnostics

    def as_pattern(self, path: str) -> str:
        """Returns a path of the tree as the new policy writes it: from its own folder."""
        return path.removeprefix(f"{self.folder}/")

    def fixture_folder(self, path: str) -> str | None:
        """Returns the test or fixture folder that holds a file, if one below the policy's folder does."""
        return fixture_folder(path, self.folder)

    def has_snapshot(self) -> bool:
        """Returns whether a licet.lock serves one of the projects."""
        return any(self._resolver.nearest_snapshot(each.folder, each.lockfile.path) for each in self.projects)

    def crates(self, name: str) -> Iterator[tuple[FoundProject, Package]]:
        """Yields each locked version of the crate of that name, after the project that locks it."""
        for project in self.projects:
            for package in project.lockfile.packages:
                if package.ecosystem == "cargo" and package.name == name:
                    yield project, package

    def files(self, project: FoundProject, package: Package, paths: Sequence[str]) -> dict[str, LicenseFile] | None:
        """Returns a package's license files and those of `paths`, by path. None if they cannot be had."""
        [files] = self._resolver.license_files(project.folder, project.lockfile, [package], also=paths)
        if isinstance(files, Unresolved):
            return None
        return {file.path: file for file in files}

    def read(self, draft: Draft) -> list[FoundProject]:
        """Returns the projects as a draft selects them, without looking their licenses up."""
        projects, _diagnostics = self._find(draft.text())
        return projects

    def check(self, draft: Draft) -> Trial:
        """Checks the projects under a draft."""
        projects, diagnostics = self._find(draft.text())
        return _judge(self._resolver, projects, diagnostics, deep=False)


def with_license_files(trial: Trial) -> Trial:
    """Repeats a trial as `--deep --offline` would. Its diagnostics are only those about the packages."""
    with Resolver(offline=True) as resolver:
        return _judge(resolver, trial.projects, [], deep=True)


def _judge(resolver: Resolver, projects: list[FoundProject], diagnostics: list[Diagnostic], *, deep: bool) -> Trial:
    earlier = len(resolver.diagnostics)
    results = []
    for project in projects:
        packages = project.lockfile.packages
        positions = positions_to_judge(project.policy, packages)
        lookups = ProjectLicenses(resolver, project, diagnostics)
        licenses = lookups.by_position(packages, positions, remote=True, deep=deep)
        checked = judge_by_position(project.policy, project.lockfile, licenses, "deny")
        results += checked.results
        diagnostics += unresolved_diagnostics(checked.results, project.policy)
    # The store warns only once, whichever trial it fails in.
    of_the_store = [diagnostic for diagnostic in resolver.diagnostics if diagnostic.code == "store"]
    return Trial(projects, results, diagnostics + of_the_store + resolver.diagnostics[earlier:])
