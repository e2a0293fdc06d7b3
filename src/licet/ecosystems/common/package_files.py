"""A package's files, wherever they lie, and its own license files. `license_files` finds those of bundled code."""

import posixpath
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from licet import limits
from licet.detection.filenames import is_license_file, is_license_folder, is_notice_file
from licet.errors import FileError, Unavailable
from licet.fs.files import Folder, Subtree, Tree
from licet.fs.paths import escapes, join
from licet.model.diagnostics import Location
from licet.model.licenses import Claim, Declaration, LicenseFile
from licet.parsing.documents import lenient_text, line_at

# index.mjs, __init__.pyi, badge.svg
_CODE_OR_IMAGE = r"\.(?:[cm]?[jt]s|json|map|py[ci]?|rs|go|rb|php|png|svg)$"
_MAX_LICENSE_FILES = 2000
_MAX_LICENSE_BYTES = 16 * limits.MIB


class PackageFiles(NamedTuple):
    """The files of one package, in a folder, a commit or an archive. Nothing outside `tree` is read."""

    tree: Tree
    root: str = ""  # the package's folder in the tree
    shown: str | None = None  # the tree's path in the repository, if it lies there
    url: str | None = None  # where the tree was fetched from; None for installed files
    listed: tuple[str, ...] = ()  # license files that the manifest lists, which need not exist
    inherits: bool = False  # a folder of a source repository: with no license file, those above it apply
    beside: "PackageFiles | None" = None  # the rest of a package whose manifest has a folder of its own, as in a wheel

    @property
    def source(self) -> str:
        """What reports call the place that the files came from: `registry` or `installed`."""
        if self.url:
            return "registry"
        return "installed"

    def text(self, path: str) -> str | None:
        """The text of a file below `root`, or None if there is none.

        Bytes that are not UTF-8, as in an old author's name, do not spoil the rest.
        """
        data = self.tree.read_bytes(join(self.root, path), limits.MANIFEST)
        if data is None:
            return None
        return lenient_text(data)

    def below(self, path: str) -> "PackageFiles | None":
        """A folder below `root`, as a package of its own. None if it is empty or missing, or leads out of the tree."""
        path = join(self.root, path)
        if escapes(path) or not self.tree.entries(path):
            return None
        shown = None
        if self.shown is not None:
            shown = join(self.shown, path)
        return PackageFiles(_subtree(self.tree, path), shown=shown, url=self.url)

    def location(self, path: str, line: int | None = None) -> Location | None:
        """Where a file below `root` is in the repository. None if the package lies elsewhere."""
        if self.shown is None:
            return None
        return Location(join(self.shown, self.root, path), line)

    def found_with(
        self, claims: tuple[Claim, ...], manifest: str = "", text: str = "", field: str = ""
    ) -> "FoundPackage":
        """These files as a package that declares `claims`.

        `manifest` is the path of the file that makes the claims, `text` its text, and `field` a pattern that finds
        their line in it.
        """
        line = None
        if field and self.shown is not None:
            match = re.search(field, text, re.MULTILINE)
            if match:
                line = line_at(text, match.start())
        declared = Declaration(claims, self.source, self.location(manifest, line), self.url)
        return FoundPackage(declared, files=lambda: self)


class FoundPackage(NamedTuple):
    """What a source has on a package. Its files may cost another request, so they come on demand."""

    declared: Declaration
    files: Callable[[], PackageFiles]


def _subtree(tree: Tree, folder: str) -> Tree:
    """One folder as a tree. On disk it becomes a root of its own, so that no link leads out of it."""
    if isinstance(tree, Folder):
        on_disk = tree.locate(folder)
        if on_disk:
            return Folder(on_disk, is_resolved=True)
    return Subtree(tree, folder)


def license_file(path: str, data: bytes) -> LicenseFile:
    """A license file's text and digest, from its bytes."""
    from hashlib import sha256  # slow to import, and most runs read no license file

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
