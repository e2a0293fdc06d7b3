"""JSON manifests, such as package.json and composer.json: their license field and their dependencies' lines."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from licet.ecosystems.common.document import LockfileDocument, Manifest
from licet.ecosystems.common.graph import OwnProject
from licet.model.diagnostics import Location
from licet.model.licenses import Claim, Declaration
from licet.parsing import json_lines
from licet.parsing.values import string, table


def license_field_claims(manifest: Mapping[str, Any]) -> tuple[Claim, ...]:
    """From `license` or the legacy `licenses`: a string, `{type, url}` or a list of either. Composer's fit too."""
    value = manifest.get("license") or manifest.get("licenses")
    return tuple(_npm_claim(item) for item in (value if isinstance(value, list) else [value]) if item)


def _npm_claim(item: object) -> Claim:
    if isinstance(item, dict):
        url = item.get("url") if isinstance(item.get("url"), str) else None
        return Claim("license", str(item.get("type") or item.get("name") or url or item), url)
    return Claim("license", str(item))


def read_manifest(document: LockfileDocument, relative: str = "package.json") -> Manifest | None:
    """A package.json or composer.json, with the lines of its top keys."""
    return document.manifest(relative, lambda text, path: json_lines.parse(text, path, levels=1)[0])


def project_of(manifest: Manifest | None) -> OwnProject:
    if manifest is None:
        return OwnProject()
    line = json_lines.line_of(manifest.data, "license") or json_lines.line_of(manifest.data, "licenses")
    declared = Declaration(license_field_claims(manifest.data), "manifest", Location(manifest.path, line))
    return OwnProject(string(manifest.data.get("name")) or None, declared)


@lru_cache(maxsize=64)
def dependency_lines(text: str, path: str, sections: tuple[str, ...]) -> dict[str, int | None]:
    """The line of each dependency by its name. Of a name in several of the sections, the first section counts."""
    manifest, _ = json_lines.parse(text, path, levels=2)
    lines = {}
    for key in reversed(sections):
        section = table(manifest, key)
        lines.update({name: json_lines.line_of(section, name) for name in section})
    return lines
