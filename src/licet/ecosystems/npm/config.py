"""Which registry npm, pnpm, Yarn or Bun would ask, and with which credentials."""

from __future__ import annotations

import os
import re
from typing import TYPE_CHECKING

from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.npm.config_files import Layer, read_layers
from licet.errors import Unavailable
from licet.network.settings import NetworkSettings
from licet.network.urls import basic, host_of, without_secrets

if TYPE_CHECKING:
    from licet.network.trust import Trust

# ${NAME}, or one that may be unset: ${NAME?}, ${NAME-default} or ${NAME:-default}
_VARIABLE = re.compile(r"\$\{(?P<name>\w+)(?P<fallback>\?|:?-(?P<default>[^{}]*))?\}")
# The variables that a repository's configuration may draw a token from without the user binding them to a host,
# such as NPM_TOKEN, ACME_YARN_TOKEN and NODE_AUTH_TOKEN.
_NPM_VARIABLE = re.compile(r"(?:^|_)(?:P?NPM|YARN|NODE_AUTH)(?:_|$)", re.IGNORECASE)


class NpmConfig:
    """The configuration that applies to one lockfile.

    A repository's files never get to expand a variable into an address, which could carry a secret away.
    """

    def __init__(self, context: ProjectContext) -> None:
        self._layers = read_layers(context)
        self._user_layers = [layer for layer in self._layers if layer.own]
        self._registries_by_scope: dict[str, str | None] = {}

    def registry(self, name: str) -> str | None:
        """Returns the registry that is configured for a package's scope, else for all packages, else None."""
        scope = ""
        if name.startswith("@"):
            scope, _, _ = name.partition("/")
        if scope not in self._registries_by_scope:
            self._registries_by_scope[scope] = self._registry_url(f"{scope}:registry") or self._registry_url("registry")
        return self._registries_by_scope[scope]

    def replaces(self, url: str) -> bool:
        """Returns whether the user's `replace-registry-host` sends a lockfile's address to the configured registry."""
        setting = self._user_setting("replace-registry-host")
        if not setting:
            return False
        if setting in ("always", host_of(url)):
            return True
        return "://" in setting and f"{url}/".startswith(setting)

    def user_settings(self) -> NetworkSettings:
        """Returns the addresses, proxy and certificates that the user's own configuration names."""
        addresses = []
        for layer in self._user_layers:
            for key, value in layer.settings.items():
                if key.startswith("//"):
                    addresses.append(_address_in(key))
                elif key == "registry" or key.endswith(":registry"):
                    addresses.append(_expand(value) or "")

        proxy = self._user_setting("https-proxy") or self._user_setting("proxy")
        if proxy in ("false", "null"):
            proxy = None
        ca_files = []
        ca_file = self._user_setting("cafile")
        if ca_file:
            ca_files.append(os.path.expanduser(ca_file))
        return NetworkSettings(tuple(addresses), proxy, self._user_setting("noproxy"), tuple(ca_files))

    def authorization(self, url: str, trust: Trust) -> str | None:
        """Returns the Authorization header for a URL, from the longest path to it that has credentials, or None."""
        _scheme, _, host_and_path = without_secrets(url).partition("://")
        prefix = "//" + host_and_path.rstrip("/")
        while prefix != "/":
            for layer in self._layers:
                header = self._header(layer, prefix, url, trust)
                if header:
                    return header
            prefix, _, _ = prefix.rpartition("/")
        return None

    def _header(self, layer: Layer, prefix: str, url: str, trust: Trust) -> str | None:
        """The header for `url` from the credentials that one layer has for a prefix such as `//host/path`."""

        def credential(field: str) -> str | None:
            text = layer.settings.get(f"{prefix}/:{field}") or layer.settings.get(f"{prefix}:{field}")
            if not text:
                return None
            if not layer.own:
                for variable in _VARIABLE.finditer(text):
                    if not self._may_send(variable["name"], url, trust):
                        return None
            return _expand(text)

        token = credential("_authToken")
        if token:
            return f"Bearer {token}"
        login = credential("_auth")
        if login:
            return _login_header(login)
        username = credential("username")
        if not username:
            return None
        password = credential("_password")
        if not password:
            return None
        return basic(username, _decode_password(password))

    def _may_send(self, variable: str, url: str, trust: Trust) -> bool:
        """Whether a repository's configuration may send a variable's value to a URL."""
        bound_addresses = []  # those for which the user's own configuration uses the variable or its value
        for layer in self._user_layers:
            for key, value in layer.settings.items():
                if key.startswith("//") and (variable in value or value == os.environ.get(variable)):
                    bound_addresses.append(_address_in(key))
        return trust.lends(variable, url, bound_addresses, only_if_bound=not _NPM_VARIABLE.search(variable))

    def _registry_url(self, key: str) -> str | None:
        """The URL under a key in the first layer that has it. Raises Unavailable if a variable in it is not usable."""
        for layer in self._layers:
            url = layer.settings.get(key)
            if not url:
                continue
            if "${" not in url:
                return url
            if not layer.own:
                raise _unusable_variable(layer, key, "not expanded")
            expanded = _expand(url)
            if not expanded:
                raise _unusable_variable(layer, key, "not set")
            return expanded
        return None

    def _user_setting(self, key: str) -> str | None:
        for layer in self._user_layers:
            if layer.settings.get(key):
                return _expand(layer.settings[key])
        return None


def _address_in(credential_key: str) -> str:
    """`//host/path/:_authToken` gives `//host/path/`."""
    address, _, _field = credential_key.rpartition(":")
    return address


def _login_header(login: str) -> str:
    """npm has `user:password` in base64. Yarn and Bun also take it as it is."""
    username, colon, password = login.partition(":")
    if colon:
        return basic(username, password)
    return f"Basic {login}"


def _decode_password(encoded: str) -> str:
    from base64 import b64decode  # every check of an npm project imports this module, and few need a password

    try:
        return b64decode(encoded + "==").decode("utf-8", "replace")  # the padding may be missing
    except ValueError:
        raise Unavailable("a `_password` in .npmrc is not base64", "encode it as npm does") from None


def _unusable_variable(layer: Layer, key: str, cause: str) -> Unavailable:
    return Unavailable(
        f"{layer.label} names its registry with a variable that is {cause}",
        f"set `{key}` in the environment (npm_config_{key}), which outranks the file",
    )


def _expand(text: str) -> str | None:
    """The text with the environment's value for each variable; None if one is unset and has no fallback."""
    for variable in _VARIABLE.finditer(text):
        if variable["name"] not in os.environ and not variable["fallback"]:
            return None
    return _VARIABLE.sub(lambda variable: os.environ.get(variable["name"]) or variable["default"] or "", text)
