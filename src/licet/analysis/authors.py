"""The authors that a package's manifest names, to stand beside a standard text in the notices."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from licet.ecosystems import source_for
from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.package_files import FoundPackage, PackageFiles
from licet.errors import LicetError
from licet.model.packages import Package
from licet.parsing.documents import parse_json, parse_toml
from licet.parsing.values import items, string, table
from licet.pipeline import FoundProject
from licet.resolver import Resolver

_MAX_AUTHORS = 20
_MAX_AUTHOR_LENGTH = 200
# `Author: Zed Q` or `Author-email: Zed Q <zq@example.test>`, in Python's core metadata.
_AUTHOR_HEADER = re.compile(r"^Author(?:-email)?:(?P<value>.*)$", re.MULTILINE | re.IGNORECASE)
_ADDRESS = re.compile(r"<[^<>]*>|\(http[^()]*\)")  # `<zq@example.test>`, `(https://zq.example.test)`


def authors_of(project: FoundProject, packages: Sequence[Package], resolver: Resolver) -> list[tuple[str, ...]]:
    """Returns the names of each package's authors, in order. There are none if its manifest cannot be had."""
    context = ProjectContext(project.folder, project.lockfile)
    sources = {name: source_for(name, context) for name in {package.ecosystem for package in packages}}

    def on_this_machine(package: Package) -> FoundPackage | None:
        source = sources[package.ecosystem]
        if package.origin.kind == "file":
            return source.find_in_repository(package) or source.find_installed(package)
        return source.find_installed(package)

    found = [_authors(package, on_this_machine) for package in packages]
    absent = [index for index, authors in enumerate(found) if authors is None]
    if absent and not resolver.offline:
        from licet.network.workers import in_parallel  # an offline run starts no thread

        client = resolver.open_client()

        def from_registry(index: int) -> tuple[str, ...] | None:
            return _authors(packages[index], lambda package: sources[package.ecosystem].fetch(package, client))

        for index, authors in zip(absent, in_parallel("Looking up authors", from_registry, absent), strict=True):
            found[index] = authors
    return [authors or () for authors in found]


def _authors(package: Package, find: Callable[[Package], FoundPackage | None]) -> tuple[str, ...] | None:
    """None if `find` does not have the package."""
    read = _READERS.get(package.ecosystem)
    if read is None:
        return ()
    try:
        found = find(package)
        if found is None:
            return None
        people = read(found.files())
    except LicetError:
        return None
    names = dict.fromkeys(filter(None, map(_name, people)))
    return tuple(names)[:_MAX_AUTHORS]


def _name(person: Any) -> str:
    """Returns the name in `Zed Q <zq@example.test>` or in `{"name": "Zed Q"}`, without any address."""
    text = string(person) or string(table(person).get("name"))
    name = " ".join(_ADDRESS.sub("", text[:_MAX_AUTHOR_LENGTH]).replace('"', "").split())
    if name == "UNKNOWN" or ("@" in name and " " not in name):  # what setuptools wrote for none; a bare address
        return ""
    return name.replace(" ,", ",")


def _json_manifest(files: PackageFiles, name: str) -> Any:
    return table(parse_json(files.text(name) or "{}", name))


def _npm_authors(files: PackageFiles) -> list[Any]:
    manifest = _json_manifest(files, "package.json")
    return [manifest.get("author"), *items(manifest, "authors"), *items(manifest, "contributors")]


def _composer_authors(files: PackageFiles) -> list[Any]:
    return items(_json_manifest(files, "composer.json"), "authors")


def _cargo_authors(files: PackageFiles) -> list[Any]:
    return items(parse_toml(files.text("Cargo.toml") or "", "Cargo.toml"), "package", "authors")


def _python_authors(files: PackageFiles) -> list[Any]:
    headers, _, _description = (files.text("METADATA") or files.text("PKG-INFO") or "").partition("\n\n")
    return [header["value"] for header in _AUTHOR_HEADER.finditer(headers)]


_READERS: dict[str, Callable[[PackageFiles], list[Any]]] = {
    "npm": _npm_authors,
    "composer": _composer_authors,
    "cargo": _cargo_authors,
    "pypi": _python_authors,
}
