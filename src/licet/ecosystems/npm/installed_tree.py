"""A package.json that has no lockfile: its dependencies are what Node would find in `node_modules`."""

import posixpath

from licet.ecosystems.common import json_manifest, origins
from licet.ecosystems.common.document import LockfileDocument, Manifest
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.ecosystems.common.project_files import ProjectFiles
from licet.ecosystems.npm import addresses, package_json, platforms, workspaces
from licet.ecosystems.npm.bundled import bundled_names
from licet.ecosystems.npm.members import Members
from licet.ecosystems.npm.redirects import Redirects
from licet.fs.files import Folder, Tree
from licet.fs.paths import join
from licet.model.diagnostics import Location
from licet.model.packages import DEFAULT_REGISTRY, Origin
from licet.parsing.values import Table, string, string_at, table


def read(document: LockfileDocument) -> Graph:
    """Reads a package.json, those of its members, and the packages that are installed for them, into a graph."""
    root = json_manifest.read_manifest(document, posixpath.basename(document.path))
    if root is None:
        raise document.error("the file is not a manifest", hint="restore it")
    graph = Graph(json_manifest.project_of(root))
    graph.versions_from = "node_modules"
    members = Members(
        document, graph, root, patterns=workspaces.all_patterns(document.tree, document.folder, root.data)
    )
    walk = _Walk(document, graph, members, root)
    for folder, manifest in members.manifests.items():
        if manifest:
            walk.add_member(folder, manifest)
            if folder:
                graph.covers.append(manifest.path)
    walk.add_dependencies()
    platforms.keep_optional_conditions(graph)
    if walk.missing:
        listed = package_json.listed_names(sorted(walk.missing))
        hint = "install the dependencies again, and commit the lockfile that this writes"
        document.report_unchecked(Location(document.path), f"node_modules lacks {listed}", hint)
    return graph


class _Walk:
    """Visits each installed folder once. A folder's key in the graph is its path, with links resolved."""

    def __init__(self, document: LockfileDocument, graph: Graph, members: Members, root: Manifest) -> None:
        self.missing: set[str] = set()  # the names that are needed and not installed
        self._document = document
        self._graph = graph
        self._members = members
        self._redirects = Redirects(document, root)
        self._tree: Tree = document.tree
        if document.access:  # a commit has no node_modules
            self._tree = document.access.context().folder
        self._files = ProjectFiles(self._tree)
        self._member_keys = {document.beside(folder): members.keys.get(folder, "") for folder in members.manifests}
        self._queue: list[tuple[str, int | None]] = []  # each folder, with the line that first led to it
        self._visited: set[str] = set()
        self._carriers: set[str] = set()  # the folders whose own node_modules came in their archive
        # What npm noted of each folder's source.
        self._records = table(self._files.data(document.beside("node_modules/.package-lock.json")), "packages")

    def add_member(self, folder: str, manifest: Manifest) -> None:
        """Adds the direct dependencies of the project or a member."""
        # The installed tree is today's. It speaks for an earlier commit only where that asked for the same.
        asked_today = set(package_json.dependencies(self._files.data(manifest.path) or {}))
        for dependency in package_json.dependencies(manifest.data):
            if dependency not in asked_today:
                continue
            line = None
            if not folder:
                line = package_json.dependency_line(manifest.text, manifest.path, dependency.name)
            key = self._edge(self._document.beside(folder), manifest.data, dependency, line)
            if key:
                self._members.require(folder, dependency.name, key, dependency.scope)

    def add_dependencies(self) -> None:
        """Adds all that the direct dependencies lead to."""
        for path, line in self._queue:  # which grows on the way
            manifest = self._manifest(path)
            for dependency in package_json.dependencies(manifest | {"devDependencies": {}}):
                key = self._edge(path, manifest, dependency, line)
                if key and path in self._graph.entries:
                    self._graph.entries[path].needs.append(key)
                elif key:
                    self._graph.require(key, "runtime", by=path)

    def _edge(self, owner: str, manifest: Table, dependency: package_json.Dependency, line: int | None) -> str | None:
        """Finds and visits one dependency of the package in the folder `owner`. Returns the key for the edge."""
        name = dependency.name
        is_optional = name in table(manifest, "optionalDependencies")
        path = self._find(owner, name)
        if path is None:
            is_peer = name not in table(manifest, "dependencies") and dependency.scope != "dev"
            if not is_optional and not is_peer:
                self.missing.add(name)
            return None
        if path in self._member_keys:
            return self._member_keys[path]
        if path not in self._visited:
            self._visit(path, dependency, line)
        if is_optional:
            return self._graph.when(platforms.OPTIONAL, path)
        return path

    def _find(self, owner: str, name: str) -> str | None:
        for folder in self._tree.upwards(owner):
            if posixpath.basename(folder) == "node_modules":
                continue
            path = join(folder, "node_modules", name)
            if self._files.text(join(path, "package.json")) is None:
                continue
            if isinstance(self._tree, Folder):
                on_disk = self._tree.locate(path)
                return on_disk and self._tree.path_of(on_disk)
            return path
        return None

    def _visit(self, path: str, dependency: package_json.Dependency, line: int | None) -> None:
        self._visited.add(path)
        self._queue.append((path, line))
        relative = posixpath.relpath(f"/{path}", f"/{self._document.folder}")
        if self._document.folder.startswith(".."):  # which relpath would fold away
            relative = path.removeprefix(f"{self._document.folder}/")
        if "node_modules" not in path.split("/") or addresses.is_folder(dependency.specifier):
            redirected = self._redirects.entry(dependency.name, relative, line)
            if redirected:
                self._graph.entries[path] = redirected
            return

        manifest = self._manifest(path)
        entry = LockEntry(string(manifest.get("name")) or dependency.name, string(manifest.get("version")), line)
        entry.installed_at = relative
        entry.condition = platforms.condition_of(manifest, self._document.targets)
        resolved = string_at(self._records, relative, "resolved")
        if resolved:
            entry.origin = addresses.origin_of(resolved, entry.name, entry.version)
        elif path.rpartition("/node_modules/")[0] in self._carriers:
            entry.origin = Origin("bundled")
        else:
            entry.origin = _origin_by_specifier(dependency.specifier, relative)
        if entry.origin.kind == "bundled" or bundled_names(manifest):
            self._carriers.add(path)
        self._graph.entries[path] = entry

    def _manifest(self, path: str) -> Table:
        return self._files.data(join(path, "package.json")) or {}


def _origin_by_specifier(specifier: str, folder: str) -> Origin:
    """A package from git or an archive is not the registry's of the same version, and has only its folder."""
    if specifier.startswith(("npm:", "catalog:")):
        return DEFAULT_REGISTRY
    if ":" in specifier or "/" in specifier or origins.is_archive(specifier):
        return Origin("file", folder)
    return DEFAULT_REGISTRY
