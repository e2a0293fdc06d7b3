"""The configuration files of npm, pnpm, Yarn and Bun, each put into the keys of an .npmrc."""

import os
import posixpath
import re
from collections.abc import Callable
from typing import Any, NamedTuple

from licet import limits
from licet.ecosystems.common.context import ConfigFile, ProjectContext
from licet.errors import FileError
from licet.fs.files import too_large
from licet.fs.user_folders import home, user_folder, xdg_folder
from licet.model.diagnostics import Location
from licet.network.urls import without_secrets
from licet.parsing.documents import parse_toml
from licet.parsing.values import string_at, table

Values = dict[str, str]
_YAML_LIMIT = 256 * limits.KIB  # PyYAML takes seconds for a megabyte
_YARN_KEYS = {"httpsProxy": "https-proxy", "httpProxy": "proxy", "httpsCaFilePath": "cafile", "caFilePath": "cafile"}


class Layer(NamedTuple):
    values: Values
    label: str
    own: bool


def read_layers(context: ProjectContext) -> list[Layer]:
    """The layers that apply to a lockfile, the one that wins first."""
    project, user = context.project_configs, context.user_configs
    variables = {
        _variable_key(match[1]): value
        for name, value in os.environ.items()
        if (match := re.fullmatch(r"p?npm_config_(.+)", name, re.IGNORECASE))
    }
    layers = [Layer(variables, "the environment", own=True)]

    def add(configs: list[ConfigFile], parse: Callable[[ConfigFile], Values]) -> None:
        layers.extend(Layer(parse(config), config.label, config.own) for config in configs)

    manager = posixpath.basename(context.lockfile.path).partition(".")[0]
    if manager == "yarn":
        layers.append(Layer(_yarn_variables(), "the environment", own=True))
        above = [os.path.join(folder, ".yarnrc.yml") for folder in context.folders_above()]
        add(project(".yarnrc.yml") + user(*above, home(".yarnrc.yml")), _berry)
        add(project(".yarnrc") + user(home(".yarnrc")), _classic)
    elif manager == "bun":
        layers.append(Layer({"registry": os.environ.get("BUN_CONFIG_REGISTRY", "")}, "the environment", own=True))
        add(project("bunfig.toml") + user(xdg_folder("config", ".bunfig.toml"), home(".bunfig.toml")), _bunfig)
    elif manager == "pnpm-lock":
        add(project("pnpm-workspace.yaml"), _pnpm_workspace)
    add(project(".npmrc") + user(variables.get("userconfig") or home(".npmrc")), _npmrc)
    if manager == "pnpm-lock":
        add(user(xdg_folder("config", "pnpm", "rc"), user_folder("config", "pnpm", "auth.ini")), _npmrc)
    add(user(variables.get("globalconfig") or _global_npmrc(variables.get("prefix"))), _npmrc)
    return layers


def _variable_key(key: str) -> str:
    return key if key.startswith(("//", "@")) else key.lower().replace("_", "-")


def _global_npmrc(prefix: str | None) -> str | None:
    """npm keeps it under the prefix at which Node is installed."""
    if prefix is None:
        nodes = (os.path.join(folder, "node") for folder in os.get_exec_path() if os.path.isabs(folder))
        node = next(filter(os.path.isfile, nodes), None)
        prefix = os.path.dirname(os.path.dirname(os.path.realpath(node))) if node else user_folder("config", "npm")
    return os.path.join(prefix, "etc", "npmrc")


def _npmrc(config: ConfigFile) -> Values:
    values = {}
    for line in config.text.split("\n"):
        key, equals, value = line.partition("=")
        if equals and not key.lstrip().startswith((";", "#")):
            values[_unquoted(key)] = _unquoted(value)
    return values


def _unquoted(text: str) -> str:
    text = text.strip()
    if len(text) > 1 and text[0] == text[-1] and text[0] in "'\"":
        return text[1:-1]
    return re.split(r"\s[;#]", text)[0].strip()


def _classic(config: ConfigFile) -> Values:
    """Yarn 1's .yarnrc: a key and a value a line."""
    pairs = (line.split(None, 1) for line in config.text.split("\n") if not line.lstrip().startswith("#"))
    return {_unquoted(pair[0].removesuffix(":")).removeprefix("--"): _unquoted(pair[1]) for pair in pairs if pair[1:]}


def _berry(config: ConfigFile) -> Values:
    return _yarn_settings(_yaml(config, "npm|Proxy|FilePath"))


def _yarn_variables() -> Values:
    names = {"npmRegistryServer": "REGISTRY_SERVER", "npmAuthToken": "AUTH_TOKEN", "npmAuthIdent": "AUTH_IDENT"}
    settings = {key: os.environ.get(f"YARN_NPM_{name}") for key, name in names.items()}
    return {"registry": os.environ.get("YARN_REGISTRY", "")} | _yarn_settings(settings)


def _yarn_settings(settings: dict[str, Any]) -> Values:
    values = {key: value for name, key in _YARN_KEYS.items() if (value := string_at(settings, name))}
    default = string_at(settings, "npmRegistryServer")
    sections = [("registry", default, settings)]
    for scope, section in table(settings, "npmScopes").items():
        sections.append((f"@{scope.lstrip('@')}:registry", string_at(section, "npmRegistryServer") or default, section))
    sections += [("", url, section) for url, section in table(settings, "npmRegistries").items()]
    for key, url, section in sections:
        values |= _registry(key, url, string_at(section, "npmAuthToken"), string_at(section, "npmAuthIdent"))
    return values


def _pnpm_workspace(config: ConfigFile) -> Values:
    settings = _yaml(config, "registr")
    values = _registry("registry", string_at(settings, "registry"))
    for scope in table(settings, "registries"):
        values |= _registry(
            "registry" if scope == "default" else f"{scope}:registry", string_at(settings, "registries", scope)
        )
    return values


def _bunfig(config: ConfigFile) -> Values:
    # Bun writes a variable as `$NAME`.
    install = table(parse_toml(re.sub(r"\$(\w+)", r"${\1}", config.text), config.label), "install")
    sections = {f"@{scope.lstrip('@')}:registry": section for scope, section in table(install, "scopes").items()}
    values: Values = {}
    for key, section in {"registry": install.get("registry"), **sections}.items():
        username, password = string_at(section, "username"), string_at(section, "password")
        login = f"{username}:{password}" if username and password else None
        values |= _registry(key, string_at(section) or string_at(section, "url"), string_at(section, "token"), login)
    return values


def _registry(key: str, url: str | None, token: str | None = None, login: str | None = None) -> Values:
    if not url:
        return {}
    prefix = "//" + without_secrets(url).partition("//")[2].rstrip("/")
    values = {key: url, f"{prefix}/:_authToken": token, f"{prefix}/:_auth": login}
    return {key: value for key, value in values.items() if key and value}


def _yaml(config: ConfigFile, telltale: str) -> dict[str, Any]:
    """Most of these files say nothing about registries, and are spared the import."""
    if not re.search(telltale, config.text):
        return {}
    if len(config.text) > _YAML_LIMIT:
        raise too_large(config.label, _YAML_LIMIT)
    import yaml

    try:
        return table(yaml.load(config.text, yaml.BaseLoader))
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        at = Location(config.label, mark.line + 1 if mark else None)
        raise FileError(
            "invalid YAML", at=at, hint="correct it, so that licet can tell which registry to ask"
        ) from None
