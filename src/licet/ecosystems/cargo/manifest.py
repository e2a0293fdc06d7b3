"""Reads a Cargo.toml's license, and finds the lines of its dependencies."""

from collections.abc import Mapping
from functools import lru_cache
from itertools import pairwise
from typing import Any

from licet.model.licenses import Claim
from licet.parsing import toml_places
from licet.parsing.documents import parse_toml
from licet.parsing.values import table


def cargo_claims(package: Mapping[str, Any], workspace: Mapping[str, Any] | None = None) -> tuple[Claim, ...]:
    """Returns the claim of a `[package]` table: its `license`, or else its `license-file`.

    `workspace` is the `[workspace.package]` table that the package may inherit from.
    """
    inherited = workspace or {}
    expression = _text_field(package, inherited, "license")
    if expression:
        return (Claim("license", expression),)
    license_file = _text_field(package, inherited, "license-file") or _text_field(package, inherited, "license_file")
    if license_file:
        return (Claim("file", license_file),)
    return ()


def _text_field(package: Mapping[str, Any], workspace: Mapping[str, Any], key: str) -> str | None:
    value = package.get(key)
    if table(value).get("workspace"):  # license.workspace = true
        value = workspace.get(key)
    if isinstance(value, str) and value.strip():
        return value
    return None


def dependency_line(text: str, path: str, name: str) -> int | None:
    """Returns the line of a Cargo.toml that asks for a crate. Of several, a runtime dependency's is preferred."""
    return _lines_by_name(text, path).get(name)


@lru_cache(maxsize=64)
def _lines_by_name(text: str, path: str) -> dict[str, int]:
    parse_toml(text, path)  # `places` takes only valid TOML
    runtime_lines: dict[str, int] = {}
    other_lines: dict[str, int] = {}
    for keys, line, _ in toml_places.places(text):
        # The name is the key after the section's: `zq` in `target.'cfg(unix)'.dev-dependencies.zq.version`.
        for section, name in pairwise(map(str, keys)):
            if not section.endswith("dependencies"):
                continue
            if section == "dependencies" and keys[0] != "workspace":
                runtime_lines.setdefault(name, line)
            else:
                other_lines.setdefault(name, line)
            break
    return other_lines | runtime_lines
