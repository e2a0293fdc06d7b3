"""Conan packages: the recipe and the built package in Conan's cache."""

from functools import cached_property, partial

from licet.ecosystems.common.package_files import FoundPackage, PackageFiles
from licet.ecosystems.common.source import PackageSource
from licet.ecosystems.conan.installed import CachedRecipe, Caches
from licet.ecosystems.conan.recipes import recipe_claims
from licet.errors import Unavailable
from licet.model.packages import Package

_RECIPE = "conanfile.py"
_LICENSE_LINE = r"^[ \t]+license\b"  # `license = "MIT"`, in a class


class ConanSource(PackageSource):
    """The source of Conan packages. It asks no registry."""

    @cached_property
    def _caches(self) -> Caches:
        return Caches(self.context)

    def find_installed(self, package: Package) -> FoundPackage | None:
        """The package from a cache, else None. There the recipe and the license files lie in separate folders."""
        if package.origin.kind != "registry":
            return None
        for recipe in self._caches.recipes(package):
            recipe_files = recipe.cache.below(recipe.recipe_folder)
            if recipe_files is None:
                continue
            found = self.read(package, recipe_files)
            if found:
                return found._replace(files=partial(_binary_files, recipe))
        return None

    def read(self, package: Package, files: PackageFiles) -> FoundPackage | None:
        """The package as the recipe among these files declares it. None if there is no recipe."""
        text = files.text(_RECIPE)
        if text is None:
            return None
        return files.found_with(recipe_claims(text, _RECIPE), _RECIPE, text, _LICENSE_LINE)


def _binary_files(recipe: CachedRecipe) -> PackageFiles:
    """A license file beside a recipe is the recipe's own, so only a built package has the library's."""
    for folder in recipe.binary_folders:
        files = recipe.cache.below(folder)
        if files:
            return files
    raise Unavailable("only its recipe is in Conan's cache", "run `conan install`")
