"""Which hosts may be asked, which links may be followed, and where a credential may go."""

import os
import re
from collections.abc import Iterable
from contextlib import suppress

from licet.errors import Unavailable
from licet.model.tuples import NamedTuple
from licet.network.endpoints import DEFAULT_PORTS, Endpoint, endpoint_of, normalized
from licet.network.settings import NetworkSettings
from licet.network.urls import as_folder, login_in, variable_name, without_secrets

VARIABLE = "LICET_TRUSTED_HOSTS"

# The start of https://host, sparse+https://host or //host
_SCHEME = re.compile(r"^[\w+]*:?//")


class _TrustedHost(NamedTuple):
    """An entry of LICET_TRUSTED_HOSTS: `host`, `host:port` or `*.domain`, then `=NAME` to bind a credential to it."""

    host: str
    port: int | None
    credential: str  # as a variable spells it; empty if none is bound

    def covers(self, endpoint: Endpoint) -> bool:
        if self.port not in (None, endpoint.port):
            return False
        if self.host.startswith("*."):
            return endpoint.host.endswith(self.host.removeprefix("*"))
        return endpoint.host == self.host


class Trust:
    """The trust of one ecosystem: the public registry, the user's own configuration and LICET_TRUSTED_HOSTS.

    `override` is the address that the user put in the place of the `public` registry, if any.
    """

    def __init__(self, settings: NetworkSettings, override: str | None, public: str) -> None:
        self.settings = settings
        self._user_addresses = [url.removeprefix("sparse+") for url in (override, *settings.addresses) if url]
        self._trusted_endpoints = _endpoints([*self._user_addresses, public])
        self._plain_http_endpoints = _endpoints(url for url in self._user_addresses if url.startswith("http://"))
        entries = os.environ.get(VARIABLE, "").replace(",", " ").split()
        self._trusted_hosts = [_parse_trusted_host(entry) for entry in entries]

    def admit(self, url: str, also: Iterable[str] = ()) -> str:
        """Returns the address, normalized. Raises Unavailable unless its server is trusted or is one of `also`."""
        endpoint = endpoint_of(url)
        if not self._trusts(endpoint) and endpoint not in _endpoints(also):
            raise Unavailable(
                f"it comes from {endpoint}, a host that only the repository's files name",
                f"if you trust that host, add {endpoint} to {VARIABLE}; or install the dependencies",
            )
        return normalized(url)

    def check_link(self, source: Endpoint, target: Endpoint) -> None:
        """Raises Unavailable if a link or redirect from the server `source` to `target` may not be followed.

        Over plain HTTP, it may lead to another server only if that one is trusted, and never from HTTPS.
        """
        if target == source or target.scheme == "https":
            return
        if source.scheme == "https" or not self._trusts(target):
            raise Unavailable(
                f"{source} points to {target} over plain HTTP, which licet does not follow",
                "have the registry serve its files over HTTPS",
            )

    def may_carry_credentials(self, endpoint: Endpoint) -> bool:
        """Returns whether a request to this server may have credentials.

        They travel over plain HTTP only where the user chose that: a lockfile could otherwise turn `https` into `http`.
        """
        return endpoint.scheme == "https" or endpoint.is_loopback or endpoint in self._plain_http_endpoints

    def login_for(self, url: str) -> str | None:
        """Returns the Authorization header for the login in an address, or None if there is none.

        An address without a login takes that of the nearest address on its server that the user configured.
        """
        login = login_in(url)
        if login:
            return login
        endpoint = endpoint_of(url)
        on_server = [own for own in self._user_addresses if login_in(own) and endpoint in _endpoints([own])]
        if not on_server:
            return None
        target = as_folder(normalized(url))
        above_target = [own for own in on_server if target.startswith(as_folder(without_secrets(own)))]
        nearest = max(above_target or on_server, key=lambda own: len(without_secrets(own)))
        return login_in(nearest)

    def lends(self, name: str, url: str, bound_to: Iterable[str] = (), *, only_if_bound: bool = False) -> bool:
        """Returns whether a credential that the user keeps under a name may go to an address.

        The repository can give any name to any host, so being trusted is not enough. If the user's configuration
        (`bound_to`) or LICET_TRUSTED_HOSTS binds the name to a host, the credential goes only there. Otherwise it
        goes only to a host that LICET_TRUSTED_HOSTS lists, and with `only_if_bound` nowhere.
        """
        endpoint = endpoint_of(url)
        bound_addresses = list(bound_to)
        bound_hosts = [host for host in self._trusted_hosts if host.credential == variable_name(name)]
        if bound_addresses or bound_hosts:
            return endpoint in _endpoints(bound_addresses) or any(host.covers(endpoint) for host in bound_hosts)
        if only_if_bound:
            return False
        return any(host.covers(endpoint) for host in self._trusted_hosts if not host.credential)

    def _trusts(self, endpoint: Endpoint) -> bool:
        return endpoint in self._trusted_endpoints or any(host.covers(endpoint) for host in self._trusted_hosts)


def _parse_trusted_host(entry: str) -> _TrustedHost:
    """People also paste whole addresses, whose scheme and path are ignored."""
    address, _, name = entry.partition("=")
    authority, _, _ = _SCHEME.sub("", address).lower().partition("/")
    host, _, port = authority.rpartition(":")
    if port.isdecimal():
        return _TrustedHost(host, int(port), variable_name(name))
    return _TrustedHost(authority, None, variable_name(name))


def _endpoints(urls: Iterable[str]) -> set[Endpoint]:
    """Returns the servers of addresses in the user's configuration, where `//host/` stands for either scheme."""
    endpoints = set()
    for url in urls:
        spellings = [url.removeprefix("sparse+")]
        if url.startswith("//"):
            spellings = [f"{scheme}:{url}" for scheme in DEFAULT_PORTS]
        for spelling in spellings:
            with suppress(Unavailable):  # a path or a git address names no web server
                endpoints.add(endpoint_of(spelling))
    return endpoints
