"""Which configuration files and environment variables apply to a lockfile, and in which order."""

import os
import posixpath
import re
from collections.abc import Callable

from licet.ecosystems.common.context import ConfigFile, ProjectContext
from licet.ecosystems.npm import config_formats
from licet.ecosystems.npm.config_formats import Settings
from licet.fs.user_folders import home, user_folder, xdg_folder
from licet.model.tuples import NamedTuple

_CONFIG_VARIABLE = re.compile(r"p?npm_config_(?P<key>.+)", re.IGNORECASE)  # NPM_CONFIG_REGISTRY


class Layer(NamedTuple):
    """The settings of one file, or of the environment, in the keys of an .npmrc."""

    settings: Settings
    label: str  # for messages
    own: bool  # the user's, and not the repository's


def read_layers(context: ProjectContext) -> list[Layer]:
    """Returns the layers that the lockfile's package manager would read, the one that wins first."""
    package_manager, _, _ = posixpath.basename(context.lockfile.path).partition(".")
    is_pnpm = package_manager == "pnpm-lock"
    environment = _npm_variables()

    layers = [_environment_layer(environment)]
    if package_manager == "yarn":
        layers += _yarn_layers(context)
    elif package_manager == "bun":
        layers += _bun_layers(context)
    elif is_pnpm:
        layers += _file_layers(context.project_configs("pnpm-workspace.yaml"), config_formats.parse_pnpm_workspace)

    npmrc_files = context.project_configs(".npmrc")
    npmrc_files += context.user_configs(environment.get("userconfig") or home(".npmrc"))
    if is_pnpm:
        npmrc_files += context.user_configs(
            xdg_folder("config", "pnpm", "rc"), user_folder("config", "pnpm", "auth.ini")
        )
    npmrc_files += context.user_configs(environment.get("globalconfig") or _global_npmrc(environment.get("prefix")))
    return layers + _file_layers(npmrc_files, config_formats.parse_npmrc)


def _environment_layer(settings: Settings) -> Layer:
    return Layer(settings, "the environment", own=True)


def _file_layers(configs: list[ConfigFile], parse: Callable[[ConfigFile], Settings]) -> list[Layer]:
    return [Layer(parse(config), config.label, config.own) for config in configs]


def _npm_variables() -> Settings:
    """The settings in the environment: `NPM_CONFIG_HTTPS_PROXY` gives `https-proxy`."""
    settings = {}
    for name, value in os.environ.items():
        variable = _CONFIG_VARIABLE.fullmatch(name)
        if variable is None:
            continue
        key = variable["key"]
        if not key.startswith(("//", "@")):  # an address or a scope keeps its spelling
            key = key.lower().replace("_", "-")
        settings[key] = value
    return settings


def _yarn_layers(context: ProjectContext) -> list[Layer]:
    environment = {"registry": os.environ.get("YARN_REGISTRY", "")}
    environment |= config_formats.from_yarn_settings(
        {
            "npmRegistryServer": os.environ.get("YARN_NPM_REGISTRY_SERVER"),
            "npmAuthToken": os.environ.get("YARN_NPM_AUTH_TOKEN"),
            "npmAuthIdent": os.environ.get("YARN_NPM_AUTH_IDENT"),
        }
    )
    layers = [_environment_layer(environment)]

    above_repository = [os.path.join(folder, ".yarnrc.yml") for folder in context.folders_above()]
    berry_files = context.project_configs(".yarnrc.yml") + context.user_configs(*above_repository, home(".yarnrc.yml"))
    layers += _file_layers(berry_files, config_formats.parse_yarnrc_yml)

    classic_files = context.project_configs(".yarnrc") + context.user_configs(home(".yarnrc"))
    return layers + _file_layers(classic_files, config_formats.parse_yarnrc)


def _bun_layers(context: ProjectContext) -> list[Layer]:
    environment = {"registry": os.environ.get("BUN_CONFIG_REGISTRY", "")}
    files = context.project_configs("bunfig.toml")
    files += context.user_configs(xdg_folder("config", ".bunfig.toml"), home(".bunfig.toml"))
    return [_environment_layer(environment), *_file_layers(files, config_formats.parse_bunfig)]


def _global_npmrc(prefix: str | None) -> str:
    if prefix is None:
        prefix = _node_prefix()
    return os.path.join(prefix, "etc", "npmrc")


def _node_prefix() -> str:
    """npm's default prefix: the folder that holds the `bin/node` on the PATH."""
    for folder in os.get_exec_path():
        node = os.path.join(folder, "node")
        if os.path.isabs(folder) and os.path.isfile(node):
            return os.path.dirname(os.path.dirname(os.path.realpath(node)))
    return user_folder("config", "npm")
