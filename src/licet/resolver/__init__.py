"""From a package to what is stated about its license: installed files, licet.lock, the store and registries."""

from licet.resolver.resolver import Resolver

__all__ = ["Resolver"]
