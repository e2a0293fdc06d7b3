"""Addresses as text, for runs that never connect and so never load an HTTP library."""

import os
import re

from licet.errors import Unavailable

_AUTHORITY = re.compile(r"(?P<scheme>[A-Za-z][\w+.-]*://)(?:(?P<login>[^/?#]*)@)?(?P<host>\[[^\]]*\]|[^/?#:]*)")
_SECRET = re.compile(r"TOKEN|SECRET|KEY", re.IGNORECASE)
_SHORTEST_SECRET = 8


def host_of(url: str) -> str:
    match = _AUTHORITY.match(url)
    return match["host"].lower() if match else ""


def without_secrets(url: str) -> str:
    """An address with no login, no query and no fragment."""
    return re.sub(r"[?#].*", "", _AUTHORITY.sub(r"\g<scheme>\g<host>", url, count=1), flags=re.DOTALL)


def masked(url: str) -> str:
    """An address for reports and the store. Some registries take a token as a part of the path.

    A part that a variable like `NPM_TOKEN` holds gives way to a short digest, which still tells addresses apart.
    """
    secrets = {value for name, value in os.environ.items() if len(value) >= _SHORTEST_SECRET and _SECRET.search(name)}
    return "/".join(_digest(part) if part in secrets else part for part in without_secrets(url).split("/"))


def _digest(secret: str) -> str:
    from hashlib import sha256

    return f"hidden-{sha256(os.fsencode(secret)).hexdigest()[:8]}"


def same_address(one: str, other: str) -> bool:
    return len({without_secrets(url.removeprefix("sparse+")).rstrip("/") for url in (one, other)}) == 1


def variable_name(name: str) -> str:
    """A registry's name as package managers spell it in a variable."""
    return re.sub(r"[^A-Za-z0-9]", "_", name).upper()


def as_folder(url: str) -> str:
    return url.rstrip("/") + "/"


def local_path(url: str) -> str | None:
    """The path that a `file:` address names."""
    if not url.startswith("file:"):
        return None
    from urllib.request import url2pathname

    return url2pathname(re.sub(r"^file:(?://[^/]*)?", "", url))


def segment(text: str) -> str:
    """A name or version as one part of an address, which cannot lead elsewhere on the host."""
    from urllib.parse import quote

    if not text.strip("."):
        raise Unavailable("its name or version cannot be looked up", "generate the lockfile again")
    return quote(text, safe="@+!", errors="replace")


def basic(username: str, password: str) -> str:
    """An Authorization header's value."""
    from base64 import b64encode

    return "Basic " + b64encode(f"{username}:{password}".encode("utf-8", "replace")).decode()


def login_in(url: str) -> str | None:
    """The Authorization header's value for an address like `https://user:password@host/`."""
    from urllib.parse import unquote

    match = _AUTHORITY.match(url)
    if not match or not match["login"]:
        return None
    username, _, password = match["login"].partition(":")
    return basic(unquote(username), unquote(password))
