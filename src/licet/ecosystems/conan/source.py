"""Conan packages: the recipe and the built package in Conan's cache."""

from functools import cached_property, partial

from licet.ecosystems.common.package_files import FoundPackage, PackageFiles
from licet.ecosystems.common.source import PackageSource
from licet.ecosystems.conan.installed import Cached, Caches
from licet.ecosystems.conan.recipes import recipe_claims
from licet.errors import Unavailable
from licet.model.packages import Package

RECIPE = "conanfile.py"


class ConanSource(PackageSource):
    @cached_property
    def _caches(self) -> Caches:
        return Caches(self.context)

    def find_installed(self, package: Package) -> FoundPackage | None:
        """The recipe and the license files lie in separate folders."""
        for cached in self._caches.candidates(package) if package.origin.kind == "registry" else ():
            recipe = cached.cache.below(cached.recipe)
            if recipe and (copy := self.read(package, recipe)):
                return copy._replace(files=partial(_binary, cached))
        return None

    def read(self, package: Package, contents: PackageFiles) -> FoundPackage | None:
        if (text := contents.text(RECIPE)) is None:
            return None
        return contents.found_with(recipe_claims(text, RECIPE), RECIPE, text, r"^[ \t]+license\b")


def _binary(cached: Cached) -> PackageFiles:
    """A license file beside a recipe is the recipe's own, so only a built package has the library's."""
    if contents := next(filter(None, map(cached.cache.below, cached.binaries)), None):
        return contents
    raise Unavailable("only its recipe is in Conan's cache", "run `conan install`")
