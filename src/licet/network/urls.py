"""Addresses as text.

Every run imports this module, and most never connect. So `urllib`, `hashlib` and `base64` are imported on use.
"""

import os
import re

from licet.errors import Unavailable

# The start of https://user:password@host:8443/path or https://[::1]/path, up to the port
_AUTHORITY = re.compile(r"(?P<scheme>[A-Za-z][\w+.-]{0,63}://)(?:(?P<login>[^/?#]*)@)?(?P<host>\[[^\]]*\]|[^/?#:]*)")
# The start of file:/path, file:///path or file://localhost/path, up to the path
_FILE_PREFIX = r"^file:(?://[^/]*)?"
# NPM_TOKEN, client_secret, API_KEY. The store's keys depend on these three constants.
_SECRET_VARIABLE = re.compile(r"TOKEN|SECRET|KEY", re.IGNORECASE)
_SHORTEST_SECRET = 8
_DIGEST_LENGTH = 8


def host_of(url: str) -> str:
    """Returns an address's host in lower case, without its port. It is empty if the text is no address."""
    match = _AUTHORITY.match(url)
    if not match:
        return ""
    return match["host"].lower()


def without_secrets(url: str) -> str:
    """Returns an address without its login, query and fragment."""
    url = _AUTHORITY.sub(r"\g<scheme>\g<host>", url, count=1)
    url, _, _ = url.partition("#")
    url, _, _ = url.partition("?")
    return url


def masked(url: str) -> str:
    """Returns an address as reports and the store show it: as `without_secrets`, and with no token in its path.

    A segment that a variable like `NPM_TOKEN` holds gives way to a short digest, which still tells addresses apart.
    """
    secrets = set()
    for name, value in os.environ.items():
        if len(value) >= _SHORTEST_SECRET and _SECRET_VARIABLE.search(name):
            secrets.add(value)
    segments = without_secrets(url).split("/")
    for index, text in enumerate(segments):
        if text in secrets:
            segments[index] = _placeholder(text)
    return "/".join(segments)


def _placeholder(secret: str) -> str:
    from hashlib import sha256

    return "hidden-" + sha256(os.fsencode(secret)).hexdigest()[:_DIGEST_LENGTH]


def same_address(one: str, other: str) -> bool:
    """Returns whether two addresses are equal apart from secrets, a closing slash and Cargo's `sparse+`."""
    return _comparable(one) == _comparable(other)


def _comparable(url: str) -> str:
    return without_secrets(url.removeprefix("sparse+")).rstrip("/")


def variable_name(name: str) -> str:
    """Returns a registry's name as package managers spell it in a variable: `my-index` becomes `MY_INDEX`."""
    return re.sub(r"[^A-Za-z0-9]", "_", name).upper()


def as_folder(url: str) -> str:
    """Returns the address with one closing slash, so that relative links lead below it."""
    return url.rstrip("/") + "/"


def local_path(url: str) -> str | None:
    """Returns the path on disk that a `file:` address names, or None for any other address."""
    if not url.startswith("file:"):
        return None
    from urllib.request import url2pathname

    return url2pathname(re.sub(_FILE_PREFIX, "", url))


def segment(text: str) -> str:
    """Returns a name or version quoted as one segment of a path. Raises Unavailable for one like `..`."""
    from urllib.parse import quote

    if not text.strip("."):
        raise Unavailable("its name or version cannot be looked up", "generate the lockfile again")
    return quote(text, safe="@+!", errors="replace")


def basic(username: str, password: str) -> str:
    """Returns the Authorization header for HTTP Basic authentication."""
    from base64 import b64encode

    login = f"{username}:{password}".encode("utf-8", "replace")
    return "Basic " + b64encode(login).decode()


def login_in(url: str) -> str | None:
    """Returns the Authorization header for an address like `https://user:password@host/`, or None without a login."""
    from urllib.parse import unquote

    match = _AUTHORITY.match(url)
    if not match or not match["login"]:
        return None
    username, _, password = match["login"].partition(":")
    return basic(unquote(username), unquote(password))
