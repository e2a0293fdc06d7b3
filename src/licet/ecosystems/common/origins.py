"""Turns the addresses in lockfiles into origins that hold no credentials."""

import re
from functools import lru_cache

from licet.model.packages import DEFAULT_REGISTRY, Origin
from licet.model.purl import unquote

# For a registry that a lockfile gives only a name for. No address at all would mean the default registry.
UNKNOWN_REGISTRY = "https://named-registry.invalid"
_ARCHIVE_ENDINGS = (".tgz", ".tar", ".gz", ".bz2", ".xz", ".zip", ".whl", ".egg", ".crate")
# access_token, apiKey, X-Amz-Signature
_SECRET_PARAMETER = r"(?i)token|key|sig|auth|pass|secret|credential"


def without_credentials(text: str) -> str:
    """A URL without its user, password and secret parameters. Any other text is returned as it is.

    An SSH user name stays, as in `ssh://git@example.test/a.git`: it is part of the address.
    """
    scheme, separator, rest = text.partition("://")
    if not separator:
        return text
    authority, slash, path = rest.partition("/")
    if "@" in authority:
        login, _, authority = authority.rpartition("@")
        if scheme.endswith("ssh"):
            user = login.partition(":")[0]
            authority = f"{user}@{authority}"
    address = authority + slash + path
    if "?" in address:
        address = _without_secret_parameters(address)
    return f"{scheme}://{address}"


def _without_secret_parameters(address: str) -> str:
    address, hash_sign, fragment = address.partition("#")
    address, _, query = address.partition("?")
    kept = []
    for parameter in query.split("&"):
        name = parameter.partition("=")[0]
        if not re.search(_SECRET_PARAMETER, name):
            kept.append(parameter)
    query = "&".join(kept)
    if query:
        address += f"?{query}"
    return address + hash_sign + fragment


@lru_cache(maxsize=256)
def registry(url: str, name: str = "") -> Origin:
    """The origin for a registry's base address and the project's name for it. No address means the default one."""
    if not url:
        return DEFAULT_REGISTRY
    return Origin("registry", without_credentials(url), name=name or None)


def git(url: str, revision: str = "", subdirectory: str = "") -> Origin:
    """The origin for a repository's address, the locked commit, and the package's folder in it."""
    url = without_credentials(url.removeprefix("git+"))
    return Origin("git", url, revision=revision or None, subdirectory=subdirectory or None)


def archive(address: str, subdirectory: str = "") -> Origin:
    """The origin for an address: of the kind `archive` if it is on some host, and `file` if it is a path."""
    if "://" in address and not address.startswith("file:"):
        return Origin("archive", without_credentials(address), subdirectory=subdirectory or None)
    path = address.removeprefix("file:").removeprefix("//")
    return Origin("file", path, subdirectory=subdirectory or None)


def is_archive(path: str) -> bool:
    """Whether a path ends like an archive, which holds third-party code where a folder holds the project's own."""
    without_fragment = path.partition("#")[0]
    return without_fragment.lower().endswith(_ARCHIVE_ENDINGS)


def is_folder(origin: Origin) -> bool:
    """Whether an origin is a folder on disk."""
    return origin.kind == "file" and not is_archive(origin.url or "")


def parameters(query: str) -> dict[str, str]:
    """The decoded values of a query such as `a=1&b=2`, by their names."""
    values = {}
    for parameter in query.split("&"):
        name, _, value = parameter.partition("=")
        values[name] = unquote(value)
    return values
