"""A project and its workspace members: their manifests, and their direct dependencies in the graph."""

from collections.abc import Container, Iterable

from licet.ecosystems.common import json_manifest, member_folders
from licet.ecosystems.common.document import LockfileDocument, Manifest
from licet.ecosystems.common.graph import Graph, OwnProject
from licet.ecosystems.npm import package_json
from licet.fs.paths import join
from licet.model.packages import Scope
from licet.parsing.documents import parse_json

ROOT = ""  # the project's own folder
_LOCKFILES = ("package-lock.json", "npm-shrinkwrap.json", "pnpm-lock.yaml", "yarn.lock", "bun.lock")


class Members:
    """Adds a workspace's members to a graph. Folders are relative to the lockfile.

    `locked` are the folders that the lockfile has as members, and `patterns` those of the workspace, which may match
    a member that was added since.
    """

    def __init__(
        self,
        document: LockfileDocument,
        graph: Graph,
        root: Manifest | None,
        locked: Iterable[str] = (),
        patterns: Iterable[str] = (),
    ) -> None:
        self._document = document
        self._graph = graph
        self.manifests = {ROOT: root}  # None for a member whose package.json is missing or broken
        for folder in locked:
            if folder not in self.manifests:
                self.manifests[folder] = self._read(folder)
        for folder in member_folders.expand(document.tree, document.folder, list(patterns)):
            if folder not in self.manifests and not self._has_own_lockfile(folder):
                manifest = self._read(folder)
                if manifest:
                    self.manifests[folder] = manifest

        self.keys: dict[str, str] = {}  # by folder, each member's key in the graph; empty if it is no workspace
        if len(self.manifests) > 1:
            for folder, manifest in self.manifests.items():
                self.keys[folder] = graph.add_member(folder, json_manifest.project_of(manifest))
            self.describe(ROOT, graph.project)

    def _read(self, folder: str) -> Manifest | None:
        """Without the lines of its keys, which a large workspace would pay for on every run."""
        return self._document.manifest(join(folder, "package.json"), parse_json)

    def _has_own_lockfile(self, folder: str) -> bool:
        names = self._document.tree.entries(self._document.beside(folder))
        return any(name in names for name in _LOCKFILES)

    def describe(self, folder: str, project: OwnProject) -> None:
        """Gives a member that has no manifest the name and license that the lockfile repeats of it."""
        if folder in self.keys and self.manifests[folder] is None:
            self._graph.add_member(folder, project)

    def by_name(self) -> dict[str, str]:
        """Returns each named member's key in the graph."""
        members = self._graph.members
        return {member.project.name: key for key, member in members.items() if member.project.name}

    def require(self, folder: str, name: str, key: str, scope: Scope) -> None:
        """Records that the member in a folder asks for the entry `key` under a name."""
        requirement = package_json.requirement(self._document, self.manifests[ROOT], folder, name)
        self._graph.require(key, scope, requirement, by=self.keys.get(folder))

    def report_unlocked(self, folder: str, locked_names: Container[str]) -> None:
        """Warns of each dependency in a member's manifest that the lockfile does not have for it."""
        package_json.report_unlocked(self._document, self.manifests[folder], locked_names)
