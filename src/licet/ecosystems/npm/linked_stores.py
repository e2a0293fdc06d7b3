"""The stores outside a repository into which pnpm and Bun link its packages."""

import os
from collections import defaultdict
from functools import cached_property

from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.package_files import PackageFiles
from licet.ecosystems.npm.config_files import read_layers
from licet.fs.disk import names_in
from licet.fs.paths import is_within
from licet.fs.user_folders import home, xdg_folder

_NODE_MODULES = "node_modules"


class LinkedStores:
    """Follows a project's links, but only within its repository and into the stores of the user's own set-up."""

    def __init__(self, context: ProjectContext, node_modules: list[str]) -> None:
        self._context = context
        self._node_modules = node_modules  # the project's and its members', as paths in the repository

    def files_at(self, path: str) -> PackageFiles | None:
        """Returns the files of the folder in a store that a path in the repository leads to, if it does."""
        if self._context.folder.locate(path) is not None or "\0" in path:
            return None
        on_disk = os.path.realpath(os.path.join(self._context.folder.base, path))
        if not self._may_read(on_disk):
            return None
        return self._context.package_files_on_disk(on_disk)

    def candidates(self, name: str) -> list[PackageFiles]:
        """Returns the files of each package of this name that the project's links lead to."""
        return [self._context.package_files_on_disk(folder) for folder in self._folders_by_name.get(name, ())]

    @cached_property
    def _folders_by_name(self) -> dict[str, list[str]]:
        """A store has a `node_modules` for each package, which holds it and links to its dependencies."""
        located = map(self._context.folder.locate, self._node_modules)
        queue = [folder for folder in located if folder]
        visited = set(queue)
        folders = defaultdict(list)
        for node_modules in queue:  # which grows with each link that leads to a new one
            for link in _links_in(node_modules):
                target = os.path.realpath(link)
                outer, separator, name = target.rpartition(f"{os.sep}{_NODE_MODULES}{os.sep}")
                around = os.path.join(outer, _NODE_MODULES)
                if separator and around not in visited and self._may_read(around):
                    visited.add(around)
                    queue.append(around)
                    folders[name.replace(os.sep, "/")].append(target)
        return folders

    def _may_read(self, on_disk: str) -> bool:
        return is_within(on_disk, self._context.folder.root) or any(is_within(on_disk, root) for root in self._stores)

    @cached_property
    def _stores(self) -> list[str]:
        stores = [
            xdg_folder("data", "pnpm", "store"),
            home("Library", "pnpm", "store"),
            home(".bun", "install", "cache"),
            xdg_folder("cache", ".bun", "install", "cache"),
        ]
        for variable, *parts in (
            ("PNPM_HOME", "store"),
            ("LOCALAPPDATA", "pnpm", "store"),
            ("BUN_INSTALL", "install", "cache"),
            ("BUN_INSTALL_CACHE_DIR",),
        ):
            if os.environ.get(variable):
                stores.append(os.path.join(os.environ[variable], *parts))
        # For a project on another disk than the home folder, pnpm makes a store at the top of that disk.
        stores += [os.path.join(folder, ".pnpm-store") for folder in self._context.folders_above()]
        for layer in read_layers(self._context):
            if layer.own and layer.settings.get("store-dir"):
                stores.append(os.path.expanduser(layer.settings["store-dir"]))
        return [os.path.realpath(store) for store in stores]


def _links_in(node_modules: str) -> list[str]:
    """The paths in a folder, and in its scopes, that may be links to packages. Windows has junctions for links."""
    paths = []
    for name in names_in(node_modules):
        path = os.path.join(node_modules, name)
        if name.startswith("@") and not os.path.islink(path):
            paths += [os.path.join(path, name_in_scope) for name_in_scope in names_in(path)]
        elif not name.startswith("."):
            paths.append(path)
    return [path for path in paths if os.name == "nt" or os.path.islink(path)]
