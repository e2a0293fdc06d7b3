"""Which registry npm, pnpm, Yarn or Bun would ask, and with which credentials."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from typing import TYPE_CHECKING

from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.npm.config_files import Layer, read_layers
from licet.errors import Unavailable
from licet.network.settings import NetworkSettings
from licet.network.urls import basic, host_of, without_secrets

if TYPE_CHECKING:
    from licet.network.trust import Trust

_VARIABLE = re.compile(r"\$\{(\w+)(?:\?|:?-([^{}]*))?\}")
# The names that a repository's configuration may draw a token from without the user binding them to a host.
_NPM_VARIABLE = re.compile(r"(?:^|_)(?:P?NPM|YARN|NODE_AUTH)(?:_|$)", re.IGNORECASE)


class NpmConfig:
    """A repository's files never get to expand a variable into an address, which could carry a secret away."""

    def __init__(self, context: ProjectContext) -> None:
        self._layers = read_layers(context)
        self._own = [layer for layer in self._layers if layer.own]
        self._registries: dict[str, str | None] = {}

    def registry(self, name: str) -> str | None:
        """The configured registry of a package's scope, else of all packages."""
        scope = name.partition("/")[0] if name.startswith("@") else ""
        if scope not in self._registries:
            self._registries[scope] = self._address(f"{scope}:registry") or self._address("registry")
        return self._registries[scope]

    def replaces(self, url: str) -> bool:
        """Whether `replace-registry-host` sends a lockfile's address to the configured registry."""
        setting = _first(self._own, "replace-registry-host") or ""
        if not setting:
            return False
        return setting in ("always", host_of(url)) or ("://" in setting and f"{url}/".startswith(setting))

    def user_settings(self) -> NetworkSettings:
        addresses = []
        for layer in self._own:
            for key, value in layer.values.items():
                if key.startswith("//"):
                    addresses.append(key.rpartition(":")[0])
                elif key == "registry" or key.endswith(":registry"):
                    addresses.append(_expand(value) or "")
        proxy = _first(self._own, "https-proxy") or _first(self._own, "proxy")
        ca_file = _first(self._own, "cafile")
        return NetworkSettings(
            tuple(addresses),
            proxy if proxy not in ("false", "null") else None,
            _first(self._own, "noproxy"),
            (os.path.expanduser(ca_file),) if ca_file else (),
        )

    def authorization(self, url: str, trust: Trust) -> str | None:
        """The credentials of the longest path that leads to the address."""
        prefix = "//" + without_secrets(url).partition("://")[2].rstrip("/")
        while prefix != "/":
            for layer in self._layers:
                if header := self._header(layer, prefix, lambda name: self._lends(name, url, trust)):
                    return header
            prefix = prefix.rpartition("/")[0]
        return None

    def _header(self, layer: Layer, prefix: str, lends: Callable[[str], bool]) -> str | None:
        def value(field: str) -> str | None:
            text = layer.values.get(f"{prefix}/:{field}") or layer.values.get(f"{prefix}:{field}")
            if text and (layer.own or all(lends(match[1]) for match in _VARIABLE.finditer(text))):
                return _expand(text)
            return None

        if token := value("_authToken"):
            return f"Bearer {token}"
        if login := value("_auth"):  # Yarn and Bun also take it unencoded
            return basic(*login.split(":", 1)) if ":" in login else f"Basic {login}"
        if (username := value("username")) and (password := value("_password")):
            from base64 import b64decode

            try:
                return basic(username, b64decode(password + "==").decode("utf-8", "replace"))
            except ValueError:
                raise Unavailable("a `_password` in .npmrc is not base64", "encode it as npm does") from None
        return None

    def _lends(self, variable: str, url: str, trust: Trust) -> bool:
        owners = [
            key.rpartition(":")[0]
            for layer in self._own
            for key, value in layer.values.items()
            if key.startswith("//") and (variable in value or value == os.environ.get(variable))
        ]
        return trust.lends(variable, url, owners, only_if_bound=not _NPM_VARIABLE.search(variable))

    def _address(self, key: str) -> str | None:
        layer = next((layer for layer in self._layers if layer.values.get(key)), None)
        if layer is None:
            return None
        address = layer.values[key]
        if "${" not in address:
            return address
        if layer.own and (expanded := _expand(address)):
            return expanded
        raise Unavailable(
            f"{layer.label} names its registry with a variable that is {'not set' if layer.own else 'not expanded'}",
            f"set `{key}` in the environment (npm_config_{key}), which outranks the file",
        )


def _first(layers: list[Layer], key: str) -> str | None:
    return next((_expand(layer.values[key]) for layer in layers if layer.values.get(key)), None)


def _expand(text: str) -> str | None:
    """None if a variable is unset and has no default."""
    for match in _VARIABLE.finditer(text):
        if match[0] == f"${{{match[1]}}}" and match[1] not in os.environ:
            return None
    return _VARIABLE.sub(lambda match: os.environ.get(match[1]) or match[2] or "", text)
