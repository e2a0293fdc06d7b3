"""Reads the manifests of a Cargo workspace: which local crates are members, path dependencies and patches."""

import posixpath
from collections import deque
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Literal

from licet.ecosystems.cargo.dependencies import Dependency, Recipe, patches, read_recipe
from licet.ecosystems.cargo.manifest import cargo_claims
from licet.ecosystems.common import member_folders
from licet.ecosystems.common.document import LockfileDocument, Manifest
from licet.ecosystems.common.graph import OwnProject
from licet.errors import FileError
from licet.fs.paths import join
from licet.model.diagnostics import Location
from licet.model.licenses import Declaration
from licet.model.tuples import NamedTuple
from licet.parsing import toml_places
from licet.parsing.documents import parse_toml
from licet.parsing.values import Table, string, strings, table

ROOT_FOLDER = ""
_EDITIONS_OF_RESOLVER_1 = ("2015", "2018")

Role = Literal["member", "path", "patch"]  # a patch is a third party's crate in a folder of the repository


class LocalCrate(NamedTuple):
    """A crate whose manifest is in the repository."""

    name: str
    version: str
    folder: str  # relative to the lockfile
    role: Role
    manifest: Manifest
    recipe: Recipe


class Workspace:
    """The local crates of one Cargo.lock: the members of its workspace, and the folders that they lead to."""

    def __init__(self, document: LockfileDocument) -> None:
        self.project = OwnProject()
        self.crates: list[LocalCrate] = []
        self.patches: list[Dependency] = []
        self.manifest_paths: list[str] = []  # of every file that was read
        self.is_complete = False  # whether every manifest that another one names could be read
        self.unifies_features = True  # Cargo's resolver 1, which builds no less than the later ones
        self._document = document
        self._manifests: dict[str, Manifest | None] = {}  # by folder
        self._seen: set[str] = set()

        self._root = self._manifest_in(ROOT_FOLDER)
        if self._root:
            self.project = _own_project(self._root, self._root)
            self.unifies_features = _has_resolver_1(self._root.data)
            self.patches = [*patches(self._root.data, ROOT_FOLDER), *self._configured_patches()]
            self._read_local_crates(self._root)

    @property
    def members(self) -> list[LocalCrate]:
        """The members, the root package among them."""
        return [crate for crate in self.crates if crate.role == "member"]

    def project_of(self, member: LocalCrate) -> OwnProject:
        """Returns a member's name, license and version, with what it inherits."""
        return _own_project(member.manifest, self._root or member.manifest)

    def _read_local_crates(self, root: Manifest) -> None:
        """Reads the members, their path dependencies and the patches. A folder has the first role that leads to it."""
        settings = table(root.data, "workspace")
        exclusions = _Exclusions(settings)
        listed = member_folders.expand(self._document.tree, self._document.folder, strings(settings.get("members")))
        self.is_complete = True

        members = deque(sorted({ROOT_FOLDER, *exclusions.remove_from(listed)}))
        paths: deque[str] = deque()
        for crate in self._read_each(members, "member"):
            folders = _path_folders(crate.recipe.dependencies)
            paths += folders
            if "workspace" in root.data:  # Cargo makes a member of each path dependency that lies inside a workspace.
                members += exclusions.remove_from(folders)
        for crate in self._read_each(paths, "path"):
            paths += _path_folders(crate.recipe.dependencies)
        patched = deque(_path_folders(self.patches))
        for crate in self._read_each(patched, "patch"):
            patched += _path_folders(each for each in crate.recipe.dependencies if each.scope != "dev")

    def _read_each(self, folders: deque[str], role: Role) -> Iterator[LocalCrate]:
        """Adds and yields the crate in each new folder of a queue, which may grow on the way."""
        while folders:
            folder = folders.popleft()
            if folder in self._seen:
                continue
            self._seen.add(folder)
            manifest = self._manifest_in(folder)
            if manifest is None:
                self.is_complete = False
            elif string(_package(manifest).get("name")):  # a virtual manifest only defines the workspace
                self.crates.append(self._crate(folder, manifest, role))
                yield self.crates[-1]

    def _crate(self, folder: str, manifest: Manifest, role: Role) -> LocalCrate:
        package = _package(manifest)
        workspace_folder = ROOT_FOLDER
        if role != "member":
            workspace_folder = self._workspace_folder_of(folder)
        settings: Table = {}
        workspace_manifest = self._manifest_in(workspace_folder)
        if workspace_manifest:
            settings = table(workspace_manifest.data, "workspace")
        recipe = read_recipe(manifest.data, folder, _rebased(table(settings, "dependencies"), workspace_folder))
        inherited = table(settings, "package")
        # An unpublished crate that states no license is the project's own stand-in, and not a copy of the original.
        if role == "patch" and package.get("publish") is False and not cargo_claims(package, inherited):
            role = "path"
        return LocalCrate(package["name"], _version(package, inherited), folder, role, manifest, recipe)

    def _workspace_folder_of(self, folder: str) -> str:
        """A crate that is no member may belong to another workspace, and inherit from that."""
        while folder and posixpath.basename(folder) not in ("", ".."):
            manifest = self._manifest_in(folder)
            if manifest and "workspace" in manifest.data:
                return folder
            folder = posixpath.dirname(folder)
        return folder

    def _manifest_in(self, folder: str) -> Manifest | None:
        if folder not in self._manifests:
            manifest = self._manifests[folder] = self._document.manifest(join(folder, "Cargo.toml"), parse_toml)
            if manifest:
                self.manifest_paths.append(manifest.path)
        return self._manifests[folder]

    def _configured_patches(self) -> Iterator[Dependency]:
        """Yields the patches in the repository's `.cargo/config.toml` files."""
        document = self._document
        for folder in document.tree.upwards(document.folder):
            for name in ("config", "config.toml"):
                path = join(folder, ".cargo", name)
                if name not in document.tree.entries(posixpath.dirname(path)):
                    continue
                try:
                    settings = parse_toml(document.tree.read_text(path) or "", path)
                except FileError:
                    continue  # The lookup of the licenses reports it.
                self.manifest_paths.append(path)
                yield from patches(settings, posixpath.relpath(f"/{folder}", f"/{document.folder}"))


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


