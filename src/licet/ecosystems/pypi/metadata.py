"""Reads what a Python distribution declares, whether it is installed, a wheel, an sdist or a source tree."""

from licet.ecosystems.common.package_files import FoundPackage, PackageFiles
from licet.ecosystems.pypi.core_metadata import CoreMetadata, parse_core_metadata
from licet.ecosystems.pypi.source_tree import BUILD_FILES, read_source_tree
from licet.fs.paths import join
from licet.model.packages import Package
from licet.model.purl import python_name

_METADATA_FILES = ("METADATA", "PKG-INFO")

# The line to point at: `License: MIT`, `License-Expression: MIT` or `Classifier: License :: Freeware`.
_LICENSE_LINE = r"^(?:License(?:-Expression)?:|Classifier: License ::)"


def read_distribution(package: Package, files: PackageFiles) -> FoundPackage | None:
    """Returns what a distribution's files declare, or None if they are not those of the locked package."""
    names = files.tree.entries(files.root)
    for name in names:
        if _is_dist_info_of(name, package):
            metadata_folder = files._replace(root=join(files.root, name), inherits=False, beside=files)
            return read_distribution(package, metadata_folder)

    for name in _METADATA_FILES:
        if name not in names:
            continue
        text = files.text(name) or ""
        metadata = parse_core_metadata(text)
        if is_metadata_of(metadata, package):
            files = files._replace(listed=metadata.license_files)
            return files.found_with(metadata.claims, name, text, _LICENSE_LINE)

    # Whatever an index serves has core metadata, so only other packages can be source trees.
    if package.origin.kind != "registry" and any(name in names for name in BUILD_FILES):
        return read_source_tree(files)
    return None


def is_metadata_of(metadata: CoreMetadata, package: Package) -> bool:
    """Returns whether core metadata describes the locked package."""
    if metadata.name != package.name:
        return False
    # The version of a git or file dependency may be computed when it is built, so only its name must match.
    return package.origin.kind != "registry" or same_version(metadata.version, package.version)


def same_version(one: str, other: str) -> bool:
    """Returns whether two strings are one version under PEP 440, as `1.0` and `1.0.0` are."""
    if one == other:
        return True
    from packaging.utils import canonicalize_version  # slow to import, and most versions are spelled alike

    return canonicalize_version(one) == canonicalize_version(other)


def _is_dist_info_of(folder_name: str, package: Package) -> bool:
    """A wheel keeps its metadata in a folder such as `zq_lib-1.0.dist-info`."""
    project, _, _ = folder_name.partition("-")
    return folder_name.endswith(".dist-info") and python_name(project) == package.name
