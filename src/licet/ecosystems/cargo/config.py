"""Reads Cargo's configuration: source replacement, named registries and their tokens."""

import os
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal

from licet.ecosystems.common.context import ConfigFile, ProjectContext
from licet.errors import Unavailable
from licet.fs.user_folders import home
from licet.model.tuples import NamedTuple
from licet.network.settings import NetworkSettings
from licet.network.urls import same_address, variable_name
from licet.parsing.documents import parse_toml
from licet.parsing.values import Table, string_at, table

if TYPE_CHECKING:
    from licet.network.trust import Trust

DEFAULT_SOURCE = "crates-io"
_CONFIG_NAMES = ("config", "config.toml")  # where both exist, Cargo reads the first

# CARGO_REGISTRIES_ACME_TOKEN
_REGISTRY_VARIABLE = re.compile(r"CARGO_REGISTRIES_(?P<name>\w+)_(?P<key>INDEX|TOKEN)")


class SourceFolder(NamedTuple):
    """A folder on disk that stands in for a registry."""

    path: str
    is_users: bool  # the user's own configuration names it, and not the repository's


class _Layer(NamedTuple):
    """The settings of one configuration file, or of the environment."""

    settings: Table
    base_folder: str  # what its paths are relative to
    is_users: bool


class _Registry(NamedTuple):
    name: str
    index_url: str


def cargo_home(*parts: str) -> str:
    """Returns the path of Cargo's home folder, or of something below it."""
    return os.path.join(os.environ.get("CARGO_HOME") or home(".cargo"), *parts)


class CargoConfig:
    """Cargo's settings for one lockfile.

    The environment comes first, then each .cargo folder from the lockfile's upwards, then Cargo's home.
    """

    def __init__(self, context: ProjectContext) -> None:
        self._context = context
        self._environment = _environment_layer()
        self._file_layers = [_file_layer(config) for config in _config_files(context)]
        self._layers = [self._environment, *self._file_layers]
        self._index_by_source: dict[str | None, str | None] = {}

    def index(self, source: str | None) -> str | None:
        """Returns the index that serves a lockfile's source once replacements are followed. None is the public one."""
        if source not in self._index_by_source:
            self._index_by_source[source] = self._follow_replacements(source)
        return self._index_by_source[source]

    def source_folders(self, kind: Literal["directory", "local-registry"]) -> list[SourceFolder]:
        """Returns the folder of each source of this kind."""
        folders = []
        for layer in self._layers:
            for source in table(layer.settings, "source").values():
                path = string_at(source, kind)
                if path:
                    folders.append(
                        SourceFolder(os.path.normpath(os.path.join(layer.base_folder, path)), layer.is_users)
                    )
        return folders

    def index_urls(self) -> list[str]:
        """Returns the index of every registry that the configuration defines."""
        return [registry.index_url for registry in _registries(self._layers)]

    def user_settings(self) -> NetworkSettings:
        """Returns the addresses, proxy and certificates that the user's own configuration names."""
        user_layers = [layer for layer in self._layers if layer.is_users]
        ca_files = []
        for layer in user_layers:
            path = string_at(layer.settings, "http", "cainfo")
            if path:
                ca_files.append(os.path.join(layer.base_folder, path))
        return NetworkSettings(
            addresses=tuple(registry.index_url for registry in _registries(user_layers)),
            proxy=_first_setting(user_layers, "http", "proxy"),
            ca_files=tuple(ca_files),
        )

    def token(self, url: str, trust: "Trust", download_url: str | None = None) -> str | None:
        """Returns the token of the registry whose index is at a URL. Cargo sends it as it is, with no scheme.

        With `download_url`, it is returned only if the user has bound it to that host too: the index chooses the host.
        """
        credentials = self._context.user_configs(cargo_home("credentials"), cargo_home("credentials.toml"))
        layers = [self._environment, *map(_file_layer, credentials), *self._file_layers]
        user_registries = list(_registries([layer for layer in layers if layer.is_users]))

        for registry in _registries(layers):
            if not same_address(registry.index_url, url):
                continue
            name = variable_name(registry.name)
            token = _token_named(layers, name)
            # The repository can give any URL this name. `trust` compares it with the URLs that the user gave it.
            user_urls = [other.index_url for other in user_registries if variable_name(other.name) == name]
            if not token or not trust.lends(name, url, user_urls):
                continue
            if download_url is None or trust.lends(name, download_url, only_if_bound=True):
                return token
        return None

    def _follow_replacements(self, source: str | None) -> str | None:
        replaced_names = [name for name in self._names_of(source) if self._replacement_of(name)]
        if not replaced_names:
            return source

        name = replaced_names[0]
        seen = set()
        while name not in seen:
            seen.add(name)
            replacement = self._replacement_of(name)
            if replacement is None:
                return self._index_named(name, source)
            name = replacement
        raise Unavailable("Cargo's source replacements form a loop", "correct `replace-with` in .cargo/config.toml")

    def _names_of(self, source: str | None) -> list[str]:
        if not source:
            return [DEFAULT_SOURCE]
        return [registry.name for registry in _registries(self._layers) if same_address(registry.index_url, source)]

    def _replacement_of(self, name: str) -> str | None:
        return _first_setting(self._layers, "source", name, "replace-with")

    def _index_named(self, name: str, original_source: str | None) -> str | None:
        if name == DEFAULT_SOURCE:
            return None
        spellings = (name, _name_from_variable(name))
        for registry in _registries(self._layers):
            if registry.name in spellings:
                return registry.index_url
        if any(table(layer.settings, "source", name) for layer in self._layers):
            return original_source  # a vendored folder stands in for the registry, and holds the same crates
        raise Unavailable(f"Cargo's source {name!r} is not defined", "define it in .cargo/config.toml")


