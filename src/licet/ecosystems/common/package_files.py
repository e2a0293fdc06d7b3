"""A package's files, wherever they lie."""

import re
from collections.abc import Callable

from licet import limits
from licet.fs.files import Folder, Subtree, Tree
from licet.fs.paths import escapes, join
from licet.model.diagnostics import Location
from licet.model.licenses import Claim, Declaration
from licet.model.tuples import NamedTuple
from licet.parsing.documents import lenient_text, line_at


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
