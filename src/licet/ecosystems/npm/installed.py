"""Where npm, pnpm, Yarn and Bun put the packages that they install."""

import os
import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.package_files import PackageFiles
from licet.ecosystems.npm.bundled import bundled_names
from licet.ecosystems.npm.linked_stores import LinkedStores
from licet.ecosystems.npm.package_json import split_label
from licet.errors import LicetError
from licet.fs.paths import join
from licet.model.packages import Origin, Package
from licet.model.tuples import NamedTuple
from licet.parsing.documents import parse_json
from licet.parsing.values import Table, string_at, table

if TYPE_CHECKING:
    from licet.ecosystems.npm.yarn_cache import YarnCache

_NODE_MODULES = "node_modules"
_SHORT_COMMIT_LENGTH = 7
_ALGORITHM_LENGTH = len("sha512")  # the start of an integrity hash, which is enough to tell the algorithms apart
_VERSION_END = r"[_(+]"  # in `1.0.0_peer@2.0.0`, `1.0.0(peer@2.0.0)` and `1.0.0+5a1b`


class _StoreFolder(NamedTuple):
    """A folder of pnpm's or Bun's store, such as `node_modules/.pnpm/@scope+name@1.0.0_peer@2.0.0`."""

    path: str
    suffix: str  # what follows the name: a version and its peers, or a source


