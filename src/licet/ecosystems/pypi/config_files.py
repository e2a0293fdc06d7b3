"""Reads the configuration files of pip, Poetry, PDM and uv."""

import os
from functools import cached_property

from licet.ecosystems.common.context import ConfigFile, ProjectContext
from licet.errors import FileError
from licet.fs.paths import join
from licet.fs.user_folders import home, user_folder, xdg_folder
from licet.model.diagnostics import Location
from licet.parsing.documents import parse_toml
from licet.parsing.values import Table


def poetry_config_path(file_name: str) -> str:
    """Returns the path of a file in Poetry's configuration folder."""
    folder = os.environ.get("POETRY_CONFIG_DIR") or user_folder("config", "pypoetry")
    return os.path.join(folder, file_name)


class ConfigFiles:
    """Each tool's settings, read on first use. A file that is missing gives an empty table."""

    def __init__(self, context: ProjectContext) -> None:
        self._context = context

    @cached_property
    def pyproject(self) -> Table:
        """The pyproject.toml beside the lockfile."""
        return self._project_toml("pyproject.toml")

    @cached_property
    def project_uv(self) -> Table:
        """The uv.toml beside the lockfile."""
        return self._project_toml("uv.toml")

    @cached_property
    def uv(self) -> Table:
        """The user's uv settings."""
        return self._user_toml(
            os.environ.get("UV_CONFIG_FILE"),
            xdg_folder("config", "uv", "uv.toml"),
            user_folder("config", "uv", "uv.toml"),
        )

    @cached_property
    def poetry(self) -> Table:
        """The user's Poetry settings and credentials."""
        return self._user_toml(poetry_config_path("auth.toml"), poetry_config_path("config.toml"))

    @cached_property
    def pdm(self) -> Table:
        """The user's PDM settings."""
        return self._user_toml(os.environ.get("PDM_CONFIG_FILE") or user_folder("config", "pdm", "config.toml"))

    @cached_property
    def pip(self) -> dict[str, str]:
        """The user's pip options that apply to `pip install`, by names such as `index-url`."""
        file_name = "pip.conf"
        if os.name == "nt":
            file_name = "pip.ini"
        configs = self._user_files(
            os.environ.get("PIP_CONFIG_FILE"),
            user_folder("config", "pip", file_name),
            xdg_folder("config", "pip", file_name),
            home(".pip", file_name),
            f"/etc/{file_name}",
        )
        options: dict[str, str] = {}
        for config in configs:
            options = _parse_pip_config(config) | options  # an earlier file wins
        return options

    def _project_toml(self, file_name: str) -> Table:
        config = self._context.project_config(join(self._context.directory, file_name))
        if config is None:
            return {}
        return parse_toml(config.text, config.label)

    def _user_toml(self, *paths: str | None) -> Table:
        settings: Table = {}
        for config in self._user_files(*paths):
            settings = parse_toml(config.text, config.label) | settings  # an earlier file wins
        return settings

    def _user_files(self, *paths: str | None) -> list[ConfigFile]:
        """Returns those of these files that exist and that the repository cannot have written."""
        unique_paths = dict.fromkeys(paths)
        return [config for config in self._context.user_configs(*unique_paths) if config.own]


def _parse_pip_config(config: ConfigFile) -> dict[str, str]:
    import configparser  # slow to import, and most runs read no pip configuration

    parser = configparser.RawConfigParser(strict=False)
    try:
        parser.read_string(config.text)
    except configparser.Error:  # its message would quote the line, and with it perhaps a password
        raise FileError("pip's configuration is malformed", at=Location(config.label), hint="correct it") from None

    options = {}
    for section in ("global", "install"):
        if section in parser:
            for name, value in parser[section].items():
                options[name.replace("_", "-")] = value
    return options
