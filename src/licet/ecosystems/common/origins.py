"""Addresses in lockfiles, as origins that hold no credentials."""

import re
from functools import lru_cache

from licet.model.packages import DEFAULT_REGISTRY, Origin
from licet.model.purl import unquote

UNKNOWN_REGISTRY = "https://named-registry.invalid"  # no address at all would mean the default registry
_ARCHIVE_ENDINGS = (".tgz", ".tar", ".gz", ".bz2", ".xz", ".zip", ".whl", ".egg", ".crate")
_SECRET_PARAMETER = r"(?i)token|key|sig|auth|pass|secret|credential"


def without_credentials(text: str) -> str:
    """Drops a URL's user, password and secret parameters. An SSH user name stays: it is part of the address."""
    scheme, separator, rest = text.partition("://")
    if not separator:
        return text
    authority, slash, path = rest.partition("/")
    if "@" in authority:
        user, _, authority = authority.rpartition("@")
        if scheme.endswith("ssh"):
            authority = f"{user.partition(':')[0]}@{authority}"
    address = authority + slash + path
    if "?" in address:
        address, mark, fragment = address.partition("#")
        address, _, query = address.partition("?")
        kept = "&".join(pair for pair in query.split("&") if not re.search(_SECRET_PARAMETER, pair.partition("=")[0]))
        address += ("?" if kept else "") + kept + mark + fragment
    return f"{scheme}://{address}"


@lru_cache(maxsize=256)
def registry(url: str, name: str = "") -> Origin:
    return Origin("registry", without_credentials(url), name=name or None) if url else DEFAULT_REGISTRY


def git(url: str, revision: str = "", subdirectory: str = "") -> Origin:
    return Origin("git", without_credentials(url.removeprefix("git+")), revision or None, subdirectory or None)


def archive(address: str, subdirectory: str = "") -> Origin:
    """A file on some host, or on disk."""
    if "://" in address and not address.startswith("file:"):
        return Origin("archive", without_credentials(address), subdirectory=subdirectory or None)
    return Origin("file", address.removeprefix("file:").removeprefix("//"), subdirectory=subdirectory or None)


def is_archive(path: str) -> bool:
    """Tells a packed third-party file from a folder of the project's own."""
    return path.partition("#")[0].lower().endswith(_ARCHIVE_ENDINGS)


def is_folder(origin: Origin) -> bool:
    return origin.kind == "file" and not is_archive(origin.url or "")


def parameters(query: str) -> dict[str, str]:
    """The pairs of `a=1&b=2`."""
    return {key: unquote(value) for key, _, value in (pair.partition("=") for pair in query.split("&"))}
