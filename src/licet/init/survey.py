"""The projects that a new policy will govern, and what it would make of them."""

import os
from collections.abc import Iterator, Sequence

from licet.expressions import Node
from licet.fs.files import join, tree_around
from licet.init.draft import Draft, Drafted, policy_in
from licet.model.diagnostics import Diagnostic
from licet.model.licenses import LicenseFile, Unresolved
from licet.model.packages import Package
from licet.model.results import PackageResult
from licet.pipeline import FoundProject, find_projects
from licet.pipeline.licenses import ProjectLicenses
from licet.pipeline.verdicts import judge, outbound_license
from licet.policy import BUILT_IN
from licet.policy.loading import POLICY_FILE
from licet.resolver import Resolver


class Survey:
    """Never reads the policy that is about to be replaced, so a broken one is no obstacle."""

    def __init__(self, on_disk: str, resolver: Resolver) -> None:
        self.tree = tree_around(on_disk)
        self.folder = self.tree.path_of(os.path.realpath(on_disk))
        self.policy_path = join(self.folder, POLICY_FILE)
        self._resolver = resolver
        found = find_projects([on_disk], None, lambda tree: Drafted(self.policy_path, "", tree))
        self.projects = [project for project in found.projects if project.policy.files == (self.policy_path,)]
        # A policy is of use before the first lockfile is.
        self.diagnostics: list[Diagnostic] = [
            each._replace(level="warning") if each.code == "no-lockfile" else each for each in found.diagnostics
        ]

    def own_licenses(self) -> list[Node | None]:
        """Each project's, if its manifest states an exact one."""
        return [outbound_license(BUILT_IN, project.lockfile) for project in self.projects]

    def crates(self, name: str) -> Iterator[tuple[FoundProject, Package]]:
        for project in self.projects:
            yield from ((project, p) for p in project.lockfile.packages if (p.ecosystem, p.name) == ("cargo", name))

    def files(self, project: FoundProject, package: Package, paths: Sequence[str]) -> dict[str, LicenseFile] | None:
        """A package's license files and those of `paths`, by path. None if they cannot be had."""
        [files] = self._resolver.license_files(project.folder, project.lockfile, [package], also=paths)
        return None if isinstance(files, Unresolved) else {file.path: file for file in files}

    def results(self, draft: Draft) -> list[PackageResult]:
        """The verdicts under a draft, on the packages that it does not skip."""
        policy = policy_in(draft.text(), self.policy_path)
        results = []
        for folder, lockfile, _ in self.projects:
            lockfile = lockfile._replace(packages=tuple(p for p in lockfile.packages if not policy.skips(p)))
            licenses = ProjectLicenses(self._resolver, FoundProject(folder, lockfile, policy), self.diagnostics)
            results += judge(policy, lockfile, licenses.of(lockfile.packages), "deny").results
        return results