def _config_files(context: ProjectContext) -> list[ConfigFile]:
    """Returns the configuration files in the repository, then those above it, then those in Cargo's home."""
    paths = []
    for folder in context.folders_above():
        paths += [os.path.join(folder, ".cargo", name) for name in _CONFIG_NAMES]
    paths += [cargo_home(name) for name in _CONFIG_NAMES]
    unique_paths = dict.fromkeys(paths)  # Cargo's home is often one of the folders above
    in_repository = context.project_configs(*(f".cargo/{name}" for name in _CONFIG_NAMES))
    return in_repository + context.user_configs(*unique_paths)


def _file_layer(config: ConfigFile) -> _Layer:
    """Paths in a configuration file are relative to the folder that holds `.cargo`."""
    return _Layer(parse_toml(config.text, config.label), os.path.dirname(config.folder), is_users=config.own)


def _environment_layer() -> _Layer:
    registries: dict[str, dict[str, str]] = {}
    for variable, value in os.environ.items():
        match = _REGISTRY_VARIABLE.fullmatch(variable)
        if match:
            registry = registries.setdefault(_name_from_variable(match["name"]), {})
            registry[match["key"].lower()] = value
    http = {"proxy": os.environ.get("CARGO_HTTP_PROXY"), "cainfo": os.environ.get("CARGO_HTTP_CAINFO")}
    return _Layer({"registries": registries, "http": http}, base_folder="", is_users=True)


def _name_from_variable(name: str) -> str:
    """Turns `ACME_EU` into `acme-eu`."""
    return name.lower().replace("_", "-")


def _registries(layers: list[_Layer]) -> Iterator[_Registry]:
    """Yields each registry that is defined as `[source.NAME] registry = ...` or `[registries.NAME] index = ...`."""
    for layer in layers:
        for section, url_key in (("source", "registry"), ("registries", "index")):
            for name, definition in table(layer.settings, section).items():
                url = string_at(definition, url_key)
                if url:
                    yield _Registry(name, url)


def _token_named(layers: list[_Layer], name: str) -> str | None:
    """Returns the first token for a registry's name, which is spelled as in a variable."""
    for layer in layers:
        for registry_name, definition in table(layer.settings, "registries").items():
            token = string_at(definition, "token")
            if token and variable_name(registry_name) == name:
                return token
    return None


def _first_setting(layers: list[_Layer], *keys: str) -> str | None:
    for layer in layers:
        value = string_at(layer.settings, *keys)
        if value:
            return value
    return None
