"""Parses the configuration files of npm, pnpm, Yarn and Bun, each into the keys of an .npmrc.

Those keys are `registry`, `@scope:registry`, `//host/path/:_authToken` and the like.
"""

import re

from licet import limits
from licet.ecosystems.common.context import ConfigFile
from licet.errors import FileError
from licet.fs.files import too_large
from licet.model.diagnostics import Location
from licet.network.urls import without_secrets
from licet.parsing.documents import parse_toml
from licet.parsing.values import Table, string_at, table

Settings = dict[str, str]

_YAML_LIMIT = 256 * limits.KIB  # PyYAML's pure loader takes seconds for a megabyte
_TRAILING_COMMENT = r"\s[;#]"  # value ; note
_BUN_VARIABLE = r"\$(?P<name>\w+)"  # $NPM_TOKEN
# Yarn's network settings, each with npm's key for it.
_YARN_NETWORK_KEYS = {
    "httpsProxy": "https-proxy",
    "httpProxy": "proxy",
    "httpsCaFilePath": "cafile",
    "caFilePath": "cafile",
}


def parse_npmrc(config: ConfigFile) -> Settings:
    """Returns the settings of an .npmrc, which has a `key=value` on each line."""
    settings = {}
    for line in config.text.split("\n"):
        key, equals, value = line.partition("=")
        is_comment = key.lstrip().startswith((";", "#"))
        if equals and not is_comment:
            settings[_unquoted(key)] = _unquoted(value)
    return settings


def parse_yarnrc(config: ConfigFile) -> Settings:
    """Returns the settings of Yarn 1's .yarnrc, which has a `key "value"` on each line."""
    settings = {}
    for line in config.text.split("\n"):
        words = line.split(maxsplit=1)
        if len(words) < 2 or line.lstrip().startswith("#"):
            continue
        key, value = words
        key = _unquoted(key.removesuffix(":")).removeprefix("--")
        settings[key] = _unquoted(value)
    return settings


def parse_yarnrc_yml(config: ConfigFile) -> Settings:
    """Returns the registry and network settings of the .yarnrc.yml of Yarn 2 and later."""
    return from_yarn_settings(_load_yaml(config, keywords=("npm", "Proxy", "FilePath")))


def from_yarn_settings(yarn: Table) -> Settings:
    """Translates settings that have the names of a .yarnrc.yml, such as `npmRegistryServer`."""
    settings = {}
    for yarn_key, npm_key in _YARN_NETWORK_KEYS.items():
        value = string_at(yarn, yarn_key)
        if value:
            settings[npm_key] = value

    default_url = string_at(yarn, "npmRegistryServer")
    settings |= _yarn_registry("registry", default_url, yarn)
    for scope, section in table(yarn, "npmScopes").items():
        url = string_at(section, "npmRegistryServer") or default_url
        settings |= _yarn_registry(_scope_key(scope), url, section)
    for url, section in table(yarn, "npmRegistries").items():
        settings |= _yarn_registry(None, url, section)
    return settings


def _yarn_registry(key: str | None, url: str | None, section: object) -> Settings:
    return _registry(key, url, token=string_at(section, "npmAuthToken"), login=string_at(section, "npmAuthIdent"))


def parse_pnpm_workspace(config: ConfigFile) -> Settings:
    """Returns the `registry` and `registries` of a pnpm-workspace.yaml."""
    workspace = _load_yaml(config, keywords=("registry", "registries"))
    settings = _registry("registry", string_at(workspace, "registry"))
    for scope, url in table(workspace, "registries").items():
        key = f"{scope}:registry"
        if scope == "default":
            key = "registry"
        settings |= _registry(key, string_at(url))
    return settings


def parse_bunfig(config: ConfigFile) -> Settings:
    """Returns the registries of a bunfig.toml, with each variable written as in an .npmrc."""
    text = re.sub(_BUN_VARIABLE, r"${\g<name>}", config.text)
    install = table(parse_toml(text, config.label), "install")
    registries = {"registry": install.get("registry")}
    for scope, registry in table(install, "scopes").items():
        registries[_scope_key(scope)] = registry

    settings: Settings = {}
    for key, registry in registries.items():  # each is a URL, or a table with one
        url = string_at(registry) or string_at(registry, "url")
        username = string_at(registry, "username")
        password = string_at(registry, "password")
        login = None
        if username and password:
            login = f"{username}:{password}"
        settings |= _registry(key, url, token=string_at(registry, "token"), login=login)
    return settings


def _scope_key(scope: str) -> str:
    return f"@{scope.lstrip('@')}:registry"


def _registry(key: str | None, url: str | None, *, token: str | None = None, login: str | None = None) -> Settings:
    """The settings for one registry: its URL under `key`, if it has a key, and its credentials."""
    if not url:
        return {}
    _scheme, _, host_and_path = without_secrets(url).partition("//")
    prefix = "//" + host_and_path.rstrip("/")
    settings = {}
    if key:
        settings[key] = url
    if token:
        settings[f"{prefix}/:_authToken"] = token
    if login:
        settings[f"{prefix}/:_auth"] = login
    return settings


def _unquoted(text: str) -> str:
    """A key or value without its quotes or, if it has none, without a comment after it."""
    text = text.strip()
    for quote in "'\"":
        if len(text) > 1 and text.startswith(quote) and text.endswith(quote):
            return text[1:-1]
    before_comment, *_ = re.split(_TRAILING_COMMENT, text)
    return before_comment.strip()


def _load_yaml(config: ConfigFile, keywords: tuple[str, ...]) -> Table:
    """The file's top mapping; empty if the file has none of the keywords, and so nothing that licet needs.

    People write these files and may use aliases, which `yaml_lines` refuses.
    """
    if not any(keyword in config.text for keyword in keywords):
        return {}
    if len(config.text) > _YAML_LIMIT:
        raise too_large(config.label, _YAML_LIMIT)
    import yaml  # slow to import, and most of these files say nothing about registries

    try:
        # Not the C loader: deep nesting overflows its stack and ends the process.
        return table(yaml.load(config.text, yaml.BaseLoader))
    except (yaml.YAMLError, RecursionError) as error:
        line = None
        if isinstance(error, yaml.MarkedYAMLError) and error.problem_mark:
            line = error.problem_mark.line + 1
        hint = "correct it, so that licet can tell which registry to ask"
        raise FileError("invalid YAML", at=Location(config.label, line), hint=hint) from None
