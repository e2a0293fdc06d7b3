"""Go's settings: where the module cache is, which proxies are asked, and which modules are private."""

import os
import re
from fnmatch import fnmatchcase
from typing import NamedTuple

from licet.ecosystems.common.context import ProjectContext
from licet.fs.user_folders import home, user_folder


class Proxy(NamedTuple):
    """An entry of GOPROXY. After a `|` the next is asked on any failure; after a `,` only if this lacks the module."""

    url: str | None  # None is the public one
    is_optional: bool = False


class GoConfig:
    """The environment, then the file that `go env -w` writes, then the toolchain's own."""

    def __init__(self, context: ProjectContext) -> None:
        chosen, toolchain = os.environ.get("GOENV"), os.environ.get("GOROOT")
        files = context.user_configs(
            None if chosen == "off" else chosen or user_folder("config", "go", "env"),
            toolchain and os.path.join(toolchain, "go.env"),
        )
        self._layers = [(dict(os.environ), True)]
        self._layers += [(dict(re.findall(r"^(\w+)=(.*?)\s*$", file.text, re.MULTILINE)), file.own) for file in files]

    def module_cache(self) -> str:
        workspace = self._get("GOPATH", own=True).split(os.pathsep)[0] or home("go")
        return self._get("GOMODCACHE", own=True) or os.path.join(workspace, "pkg", "mod")

    def proxies(self, *, own: bool = False) -> list[Proxy]:
        """Up to `direct` or `off`, after which Go asks no other."""
        entries = re.findall(r"([^\s,|]+)\s*([,|]?)", self._get("GOPROXY", own=own))
        if not entries:
            return [Proxy(None)]
        proxies = []
        for address, separator in entries:
            if address in ("direct", "off"):
                break
            proxies.append(Proxy(address if ":/" in address else f"https://{address}", separator == "|"))
        return proxies

    def is_private(self, module: str) -> bool:
        return _matches(self._get("GOPRIVATE"), module)

    def bypasses_proxies(self, module: str) -> bool:
        return _matches(self._get("GONOPROXY") or self._get("GOPRIVATE"), module)

    def _get(self, name: str, *, own: bool = False) -> str:
        return next((values[name] for values, is_own in self._layers if values.get(name) and (is_own or not own)), "")


def _matches(patterns: str, module: str) -> bool:
    """Each pattern is a glob for the first elements of a module's path."""
    elements = module.split("/")
    globs = (pattern.strip().rstrip("/").replace("[^", "[!").split("/") for pattern in patterns.split(","))
    return any(len(glob) <= len(elements) and all(map(fnmatchcase, elements, glob)) for glob in globs)
