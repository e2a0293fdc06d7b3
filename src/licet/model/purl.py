"""Reads and writes package URLs, such as `pkg:npm/%40acme/chart@2.1.0`.

packageurl-python is not used for this: it lower-cases npm names, which are case-sensitive, and leaves the dots in
Python names.
"""

import re

from licet.model.tuples import NamedTuple

# A run of characters that must be percent-encoded: the `@` in `@acme/chart`, the `+` in `1.0+local`.
_UNSAFE_CHARACTERS = re.compile(r"[^A-Za-z0-9._~/:-]+")

# pkg:maven/org.acme/chart@2.1?type=pom#docs
_PURL = (
    r"pkg:/*(?P<type>[A-Za-z*][A-Za-z0-9.+*-]*)"
    r"/+(?P<name>@?[^@?#]+)"
    r"(?:@(?P<version>[^?#]+))?"
    r"(?:\?(?P<qualifiers>[^#]*))?"
    r"(?:#.*)?"
)


class Purl(NamedTuple):
    """The parts of a package URL. `name` is as the ecosystem spells it, like `Package.name`."""

    ecosystem: str
    name: str
    version: str | None
    qualifiers: str = ""


def python_name(name: str) -> str:
    """Returns the normalized form (PEP 503) of a Python package, extra or group name: `Zq.Lib` becomes `zq-lib`.

    Most lockfiles spell some name otherwise, and importing `packaging` for that takes a third as long as a check.
    """
    if "_" in name or "." in name or "--" in name:
        name = re.sub(r"[-_.]+", "-", name)
    return name.lower()


def format_purl(ecosystem: str, name: str, version: str | None = None) -> str:
    """Returns the package URL of a package, or of one version of it."""
    if ecosystem == "maven":
        name = name.replace(":", "/")
    purl = f"pkg:{ecosystem}/{_quote(name)}"
    if version:
        purl += "@" + _quote(version).replace("/", "%2F")
    return purl


def parse_purl(text: str) -> Purl | None:
    """Returns the parts of a package URL, or None if the text is not one. An npm scope's `@` may be left unescaped."""
    match = re.fullmatch(_PURL, text.strip())
    if not match:
        return None
    ecosystem = match["type"].lower()
    name = unquote(match["name"]).rstrip("/")
    if ecosystem == "pypi":
        name = python_name(name)
    elif ecosystem == "maven":
        name = name.replace("/", ":")
    version = None
    if match["version"]:
        version = unquote(match["version"])
    return Purl(ecosystem, name, version, match["qualifiers"] or "")


def unquote(text: str) -> str:
    """Returns the text with its percent-encoding undone."""
    if "%" not in text:
        return text
    from urllib import parse  # slow to import, and most texts have nothing encoded

    return parse.unquote(text)


def _quote(text: str) -> str:
    if text.startswith("@"):  # an npm scope, which would cost a call of `_percent_encode` for many packages
        return "%40" + _UNSAFE_CHARACTERS.sub(_percent_encode, text[1:])
    return _UNSAFE_CHARACTERS.sub(_percent_encode, text)


def _percent_encode(match: re.Match[str]) -> str:
    return "".join(f"%{byte:02X}" for byte in match.group().encode("utf-8", "replace"))
