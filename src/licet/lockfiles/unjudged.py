"""Dependency files that licet recognizes but cannot judge, and how to get from each to one that it can."""

import posixpath
from collections.abc import Iterator
from typing import NamedTuple

from licet.files import Tree
from licet.lockfiles.coverage import Coverage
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
    coverage = Coverage(tree)
    checked = set(lockfiles)
    for path in paths:
        kind = _kind(path)
        if kind is None or not checked.isdisjoint(coverage.lockfiles_for(path, kind.ecosystem)):
            continue
        if not coverage.has_dependencies(path):
            continue
        if unchecked := next(coverage.lockfiles_for(path, kind.ecosystem), None):
            message = f"its lockfile, {unchecked}, is git-ignored or outside the named folder; name it as a path"
        else:
            message = f"no lockfile covers this file, so its dependencies are not checked; {advice_for(path)}"
        yield Diagnostic("no-lockfile", "notice", message, Location(path))
