"""Finds a locked module in the folder that `go mod vendor` or `go work vendor` fills."""

import re
from collections.abc import Iterator
from functools import cached_property

from licet.detection.filenames import is_license_file
from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.package_files import PackageFiles
from licet.fs.paths import join
from licet.model.packages import Package
from licet.model.tuples import NamedTuple

# In modules.txt, a module's section starts with a line such as `# example.test/old v1.0.0 => example.test/new v2.0.0`.
# The lines after it name the module's packages that the project imports.
_SECTION_START = re.compile(r"^# ", re.MULTILINE)


class _VendoredModule(NamedTuple):
    label: str  # `path@version` of the module that the files came from
    import_path: str  # its folder in `vendor`, which a `replace` leaves as it is
    imported_packages: set[str]
    vendor: PackageFiles


class VendoredModules:
    """The modules in each `vendor` folder at or above a go.mod. A workspace's lies above its modules."""

    def __init__(self, context: ProjectContext) -> None:
        self._context = context

    def find(self, package: Package) -> PackageFiles | None:
        """Returns a module's vendored folder, or None if there is none or it may lack the module's license."""
        module = self._modules_by_label.get(package.label)
        if module is None:
            return None
        files = module.vendor.below(module.import_path)
        if files is None:
            return None
        # From a folder that holds no imported package, Go copies only files with a few well-known names.
        if module.import_path in module.imported_packages or _has_license_file(files):
            return files
        return None

    def imported_folders(self, package: Package) -> set[str] | None:
        """Returns the folders of a module whose packages modules.txt lists, or None if it lacks the module."""
        module = self._modules_by_label.get(package.label)
        if module is None:
            return None
        paths = (path.strip() for path in module.imported_packages)
        return {path[len(module.import_path) + 1 :] for path in paths if path.startswith(module.import_path)}

    @cached_property
    def _modules_by_label(self) -> dict[str, _VendoredModule]:
        modules: dict[str, _VendoredModule] = {}
        for folder in self._context.tree.upwards(self._context.directory):
            vendor = self._context.package_files(join(folder, "vendor"))
            if vendor:
                for module in _read_modules_txt(vendor):
                    modules.setdefault(module.label, module)
        return modules


def _read_modules_txt(vendor: PackageFiles) -> Iterator[_VendoredModule]:
    _, *sections = _SECTION_START.split(vendor.text("modules.txt") or "")
    for section in sections:
        heading, *imported_packages = section.split("\n")
        match heading.split():
            case [path, version]:
                yield _VendoredModule(f"{path}@{version}", path, set(imported_packages), vendor)
            case [import_path, _, "=>", path, version]:
                yield _VendoredModule(f"{path}@{version}", import_path, set(imported_packages), vendor)


def _has_license_file(files: PackageFiles) -> bool:
    return any(not is_folder and is_license_file(name) for name, is_folder in files.tree.entries("").items())
