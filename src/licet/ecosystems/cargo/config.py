"""Cargo's configuration: source replacement, named registries and their tokens."""

import os
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from licet.ecosystems.common.context import ConfigFile, ProjectContext
from licet.errors import Unavailable
from licet.fs.user_folders import home
from licet.network.settings import NetworkSettings
from licet.network.urls import same_address, variable_name
from licet.parsing.documents import parse_toml
from licet.parsing.values import string_at, table

if TYPE_CHECKING:
    from licet.network.trust import Trust

DEFAULT_SOURCE = "crates-io"
_NAMES = ("config", "config.toml")  # where both exist, Cargo reads the first


class _Layer(NamedTuple):
    values: dict[str, Any]
    base: str  # what its paths are relative to
    own: bool


def cargo_home(*parts: str) -> str:
    return os.path.join(os.environ.get("CARGO_HOME") or home(".cargo"), *parts)


class CargoConfig:
    """The environment, then each .cargo folder from the lockfile's upwards, then Cargo's home."""

    def __init__(self, context: ProjectContext) -> None:
        self._context = context
        above = [os.path.join(folder, ".cargo", name) for folder in context.folders_above() for name in _NAMES]
        configs = context.project_configs(*(f".cargo/{name}" for name in _NAMES))
        configs += context.user_configs(*dict.fromkeys([*above, *map(cargo_home, _NAMES)]))
        self._layers = [_environment(), *map(_layer, configs)]
        self._indexes: dict[str | None, str | None] = {}

    def index(self, source: str | None) -> str | None:
        """The index that serves a lockfile's source once replacements are followed. None is the public one."""
        if source not in self._indexes:
            self._indexes[source] = self._replaced(source)
        return self._indexes[source]

    def folders(self, kind: str) -> list[tuple[str, bool]]:
        """Each `directory` or `local-registry` source on disk, with whether the user's own files name it."""
        return [
            (os.path.normpath(os.path.join(layer.base, path)), layer.own)
            for layer in self._layers
            for source in table(layer.values, "source").values()
            if (path := string_at(source, kind))
        ]

    def named_indexes(self) -> list[str]:
        return [url for _, url in _indexes(self._layers)]

    def user_settings(self) -> NetworkSettings:
        own = [layer for layer in self._layers if layer.own]
        ca_files = [
            os.path.join(layer.base, path) for layer in own if (path := string_at(layer.values, "http", "cainfo"))
        ]
        return NetworkSettings(
            tuple(url for _, url in _indexes(own)), _first(own, "http", "proxy"), None, tuple(ca_files)
        )

    def token(self, url: str, trust: "Trust") -> str | None:
        """The token of the registry whose index is at an address. Cargo sends it as it is, with no scheme."""
        files = self._context.user_configs(cargo_home("credentials"), cargo_home("credentials.toml"))
        layers = [self._layers[0], *map(_layer, files), *self._layers[1:]]
        own = list(_indexes([layer for layer in layers if layer.own]))
        for name in (variable_name(name) for name, index in _indexes(layers) if same_address(index, url)):
            owners = [index for other, index in own if variable_name(other) == name]
            for layer in layers:
                for other, registry in table(layer.values, "registries").items():
                    token = string_at(registry, "token")
                    if token and variable_name(other) == name and trust.lends(name, url, owners):
                        return token
        return None

    def _replaced(self, source: str | None) -> str | None:
        names = (
            [name for name, url in _indexes(self._layers) if same_address(url, source)] if source else [DEFAULT_SOURCE]
        )
        name = next((name for name in names if _first(self._layers, "source", name, "replace-with")), None)
        seen = set()
        while name and name not in seen:
            seen.add(name)
            if (replacement := _first(self._layers, "source", name, "replace-with")) is None:
                return self._index_named(name, source)
            name = replacement
        if name:
            raise Unavailable("Cargo's source replacements form a loop", "correct `replace-with` in .cargo/config.toml")
        return source

    def _index_named(self, name: str, source: str | None) -> str | None:
        if name == DEFAULT_SOURCE:
            return None
        spellings = (name, name.lower().replace("_", "-"))
        if url := next((url for other, url in _indexes(self._layers) if other in spellings), None):
            return url
        if any(table(layer.values, "source", name) for layer in self._layers):
            return source  # a vendored folder stands in for the registry, and holds the same crates
        raise Unavailable(f"Cargo's source {name!r} is not defined", "define it in .cargo/config.toml")


def _layer(config: ConfigFile) -> _Layer:
    return _Layer(parse_toml(config.text, config.label), os.path.dirname(config.folder), config.own)


def _environment() -> _Layer:
    registries: dict[str, dict[str, str]] = {}
    for variable, value in os.environ.items():
        if match := re.fullmatch(r"CARGO_REGISTRIES_(\w+)_(INDEX|TOKEN)", variable):
            registries.setdefault(match[1].lower().replace("_", "-"), {})[match[2].lower()] = value
    http = {key: os.environ.get(f"CARGO_HTTP_{key.upper()}") for key in ("proxy", "cainfo")}
    return _Layer({"registries": registries, "http": http}, "", own=True)


def _indexes(layers: list[_Layer]) -> Iterator[tuple[str, str]]:
    """The name and address of each registry that these layers define."""
    for layer in layers:
        for section, key in (("source", "registry"), ("registries", "index")):
            for name, definition in table(layer.values, section).items():
                if url := string_at(definition, key):
                    yield name, url


def _first(layers: list[_Layer], *keys: str) -> str | None:
    return next(filter(None, (string_at(layer.values, *keys) for layer in layers)), None)
