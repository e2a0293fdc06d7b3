"""Finds the entry of a yarn.lock that a dependency leads to.

A descriptor is a name and a range, such as `core@^1.0.0`. An entry's first line lists all that resolve to it.
"""

from collections.abc import Iterable

from licet.ecosystems.common.document import Manifest
from licet.ecosystems.npm.package_json import name_in
from licet.parsing.values import table


def graph_keys(descriptors: list[str]) -> set[str]:
    """Returns the keys that an entry has in the graph: its descriptors, and their names alone."""
    return set(descriptors) | {name_in(descriptor) for descriptor in descriptors}


class Descriptors:
    """All descriptors of a lockfile. `in` tests for a descriptor or a bare name."""

    def __init__(self, descriptors: Iterable[str], manifest: Manifest | None) -> None:
        self._keys = graph_keys(list(descriptors))
        self._resolutions: str | None = None  # the patterns in package.json, such as `**/util`, as one text
        if manifest:
            self._resolutions = " ".join(table(manifest.data, "resolutions"))

    def __contains__(self, key: str) -> bool:
        return key in self._keys

    def find(self, name: str, specifier: str) -> tuple[str, bool]:
        """Returns a dependency's key in the graph, and whether the lockfile accounts for the dependency.

        If no entry has its descriptor, the key is the bare name, which stands for every locked version.
        """
        # Yarn 2 and 3 write a range without its protocol, except in an entry's first line.
        for descriptor in (f"{name}@{specifier}", f"{name}@npm:{specifier}"):
            if descriptor in self._keys:
                return descriptor, True
        is_locked = name in self._keys and self._may_be_replaced(name, specifier)
        return name, is_locked

    def _may_be_replaced(self, name: str, specifier: str) -> bool:
        """Whether `resolutions`, a catalog or a plugin may have put another range in the place of this one."""
        if self._resolutions is None:  # there is no package.json to tell
            return True
        has_protocol = ":" in specifier.removeprefix("npm:")
        return has_protocol or name in self._resolutions
