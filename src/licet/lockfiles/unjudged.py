"""Dependency files that licet recognizes but cannot judge, and how to get from each to one that it can."""

from __future__ import annotations

import posixpath
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from licet.documents import parse_json, parse_toml
from licet.errors import FileError
from licet.files import Tree, join
from licet.lockfiles import workspaces
from licet.lockfiles.formats import format_of
from licet.lockfiles.values import Table, string, strings, table
from licet.model import Diagnostic, Location


class _Kind(NamedTuple):
    ecosystem: str | None  # a lockfile of this ecosystem in the same folder stands for the file
    advice: str


_SBOM = "a CycloneDX or SPDX JSON file, and name that file as a path"
_REQUIREMENTS = _Kind("pypi", "lock it with `uv pip compile FILE -o pylock.toml` or `pip lock -r FILE`")
_SETUPTOOLS = _Kind("pypi", "lock it with `uv pip compile FILE -o pylock.toml`")
_GRADLE = _Kind("maven", "turn on dependency locking and run `gradle dependencies --write-locks`")
_CONAN = _Kind("conan", "run `conan lock create .`")
_OTHER = _Kind(None, f"export its packages to {_SBOM}")
_KINDS = {
    "package.json": _Kind("npm", "run `npm install --package-lock-only`, or install with pnpm, yarn or bun"),
    "bun.lockb": _Kind("npm", "run `bun install --save-text-lockfile --lockfile-only`"),
    "Cargo.toml": _Kind("cargo", "run `cargo generate-lockfile`"),
    "pyproject.toml": _Kind("pypi", "run `uv lock`, `poetry lock` or `pdm lock`"),
    "Pipfile": _Kind("pypi", "run `pipenv lock`"),
    "setup.py": _SETUPTOOLS,
    "setup.cfg": _SETUPTOOLS,
    "composer.json": _Kind("composer", "run `composer update --no-install`"),
    "pom.xml": _Kind(None, f"run `mvn org.cyclonedx:cyclonedx-maven-plugin:makeAggregateBom` to get {_SBOM}"),
    "build.gradle": _GRADLE,
    "build.gradle.kts": _GRADLE,
    "Gemfile": _Kind("gem", "run `bundle lock`"),
    "Podfile": _Kind("cocoapods", "run `pod install`"),
    "conanfile.txt": _CONAN,
    "conanfile.py": _CONAN,
    "Package.swift": _Kind("swift", "run `swift package resolve`"),
    **dict.fromkeys(("packages.lock.json", "packages.config", "paket.lock", "pubspec.lock", "mix.lock"), _OTHER),
    **dict.fromkeys(("deno.lock", "conda-lock.yml", "pixi.lock", "renv.lock", "Cartfile.resolved"), _OTHER),
    **dict.fromkeys(("Gopkg.lock", "build.sbt", "vcpkg.json", "stack.yaml.lock", "cabal.project.freeze"), _OTHER),
}
# A manifest of one of these names that lacks the word has no dependencies.
_TELLTALES = {
    "setup.py": "_require",
    "setup.cfg": "_require",
    "pom.xml": "<dependency>",
    "build.gradle": "dependencies",
    "build.gradle.kts": "dependencies",
    "Package.swift": ".package(",
}


def advice_for(path: str) -> str | None:
    """How to produce a lockfile, if the path is a dependency file that is none."""
    kind = _kind(path)
    return kind.advice.replace("FILE", posixpath.basename(path)) if kind else None


def _kind(path: str) -> _Kind | None:
    folder, _, name = path.rpartition("/")
    if name.endswith(".txt") and ("requirements" in name or folder.rpartition("/")[2] == "requirements"):
        return _REQUIREMENTS
    return _KINDS.get(name)


def unjudged_notices(tree: Tree, paths: list[str], lockfiles: list[str]) -> Iterator[Diagnostic]:
    """A notice for each of the paths that has dependencies which none of the lockfiles covers."""
    coverage = _Coverage(tree)
    checked = set(lockfiles)
    for path in paths:
        kind = _kind(path)
        if kind is None:
            continue
        covering = coverage.lockfiles_for(path, kind.ecosystem)
        if not checked.isdisjoint(covering) or not coverage.has_dependencies(path):
            continue
        if covering:
            message = f"its lockfile, {covering[0]}, is git-ignored or outside the named folder; name it as a path"
        else:
            message = f"no lockfile covers this file, so its dependencies are not checked; {advice_for(path)}"
        yield Diagnostic("no-lockfile", "notice", message, Location(path))


class _Coverage:
    """Tells which lockfiles stand for a manifest, and reads no file twice to do so."""

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self._text = cache(self._read)
        self._data = cache(self._parse)
        self._lockfiles = cache(self._list)

    def lockfiles_for(self, path: str, ecosystem: str | None) -> list[str]:
        folder = posixpath.dirname(path)
        # Look above first: in a workspace that spares listing each member's folder.
        for above in list(self.tree.upwards(folder))[1:]:
            relative = folder[len(above) :].lstrip("/")
            found = [lock for lock in self._lockfiles(above, ecosystem) if self._is_member(path, relative, lock)]
            if found:
                return found
        return self._lockfiles(folder, ecosystem)

    def has_dependencies(self, path: str) -> bool:
        name = posixpath.basename(path)
        if name not in ("package.json", "composer.json", "Cargo.toml", "pyproject.toml"):
            text = self._text(path)
            return text is None or (bool(text.strip()) and _TELLTALES.get(name, "") in text)
        data = self._data(path)
        if data is None:
            return True
        tool = table(data, "tool")
        holders = [data, table(data, "project"), table(tool, "poetry"), table(tool, "uv"), table(tool, "pdm")]
        holders += [*table(data, "target").values(), *table(tool, "poetry", "group").values()]
        return any(
            needs and not (isinstance(needs, dict) and all(map(_is_platform, needs)))
            for holder in holders
            for key, needs in table(holder).items()
            if key.lower().endswith(("dependencies", "dependency-groups", "require", "require-dev"))
        ) or "dependencies" in strings(table(data, "project").get("dynamic"))

    def _is_member(self, manifest: str, relative: str, lockfile: str) -> bool:
        name = posixpath.basename(manifest)
        if name == "package.json":
            root = self._data(join(posixpath.dirname(lockfile), name)) or {}
            if not lockfile.endswith("pnpm-lock.yaml") and workspaces.matches(workspaces.npm_patterns(root), relative):
                return True
        elif name == "Cargo.toml":
            root = table(self._data(join(posixpath.dirname(lockfile), name)), "workspace")
            excluded = [f"!{pattern}" for pattern in strings(root.get("exclude"))]
            if workspaces.matches(strings(root.get("members")) + excluded, relative):
                return True
            package = string(table(self._data(manifest), "package").get("name"))
            _, named, rest = (self._text(lockfile) or "").partition(f'name = "{package}"\n')
            return bool(named) and "source" not in rest.partition("[")[0]
        elif name not in ("pyproject.toml", "setup.py", "setup.cfg", "composer.json"):
            return False
        # Other members, and path dependencies, are named by their folders in the lockfile.
        text = self._text(lockfile) or ""
        return any(form.format(relative) in text for form in ('"{}"', '/{}"', ':{}"', " {}:", "'{}':"))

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


def _is_platform(name: str) -> bool:
    return name in ("python", "php") or name.startswith("ext-")
