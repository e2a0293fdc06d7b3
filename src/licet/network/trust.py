"""Which hosts may be asked, which links may be followed, and where a credential may go.

Addresses are taken apart by the parser that connects, so that no spelling can mean two hosts.
"""

import os
import re
from collections.abc import Iterable
from typing import NamedTuple

from urllib3.exceptions import LocationParseError
from urllib3.util import Url, parse_url

from licet.errors import Unavailable
from licet.network.settings import NetworkSettings
from licet.network.urls import as_folder, login_in, variable_name, without_secrets

VARIABLE = "LICET_TRUSTED_HOSTS"
_PORTS = {"http": 80, "https": 443}


class Endpoint(NamedTuple):
    """What a credential belongs to. Another port, or another scheme, is another server."""

    scheme: str
    host: str
    port: int

    def __str__(self) -> str:
        return self.host if self.port == _PORTS[self.scheme] else f"{self.host}:{self.port}"

    @property
    def is_loopback(self) -> bool:
        return re.fullmatch(r"localhost|\[::1\]|127(\.\d{1,3}){3}", self.host) is not None


class _Listed(NamedTuple):
    """An entry of LICET_TRUSTED_HOSTS: `host`, `host:port` or `*.domain`, then `=NAME` to bind a credential to it."""

    host: str
    port: int | None
    credential: str

    def covers(self, endpoint: Endpoint) -> bool:
        matches = endpoint.host.endswith(self.host[1:]) if self.host.startswith("*.") else endpoint.host == self.host
        return matches and self.port in (None, endpoint.port)


def endpoint_of(url: str) -> Endpoint:
    parts = _parse(url)
    if parts.scheme not in _PORTS or not parts.host:
        raise _not_an_address()
    return Endpoint(parts.scheme, parts.host, parts.port or _PORTS[parts.scheme])


def normalized(url: str) -> str:
    """The address as it is requested: dot segments folded, and with neither login nor fragment."""
    return _parse(url)._replace(auth=None, fragment=None).url


class Trust:
    """The trust of one ecosystem: the public registry, the user's own configuration and LICET_TRUSTED_HOSTS."""

    def __init__(self, settings: NetworkSettings, override: str | None, public: str) -> None:
        self.settings = settings
        self._own = [url.removeprefix("sparse+") for url in (override, *settings.addresses) if url]
        self._endpoints = set(_endpoints([*self._own, public]))
        self._in_clear = set(_endpoints(url for url in self._own if url.startswith("http://")))
        self._listed = [_read_entry(entry) for entry in re.findall(r"[^\s,]+", os.environ.get(VARIABLE, ""))]

    def admit(self, url: str, also: Iterable[str] = ()) -> str:
        """The address, normalized. Raises Unavailable if only the repository vouches for its host."""
        endpoint = endpoint_of(url)
        if not self._trusts(endpoint) and endpoint not in _endpoints(also):
            raise Unavailable(
                f"it comes from {endpoint}, a host that only the repository's files name",
                f"if you trust that host, add {endpoint} to {VARIABLE}; or install the dependencies",
            )
        return normalized(url)

    def check_link(self, source: Endpoint, target: Endpoint) -> None:
        """A trusted server's redirect or link may lead to another server only over HTTPS."""
        if target != source and target.scheme != "https" and (source.scheme == "https" or not self._trusts(target)):
            raise Unavailable(
                f"{source} points to {target} over plain HTTP, which licet does not follow",
                "have the registry serve its files over HTTPS",
            )

    def may_carry_credentials(self, endpoint: Endpoint) -> bool:
        """Never in the clear, unless the user chose that: a lockfile could otherwise turn `https` into `http`."""
        return endpoint.scheme == "https" or endpoint.is_loopback or endpoint in self._in_clear

    def login_for(self, url: str) -> str | None:
        """The login in the address itself, else in the nearest address on that server that the user configured."""
        if login := login_in(url):
            return login
        target, endpoint = normalized(url), endpoint_of(url)
        logins = [own for own in self._own if login_in(own) and endpoint in _endpoints([own])]
        above = [own for own in logins if as_folder(target).startswith(as_folder(without_secrets(own)))]
        return login_in(max(above or logins, key=lambda own: len(without_secrets(own)), default=""))

    def lends(self, name: str, url: str, bound_to: Iterable[str] = (), *, only_if_bound: bool = False) -> bool:
        """Whether a credential that the user keeps under a name may go to an address.

        The repository can give any name to any host, so being trusted is not enough. If the user's configuration
        (`bound_to`) or LICET_TRUSTED_HOSTS binds the name to a host, the credential goes only there. Otherwise it
        goes only to a host that LICET_TRUSTED_HOSTS lists.
        """
        endpoint, owners = endpoint_of(url), list(bound_to)
        bound = [entry for entry in self._listed if entry.credential == variable_name(name)]
        if bound or owners:
            return endpoint in _endpoints(owners) or any(entry.covers(endpoint) for entry in bound)
        return not only_if_bound and any(entry.covers(endpoint) and not entry.credential for entry in self._listed)

    def _trusts(self, endpoint: Endpoint) -> bool:
        return endpoint in self._endpoints or any(entry.covers(endpoint) for entry in self._listed)


def _read_entry(entry: str) -> _Listed:
    address, _, credential = entry.partition("=")
    authority = re.sub(r"^[\w+]*:?//", "", address).partition("/")[0].lower()
    host, _, port = authority.rpartition(":")
    if not port.isdecimal():
        host, port = authority, ""
    return _Listed(host, int(port) if port else None, variable_name(credential))


def _endpoints(urls: Iterable[str]) -> list[Endpoint]:
    found = []
    for url in urls:
        url = url.removeprefix("sparse+")
        for spelling in [f"{scheme}:{url}" for scheme in _PORTS] if url.startswith("//") else [url]:
            try:
                found.append(endpoint_of(spelling))
            except Unavailable:
                continue  # a path or a git address in the user's configuration names no web server
    return found


def _parse(url: str) -> Url:
    try:
        return parse_url(url)
    except LocationParseError:
        raise _not_an_address() from None


def _not_an_address() -> Unavailable:
    return Unavailable("its source is not an HTTP or HTTPS address")
