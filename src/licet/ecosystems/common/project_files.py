"""A repository's manifests and lockfiles, each read once, for deciding which lockfile covers which manifest."""

import posixpath
import re
from collections.abc import Callable

from licet.errors import FileError
from licet.fs.files import Tree
from licet.parsing.documents import parse_json, parse_toml
from licet.parsing.values import Table, table

# How lockfiles name a member or a path dependency, with NUL in the place of its folder.
_MENTION = (
    r"""(?:resolved|editable|virtual|directory|path|url)"? ?[:=] ?"(?:\./)?\0/?\""""  # editable = "libs/a"
    r"""|(?:file|link|portal|workspace):(?:\./)?\0/?[\s"'#:(]"""  # "a@workspace:libs/a"
    r"""|\n  '?\0'?:(?:\n| \{\})"""  # one of pnpm's importers
)
_LONGEST_LEAD = 20
_LONGEST_TAIL = 5


class ProjectFiles:
    """Reads a tree's files as text or data. A file that is missing or broken gives None."""

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self._texts: dict[str, str | None] = {}
        self._data: dict[str, Table | None] = {}

    def text(self, path: str) -> str | None:
        if path not in self._texts:
            try:
                self._texts[path] = self.tree.read_text(path)
            except FileError:
                self._texts[path] = None
        return self._texts[path]

    def data(self, path: str) -> Table | None:
        """The top table of a JSON or TOML file."""
        if path not in self._data:
            parse = parse_json if path.endswith(".json") else parse_toml
            try:
                self._data[path] = table(parse(self.text(path) or "", path))
            except FileError:
                self._data[path] = None
        return self._data[path]


def has_content(files: ProjectFiles, path: str) -> bool:
    """Whether a file is more than white space. One that cannot be read may be."""
    text = files.text(path)
    return text is None or bool(text.strip())


def containing(word: str) -> Callable[[ProjectFiles, str], bool]:
    """A test for a manifest that is code, and that cannot ask for a dependency without this word."""

    def contains_word(files: ProjectFiles, path: str) -> bool:
        text = files.text(path)
        return text is None or word in text

    return contains_word


def is_beside(files: ProjectFiles, manifest: str, lockfile: str) -> bool:
    """Whether a manifest and a lockfile are in one folder."""
    return posixpath.dirname(manifest) == posixpath.dirname(lockfile)


def folder_below(manifest: str, lockfile: str) -> str:
    """A manifest's folder, relative to that of a lockfile above it."""
    return posixpath.dirname(manifest).removeprefix(posixpath.dirname(lockfile)).lstrip("/")


def is_beside_or_mentioned(files: ProjectFiles, manifest: str, lockfile: str) -> bool:
    """Whether a lockfile is beside a manifest, or names its folder as a member or a path dependency."""
    if is_beside(files, manifest, lockfile):
        return True
    folder = folder_below(manifest, lockfile)
    text = files.text(lockfile) or ""
    start = text.find(folder)
    while start >= 0:
        end = start + len(folder)
        lead = text[max(start - _LONGEST_LEAD, 0) : start]
        if re.search(_MENTION, f"{lead}\0{text[end : end + _LONGEST_TAIL]}"):
            return True
        start = text.find(folder, end)
    return False


def line_in_code(text: str, path: str, name: str) -> int | None:
    """The first line, comments aside, that has a name in quotes or, as in go.mod, before a version."""
    pattern = re.compile(rf"""["']{re.escape(name)}["'/]|(?<!\S){re.escape(name)}\s+v\d""")
    for number, line in enumerate(text.split("\n"), 1):
        if pattern.search(line.partition("#")[0]):
            return number
    return None
