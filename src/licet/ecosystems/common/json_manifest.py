"""JSON manifests, such as package.json and composer.json: their license field and their dependencies' lines."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from licet.ecosystems.common.document import LockfileDocument, Manifest
from licet.ecosystems.common.graph import OwnProject
from licet.model.diagnostics import Location
from licet.model.licenses import Claim, Declaration
from licet.parsing import json_lines
from licet.parsing.documents import line_at
from licet.parsing.values import string_at, table


def license_field_claims(manifest: Mapping[str, Any]) -> tuple[Claim, ...]:
    """Returns what a manifest states in `license`, or else in npm's legacy `licenses`.

    Either may be a string, an object such as `{"type": "MIT", "url": "..."}`, or a list of those.
    """
    licenses = manifest.get("license") or manifest.get("licenses")
    if not isinstance(licenses, list):
        licenses = [licenses]
    return tuple(_claim(stated) for stated in licenses if stated)


def _claim(stated: object) -> Claim:
    if not isinstance(stated, dict):
        return Claim("license", str(stated))
    url = stated.get("url")
    if not isinstance(url, str):
        url = None
    return Claim("license", str(stated.get("type") or stated.get("name") or url or stated), url)


def read_manifest(document: LockfileDocument, relative: str = "package.json") -> Manifest | None:
    """Reads the manifest at a path relative to the lockfile, with the lines of its top keys.

    None if it is missing, or is broken, which is also reported.
    """
    return document.manifest(relative, _parse_manifest)


def _parse_manifest(text: str, path: str) -> object:
    return json_lines.parse(text, path, levels=1).value


def project_of(manifest: Manifest | None) -> OwnProject:
    """Returns the project's name, license and version as its manifest states them; none if it has no manifest."""
    if manifest is None:
        return OwnProject()
    line = json_lines.line_of(manifest.data, "license") or json_lines.line_of(manifest.data, "licenses")
    if line is None and not isinstance(manifest.data, json_lines.Object):  # it was parsed without lines
        position = manifest.text.find('"license')
        if position >= 0:
            line = line_at(manifest.text, position)
    declared = Declaration(license_field_claims(manifest.data), "manifest", Location(manifest.path, line))
    return OwnProject(string_at(manifest.data, "name"), declared, string_at(manifest.data, "version"))


@lru_cache(maxsize=64)
def dependency_lines(text: str, path: str, sections: tuple[str, ...]) -> dict[str, int | None]:
    """Returns, by name, the line of each dependency in these sections of a manifest. The first section counts."""
    manifest = json_lines.parse(text, path, levels=2).value
    lines: dict[str, int | None] = {}
    for section in sections:
        dependencies = table(manifest, section)
        for name in dependencies:
            lines.setdefault(name, json_lines.line_of(dependencies, name))
    return lines
