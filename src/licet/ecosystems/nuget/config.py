"""nuget.config: the feeds, which packages each may serve, their logins, and the folder of installed packages."""

import os
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from licet.ecosystems.common.context import ConfigFile, ProjectContext
from licet.fs.user_folders import home
from licet.model.tuples import NamedTuple
from licet.network.settings import NetworkSettings
from licet.network.urls import basic
from licet.parsing.xml import Element, parse_xml

if TYPE_CHECKING:
    from licet.network.trust import Trust

_NAMES = ("nuget.config", "NuGet.config", "NuGet.Config")
_VARIABLE = r"%(\w+)%"
_ESCAPE = r"_x([0-9A-Fa-f]{4})_"  # `_x0020_` is a space in the tag that names a feed


class Setting(NamedTuple):
    """The value of an `<add key="..." value="..."/>`, and the file that has it."""

    value: str
    file: ConfigFile


class Feed(NamedTuple):
    """A source of packages."""

    name: str
    address: str | None  # of a service index, or a folder on disk; None for the public feed


class NugetConfig:
    """The user's files and the repository's, merged so that the nearest wins. Raises FileError for an invalid one."""

    def __init__(self, context: ProjectContext) -> None:
        user_paths = [home(".config", "NuGet", "NuGet.Config"), home(".nuget", "NuGet", "NuGet.Config")]
        if os.environ.get("APPDATA"):
            user_paths.append(os.path.join(os.environ["APPDATA"], "NuGet", "NuGet.Config"))
        user_files = context.user_configs(*user_paths)
        files = [*user_files, *reversed(context.project_configs(*_NAMES))]
        self._roots = [(file, parse_xml(file.text, file.label, "configuration")) for file in files]

        disabled = {
            key for key, setting in self._settings("disabledPackageSources").items() if setting.value != "false"
        }
        sources = {key: setting for key, setting in self._settings("packageSources").items() if key not in disabled}
        self._feeds = [Feed(key, _address(setting)) for key, setting in sources.items()]
        # NuGet writes the user's file, with the public feed in it, when it first runs.
        if not user_files and not any(root.all("packageSources", "clear") for _, root in self._roots):
            self._feeds.append(Feed("", None))
        self._patterns = self._source_mapping()

    def feeds_for(self, package_name: str) -> list[Feed]:
        """Returns the feeds that may serve a package. With a source mapping, those with the most exact pattern."""
        name = package_name.lower()
        matching = [pattern for pattern in self._patterns if pattern.endswith("*") and name.startswith(pattern[:-1])]
        best = max(matching, key=len, default=None)
        if name in self._patterns:
            best = name
        if best is None:
            return self._feeds
        return [feed for feed in self._feeds if feed.name in self._patterns[best]] or self._feeds

    def packages_folder(self) -> Setting | None:
        """Returns `globalPackagesFolder`, as a path on disk."""
        setting = self._settings("config").get("globalpackagesfolder")
        if setting is None:
            return None
        return setting._replace(value=_address(setting))

    def user_settings(self) -> NetworkSettings:
        """Returns the feeds of the user's own files."""
        return NetworkSettings(tuple(address for _, address in self._own_feeds() if "://" in address))

    def authorization(self, feed: Feed, trust: "Trust") -> str | None:
        """Returns the login that the user's own files or environment have for a feed's name, if it may go there."""
        bound_to = [address for name, address in self._own_feeds() if name == feed.name]
        if not feed.address or not trust.lends(feed.name, feed.address, bound_to):
            return None
        fields = self._login_in_environment(feed) or self._login_in_files(feed)
        password = fields.get("password") or fields.get("cleartextpassword")
        if not password:
            return None
        return basic(fields.get("username", ""), password)

    def _login_in_environment(self, feed: Feed) -> dict[str, str]:
        """`NuGetPackageSourceCredentials_NAME` is `Username=...;Password=...`."""
        for variable, value in os.environ.items():
            if variable.lower() == f"nugetpackagesourcecredentials_{feed.name}":
                return {
                    key.strip().lower(): text for key, _, text in (part.partition("=") for part in value.split(";"))
                }
        return {}

    def _login_in_files(self, feed: Feed) -> dict[str, str]:
        fields = {}
        for file, element in self._section("packageSourceCredentials"):
            name = re.sub(_ESCAPE, lambda match: chr(int(match[1], 16)), element.tag)
            if file.own and name.lower() == feed.name:
                fields = {_key(item): _value(item, file) for item in element.all("add")}
        fields.pop("password", None)  # encrypted for one Windows account
        return fields

    def _own_feeds(self) -> Iterator[tuple[str, str]]:
        for file, root in self._roots:
            if file.own:
                for element in root.all("packageSources", "add"):
                    yield _key(element), _value(element, file)

    def _source_mapping(self) -> dict[str, set[str]]:
        """Returns the names of the feeds that have each pattern."""
        sources = {_key(element): element for _, element in self._section("packageSourceMapping")}
        feeds: dict[str, set[str]] = {}
        for name, element in sources.items():
            for package in element.all("package"):
                feeds.setdefault(package.attributes.get("pattern", "").lower(), set()).add(name)
        return feeds

    def _settings(self, section: str) -> dict[str, Setting]:
        added = [(file, element) for file, element in self._section(section) if element.tag == "add"]
        return {_key(element): Setting(_value(element, file), file) for file, element in added}

    def _section(self, name: str) -> list[tuple[ConfigFile, Element]]:
        """Returns a section's elements in all files, the farthest first. `<clear/>` drops all before it."""
        elements: list[tuple[ConfigFile, Element]] = []
        for file, root in self._roots:
            for element in (child for section in root.all(name) for child in section.children):
                if element.tag == "clear":
                    elements.clear()
                else:
                    elements.append((file, element))
        return elements


def _key(element: Element) -> str:
    return element.attributes.get("key", "").lower()


def _value(element: Element, file: ConfigFile) -> str:
    """The repository's files get no variables, which could carry a secret into an address."""
    value = element.attributes.get("value", "").strip()
    if not file.own:
        return value
    return re.sub(_VARIABLE, lambda match: os.environ.get(match[1], match[0]), value)


def _address(setting: Setting) -> str:
    if "://" in setting.value:
        return setting.value
    return os.path.normpath(os.path.join(setting.file.folder, setting.value.replace("\\", "/")))
