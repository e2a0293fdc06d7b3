"""The projects that a new policy will govern, and what it would make of them."""

import os
from collections.abc import Iterator, Sequence

from licet.expressions import Node
from licet.fs.files import Tree, tree_around
from licet.fs.paths import join
from licet.init.draft import Draft
from licet.init.unsaved import TreeWithUnsavedFile, load_unsaved_policy
from licet.model.diagnostics import Diagnostic
from licet.model.licenses import LicenseFile, Unresolved
from licet.model.packages import Package
from licet.model.results import PackageResult
from licet.pipeline import FoundProject, find_projects
from licet.pipeline.licenses import ProjectLicenses
from licet.pipeline.own_licenses import outbound_license
from licet.pipeline.reading import ProjectReader
from licet.pipeline.verdicts import judge
from licet.policy import BUILT_IN
from licet.policy.loading import POLICY_FILE
from licet.resolver import Resolver


class Survey:
    """The lockfiles that a new policy in the folder `on_disk` would govern.

    It never reads the policy that is about to be replaced, so a broken one is no obstacle.
    """

    def __init__(self, on_disk: str, resolver: Resolver) -> None:
        self.tree = tree_around(on_disk)
        self.folder = self.tree.path_of(os.path.realpath(on_disk))
        self.policy_path = join(self.folder, POLICY_FILE)
        self._resolver = resolver

        found = find_projects([on_disk], None, self._with_empty_policy, reader=ProjectReader(resolver))
        self.projects = [project for project in found.projects if project.policy.files == (self.policy_path,)]
        self.diagnostics: list[Diagnostic] = []
        for diagnostic in found.diagnostics:
            if diagnostic.code == "no-lockfile":  # a policy is of use before the first lockfile is
                diagnostic = diagnostic._replace(level="warning")
            self.diagnostics.append(diagnostic)

    def _with_empty_policy(self, tree: Tree) -> Tree:
        return TreeWithUnsavedFile(self.policy_path, "", tree)

    def own_licenses(self) -> list[Node | None]:
        """Returns each project's own license, or None where its manifest states no exact one."""
        return [outbound_license(BUILT_IN, project.lockfile) for project in self.projects]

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

    def results(self, draft: Draft) -> list[PackageResult]:
        """Returns the verdicts under a draft, on the packages that it does not skip."""
        policy = load_unsaved_policy(draft.text(), self.policy_path)
        results = []
        for project in self.projects:
            packages = tuple(package for package in project.lockfile.packages if not policy.skips(package))
            lockfile = project.lockfile._replace(packages=packages)
            under_draft = project._replace(lockfile=lockfile, policy=policy)
            licenses = ProjectLicenses(self._resolver, under_draft, self.diagnostics).of(packages)
            results += judge(policy, lockfile, licenses, "deny").results
        return results
