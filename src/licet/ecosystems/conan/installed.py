"""The caches of Conan 2 and Conan 1."""

import os
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing, suppress
from functools import cached_property
from typing import NamedTuple

from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.package_files import PackageFiles
from licet.fs.files import Folder
from licet.fs.user_folders import home
from licet.model.packages import Package
from licet.parsing.documents import parse_json
from licet.parsing.values import string_at

_RECIPES = "SELECT reference, rrev, path FROM recipes ORDER BY timestamp DESC"
_BINARIES = "SELECT reference, rrev, path FROM packages WHERE prev IS NOT NULL ORDER BY timestamp DESC"


class Cached(NamedTuple):
    """One revision of a recipe, as folders of a cache."""

    cache: PackageFiles
    revision: str | None
    recipe: str
    binaries: list[str]


class Caches:
    def __init__(self, context: ProjectContext) -> None:
        self._context = context

    def candidates(self, package: Package) -> Iterator[Cached]:
        """Those of the locked revision. Conan 1 writes `0` where revisions are turned off."""
        channel = package.origin.name
        reference = f"{package.name}/{package.version}"
        found = self._indexed.get(f"{reference}@{channel}" if channel else reference, [])
        for cached in (*found, *self._of_conan_1(f"{reference}/{channel or '_/_'}")):
            if package.checksum in (None, "0", cached.revision):
                yield cached

    @cached_property
    def _indexed(self) -> dict[str, list[Cached]]:
        """Conan 2 names its folders by hashes, and keeps what they hold in a database."""
        found = defaultdict(list)
        for cache in self._context.folders_at([os.path.join(os.environ.get("CONAN_HOME") or home(".conan2"), "p")]):
            binaries = defaultdict(list)
            for reference, revision, path in _rows(cache, _BINARIES):
                binaries[reference, revision].append(f"{path}/p")
            for reference, revision, path in _rows(cache, _RECIPES):
                found[reference].append(Cached(cache, revision, f"{path}/e", binaries[reference, revision]))
        return found

    @cached_property
    def _data_folders(self) -> list[PackageFiles]:
        return self._context.folders_at([os.path.join(os.environ.get("CONAN_USER_HOME") or home(), ".conan", "data")])

    def _of_conan_1(self, path: str) -> Iterator[Cached]:
        for data in self._data_folders:
            if ".." not in path.split("/") and (folder := data.below(path)):
                metadata = parse_json(folder.text("metadata.json") or "{}", "metadata.json")
                binaries = [f"package/{name}" for name in folder.tree.entries("package")]
                yield Cached(folder, string_at(metadata, "recipe", "revision"), "export", binaries)


def _rows(cache: PackageFiles, query: str) -> list[tuple[str, ...]]:
    """No rows if the database is missing or damaged."""
    path = cache.tree.locate("cache.sqlite3") if isinstance(cache.tree, Folder) else None
    if path and os.path.isfile(path):
        import sqlite3
        from pathlib import Path

        with suppress(sqlite3.Error), closing(sqlite3.connect(f"{Path(path).as_uri()}?mode=ro", uri=True)) as database:
            return [tuple(str(cell).replace("\\", "/") for cell in row) for row in database.execute(query)]
    return []
