"""Conan packages: the recipe and the built package in Conan's cache."""

from functools import cached_property, partial

from licet.model import Package
from licet.sources.conan.layouts import Cached, Caches
from licet.sources.conan.recipes import recipe_claims
from licet.sources.contents import Contents, Copy
from licet.sources.ecosystem import Ecosystem
from licet.sources.failures import Unavailable

RECIPE = "conanfile.py"


class Conan(Ecosystem):
    @cached_property
    def _caches(self) -> Caches:
        return Caches(self.site)

    def find_installed(self, package: Package) -> Copy | None:
        """The recipe and the license files lie in separate folders."""
        for cached in self._caches.candidates(package) if package.origin.kind == "registry" else ():
            recipe = cached.cache.below(cached.recipe)
            if recipe and (copy := self.read(package, recipe)):
                return copy._replace(contents=partial(_binary, cached))
        return None

    def read(self, package: Package, contents: Contents) -> Copy | None:
        if (text := contents.text(RECIPE)) is None:
            return None
        return contents.copy(recipe_claims(text, RECIPE), RECIPE, text, r"^[ \t]+license\b")


def _binary(cached: Cached) -> Contents:
    """A license file beside a recipe is the recipe's own, so only a built package has the library's."""
    if contents := next(filter(None, map(cached.cache.below, cached.binaries)), None):
        return contents
    raise Unavailable("only its recipe is in Conan's cache", "run `conan install`")
