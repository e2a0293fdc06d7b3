"""Finds the package in whose archive a bundled dependency is shipped."""

from collections.abc import Iterable
from typing import NamedTuple

from licet.model.packages import Package


class Bundle(NamedTuple):
    """Where a bundled package is shipped."""

    carrier: Package
    folder: str  # in the carrier, such as `node_modules/inner`


class Bundles:
    """An index of a lockfile's packages by the folders that they are installed in."""

    def __init__(self, packages: Iterable[Package]) -> None:
        self._carriers: dict[str, Package] = {}
        for package in packages:
            if package.origin.kind != "bundled":
                for path in package.installed_at:
                    self._carriers[path] = package

    def bundle_of(self, package: Package) -> Bundle | None:
        """The nearest package around a bundled one that is not bundled itself. None if the lockfile does not tell."""
        for path in package.installed_at:
            outer = _enclosing_package(path)
            while outer:
                if outer in self._carriers:
                    return Bundle(self._carriers[outer], folder=path.removeprefix(f"{outer}/"))
                outer = _enclosing_package(outer)
        return None


def _enclosing_package(path: str) -> str:
    """`node_modules/a` for `node_modules/a/node_modules/b`; empty for a package at the top."""
    return path.rpartition("/node_modules/")[0]
