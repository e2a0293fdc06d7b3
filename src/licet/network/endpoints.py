"""Which server an address leads to.

Addresses are taken apart by the parser that connects, so that no spelling can mean two hosts.
"""

import re

from urllib3.exceptions import LocationParseError
from urllib3.util import Url, parse_url

from licet.errors import Unavailable
from licet.model.tuples import NamedTuple

DEFAULT_PORTS = {"http": 80, "https": 443}

_NOT_AN_ADDRESS = "its source is not an HTTP or HTTPS address"
# localhost, [::1], 127.0.0.1
_LOOPBACK = re.compile(r"localhost|\[::1\]|127(?:\.\d{1,3}){3}")


class Endpoint(NamedTuple):
    """A server, and so what a credential belongs to. Another port, or another scheme, is another server."""

    scheme: str
    host: str
    port: int

    def __str__(self) -> str:
        if self.port == DEFAULT_PORTS[self.scheme]:
            return self.host
        return f"{self.host}:{self.port}"

    @property
    def is_loopback(self) -> bool:
        """Whether the server is on this machine."""
        return _LOOPBACK.fullmatch(self.host) is not None


def endpoint_of(url: str) -> Endpoint:
    """Returns the server of an address. Raises Unavailable unless it is an HTTP or HTTPS address."""
    parts = _parse(url)
    if parts.scheme not in DEFAULT_PORTS or not parts.host:
        raise Unavailable(_NOT_AN_ADDRESS)
    return Endpoint(parts.scheme, parts.host, parts.port or DEFAULT_PORTS[parts.scheme])


def normalized(url: str) -> str:
    """Returns the address as it is requested: with dot segments folded, and with neither login nor fragment."""
    return _parse(url)._replace(auth=None, fragment=None).url


def _parse(url: str) -> Url:
    try:
        return parse_url(url)
    except LocationParseError:
        raise Unavailable(_NOT_AN_ADDRESS) from None
