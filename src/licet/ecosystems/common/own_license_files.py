"""Reads a package's own license files. `license_files` finds those of bundled code too."""

import posixpath
import re
from collections.abc import Sequence
from hashlib import sha256

from licet import limits
from licet.detection.filenames import is_license_file, is_license_folder, is_notice_file
from licet.ecosystems.common.package_files import PackageFiles
from licet.errors import FileError, Unavailable
from licet.fs.files import Tree
from licet.fs.paths import escapes, join
from licet.model.licenses import LicenseFile
from licet.parsing.documents import lenient_text

# index.mjs, __init__.pyi, badge.svg
_CODE_OR_IMAGE = r"\.(?:[cm]?[jt]s|json|map|py[ci]?|rs|go|rb|php|png|svg)$"
_MAX_LICENSE_FILES = 2000
_MAX_LICENSE_BYTES = 16 * limits.MIB


def license_file(path: str, data: bytes) -> LicenseFile:
    """A license file's text and digest, from its bytes."""
    with_lf = data.replace(b"\r\n", b"\n")
    others = [other for other in (with_lf, with_lf.replace(b"\n", b"\r\n")) if other != data]
    other_sha256s = tuple(sha256(other).hexdigest() for other in others)
    return LicenseFile(path, lenient_text(data), sha256(data).hexdigest(), other_sha256s=other_sha256s)


def read_license_files(package_files: PackageFiles, also: Sequence[str] = ()) -> tuple[LicenseFile, ...]:
    """A package's license, copyright and notice files, and those of the paths in `also` that exist, sorted by path.

    Raises Unavailable if one of them cannot be read: the others alone could tell a wrong story.
    """
    license_files = []
    total_size = 0
    for path in _license_paths(package_files, also):
        try:
            data = package_files.tree.read_bytes(path, limits.LICENSE_FILE)
        except FileError as error:
            raise Unavailable(f"{posixpath.basename(path)}: {error.message}") from None
        if data is None:
            continue
        total_size += len(data)
        if total_size > _MAX_LICENSE_BYTES:
            raise _too_much_text()
        path_in_package = posixpath.relpath(f"/{path}", f"/{package_files.root}")
        license_files.append(license_file(path_in_package, data))
    return tuple(license_files)


def _license_paths(package_files: PackageFiles, also: Sequence[str]) -> list[str]:
    """The paths in the tree of the files that are named like licenses, are listed by the manifest or are in `also`."""
    tree = package_files.tree
    folders = [package_files.root]
    if package_files.inherits:
        folders = list(tree.upwards(package_files.root))
    paths: list[str] = []
    for folder in folders:
        paths = _named_like_licenses(tree, folder)
        if paths:
            break
    for named in (*package_files.listed, *also):
        path = join(package_files.root, named.replace("\\", "/"))
        if not escapes(path):
            paths.append(path)
    if len(paths) > _MAX_LICENSE_FILES:
        raise _too_much_text()
    return sorted(set(paths))


def _named_like_licenses(tree: Tree, folder: str) -> list[str]:
    """The paths of a folder's license and notice files, and of the files in its subfolders such as `LICENSES`."""
    paths = []
    license_folders = []
    for name, is_folder in tree.entries(folder).items():
        if is_folder and is_license_folder(name):
            license_folders.append(join(folder, name))
        elif not is_folder and (is_license_file(name) or is_notice_file(name)):
            paths.append(join(folder, name))
    # Whatever such a folder holds is a license, unless it is the code of a module by that name.
    for license_folder in license_folders:  # the list grows on the way
        entries = tree.entries(license_folder)
        if len(license_folders) + len(entries) > _MAX_LICENSE_FILES:
            raise _too_much_text()
        for name, is_folder in entries.items():
            if is_folder:
                license_folders.append(join(license_folder, name))
            elif not re.search(_CODE_OR_IMAGE, name):
                paths.append(join(license_folder, name))
    return paths


def _too_much_text() -> Unavailable:
    mebibytes = _MAX_LICENSE_BYTES // limits.MIB
    return Unavailable(f"its license files are over the limit of {_MAX_LICENSE_FILES:,} files or {mebibytes} MiB")
