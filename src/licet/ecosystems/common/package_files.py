"""A package's files, wherever they lie, and the license files among them."""

import posixpath
import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from licet import limits
from licet.errors import FileError, Unavailable
from licet.fs.files import Folder, Subtree, Tree, escapes, join
from licet.model.diagnostics import Location
from licet.model.licenses import Claim, Declaration, LicenseFile
from licet.parsing.documents import lenient_text, line_at

_LICENSE_FOLDERS = ("licenses", "licences", "license", "license_files")
_MOST_FILES = 2000
_MOST_TEXT = 16 * limits.MIB


class PackageFiles(NamedTuple):
    """The files of one package. Nothing outside `tree` is read."""

    tree: Tree
    root: str = ""  # the package's folder in the tree
    shown: str | None = None  # the tree's path in the repository, if it lies there
    url: str | None = None  # where the tree was fetched from; None for installed files
    listed: tuple[str, ...] = ()  # license files that the manifest lists, which need not exist
    inherits: bool = False  # a folder of a source repository: with no license file, those above it apply

    @property
    def source(self) -> str:
        return "registry" if self.url else "installed"

    def text(self, path: str) -> str | None:
        """A file below `root`. Bytes that are not UTF-8, as in an old author's name, do not spoil the rest."""
        data = self.tree.read_bytes(join(self.root, path), limits.MANIFEST)
        return None if data is None else lenient_text(data)

    def below(self, path: str) -> "PackageFiles | None":
        """A folder below `root`, as a package of its own. None if it is empty or missing, or leads out of the tree."""
        path = join(self.root, path)
        if escapes(path) or not self.tree.entries(path):
            return None
        real = self.tree.locate(path) if isinstance(self.tree, Folder) else None
        shown = None if self.shown is None else join(self.shown, path)
        return PackageFiles(Folder(real) if real else Subtree(self.tree, path), shown=shown, url=self.url)

    def location(self, path: str, line: int | None = None) -> Location | None:
        return None if self.shown is None else Location(join(self.shown, self.root, path), line)

    def found_with(
        self, claims: tuple[Claim, ...], manifest: str = "", text: str = "", field: str = ""
    ) -> "FoundPackage":
        """The package with what its manifest declares. `field` is a pattern that finds the line in `text`."""
        found = re.search(field, text, re.MULTILINE) if field and self.shown is not None else None
        location = self.location(manifest, line_at(text, found.start()) if found else None)
        return FoundPackage(Declaration(claims, self.source, location, self.url), lambda: self)


class FoundPackage(NamedTuple):
    """A package that was found. Its files may cost another request, so they come on demand."""

    declared: Declaration
    files: Callable[[], PackageFiles]


def license_file(path: str, data: bytes) -> LicenseFile:
    from hashlib import sha256

    return LicenseFile(path, lenient_text(data), sha256(data).hexdigest())


def read_license_files(contents: PackageFiles, also: Sequence[str] = ()) -> tuple[LicenseFile, ...]:
    """The license, copyright and notice files, and those of `also` that exist.

    Raises Unavailable if one of them cannot be read: the others alone could tell a wrong story.
    """
    tree, root = contents.tree, contents.root
    paths: list[str] = []
    for folder in tree.upwards(root) if contents.inherits else [root]:
        if paths := list(_named_like_licenses(tree, folder)):
            break
    wanted = [path.replace("\\", "/") for path in (*contents.listed, *also)]
    paths += [path for path in (join(root, path) for path in wanted) if not escapes(path)]
    if len(paths) > _MOST_FILES:
        raise _too_much_text()
    files, size = [], 0
    try:
        for path in sorted(set(paths)):
            if (data := tree.read_bytes(path, limits.LICENSE_FILE)) is not None:
                if (size := size + len(data)) > _MOST_TEXT:
                    raise _too_much_text()
                files.append(license_file(posixpath.relpath(f"/{path}", f"/{root}"), data))
    except FileError as error:
        raise Unavailable(f"{posixpath.basename(path)}: {error.message}") from None
    return tuple(files)


def _named_like_licenses(tree: Tree, folder: str) -> Iterator[str]:
    from licet.detection import is_license_file, is_notice_file

    pending = []
    for name, is_folder in tree.entries(folder).items():
        if is_folder and name.lower() in _LICENSE_FOLDERS:
            pending.append(join(folder, name))
        elif not is_folder and (is_license_file(name) or is_notice_file(name)):
            yield join(folder, name)
    # Whatever such a folder holds is a license, unless it is the code of a module by that name.
    for path in pending:
        entries = tree.entries(path)
        if len(pending) + len(entries) > _MOST_FILES:
            raise _too_much_text()
        for name, is_folder in entries.items():
            if is_folder:
                pending.append(join(path, name))
            elif not re.search(r"\.(?:[cm]?[jt]s|json|map|py[ci]?|rs|go|rb|php|png|svg)$", name):
                yield join(path, name)


def _too_much_text() -> Unavailable:
    return Unavailable(
        f"its license files are over the limit of {_MOST_FILES:,} files or {_MOST_TEXT // limits.MIB} MiB"
    )
