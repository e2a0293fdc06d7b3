"""Reads Go's settings: where the module cache is, which proxies are asked, and which modules are private."""

import os
import re
from fnmatch import fnmatchcase

from licet.ecosystems.common.context import ProjectContext
from licet.fs.user_folders import home, user_folder
from licet.model.tuples import NamedTuple

# A line of the file that `go env -w` writes: `GOPRIVATE=git.example.test`.
_SETTING = re.compile(r"^(?P<name>\w+)=(?P<value>.*?)\s*$", re.MULTILINE)

# One item of `https://a.example.test|https://b.example.test,direct`, with the separator after it.
_PROXY_ITEM = re.compile(r"(?P<address>[^\s,|]+)\s*(?P<separator>[,|]?)")


class Proxy(NamedTuple):
    """An item of GOPROXY."""

    url: str | None  # None is the public one
    # It is followed by `|`, so the next is asked on any failure. After `,`, only if this one lacks the module.
    is_optional: bool = False


class _Layer(NamedTuple):
    """The settings of one file, or of the environment."""

    settings: dict[str, str]
    is_users: bool  # the repository cannot have written it


class GoConfig:
    """Go's settings, from the environment, then the file that `go env -w` writes, then the toolchain's go.env."""

    def __init__(self, context: ProjectContext) -> None:
        self._layers = [_Layer(dict(os.environ), is_users=True)]
        for file in context.user_configs(*_settings_paths()):
            settings = {match["name"]: match["value"] for match in _SETTING.finditer(file.text)}
            self._layers.append(_Layer(settings, is_users=file.own))

    def module_cache(self) -> str:
        """Returns the path of the module cache."""
        configured = self._setting("GOMODCACHE", users_only=True)
        if configured:
            return configured
        first_gopath, _, _ = self._setting("GOPATH", users_only=True).partition(os.pathsep)
        return os.path.join(first_gopath or home("go"), "pkg", "mod")

    def proxies(self, *, own: bool = False) -> list[Proxy]:
        """Returns the proxies that Go would ask, in order. With `own`, only the user's own settings count."""
        listed = list(_PROXY_ITEM.finditer(self._setting("GOPROXY", users_only=own)))
        if not listed:
            return [Proxy(None)]
        proxies = []
        for item in listed:
            address = item["address"]
            if address in ("direct", "off"):  # Go asks no proxy after these
                break
            if ":/" not in address:
                address = f"https://{address}"
            proxies.append(Proxy(address, is_optional=item["separator"] == "|"))
        return proxies

    def is_private(self, module: str) -> bool:
        """Returns whether GOPRIVATE covers a module's path."""
        return _matches_prefix(self._setting("GOPRIVATE"), module)

    def bypasses_proxies(self, module: str) -> bool:
        """Returns whether Go would fetch a module from its repository, and ask no proxy."""
        return _matches_prefix(self._setting("GONOPROXY") or self._setting("GOPRIVATE"), module)

    def _setting(self, name: str, *, users_only: bool = False) -> str:
        for layer in self._layers:
            if users_only and not layer.is_users:
                continue
            if layer.settings.get(name):
                return layer.settings[name]
        return ""


def _settings_paths() -> list[str]:
    paths = []
    user_file = os.environ.get("GOENV") or user_folder("config", "go", "env")
    if user_file != "off":
        paths.append(user_file)
    toolchain = os.environ.get("GOROOT")
    if toolchain:
        paths.append(os.path.join(toolchain, "go.env"))
    return paths


def _matches_prefix(patterns: str, module: str) -> bool:
    """Returns whether one of Go's patterns, as in `*.example.test,git.example.test/acme`, starts a module's path."""
    elements = module.split("/")
    for pattern in patterns.split(","):
        # Go negates a character class with `^`, and fnmatch with `!`.
        globs = pattern.strip().rstrip("/").replace("[^", "[!").split("/")
        if len(globs) > len(elements):
            continue
        if all(fnmatchcase(element, glob) for element, glob in zip(elements, globs, strict=False)):
            return True
    return False
