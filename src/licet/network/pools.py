"""How a connection is made: directly or through the user's proxy, and with which certificate authorities."""

import os
import ssl
import threading
from collections.abc import Callable
from urllib.request import getproxies, proxy_bypass_environment  # type: ignore[attr-defined]

from urllib3 import HTTPSConnectionPool, PoolManager, ProxyManager
from urllib3.connection import HTTPSConnection

from licet import log
from licet.errors import Unavailable
from licet.network.endpoints import Endpoint, normalized
from licet.network.settings import NetworkSettings
from licet.network.urls import login_in
from licet.network.workers import WORKERS

_CA_VARIABLES = ("SSL_CERT_FILE", "REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE", "NODE_EXTRA_CA_CERTS")


class ConnectionPools:
    """A pool of kept-alive connections for each server."""

    def __init__(self) -> None:
        self._system_proxies = getproxies()  # by scheme, and under `all` and `no`
        self._pools: dict[tuple[Endpoint, NetworkSettings], PoolManager] = {}
        self._tls_contexts: dict[tuple[str, ...], ssl.SSLContext] = {}
        self._lock = threading.Lock()

    def pool(self, endpoint: Endpoint, settings: NetworkSettings, on_handshake: Callable[[], None]) -> PoolManager:
        """Returns the pool for a server. Raises Unavailable if the proxy or a certificate file is unusable.

        A new pool calls `on_handshake` each time that it has made a secure connection.
        """
        with self._lock:
            if (endpoint, settings) not in self._pools:
                pool = self._new_pool(endpoint, settings)
                pool.pool_classes_by_scheme = pool.pool_classes_by_scheme | {"https": _secure_pool(on_handshake)}
                self._pools[endpoint, settings] = pool
            return self._pools[endpoint, settings]

    def proxy(self, endpoint: Endpoint, settings: NetworkSettings) -> str | None:
        """Returns the address of the proxy for a server, or None if the server is reached directly."""
        proxy = settings.proxy or self._system_proxies.get(endpoint.scheme) or self._system_proxies.get("all")
        exempt_hosts = settings.no_proxy or self._system_proxies.get("no", "")
        if not proxy or proxy_bypass_environment(f"{endpoint.host}:{endpoint.port}", {"no": exempt_hosts}):
            return None
        if "://" not in proxy:
            return f"http://{proxy}"
        return proxy

    def close(self) -> None:
        """Closes every connection."""
        for pool in self._pools.values():
            pool.clear()

    def _new_pool(self, endpoint: Endpoint, settings: NetworkSettings) -> PoolManager:
        server_tls = None
        if endpoint.scheme == "https":
            server_tls = self._tls_context(settings.ca_files)
        proxy = self.proxy(endpoint, settings)
        if proxy is None:
            return PoolManager(maxsize=WORKERS, ssl_context=server_tls)

        if not proxy.startswith(("http://", "https://")):
            raise Unavailable("the proxy is not an HTTP proxy", "set HTTPS_PROXY to one, or list the host in NO_PROXY")
        proxy_tls = None
        if proxy.startswith("https://"):
            proxy_tls = self._tls_context(settings.ca_files)
        proxy_headers = {}
        login = login_in(proxy)
        if login:
            proxy_headers["Proxy-Authorization"] = login
        address = normalized(proxy)
        log.debug("requests to %s go through the proxy %s", endpoint, address)
        return ProxyManager(
            address,
            proxy_headers=proxy_headers,
            proxy_ssl_context=proxy_tls,
            maxsize=WORKERS,
            # A plain HTTP request is not tunnelled, so urllib3 secures the connection to the proxy with this one.
            ssl_context=server_tls or proxy_tls,
        )

    def _tls_context(self, ca_files: tuple[str, ...]) -> ssl.SSLContext:
        if ca_files not in self._tls_contexts:
            self._tls_contexts[ca_files] = _new_tls_context(ca_files)
        return self._tls_contexts[ca_files]


def _secure_pool(on_handshake: Callable[[], None]) -> type[HTTPSConnectionPool]:
    class Connection(HTTPSConnection):
        def connect(self) -> None:
            super().connect()
            on_handshake()

    class Pool(HTTPSConnectionPool):
        ConnectionCls = Connection

    return Pool


def _new_tls_context(ca_files: tuple[str, ...]) -> ssl.SSLContext:
    """Trusts the system's certificate authorities, those in `ca_files`, and those that the usual variables name."""
    context = ssl.create_default_context()
    if not context.get_ca_certs():  # python.org's macOS builds come with none
        import certifi  # slow to import, and seldom needed

        context.load_verify_locations(certifi.where())
    named_by_variables = [os.environ.get(name, "") for name in _CA_VARIABLES]
    for path in {*ca_files, *filter(os.path.isfile, named_by_variables)}:
        try:
            context.load_verify_locations(path)
        except OSError:
            raise Unavailable(f"{path} cannot be read as certificates", "correct that setting") from None
        log.debug("read %s for its certificate authorities", path)
    return context
