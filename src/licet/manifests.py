"""The license claims in each ecosystem's manifest, wherever the manifest was found."""

from collections.abc import Iterable, Mapping
from typing import Any

from licet.model import Claim


def npm_claims(manifest: Mapping[str, Any]) -> tuple[Claim, ...]:
    """From `license` or the legacy `licenses`: a string, `{type, url}` or a list of either. Composer's fit too."""
    value = manifest.get("license") or manifest.get("licenses")
    return tuple(_npm_claim(item) for item in (value if isinstance(value, list) else [value]) if item)


def _npm_claim(item: object) -> Claim:
    if isinstance(item, dict):
        url = item.get("url") if isinstance(item.get("url"), str) else None
        return Claim("license", str(item.get("type") or item.get("name") or url or item), url)
    return Claim("license", str(item))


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


def python_claims(expression: object, stated: object, classifiers: Iterable[object] = ()) -> tuple[Claim, ...]:
    """From core metadata's `License-Expression`, `License` and `Classifier` fields."""
    if isinstance(expression, str) and expression.strip():
        return (Claim("expression", expression.strip()),)
    claims = [Claim("license", stated.strip())] if isinstance(stated, str) and stated.strip() else []
    claims += [Claim("classifier", c) for c in classifiers if isinstance(c, str) and c.startswith("License ::")]
    return tuple(claims)
