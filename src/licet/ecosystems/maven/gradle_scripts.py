"""The repositories that Gradle scripts name. The scripts are code, so they are only searched as text.

gradle.lockfile does not say where an artifact came from. Without the scripts, the names of a team's private
artifacts would go to the public repository.
"""

import os
import posixpath
import re
from collections.abc import Iterator
from typing import NamedTuple

from licet.ecosystems.common.context import ConfigFile, ProjectContext
from licet.fs.files import join, names_in
from licet.fs.user_folders import home

COMPUTED = "(computed)"  # stands for an address that only running the script would tell

_ENDINGS = (".gradle", ".gradle.kts")
_SHARED_SCRIPTS = (
    "gradle",
    *(f"{build}/src/main/{language}" for build in ("buildSrc", "build-logic") for language in ("groovy", "kotlin")),
)
_STRING = r""""(?:[^"\\\n]|\\.)*"?|'(?:[^'\\\n]|\\.)*'?"""
_TOKEN = re.compile(rf"//.*|/\*(?s:.*?)(?:\*/|\Z)|({_STRING}|\w+|[{{}}(+])")
_SETTERS = ("url", "setUrl")
_WRAPPERS = (*_SETTERS, "(", "uri", "URI", "new", "java", "net", "create")
_FILTERS = ("exclusiveContent", "excludeGroup", "excludeGroupByRegex", "excludeGroupAndSubgroups", "excludeModule")
_FOR_PUBLISHING = {"publishing", "publications", "PublishingExtension"}
_FOR_PLUGINS = {"buildscript", "pluginManagement"}


class Script(NamedTuple):
    repositories: list[str | None]  # in order; None is the public one
    has_filters: bool
    own: bool


def gradle_home(*parts: str) -> str:
    return os.path.join(os.environ.get("GRADLE_USER_HOME") or home(".gradle"), *parts)


def read_scripts(context: ProjectContext) -> list[Script]:
    """The user's init scripts, then the project's from the lockfile's folder upwards."""
    initial = [gradle_home(f"init{ending}") for ending in _ENDINGS]
    initial += [gradle_home("init.d", name) for name in names_in(gradle_home("init.d")) if name.endswith(_ENDINGS)]
    files = context.user_configs(*initial)
    for folder in context.folder.upwards(context.directory):
        for place in (folder, *(join(folder, shared) for shared in _SHARED_SCRIPTS)):
            paths = [join(place, name) for name in context.folder.entries(place) if name.endswith(_ENDINGS)]
            files += filter(None, map(context.project_config, paths))
    locks_plugins = posixpath.basename(context.lockfile.path).startswith(("buildscript-", "settings-"))
    return [_read(file, _FOR_PUBLISHING if locks_plugins else _FOR_PUBLISHING | _FOR_PLUGINS) for file in files]


def search_order(scripts: list[Script]) -> list[str | None]:
    """The public repository is asked before another only where Gradle certainly does so for every name."""
    named = list(dict.fromkeys(url for script in scripts for url in script.repositories))
    public_first = not any(
        script.has_filters or (script.repositories and script.repositories[0] is not None) for script in scripts
    )
    return sorted(named, key=lambda url: (url is None) != public_first)


def _read(file: ConfigFile, unrelated: set[str]) -> Script:
    tokens = [token for token in _TOKEN.findall(file.text) if token]
    return Script(list(_repositories(tokens, unrelated)), any(token in _FILTERS for token in tokens), file.own)


def _repositories(tokens: list[str], unrelated: set[str]) -> Iterator[str | None]:
    blocks: list[str] = []
    skipped = 0  # how many of the open blocks are unrelated
    for index, token in enumerate(tokens):
        if token == "{":
            blocks.append(tokens[index - 1])
            skipped += blocks[-1] in unrelated
        elif token == "}" and blocks:
            skipped -= blocks.pop() in unrelated
        elif skipped:
            continue
        elif token in ("mavenCentral", "gradlePluginPortal"):  # the portal passes on what it lacks
            yield None
        elif (token in _SETTERS and blocks[-1:] == ["maven"]) or tokens[index : index + 2] == ["maven", "("]:
            yield _address(tokens[index + 1 : index + 12])


def _address(tokens: list[str]) -> str:
    value, following, *_ = [*(token for token in tokens if token not in _WRAPPERS), "", ""]
    is_literal = re.fullmatch(r"""["']https?:[^$]+["']""", value) and following != "+"
    return value[1:-1] if is_literal else COMPUTED
