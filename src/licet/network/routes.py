"""How a connection is made: directly or through the user's proxy, and with which certificate authorities."""

import os
import ssl
import threading
from urllib.request import getproxies, proxy_bypass_environment  # type: ignore[attr-defined]

import urllib3

from licet.errors import Unavailable
from licet.network.settings import NetworkSettings
from licet.network.trust import Endpoint, normalized
from licet.network.urls import login_in
from licet.network.workers import WORKERS

_CA_VARIABLES = ("SSL_CERT_FILE", "REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE", "NODE_EXTRA_CA_CERTS")


class Routes:
    """A pool of kept-alive connections for each server."""

    def __init__(self) -> None:
        self._proxies = getproxies()
        self._pools: dict[tuple[Endpoint, NetworkSettings], urllib3.PoolManager] = {}
        self._contexts: dict[tuple[str, ...], ssl.SSLContext] = {}
        self._lock = threading.Lock()

    def pool(self, endpoint: Endpoint, settings: NetworkSettings) -> urllib3.PoolManager:
        with self._lock:
            if (endpoint, settings) not in self._pools:
                self._pools[endpoint, settings] = self._new_pool(endpoint, settings)
            return self._pools[endpoint, settings]

    def proxy(self, endpoint: Endpoint, settings: NetworkSettings) -> str | None:
        proxy = settings.proxy or self._proxies.get(endpoint.scheme) or self._proxies.get("all")
        exempt = {"no": settings.no_proxy or self._proxies.get("no", "")}
        if not proxy or proxy_bypass_environment(f"{endpoint.host}:{endpoint.port}", exempt):
            return None
        return proxy if "://" in proxy else f"http://{proxy}"

    def close(self) -> None:
        for pool in self._pools.values():
            pool.clear()

    def _new_pool(self, endpoint: Endpoint, settings: NetworkSettings) -> urllib3.PoolManager:
        proxy = self.proxy(endpoint, settings)
        secure = endpoint.scheme == "https" or (proxy or "").startswith("https:")
        context = self._context(settings.ca_files) if secure else None
        if proxy is None:
            return urllib3.PoolManager(maxsize=WORKERS, ssl_context=context)
        if not proxy.startswith(("http://", "https://")):
            raise Unavailable("the proxy is not an HTTP proxy", "set HTTPS_PROXY to one, or list the host in NO_PROXY")
        login = login_in(proxy)
        return urllib3.ProxyManager(
            normalized(proxy),
            proxy_headers={"Proxy-Authorization": login} if login else None,
            proxy_ssl_context=context if proxy.startswith("https:") else None,
            maxsize=WORKERS,
            ssl_context=context,
        )

    def _context(self, ca_files: tuple[str, ...]) -> ssl.SSLContext:
        if ca_files not in self._contexts:
            context = ssl.create_default_context()
            if not context.get_ca_certs():  # python.org's macOS builds come with none
                import certifi

                context.load_verify_locations(certifi.where())
            for path in {*ca_files, *filter(os.path.isfile, (os.environ.get(name, "") for name in _CA_VARIABLES))}:
                try:
                    context.load_verify_locations(path)
                except OSError:
                    raise Unavailable(f"{path} cannot be read as certificates", "correct that setting") from None
            self._contexts[ca_files] = context
        return self._contexts[ca_files]