def _own_project(manifest: Manifest, root: Manifest) -> OwnProject:
    inherited = table(root.data, "workspace", "package")
    package = _package(manifest)
    claims = cargo_claims(package or inherited, inherited)

    location = Location(manifest.path)
    if claims:
        key = "license"
        if claims[0].kind == "file":
            key = "license-file"
        if isinstance(package.get(key), str):
            location = Location(manifest.path, toml_places.line_of(manifest.text, "package", key))
        else:
            location = Location(root.path, _line_in_workspace(root.text, key))
    name = string(package.get("name"))
    version = _version(package or inherited, inherited)
    return OwnProject(name or None, Declaration(claims, "manifest", location), version or None)


@lru_cache(maxsize=8)
def _line_in_workspace(text: str, key: str) -> int | None:
    """Hundreds of members may inherit the same line."""
    return toml_places.line_of(text, "workspace", "package", key)


def _package(manifest: Manifest) -> Table:
    return table(manifest.data, "package") or table(manifest.data, "project")  # the table's old name


def _version(package: Table, inherited: Table) -> str:
    if table(package, "version"):  # version.workspace = true
        return string(inherited.get("version"))
    return string(package.get("version"))


def _has_resolver_1(root: Table) -> bool:
    """The root manifest decides: by its `resolver`, or else by its package's edition."""
    package = table(root, "package")
    resolver = table(root, "workspace").get("resolver") or package.get("resolver")
    if resolver:
        return resolver not in ("2", "3")
    edition = package.get("edition")
    if table(edition):  # edition.workspace = true
        edition = table(root, "workspace", "package").get("edition")
    return not string(edition) or edition in _EDITIONS_OF_RESOLVER_1


def _rebased(dependencies: Table, folder: str) -> Table:
    """Returns the `[workspace.dependencies]` of the workspace in a folder, with paths from the lockfile's folder."""
    if folder == ROOT_FOLDER:
        return dependencies
    rebased = dict(dependencies)
    for name, fields in dependencies.items():
        if "path" in table(fields):
            rebased[name] = fields | {"path": join(folder, string(fields["path"]))}
    return rebased


def _path_folders(dependencies: Iterable[Dependency]) -> list[str]:
    return sorted({dependency.folder for dependency in dependencies if dependency.folder is not None})
