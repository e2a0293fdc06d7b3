"""Package URLs.

packageurl-python lower-cases npm names, which are case-sensitive, and leaves the dots in Python names,
so licet spells its own.
"""

import re
from typing import NamedTuple

_UNSAFE = re.compile(r"[^A-Za-z0-9._~/:-]+")
_PURL = re.compile(r"pkg:/*([A-Za-z*][A-Za-z0-9.+*-]*)/+(@?[^@?#]+)(?:@([^?#]+))?(?:\?([^#]*))?(?:#.*)?")


class Purl(NamedTuple):
    """`name` is as the ecosystem spells it, like `Package.name`."""

    ecosystem: str
    name: str
    version: str | None
    qualifiers: str = ""


def python_name(name: str) -> str:
    """The normal form of PEP 503."""
    return re.sub(r"[-_.]+", "-", name).lower()


def format_purl(ecosystem: str, name: str, version: str | None = None) -> str:
    path = _quote(name.replace(":", "/") if ecosystem == "maven" else name)
    return f"pkg:{ecosystem}/{path}@{_quote(version).replace('/', '%2F')}" if version else f"pkg:{ecosystem}/{path}"


def parse_purl(text: str) -> Purl | None:
    """None if the text is no package URL. An npm scope's `@` may be left unescaped."""
    match = _PURL.fullmatch(text.strip())
    if not match:
        return None
    ecosystem, name = match[1].lower(), unquote(match[2]).rstrip("/")
    if ecosystem == "pypi":
        name = python_name(name)
    elif ecosystem == "maven":
        name = name.replace("/", ":")
    return Purl(ecosystem, name, unquote(match[3]) if match[3] else None, match[4] or "")


def _quote(text: str) -> str:
    return _UNSAFE.sub(lambda run: "".join(f"%{byte:02X}" for byte in run[0].encode("utf-8", "replace")), text)


def unquote(text: str) -> str:
    """Undoes percent-encoding. Most texts have none, and do not pay for importing urllib."""
    if "%" not in text:
        return text
    from urllib import parse

    return parse.unquote(text)
