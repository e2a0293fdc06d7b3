"""Reads the manifests of a Cargo workspace: which crates are members, and what each local crate depends on."""

from collections import deque
from collections.abc import Iterable

from licet.ecosystems.cargo.dependencies import Dependency, declared_dependencies, patches
from licet.ecosystems.cargo.manifest import cargo_claims
from licet.ecosystems.common import member_folders
from licet.ecosystems.common.document import LockfileDocument, Manifest
from licet.ecosystems.common.graph import SCOPES, OwnProject
from licet.fs.paths import join
from licet.model.diagnostics import Location
from licet.model.licenses import Declaration
from licet.parsing import toml_places
from licet.parsing.documents import parse_toml
from licet.parsing.values import Table, string, strings, table

_ROOT_FOLDER = ""


class Workspace:
    """The local crates of one Cargo.lock: the members of its workspace, and the path dependencies they lead to."""

    def __init__(self, document: LockfileDocument) -> None:
        self.project = OwnProject()
        self.members: dict[str, Manifest] = {}  # by crate name
        self.non_members: set[str] = set()  # the names of the other local crates
        self.is_complete = False  # whether every manifest that another one names could be read
        self._document = document
        # By the name of the local crate, then by that of the dependency. Local crates may share a name.
        self._dependencies: dict[str, dict[str, list[Dependency]]] = {}

        root = document.manifest("Cargo.toml", parse_toml)
        if root:
            self.project = _own_project(root)
            self._read_local_crates(root)

    def has_manifest_of(self, crate_name: str) -> bool:
        """Returns whether a local crate of this name was found."""
        return crate_name in self._dependencies

    def dependency_names(self, crate_name: str) -> list[str]:
        """Returns the names of the crates that a local crate depends on."""
        return list(self._dependencies[crate_name])

    def find_dependency(self, crate_name: str, dependency_name: str, version: str) -> Dependency | None:
        """Returns how a local crate declares its dependency on a locked crate, or None if no manifest does.

        Of several declarations, those that accept the version count, and of those the one that ships most.
        """
        declared = self._dependencies.get(crate_name, {}).get(dependency_name)
        if not declared:
            return None
        accepting = [dependency for dependency in declared if dependency.may_accept(version)]
        return min(accepting or declared, key=lambda dependency: SCOPES.index(dependency.scope))

    def _read_local_crates(self, root: Manifest) -> None:
        """Reads the listed members and the patches, and then every path dependency that they lead to."""
        settings = table(root.data, "workspace")
        workspace_dependencies = table(settings, "dependencies")
        exclusions = _Exclusions(settings)
        listed = member_folders.expand(self._document.tree, self._document.folder, strings(settings.get("members")))
        member_paths = {_ROOT_FOLDER, *exclusions.remove_from(listed)}

        self.is_complete = True
        queue = deque(sorted(member_paths) + _path_folders(patches(root, workspace_dependencies)))
        seen = set(queue)
        while queue:
            folder = queue.popleft()
            manifest = self._manifest_in(folder, root)
            if manifest is None:
                self.is_complete = False
                continue
            name = _crate_name(manifest)
            if not name:  # a virtual manifest, which only defines the workspace
                continue

            dependencies = declared_dependencies(manifest, folder, workspace_dependencies)
            self._add_dependencies(name, dependencies)
            path_folders = set(_path_folders(dependencies))
            queue.extend(sorted(path_folders - seen))
            seen |= path_folders

            if folder not in member_paths:
                self.non_members.add(name)
                continue
            self.members[name] = manifest
            # Cargo makes a member of each path dependency that lies inside a workspace.
            if "workspace" in root.data:
                member_paths.update(exclusions.remove_from(path_folders))

    def _manifest_in(self, folder: str, root: Manifest) -> Manifest | None:
        if folder == _ROOT_FOLDER:
            return root
        return self._document.manifest(join(folder, "Cargo.toml"), parse_toml)

    def _add_dependencies(self, crate_name: str, dependencies: list[Dependency]) -> None:
        by_name = self._dependencies.setdefault(crate_name, {})
        for dependency in dependencies:
            by_name.setdefault(dependency.crate_name, []).append(dependency)


class _Exclusions:
    """The folders that cannot be members: those outside the workspace's folder, and those below its `exclude`."""

    def __init__(self, settings: Table) -> None:
        excluded = [f"{join(path)}/" for path in strings(settings.get("exclude"))]
        self._prefixes = ("../", "/", *excluded)
        # A folder that `members` names without a wildcard is a member wherever it lies.
        self._named_members = {join(path) for path in strings(settings.get("members"))}

    def remove_from(self, folders: Iterable[str]) -> list[str]:
        return [folder for folder in folders if not self._excludes(folder)]

    def _excludes(self, folder: str) -> bool:
        return folder not in self._named_members and f"{folder}/".startswith(self._prefixes)


def _own_project(root: Manifest) -> OwnProject:
    package = table(root.data, "package")
    workspace_package = table(root.data, "workspace", "package")
    claims = cargo_claims(package or workspace_package, workspace_package)

    line = None
    if claims:
        key = "license"
        if claims[0].kind == "file":
            key = "license-file"
        if isinstance(package.get(key), str):
            line = toml_places.line_of(root.text, "package", key)
        else:
            line = toml_places.line_of(root.text, "workspace", "package", key)
    name = string(package.get("name"))
    return OwnProject(name or None, Declaration(claims, "manifest", Location(root.path, line)))


def _crate_name(manifest: Manifest) -> str:
    package = table(manifest.data, "package") or table(manifest.data, "project")  # the table's old name
    return string(package.get("name"))


def _path_folders(dependencies: list[Dependency]) -> list[str]:
    return [dependency.folder for dependency in dependencies if dependency.folder is not None]
