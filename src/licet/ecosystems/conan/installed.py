"""The caches of Conan 2 and Conan 1."""

import os
from contextlib import closing
from functools import cached_property

from licet import log
from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.package_files import PackageFiles
from licet.fs.files import Folder
from licet.fs.user_folders import home
from licet.model.packages import Package
from licet.model.tuples import NamedTuple
from licet.parsing.documents import parse_json
from licet.parsing.values import string_at

# `rrev` is the revision of a recipe, and `prev` that of a binary package.
_RECIPES = "SELECT reference, rrev, path FROM recipes ORDER BY timestamp DESC"
_BINARIES = "SELECT reference, rrev, path FROM packages WHERE prev IS NOT NULL ORDER BY timestamp DESC"
_NO_REVISION = "0"  # what Conan 1 locks where revisions are turned off


class CachedRecipe(NamedTuple):
    """One revision of a recipe, as folders of a cache."""

    cache: PackageFiles
    revision: str | None
    recipe_folder: str
    binary_folders: list[str]  # one for each package that was built from it


class _Row(NamedTuple):
    reference: str  # `name/version`, or `name/version@user/channel`
    revision: str
    path: str


class Caches:
    """Finds recipes in the user's caches."""

    def __init__(self, context: ProjectContext) -> None:
        self._context = context

    def recipes(self, package: Package) -> list[CachedRecipe]:
        """A package's recipes in the locked revision, or in any if none is locked. Conan 2's come first."""
        recipes = self._in_conan_2(package) + self._in_conan_1(package)
        locked_revision = package.checksum
        if locked_revision in (None, _NO_REVISION):
            return recipes
        return [recipe for recipe in recipes if recipe.revision == locked_revision]

    def _in_conan_2(self, package: Package) -> list[CachedRecipe]:
        reference = f"{package.name}/{package.version}"
        user_and_channel = package.origin.name
        if user_and_channel:
            reference += f"@{user_and_channel}"
        return self._conan_2_index.get(reference, [])

    @cached_property
    def _conan_2_index(self) -> dict[str, list[CachedRecipe]]:
        """The recipes by reference. Conan 2 names its folders by hashes, and keeps what they hold in a database."""
        conan_home = os.environ.get("CONAN_HOME") or home(".conan2")
        index: dict[str, list[CachedRecipe]] = {}
        for cache in self._context.folders_at([os.path.join(conan_home, "p")]):
            binaries: dict[tuple[str, str], list[str]] = {}
            for row in _query(cache, _BINARIES):
                binaries.setdefault((row.reference, row.revision), []).append(f"{row.path}/p")
            for row in _query(cache, _RECIPES):
                binary_folders = binaries.get((row.reference, row.revision), [])
                recipe = CachedRecipe(cache, row.revision, f"{row.path}/e", binary_folders)
                index.setdefault(row.reference, []).append(recipe)
        return index

    def _in_conan_1(self, package: Package) -> list[CachedRecipe]:
        """Conan 1 has a folder `name/version/user/channel` for each reference."""
        user_and_channel = package.origin.name or "_/_"
        path = f"{package.name}/{package.version}/{user_and_channel}"
        if ".." in path.split("/"):
            return []
        recipes = []
        for data_folder in self._conan_1_folders:
            folder = data_folder.below(path)
            if folder is None:
                continue
            metadata = parse_json(folder.text("metadata.json") or "{}", "metadata.json")
            binary_folders = [f"package/{name}" for name in folder.tree.entries("package")]
            recipes.append(CachedRecipe(folder, string_at(metadata, "recipe", "revision"), "export", binary_folders))
        return recipes

    @cached_property
    def _conan_1_folders(self) -> list[PackageFiles]:
        user_home = os.environ.get("CONAN_USER_HOME") or home()
        return self._context.folders_at([os.path.join(user_home, ".conan", "data")])


def _query(cache: PackageFiles, query: str) -> list[_Row]:
    """The rows from a Conan 2 cache's database, which is opened read-only. Empty if it is missing or damaged."""
    if not isinstance(cache.tree, Folder):
        return []
    path = cache.tree.locate("cache.sqlite3")
    if not path or not os.path.isfile(path):
        return []
    # Slow to import, and not needed by a project whose licet.lock has all the licenses.
    import sqlite3
    from pathlib import Path

    log.debug("read %s", path)
    try:
        with closing(sqlite3.connect(f"{Path(path).as_uri()}?mode=ro", uri=True)) as database:
            rows = database.execute(query).fetchall()
    except sqlite3.Error:
        return []
    # On Windows the paths have backslashes.
    return [_Row(str(reference), str(revision), str(folder).replace("\\", "/")) for reference, revision, folder in rows]
