"""Where npm, pnpm, Yarn and Bun put the packages that they install."""

import os
import posixpath
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import Any

from licet import limits
from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.package_files import PackageFiles
from licet.errors import LicetError
from licet.fs.files import Folder, Subtree, file_digest, join, names_in
from licet.fs.user_folders import home, xdg_folder
from licet.model.packages import Package
from licet.parsing.documents import parse_json
from licet.parsing.values import string_at, table

MODULES = "node_modules"


class InstalledPackages:
    """The installed packages beside one lockfile. Each folder is listed once, and only if a package needs it."""

    def __init__(self, context: ProjectContext) -> None:
        self._context = context
        self._modules = join(context.directory, MODULES)
        self._top = context.entries(self._modules)

    def candidates(self, package: Package) -> Iterator[PackageFiles]:
        for path in self._folders(package):
            if not self._is_from_elsewhere(package, path) and (contents := self._context.package_files(path)):
                yield contents
        if self._context.lockfile.path.endswith("yarn.lock"):
            yield from self._in_yarn_cache(package)

    def _folders(self, package: Package) -> Iterator[str]:
        named = [join(self._context.directory, path) for path in package.installed_at if MODULES in path.split("/")]
        yield from (path for path in named if self._top or not path.startswith(f"{self._modules}/"))
        if not self._top:
            return
        for path, mark in self._isolated.get(package.name.replace("/", "+"), ()):
            if _marks_the_source(mark, package):
                yield join(path, MODULES, package.name)
        # Elsewhere, only the name and version tell a copy apart, which is not enough for a fork.
        if not named and ".pnpm" not in self._top and not self._has_namesake(package) and self._yarn_has(package):
            yield from self._hoisted.get(package.name, ())
            yield from self._aliased.get(package.name, ())

    def _yarn_has(self, package: Package) -> bool:
        """False if Yarn 1's record of what it installed lacks a git package's commit."""
        if package.origin.kind != "git" or ".yarn-integrity" not in self._top:
            return True
        return (package.origin.revision or "") in str(self._json(join(self._modules, ".yarn-integrity")))

    def _has_namesake(self, package: Package) -> bool:
        return len(self._origins[package.label]) > 1

    @cached_property
    def _origins(self) -> dict[str, set[object]]:
        origins: dict[str, set[object]] = defaultdict(set)
        for package in self._context.lockfile.packages:
            origins[package.label].add(package.origin)
        return origins

    @cached_property
    def _isolated(self) -> dict[str, list[tuple[str, str]]]:
        """pnpm's and Bun's folders, `@scope+name@mark`, by name. The mark is a version and peers, or a source."""
        found = defaultdict(list)
        for store in (".pnpm", ".bun"):
            for entry in self._context.entries(join(self._modules, store)) if store in self._top else ():
                name, _, mark = entry[1:].partition("@")
                found[entry[0] + name].append((join(self._modules, store, entry), mark))
        return found

    @cached_property
    def _hoisted(self) -> dict[str, list[str]]:
        """Every package folder below node_modules, those of linked workspaces too, by the folder's name."""
        found = defaultdict(list)
        pending, seen = [self._modules], set()
        for modules in pending:
            if (real := self._context.folder.locate(modules)) is None or real in seen:
                continue
            seen.add(real)
            for name in self._package_names(modules):
                found[name].append(join(modules, name))
                if os.path.isdir(os.path.join(real, name, MODULES)):
                    pending.append(join(modules, name, MODULES))
        for entry in self._context.entries(join(self._modules, ".store")) if ".store" in self._top else ():
            found[entry].append(join(self._modules, ".store", entry, "package"))  # Yarn's `pnpm` linker
        return found

    @cached_property
    def _aliased(self) -> dict[str, list[str]]:
        """The folders that are named after no locked package, by the name in their manifest."""
        locked = {package.name for package in self._context.lockfile.packages}
        found = defaultdict(list)
        for path in (path for name, paths in self._hoisted.items() if name not in locked for path in paths):
            found[string_at(self._json(join(path, "package.json")), "name") or ""].append(path)
        return found

    def _package_names(self, modules: str) -> Iterator[str]:
        for name, is_folder in self._context.entries(modules).items():
            if name.startswith("@"):
                yield from (f"{name}/{inner}" for inner in self._context.entries(join(modules, name)))
            elif is_folder and not name.startswith("."):
                yield name

    def _is_from_elsewhere(self, package: Package, path: str) -> bool:
        """Whether npm's record of what it installed shows another source, as after a switch to a fork."""
        record = table(self._installed_by_npm, path.removeprefix(f"{self._context.directory}/"))
        resolved, integrity = string_at(record, "resolved"), string_at(record, "integrity")
        if resolved and package.origin.kind == "git":
            return (package.origin.revision or "") not in resolved
        if resolved and resolved.startswith("git"):
            return True
        locked = package.checksum
        return bool(
            locked and integrity and locked[:6] == integrity[:6] and not {*locked.split()} & {*integrity.split()}
        )

    @cached_property
    def _installed_by_npm(self) -> dict[str, Any]:
        if ".package-lock.json" not in self._top or self._context.revision:
            return {}
        return table(self._json(join(self._modules, ".package-lock.json")), "packages")

    def _json(self, path: str) -> object:
        with suppress(LicetError):
            return parse_json(self._context.folder.read_text(path) or "{}", path)
        return None

    def _in_yarn_cache(self, package: Package) -> Iterator[PackageFiles]:
        """Plug'n'Play leaves packages zipped. The global cache serves every registry, so the checksum must fit."""
        checksum = (package.checksum or "").rpartition("/")[2]
        for path, shown in self._zips.get(package.name.replace("/", "-"), ()):
            name = os.path.basename(path)
            if "-npm-" in name and f"-npm-{package.version}-" not in name:
                continue
            if file_digest(path, "sha512") == checksum if checksum else shown and not self._has_namesake(package):
                from licet.fs.archives import open_archive

                with suppress(LicetError):
                    data = Folder(os.path.dirname(path)).read_bytes(name, limits.DOWNLOAD) or b""
                    inside = join(MODULES, package.name)
                    tree = Subtree(open_archive(data, unwrap=False), inside)
                    yield PackageFiles(tree, shown=shown and posixpath.join(shown, inside))

    @cached_property
    def _zips(self) -> dict[str, list[tuple[str, str | None]]]:
        """Each archive on disk, with its path in the repository if it has one, by `@scope-name`."""
        own = join(self._context.directory, ".yarn/cache")
        places = [
            (self._context.folder.locate(join(own, name)), join(own, name))
            for name in self._context.folder.entries(own)
        ]
        paths: list[tuple[str, str | None]] = [(real, shown) for real, shown in places if real]
        roots = (os.environ.get("YARN_GLOBAL_FOLDER"), home(".yarn", "berry"), xdg_folder("data", "yarn", "berry"))
        local = os.environ.get("LOCALAPPDATA")
        caches = [
            os.path.join(root, "cache") for root in (*roots, local and os.path.join(local, "Yarn", "Berry")) if root
        ]
        for cache in filter(None, (os.environ.get("YARN_CACHE_FOLDER"), *caches)):
            paths += [(os.path.join(cache, name), None) for name in names_in(cache)]
        found = defaultdict(list)
        for path, shown in paths:
            if match := re.match(r"(.+)-(?:npm-\d|https?-|git|patch-|file-).*\.zip$", os.path.basename(path)):
                found[match[1]].append((path, shown))
        return found


def _marks_the_source(mark: str, package: Package) -> bool:
    origin = package.origin
    if origin.kind == "git":
        return bool(origin.revision) and (origin.revision or "")[:7] in mark
    if origin.kind in ("archive", "file"):
        return not mark[:1].isdigit()
    return re.split(r"[_(+]", mark)[0] == package.version.partition("+")[0]