class InstalledPackages:
    """The installed packages beside one lockfile. Each folder is listed once, and only if a package needs it."""

    def __init__(self, context: ProjectContext) -> None:
        self._context = context
        self._node_modules = join(context.directory, _NODE_MODULES)
        self._top_entries = context.entries(self._node_modules)
        # With some linkers, a member's own node_modules has packages that the project's does not lead to.
        of_members = [join(member.folder, _NODE_MODULES) for member in context.lockfile.members]
        self._all_node_modules = list(dict.fromkeys([self._node_modules, *of_members]))
        self._linked_stores = LinkedStores(context, self._all_node_modules)
        self._nesting_folders: list[str] = []  # the packages that have a node_modules; `_folders_by_name` finds them

    @cached_property
    def has_node_modules(self) -> bool:
        """Whether anything is installed for the project or a member."""
        return any(self._context.entries(path) for path in self._all_node_modules)

    def carrier_labels(self) -> set[str]:
        """Returns `name@version` of each package in a hoisted tree that has brought a node_modules of its own."""
        labels: set[str] = set()
        if not self._folders_by_name:
            return labels
        for path in self._nesting_folders:
            manifest = table(self._read_json(join(path, "package.json")))
            if bundled_names(manifest):
                labels.add(f"{string_at(manifest, 'name')}@{string_at(manifest, 'version')}")
        return labels

    def candidates(self, package: Package) -> Iterator[PackageFiles]:
        """Yields the files of each folder or archive that may hold the package, the likeliest first.

        The caller checks the name and version in their package.json.
        """
        if not package.installed_at and self._is_nothing_installed:
            return
        for path in self._candidate_folders(package):
            if self._npm_installed_another_source(package, path):
                continue
            files = self._context.package_files(path) or self._linked_stores.files_at(path)
            if files:
                yield files
        # pnpm's global virtual store, or one in another folder of the repository, leaves only links here.
        is_pnpm = self._context.lockfile.path.endswith("pnpm-lock.yaml")
        if is_pnpm and self.has_node_modules and not self._has_pnpm_store and not self._is_ambiguous(package):
            yield from self._linked_stores.candidates(package.name)
        if self._context.lockfile.path.endswith("yarn.lock"):
            yield from self._yarn_cache.candidates(package, is_ambiguous=self._is_ambiguous(package))

    def _candidate_folders(self, package: Package) -> Iterator[str]:
        locked_folders = [
            join(self._context.directory, path) for path in package.installed_at if _NODE_MODULES in path.split("/")
        ]
        if not self._top_entries and (locked_folders or not self.has_node_modules):  # only a member's can exist
            yield from (path for path in locked_folders if not path.startswith(f"{self._node_modules}/"))
            return
        yield from locked_folders

        for folder in self._store_folders.get(package.name.replace("/", "+"), ()):
            if _is_locked_source(folder.suffix, package):
                yield join(folder.path, _NODE_MODULES, package.name)

        if locked_folders or self._has_pnpm_store:
            return
        # From here on, only a name and a version tell packages apart, which is not enough for a fork.
        if self._is_ambiguous(package) or self._yarn_installed_another_commit(package):
            return
        yield from self._folders_by_name.get(package.name, ())
        yield from self._alias_folders.get(package.name, ())

    def _is_ambiguous(self, package: Package) -> bool:
        """Whether the lockfile has the same name and version from another origin too."""
        return len(self._origins_by_label[package.label]) > 1

    def _yarn_installed_another_commit(self, package: Package) -> bool:
        """Whether Yarn 1's record of what it installed lacks a git package's commit."""
        if package.origin.kind != "git" or ".yarn-integrity" not in self._top_entries:
            return False
        record = self._read_json(join(self._node_modules, ".yarn-integrity"))
        return (package.origin.revision or "") not in str(record)

    def _npm_installed_another_source(self, package: Package, path: str) -> bool:
        """Whether npm's record of what it installed at a path shows another source, as after a switch to a fork."""
        record = table(self._npm_records, path.removeprefix(f"{self._context.directory}/"))
        resolved = string_at(record, "resolved")
        if resolved and package.origin.kind == "git":
            return (package.origin.revision or "") not in resolved
        if resolved and resolved.startswith("git"):
            return True
        return _checksums_conflict(package.checksum, string_at(record, "integrity"))

    @cached_property
    def _is_nothing_installed(self) -> bool:
        """Yarn can do without a node_modules."""
        return not self.has_node_modules and not self._context.lockfile.path.endswith("yarn.lock")

    @cached_property
    def _yarn_cache(self) -> "YarnCache":
        from licet.ecosystems.npm.yarn_cache import YarnCache  # only a yarn.lock needs it

        return YarnCache(self._context)

    @cached_property
    def _has_pnpm_store(self) -> bool:
        """With the hoisted linker or the global virtual store, `.pnpm` is there but has no package in it."""
        return any("@" in entry for entry in self._store_entries(".pnpm"))

    @cached_property
    def _origins_by_label(self) -> dict[str, set[Origin]]:
        origins = defaultdict(set)
        for package in self._context.lockfile.packages:
            if package.origin.kind != "bundled":
                origins[package.label].add(package.origin)
        return origins

    @cached_property
    def _npm_records(self) -> Table:
        """What npm last installed in the work tree, by folder. It says nothing about another commit's files."""
        if ".package-lock.json" not in self._top_entries or self._context.revision:
            return {}
        return table(self._read_json(join(self._node_modules, ".package-lock.json")), "packages")

    @cached_property
    def _store_folders(self) -> dict[str, list[_StoreFolder]]:
        """The folders of pnpm's and Bun's stores, by their package's name in the form `@scope+name`."""
        folders = defaultdict(list)
        for store in (".pnpm", ".bun"):
            for entry in self._store_entries(store):
                name, suffix = split_label(entry)
                folders[name].append(_StoreFolder(join(self._node_modules, store, entry), suffix))
        return folders

    @cached_property
    def _folders_by_name(self) -> dict[str, list[str]]:
        """Every package folder below node_modules, those of linked members too, by the folder's name."""
        folders = defaultdict(list)
        visited = set()
        queue = list(self._all_node_modules)
        for node_modules in queue:  # which grows with each nested node_modules
            on_disk = self._context.folder.locate(node_modules)
            if on_disk is None or on_disk in visited:
                continue
            visited.add(on_disk)
            for name in self._package_names(node_modules):
                folders[name].append(join(node_modules, name))
                if os.path.isdir(os.path.join(on_disk, name, _NODE_MODULES)):
                    queue.append(join(node_modules, name, _NODE_MODULES))
                    self._nesting_folders.append(join(node_modules, name))
        for entry in self._store_entries(".store"):  # of Yarn's `pnpm` linker
            folders[entry].append(join(self._node_modules, ".store", entry, "package"))
        return folders

    @cached_property
    def _alias_folders(self) -> dict[str, list[str]]:
        """The folders that are named after no locked package, by the name in their package.json."""
        locked_names = {package.name for package in self._context.lockfile.packages}
        folders = defaultdict(list)
        for folder_name, paths in self._folders_by_name.items():
            if folder_name in locked_names:
                continue
            for path in paths:
                manifest = self._read_json(join(path, "package.json"))
                folders[string_at(manifest, "name") or ""].append(path)
        return folders

    def _store_entries(self, store: str) -> list[str]:
        if store not in self._top_entries:
            return []
        return list(self._context.entries(join(self._node_modules, store)))

    def _package_names(self, node_modules: str) -> Iterator[str]:
        for name, is_folder in self._context.entries(node_modules).items():
            if name.startswith("@"):
                for name_in_scope in self._context.entries(join(node_modules, name)):
                    yield f"{name}/{name_in_scope}"
            elif is_folder and not name.startswith("."):
                yield name

    def _read_json(self, path: str) -> object:
        """A file of the work tree. One that is missing or damaged has nothing in it."""
        try:
            return parse_json(self._context.folder.read_text(path) or "{}", path)
        except LicetError:
            return None


def _is_locked_source(suffix: str, package: Package) -> bool:
    """Whether the suffix of a store folder's name fits the package's version or origin."""
    origin = package.origin
    if origin.kind == "git":
        if not origin.revision:
            return False
        return origin.revision[:_SHORT_COMMIT_LENGTH] in suffix
    if origin.kind == "bundled":
        return False
    if origin.kind in ("archive", "file"):
        is_version = suffix[:1].isdigit()
        return not is_version
    installed_version, *_ = re.split(_VERSION_END, suffix)
    locked_version, _, _build = package.version.partition("+")
    return installed_version == locked_version


def _checksums_conflict(locked: str | None, installed: str | None) -> bool:
    """Whether two `integrity` fields start with the same algorithm and yet share no hash. Each may list several."""
    if not locked or not installed:
        return False
    if locked[:_ALGORITHM_LENGTH] != installed[:_ALGORITHM_LENGTH]:
        return False
    return set(locked.split()).isdisjoint(installed.split())
