"""Bundler's settings: where it installs, its mirrors, and the logins that it keeps by host."""

import os
import re

from licet.ecosystems.common.context import ConfigFile, ProjectContext
from licet.fs.user_folders import home
from licet.model.purl import unquote
from licet.model.tuples import NamedTuple
from licet.network.urls import basic, host_of, same_address

# BUNDLE_PATH: "vendor/bundle"
_SETTING = re.compile(r"""^["']?(?P<key>BUNDLE_\S+?)["']?: +["']?(?P<value>.*?)["']?$""", re.MULTILINE)
_MIRROR = "mirror."  # followed by `all`, a host or an address
# A setting whose name has a dot is the login for the server of that name, unless the name starts like this.
_NO_LOGINS = (_MIRROR, "build.", "gem.", "local.", "plugin.")


class ConfiguredFolder(NamedTuple):
    """A folder that a setting names."""

    path: str  # on disk
    own: bool  # the user's own set-up names it, and not the repository


class _Setting(NamedTuple):
    name: str  # as `bundle config` spells it
    value: str
    own: bool


class BundlerConfig:
    """The project's .bundle/config, then the environment, then the user's file."""

    def __init__(self, context: ProjectContext) -> None:
        self._context = context
        settings = _settings_in(_project_files(context)) + _settings_in_environment()
        settings += _settings_in(_user_files(context))
        self._settings = [setting for setting in settings if setting.value]
        self._mirrors = [setting for setting in self._settings if setting.name.startswith(_MIRROR)]

    def folders(self, name: str) -> list[ConfiguredFolder]:
        """Each value of a setting that is a path, such as `cache_path`."""
        folders = []
        for setting in self._settings:
            if setting.name == name:
                path = os.path.join(self._context.directory_on_disk, os.path.expanduser(setting.value))
                folders.append(ConfiguredFolder(path, setting.own))
        return folders

    @property
    def has_mirrors(self) -> bool:
        """Whether any server has a mirror."""
        return bool(self._mirrors)

    def mirror_of(self, url: str) -> str | None:
        """The address of the mirror for a server's address, else None. A mirror for all servers comes first."""
        for mirror in self._mirrors:
            if mirror.name == f"{_MIRROR}all":
                return mirror.value
        for mirror in self._mirrors:
            if _names_server(mirror.name.removeprefix(_MIRROR), url):
                return mirror.value
        return None

    def own_addresses(self) -> list[str]:
        """The addresses of the user's mirrors, and of the servers that the user has a login for."""
        addresses = []
        for setting in self._settings:
            if not setting.own:
                continue
            if setting.name.startswith(_MIRROR):
                addresses.append(setting.value)
            elif "." in setting.name and not setting.name.startswith(_NO_LOGINS):
                addresses.append(_as_address(setting.name))
        return addresses

    def authorization(self, url: str) -> str | None:
        """The Authorization header for a server, else None. A login for its address outranks one for its host."""
        logins = [setting for setting in self._settings if _names_server(setting.name, url)]
        if not logins:
            return None
        most_specific = max(logins, key=lambda login: len(login.name))
        username, _, password = most_specific.value.partition(":")
        return basic(unquote(username), unquote(password))


def _project_files(context: ProjectContext) -> list[ConfigFile]:
    path = os.path.join(context.directory_on_disk, os.environ.get("BUNDLE_APP_CONFIG") or ".bundle", "config")
    if "BUNDLE_APP_CONFIG" in os.environ:  # the user may have moved it out of the repository
        return context.user_configs(path)
    file = context.project_config(context.folder.path_of(path))
    if file is None:
        return []
    return [file]


def _user_files(context: ProjectContext) -> list[ConfigFile]:
    folder = os.environ.get("BUNDLE_USER_HOME") or home(".bundle")
    return context.user_configs(os.environ.get("BUNDLE_USER_CONFIG") or os.path.join(folder, "config"))


def _settings_in(files: list[ConfigFile]) -> list[_Setting]:
    settings = []
    for file in files:
        for match in _SETTING.finditer(file.text):
            settings.append(_Setting(_setting_name(match["key"]), match["value"], file.own))
    return settings


def _settings_in_environment() -> list[_Setting]:
    settings = []
    for key, value in os.environ.items():
        if key.startswith("BUNDLE_"):
            settings.append(_Setting(_setting_name(key), value, own=True))
    return settings


def _setting_name(key: str) -> str:
    """`BUNDLE_GEMS__MY___HOST__TEST` is `gems.my-host.test`."""
    return key.removeprefix("BUNDLE_").replace("___", "-").replace("__", ".").lower()


def _names_server(name: str, url: str) -> bool:
    """Whether a setting's name is this address, or its host."""
    return name == host_of(url) or same_address(name, url.lower())


def _as_address(host_or_address: str) -> str:
    if "://" in host_or_address:
        return host_or_address
    return f"https://{host_or_address}/"
