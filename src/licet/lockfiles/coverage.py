"""Which lockfiles stand for a manifest. Discovery asks this of every manifest, so no lockfile is parsed for it."""

import posixpath
import re
from collections.abc import Iterator
from functools import cache

from licet.documents import parse_json, parse_toml
from licet.errors import FileError
from licet.files import Tree, join
from licet.lockfiles import workspaces
from licet.lockfiles.formats import format_of
from licet.values import Table, string, strings, table

_DATA_MANIFESTS = ("package.json", "composer.json", "Cargo.toml", "pyproject.toml")
# A manifest of one of these names that lacks the word has no dependencies.
_TELLTALES = {
    "setup.py": "_require",
    "setup.cfg": "_require",
    "pom.xml": "<dependency>",
    "build.gradle": "dependencies",
    "build.gradle.kts": "dependencies",
    "Package.swift": ".package(",
}
# How lockfiles name a member or a path dependency, with NUL for its folder: in a field, after a protocol, or as
# one of pnpm's importers.
_MENTION = (
    r"""(?:resolved|editable|virtual|directory|path|url)"? ?[:=] ?"(?:\./)?\0/?\""""
    r"""|(?:file|link|portal|workspace):(?:\./)?\0/?[\s"'#:(]"""
    r"""|\n  '?\0'?:(?:\n| \{\})"""
)


class Coverage:
    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self._text = cache(self._read)
        self._data = cache(self._parse)
        self._lockfiles = cache(self._list)

    def lockfiles_for(self, path: str, ecosystem: str | None) -> Iterator[str]:
        """Those of a workspace above come first, which spares listing the folder of each member."""
        folder, *above = self.tree.upwards(posixpath.dirname(path))
        if ecosystem == "pypi" and path.endswith(".txt"):
            nearby = (lockfile for root in (folder, *above) for lockfile in self._lockfiles(root, ecosystem))
            yield from (lockfile for lockfile in nearby if self._locks_all_of(path, lockfile))
            return
        for root in above:
            for lockfile in self._lockfiles(root, ecosystem):
                if self._is_member(path, folder[len(root) :].lstrip("/"), lockfile):
                    yield lockfile
        yield from self._lockfiles(folder, ecosystem)

    def has_dependencies(self, path: str) -> bool:
        """True also if the file cannot be read."""
        name = posixpath.basename(path)
        if name not in _DATA_MANIFESTS:
            text = self._text(path)
            return text is None or (bool(text.strip()) and _TELLTALES.get(name, "") in text)
        data = self._data(path)
        if data is None or "dependencies" in strings(table(data, "project").get("dynamic")):
            return True
        holders = [data, data.get("project"), *table(data, "target").values()]
        holders += [table(data, "tool", name) for name in ("poetry", "uv", "pdm")]
        holders += table(data, "tool", "poetry", "group").values()
        return any(
            needs and not (isinstance(needs, dict) and all(map(_is_platform, needs)))
            for holder in holders
            for key, needs in table(holder).items()
            if key.lower().endswith(("dependencies", "dependency-groups", "require", "require-dev"))
        )

    def _locks_all_of(self, requirements: str, lockfile: str) -> bool:
        """A requirements file may be an export of the lockfile, or may ask for other packages."""
        from licet.purl import python_name

        locked = python_name(self._text(lockfile) or "")
        text = self._text(requirements)
        names = re.findall(r"(?m)^[ \t]*(\w[\w.-]*)", text or "")
        return text is not None and all(f'"{python_name(name)}"' in locked for name in names)

    def _is_member(self, manifest: str, folder: str, lockfile: str) -> bool:
        name = posixpath.basename(manifest)
        root = join(posixpath.dirname(lockfile), name)
        if name == "Cargo.toml":
            return self._is_locked_crate(manifest, folder, root, lockfile)
        has_workspaces = name == "package.json" and not lockfile.endswith("pnpm-lock.yaml")
        if has_workspaces and workspaces.matches(workspaces.npm_patterns(self._data(root) or {}), folder):
            return True
        return name in (*_DATA_MANIFESTS, "setup.py", "setup.cfg") and _mentions(self._text(lockfile) or "", folder)

    def _is_locked_crate(self, manifest: str, folder: str, root: str, lockfile: str) -> bool:
        """Cargo.lock names no folders, but a crate of the project has an entry with no source."""
        workspace = table(self._data(root), "workspace")
        excluded = [f"!{pattern}" for pattern in strings(workspace.get("exclude"))]
        if workspaces.matches(strings(workspace.get("members")) + excluded, folder):
            return True
        name = string(table(self._data(manifest), "package").get("name"))
        entries = (self._text(lockfile) or "").split(f'name = "{name}"\n')[1:]
        return any("source" not in entry.partition("[")[0] for entry in entries)

    def _list(self, folder: str, ecosystem: str | None) -> list[str]:
        rows = ((name, format_of(name)) for name in self.tree.entries(folder))
        return [join(folder, name) for name, row in rows if row and row.ecosystem == ecosystem]

    def _read(self, path: str) -> str | None:
        try:
            return self.tree.read_text(path)
        except FileError:
            return None

    def _parse(self, path: str) -> Table | None:
        try:
            return table((parse_json if path.endswith(".json") else parse_toml)(self._text(path) or "", path))
        except FileError:
            return None


def _mentions(text: str, folder: str) -> bool:
    start = text.find(folder)
    while start >= 0:
        end = start + len(folder)
        if re.search(_MENTION, f"{text[max(start - 20, 0) : start]}\0{text[end : end + 5]}"):
            return True
        start = text.find(folder, end)
    return False


def _is_platform(name: str) -> bool:
    return name in ("python", "php") or name.startswith("ext-")
