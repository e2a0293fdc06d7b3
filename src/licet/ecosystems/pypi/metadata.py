"""What a Python distribution declares: in core metadata, or in a source tree's pyproject.toml or setup.cfg."""

import re
from collections import defaultdict
from typing import Any

from licet.ecosystems.common.package_files import FoundPackage, PackageFiles
from licet.ecosystems.pypi.claims import python_claims
from licet.fs.files import join
from licet.model.licenses import Claim
from licet.model.packages import Package
from licet.model.purl import python_name
from licet.parsing.documents import parse_toml
from licet.parsing.values import items, string_at, table

# The email package parses these headers too, but importing it costs a quarter of a whole check.
_HEADER = re.compile(r"^(name|version|classifier|license[\w-]*):[ \t]*(.*(?:\n[ \t].*)*)", re.IGNORECASE | re.MULTILINE)
_FIELD = r"^(?:License(?:-Expression)?:|Classifier: License ::)"


class Metadata:
    """The fields of a METADATA or PKG-INFO file that bear on the license."""

    def __init__(self, text: str) -> None:
        self._fields: dict[str, list[str]] = defaultdict(list)
        for name, value in _HEADER.findall(text.partition("\n\n")[0]):
            self._fields[name.lower()].append(re.sub(r"\n(?: {7}\||[ \t]{1,8})", "\n", value).strip())

    def describes(self, package: Package) -> bool:
        """A git or file dependency's version may be computed when it is built, so only its name must fit."""
        if python_name(self._first("name")) != package.name:
            return False
        return package.origin.kind != "registry" or same_version(self._first("version"), package.version)

    @property
    def claims(self) -> tuple[Claim, ...]:
        return python_claims(self._first("license-expression"), self._first("license"), self._fields["classifier"])

    @property
    def license_files(self) -> tuple[str, ...]:
        return tuple(self._fields["license-file"])

    def _first(self, name: str) -> str:
        return next(iter(self._fields[name]), "")


def same_version(one: str, other: str) -> bool:
    if one == other:
        return True
    from packaging.utils import canonicalize_version

    return canonicalize_version(one) == canonicalize_version(other)


def read_distribution(package: Package, contents: PackageFiles) -> FoundPackage | None:
    """From an installed .dist-info or .egg-info folder, a wheel, an sdist or a source tree."""
    entries = contents.tree.entries(contents.root)
    for name in entries:
        if name.endswith(".dist-info") and python_name(name.partition("-")[0]) == package.name:
            return read_distribution(package, contents._replace(root=join(contents.root, name), inherits=False))
    for name in ("METADATA", "PKG-INFO"):
        if name in entries and (metadata := Metadata(text := contents.text(name) or "")).describes(package):
            return contents._replace(listed=metadata.license_files).found_with(metadata.claims, name, text, _FIELD)
    if package.origin.kind == "registry" or not {"pyproject.toml", "setup.cfg", "setup.py"} & entries.keys():
        return None
    return _read_source_tree(contents)


def _read_source_tree(contents: PackageFiles) -> FoundPackage:
    """setup.py is code and is never run, so a package that declares its license only there declares none."""
    text = contents.text("pyproject.toml") or ""
    document = parse_toml(text, "pyproject.toml")
    if claims := _project_claims(table(document, "project")) or _project_claims(table(document, "tool", "poetry")):
        return contents.found_with(claims, "pyproject.toml", text, r"^[ \t]*license")
    text = contents.text("setup.cfg") or ""
    section = re.search(r"^\[metadata\]\n((?:(?!\[).*\n?)*)", text, re.MULTILINE)
    stated = re.search(r"^license[ \t]*[=:](.*)", section[1], re.MULTILINE) if section else None
    classifiers = re.findall(r"^[ \t]+(License ::.*\S)", section[1], re.MULTILINE) if section else []
    claims = python_claims(None, stated and stated[1], classifiers)
    return contents.found_with(claims, "setup.cfg", text, r"^license") if claims else contents.found_with(())


def _project_claims(project: dict[str, Any]) -> tuple[Claim, ...]:
    stated = string_at(project, "license") or string_at(project, "license", "text")
    claims = python_claims(None, stated, items(project, "classifiers"))
    file = string_at(project, "license", "file")
    return claims or ((Claim("file", file),) if file else ())
