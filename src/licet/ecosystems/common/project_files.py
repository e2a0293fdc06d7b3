"""The tests that a `DependencyFile` is made of, and the cache of a repository's files that they read through."""

import posixpath
import re
from collections.abc import Callable

from licet.errors import FileError
from licet.fs.files import Tree
from licet.parsing.documents import parse_json, parse_toml
from licet.parsing.values import Table, table

# How lockfiles name the folder of a workspace member or a path dependency. `\0` stands for the folder, so that one
# pattern is compiled for all of them.
_FOLDER_MENTION = "|".join(
    [
        r'(?:resolved|editable|virtual|directory|path|url)"? ?[:=] ?"(?:\./)?\0/?"',  # editable = "libs/a"
        r"""(?:file|link|portal|workspace):(?:\./)?\0/?[\s"'#:(]""",  # "a@workspace:libs/a"
        r"\n  '?\0'?:(?:\n| \{\})",  # `  libs/a:`, one of pnpm's importers
    ]
)
# How many characters that pattern needs to see before and after the folder.
_CONTEXT_BEFORE = 20
_CONTEXT_AFTER = 5


class ProjectFiles:
    """Reads each of a tree's files once, as text or as data."""

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self._texts: dict[str, str | None] = {}
        self._data: dict[str, Table | None] = {}

    def text(self, path: str) -> str | None:
        """A file's text. None if the file is missing or cannot be read."""
        if path not in self._texts:
            try:
                self._texts[path] = self.tree.read_text(path)
            except FileError:
                self._texts[path] = None
        return self._texts[path]

    def data(self, path: str) -> Table | None:
        """The top table of a JSON or TOML file. None if its text cannot be parsed."""
        if path not in self._data:
            self._data[path] = self._parse(path)
        return self._data[path]

    def _parse(self, path: str) -> Table | None:
        text = self.text(path) or ""
        try:
            if path.endswith(".json"):
                return table(parse_json(text, path))
            return parse_toml(text, path)
        except FileError:
            return None


def has_content(files: ProjectFiles, path: str) -> bool:
    """Whether a file is more than white space. One that cannot be read may be, so it counts."""
    text = files.text(path)
    return text is None or bool(text.strip())


def containing(word: str) -> Callable[[ProjectFiles, str], bool]:
    """A `has_dependencies` test for a manifest that is code, and that cannot ask for a dependency without this word."""

    def contains_word(files: ProjectFiles, path: str) -> bool:
        text = files.text(path)
        return text is None or word in text

    return contains_word


def is_beside(files: ProjectFiles, manifest: str, lockfile: str) -> bool:
    """Whether the paths of a manifest and a lockfile are in one folder."""
    return posixpath.dirname(manifest) == posixpath.dirname(lockfile)


def folder_below(manifest: str, lockfile: str) -> str:
    """A manifest's folder, relative to that of a lockfile above it: `b` for `a/b/package.json` and `a/yarn.lock`."""
    return posixpath.dirname(manifest).removeprefix(posixpath.dirname(lockfile)).lstrip("/")


def is_beside_or_mentioned(files: ProjectFiles, manifest: str, lockfile: str) -> bool:
    """Whether a lockfile is beside a manifest, or names its folder as a workspace member or a path dependency."""
    if is_beside(files, manifest, lockfile):
        return True
    folder = folder_below(manifest, lockfile)
    text = files.text(lockfile) or ""
    start = text.find(folder)
    while start >= 0:
        end = start + len(folder)
        before = text[max(start - _CONTEXT_BEFORE, 0) : start]
        after = text[end : end + _CONTEXT_AFTER]
        if re.search(_FOLDER_MENTION, f"{before}\0{after}"):
            return True
        start = text.find(folder, end)
    return False


def line_in_code(text: str, path: str, name: str) -> int | None:
    """The number of the first line of a manifest's text that asks for a dependency, `#` comments aside; else None."""
    in_quotes = rf"""["']{re.escape(name)}["'/]"""  # gem "rack", or pod 'Firebase/Core'
    before_version = rf"(?<!\S){re.escape(name)}\s+v\d"  # require example.test/a v1.2.0
    pattern = re.compile(f"{in_quotes}|{before_version}")
    for number, line in enumerate(text.split("\n"), 1):
        code = line.partition("#")[0]
        if pattern.search(code):
            return number
    return None
