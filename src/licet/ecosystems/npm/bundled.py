"""Finds the package in whose archive a bundled dependency is shipped, and what such an archive holds."""

from collections.abc import Iterable, Iterator

from licet.ecosystems.common.package_files import PackageFiles
from licet.errors import Unavailable
from licet.fs.paths import join
from licet.model.packages import Package
from licet.model.tuples import NamedTuple
from licet.parsing.documents import parse_json
from licet.parsing.values import Table, strings, table

_MAX_BUNDLED = 5000  # which also ends a loop of links


class Bundle(NamedTuple):
    """Where a bundled package is shipped."""

    carrier: Package
    folder: str | None  # in the carrier, such as `node_modules/inner`; None if the lockfile does not tell


class BundledFolder(NamedTuple):
    """A package in a carrier's own `node_modules`."""

    name: str  # of its folder
    files: PackageFiles
    manifest: Table


class Bundles:
    """An index of a lockfile's packages by the folders that they are installed in, and by their labels."""

    def __init__(self, packages: Iterable[Package]) -> None:
        self._carriers: dict[str, Package] = {}
        self._by_label: dict[str, Package] = {}
        for package in packages:
            if package.origin.kind != "bundled":
                self._by_label[package.label] = package
                for path in package.installed_at:
                    self._carriers[path] = package

    def bundle_of(self, package: Package) -> Bundle | None:
        """The nearest package around a bundled one that is not bundled itself. None if there is none."""
        for path in package.installed_at:
            outer = _enclosing_package(path)
            while outer:
                if outer in self._carriers:
                    return Bundle(self._carriers[outer], folder=path.removeprefix(f"{outer}/"))
                outer = _enclosing_package(outer)
        link = package.via
        while link and not package.installed_at:
            if link.label in self._by_label:
                return Bundle(self._by_label[link.label], folder=None)
            link = link.parent
        return None


def _enclosing_package(path: str) -> str:
    """`node_modules/a` for `node_modules/a/node_modules/b`; empty for a package at the top."""
    return path.rpartition("/node_modules/")[0]


def bundled_names(record: Table) -> list[str]:
    """Returns the names that a manifest or a lockfile's record bundles. `true` is given as `*`."""
    stated = record.get("bundledDependencies") or record.get("bundleDependencies")
    if stated in (True, "true"):
        return ["*"]
    return strings(stated)


def bundled_folders(carrier: PackageFiles) -> Iterator[BundledFolder]:
    """Yields the packages below a package's own `node_modules`, the outer ones first. May raise LicetError."""
    queue = [carrier]
    for outer in queue:  # which grows with each package
        if len(queue) > _MAX_BUNDLED:
            raise Unavailable(f"it bundles more than {_MAX_BUNDLED:,} packages")
        for name in _package_names(outer):
            files = outer.below(f"node_modules/{name}")
            if files is None:
                continue
            text = files.text("package.json")
            if text is not None:
                queue.append(files)
                yield BundledFolder(name, files, table(parse_json(text, f"node_modules/{name}/package.json")))


def _package_names(outer: PackageFiles) -> Iterator[str]:
    node_modules = join(outer.root, "node_modules")
    for name, is_folder in outer.tree.entries(node_modules).items():
        if name.startswith("@"):
            for name_in_scope in outer.tree.entries(join(node_modules, name)):
                yield f"{name}/{name_in_scope}"
        elif is_folder and not name.startswith("."):
            yield name
