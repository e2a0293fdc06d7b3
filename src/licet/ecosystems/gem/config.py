"""Bundler's settings: where it installs, its mirrors, and the logins that it keeps by host."""

import os
import re
from collections.abc import Iterator
from typing import NamedTuple

from licet.ecosystems.common.context import ProjectContext
from licet.fs.user_folders import home
from licet.network.urls import basic, host_of, same_address

_SETTING = re.compile(r"""^["']?(BUNDLE_\S+?)["']?: +["']?(.*?)["']?$""", re.MULTILINE)
_MIRROR = "mirror."
# Settings whose names have a dot, and are no hosts.
_GROUPS = (_MIRROR, "build.", "gem.", "local.", "plugin.")


class _Setting(NamedTuple):
    name: str
    value: str
    own: bool


class BundlerConfig:
    """The project's .bundle/config, then the environment, then the user's file."""

    def __init__(self, context: ProjectContext) -> None:
        self._context = context
        user_home = os.environ.get("BUNDLE_USER_HOME") or home(".bundle")
        application = os.path.join(
            context.directory_on_disk, os.environ.get("BUNDLE_APP_CONFIG") or ".bundle", "config"
        )
        if "BUNDLE_APP_CONFIG" in os.environ:
            local = context.user_configs(application)
        else:
            local = list(filter(None, [context.project_config(context.folder.path_of(application))]))
        user = context.user_configs(os.environ.get("BUNDLE_USER_CONFIG") or os.path.join(user_home, "config"))
        layers = [
            *((_SETTING.findall(file.text), file.own) for file in local),
            ([pair for pair in os.environ.items() if pair[0].startswith("BUNDLE_")], True),
            *((_SETTING.findall(file.text), file.own) for file in user),
        ]
        self._settings = [_Setting(_name(key), value, own) for pairs, own in layers for key, value in pairs if value]

    def folders(self, name: str) -> list[tuple[str, bool]]:
        """Each value of a path setting on disk, with whether the user's own set-up gives it."""
        return [
            (os.path.join(self._context.directory_on_disk, os.path.expanduser(value)), own)
            for other, value, own in self._settings
            if other == name
        ]

    @property
    def has_mirrors(self) -> bool:
        return any(setting.name.startswith(_MIRROR) for setting in self._settings)

    def mirror_of(self, url: str) -> str | None:
        mirrors = [(name.removeprefix(_MIRROR), to) for name, to, _ in self._settings if name.startswith(_MIRROR)]
        for_all = (to for source, to in mirrors if source == "all")
        return next(for_all, None) or next((to for source, to in mirrors if _names(source, url)), None)

    def own_addresses(self) -> Iterator[str]:
        """The user's mirrors, and the servers that the user has a login for."""
        for name, value, own in self._settings:
            if own and name.startswith(_MIRROR):
                yield value
            elif own and "." in name and not name.startswith(_GROUPS):
                yield name if "://" in name else f"https://{name}/"

    def authorization(self, url: str) -> str | None:
        from urllib.parse import unquote

        logins = [setting for setting in self._settings if _names(setting.name, url)]
        if not logins:
            return None
        username, _, password = max(logins, key=lambda login: len(login.name)).value.partition(":")
        return basic(unquote(username), unquote(password))


def _name(key: str) -> str:
    """`BUNDLE_GEMS__MY___HOST__TEST` is `gems.my-host.test`."""
    return key.removeprefix("BUNDLE_").replace("___", "-").replace("__", ".").lower()


def _names(name: str, url: str) -> bool:
    """Whether a setting's name is this address, or its host."""
    return name == host_of(url) or same_address(name, url.lower())
