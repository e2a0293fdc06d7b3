"""The repositories that Gradle scripts name. The scripts are code, so they are only searched as text.

gradle.lockfile does not say where an artifact came from. Without the scripts, the names of a team's private
artifacts would go to the public repository.
"""

import os
import posixpath
import re

from licet.ecosystems.common.context import ConfigFile, ProjectContext
from licet.fs.disk import names_in
from licet.fs.paths import join
from licet.fs.user_folders import home
from licet.model.tuples import NamedTuple

COMPUTED = "(computed)"  # stands for an address that only running the script would tell

_SCRIPT_ENDINGS = (".gradle", ".gradle.kts")
# Where a build keeps the scripts that its modules share.
_SHARED_SCRIPT_FOLDERS = (
    "gradle",
    "buildSrc/src/main/groovy",
    "buildSrc/src/main/kotlin",
    "build-logic/src/main/groovy",
    "build-logic/src/main/kotlin",
)

_COMMENT = r"//.*|/\*(?s:.*?)(?:\*/|\Z)"  # `// a`, or `/* a */`
_STRING = r""""(?:[^"\\\n]|\\.)*"?|'(?:[^'\\\n]|\\.)*'?"""  # "a" or 'a'; one that is not closed ends with its line
# `maven { url = uri("a") }` has the tokens: maven { url uri ( "a" }
_TOKEN_OR_COMMENT = re.compile(rf"{_COMMENT}|(?P<token>{_STRING}|\w+|[{{}}(+])")
# "https://maven.example.test/", but not "https://$host/"
_LITERAL_ADDRESS = r"""["'](?P<address>https?:[^$]+)["']"""

_PUBLIC_REPOSITORIES = ("mavenCentral", "gradlePluginPortal")  # the portal passes on what it lacks
_URL_SETTERS = ("url", "setUrl")
# What may stand before the address itself, as in `maven(url = java.net.URI.create("..."))`.
_BEFORE_ADDRESS = (*_URL_SETTERS, "(", "uri", "URI", "new", "java", "net", "create")
_MAX_ADDRESS_TOKENS = 11
# With one of these, which repository Gradle asks depends on the artifact's name.
_FILTERS = ("exclusiveContent", "excludeGroup", "excludeGroupByRegex", "excludeGroupAndSubgroups", "excludeModule")
# Blocks whose repositories are not those of the project's dependencies.
_PUBLISHING_BLOCKS = {"publishing", "publications", "PublishingExtension"}
_PLUGIN_BLOCKS = {"buildscript", "pluginManagement"}


class Script(NamedTuple):
    """What one script says about repositories."""

    repositories: list[str | None]  # in order; None is the public one
    has_filters: bool
    own: bool  # the user's, and not the repository's


def gradle_home(*parts: str) -> str:
    """A path in Gradle's folder for the user."""
    return os.path.join(os.environ.get("GRADLE_USER_HOME") or home(".gradle"), *parts)


def read_scripts(context: ProjectContext) -> list[Script]:
    """The scripts that bear on a lockfile: the user's init scripts, then the project's from its folder upwards."""
    ignored_blocks = set(_PUBLISHING_BLOCKS)
    locks_plugins = posixpath.basename(context.lockfile.path).startswith(("buildscript-", "settings-"))
    if not locks_plugins:
        ignored_blocks |= _PLUGIN_BLOCKS
    files = _init_scripts(context) + _project_scripts(context)
    return [_read_script(file, ignored_blocks) for file in files]


def search_order(scripts: list[Script]) -> list[str | None]:
    """The scripts' repositories, each once, in the order in which licet asks them. None is the public one.

    The public repository is asked before the others only where Gradle certainly does so for every name.
    """
    repositories: list[str | None] = []
    for script in scripts:
        repositories += script.repositories
    private = [url for url in dict.fromkeys(repositories) if url is not None]
    if None not in repositories:
        return [*private]
    if any(_may_ask_private_first(script) for script in scripts):
        return [*private, None]
    return [None, *private]


def _may_ask_private_first(script: Script) -> bool:
    if script.has_filters:
        return True
    return bool(script.repositories) and script.repositories[0] is not None


def _init_scripts(context: ProjectContext) -> list[ConfigFile]:
    paths = [gradle_home(f"init{ending}") for ending in _SCRIPT_ENDINGS]
    for name in names_in(gradle_home("init.d")):
        if name.endswith(_SCRIPT_ENDINGS):
            paths.append(gradle_home("init.d", name))
    return context.user_configs(*paths)


def _project_scripts(context: ProjectContext) -> list[ConfigFile]:
    folders = []
    for folder in context.folder.upwards(context.directory):
        folders.append(folder)
        folders += [join(folder, shared) for shared in _SHARED_SCRIPT_FOLDERS]
    scripts = []
    for folder in folders:
        for name in context.folder.entries(folder):
            if not name.endswith(_SCRIPT_ENDINGS):
                continue
            script = context.project_config(join(folder, name))
            if script:
                scripts.append(script)
    return scripts


def _read_script(file: ConfigFile, ignored_blocks: set[str]) -> Script:
    tokens = [match["token"] for match in _TOKEN_OR_COMMENT.finditer(file.text) if match["token"]]
    has_filters = any(token in _FILTERS for token in tokens)
    return Script(_repositories(tokens, ignored_blocks), has_filters, file.own)


def _repositories(tokens: list[str], ignored_blocks: set[str]) -> list[str | None]:
    repositories: list[str | None] = []
    open_blocks: list[str] = []  # each by the token before its brace
    open_ignored_blocks = 0
    for index, token in enumerate(tokens):
        if token == "{":
            block = tokens[index - 1]
            open_blocks.append(block)
            if block in ignored_blocks:
                open_ignored_blocks += 1
        elif token == "}" and open_blocks:
            block = open_blocks.pop()
            if block in ignored_blocks:
                open_ignored_blocks -= 1
        elif open_ignored_blocks:
            continue
        elif token in _PUBLIC_REPOSITORIES:
            repositories.append(None)
        elif _introduces_address(tokens, index, open_blocks):
            start = index + 1
            repositories.append(_address(tokens[start : start + _MAX_ADDRESS_TOKENS]))
    return repositories


def _introduces_address(tokens: list[str], index: int, open_blocks: list[str]) -> bool:
    """Whether a token is the `url` of `maven { url ... }`, or the `maven` of `maven(...)`."""
    if tokens[index] in _URL_SETTERS:
        return bool(open_blocks) and open_blocks[-1] == "maven"
    return tokens[index : index + 2] == ["maven", "("]


def _address(tokens: list[str]) -> str:
    """The address that these tokens start with, if it is one plain string; else COMPUTED."""
    match [token for token in tokens if token not in _BEFORE_ADDRESS]:
        case [_, "+", *_]:  # something is appended to it
            return COMPUTED
        case [value, *_]:
            literal = re.fullmatch(_LITERAL_ADDRESS, value)
            if literal:
                return literal["address"]
    return COMPUTED
