"""What a Cargo.toml declares: its license, and the lines of its dependencies."""

from collections.abc import Mapping
from functools import lru_cache
from itertools import pairwise
from typing import Any

from licet.model.licenses import Claim
from licet.parsing.documents import parse_toml
from licet.parsing.toml_places import places


def cargo_claims(package: Mapping[str, Any], workspace: Mapping[str, Any] | None = None) -> tuple[Claim, ...]:
    """From a `[package]` table. `workspace` is the `[workspace.package]` table that it may inherit from."""

    def field(key: str) -> str | None:
        value = package.get(key)
        if isinstance(value, dict) and value.get("workspace"):
            value = (workspace or {}).get(key)
        return value if isinstance(value, str) and value.strip() else None

    if stated := field("license"):
        return (Claim("license", stated),)
    file = field("license-file") or field("license_file")
    return (Claim("file", file),) if file else ()


def dependency_line(text: str, path: str, name: str) -> int | None:
    """The line of a Cargo.toml that asks for a crate. Of several, the one that makes it a runtime dependency."""
    return _dependency_lines(text, path).get(name)


@lru_cache(maxsize=64)
def _dependency_lines(text: str, path: str) -> dict[str, int]:
    parse_toml(text, path)  # `places` takes only valid TOML
    runtime: dict[str, int] = {}
    others: dict[str, int] = {}
    for keys, line, _ in places(text):
        for section, name in pairwise(map(str, keys)):
            if section.endswith("dependencies"):
                lines = runtime if section == "dependencies" and keys[0] != "workspace" else others
                lines.setdefault(name, line)
                break
    return others | runtime
