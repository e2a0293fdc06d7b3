"""What this machine knows of Python releases and their dependencies, from licet.lock and the environment."""

import re
from contextlib import suppress
from functools import cached_property, lru_cache

from licet import limits
from licet.ecosystems.common.access import SourceAccess
from licet.ecosystems.common.origins import without_credentials
from licet.ecosystems.pypi.environments import all_environments, site_packages_folders
from licet.ecosystems.pypi.metadata import same_version
from licet.errors import LicetError
from licet.fs.files import Folder
from licet.fs.paths import join
from licet.model.purl import python_name
from licet.model.tuples import NamedTuple
from licet.parsing.documents import lenient_text, parse_json
from licet.parsing.values import string_at, strings, table

# Where a version can come from, in the order of preference. Reports use these words.
PINS = "the pins"
RECORDED = "licet.lock"
INSTALLED = "the installed environment"
INDEX = "today's versions in the index"

Requires = tuple[str, ...]  # a release's `Requires-Dist` fields

_DIST_INFO = r"(?P<name>[^-]+)-(?P<version>[0-9][^-]*)\.dist-info"  # zq_lib-1.0.dist-info
_REQUIRES_DIST = r"(?im)^Requires-Dist:(.*(?:\n[ \t].*)*)"


class Installed(NamedTuple):
    """A distribution in the project's environment."""

    version: str
    tree: Folder
    path: str  # of its metadata folder

    def text(self, name: str) -> str | None:
        """Returns the text of one of its metadata files, or None if that cannot be read."""
        with suppress(LicetError):
            data = self.tree.read_bytes(join(self.path, name), limits.MANIFEST)
            if data is not None:
                return lenient_text(data)
        return None

    def requires(self) -> Requires | None:
        """Returns what it needs, or None if its metadata cannot be read."""
        text = self.text("METADATA")
        if text is None:
            return None
        return requires_in(text)

    def source(self, *keys: str) -> str | None:
        """Returns a field of the record that installers keep of a package that is not from an index (PEP 610)."""
        with suppress(LicetError):
            return string_at(parse_json(self.text("direct_url.json") or "{}", "direct_url.json"), *keys)
        return None


class LocalReleases:
    """The releases in licet.lock's resolution for one file, and in the environment. Without `access` there are none."""

    def __init__(self, access: SourceAccess | None) -> None:
        self._access = access
        self._recorded = {}
        if access is not None:
            self._recorded = table(access.recorded())

    def versions(self, name: str) -> dict[str, str]:
        """Returns the known versions of a package from an index, the preferred first, each with where it is from."""
        versions = {version: RECORDED for version in table(self._recorded, name) if version[:1].isdigit()}
        for distribution in self._from_an_index(name):
            versions.setdefault(distribution.version, INSTALLED)
        return versions

    def recorded(self, name: str, key: str) -> Requires | None:
        """Returns what licet.lock says that a release needs. `key` is its version, or its address."""
        listed = table(self._recorded, name).get(key)
        if not isinstance(listed, list):
            return None
        return tuple(strings(listed))

    def installed_requires(self, name: str, version: str) -> Requires | None:
        """Returns what a release needs, if it is installed from an index."""
        for distribution in self._from_an_index(name):
            if same_version(distribution.version, version):
                return distribution.requires()
        return None

    def installed_from(self, name: str, address: str) -> Installed | None:
        """Returns the distribution that was installed from a repository or an archive, if there is one."""
        for distribution in self._installed.get(name, ()):
            url = without_credentials(distribution.source("url") or "")
            if url and url.removesuffix(".git").endswith(address.removesuffix(".git").lstrip(".")):
                return distribution
        return None

    def _from_an_index(self, name: str) -> list[Installed]:
        return [distribution for distribution in self._installed.get(name, ()) if not distribution.source("url")]

    @cached_property
    def _installed(self) -> dict[str, list[Installed]]:
        installed: dict[str, list[Installed]] = {}
        if self._access is None:
            return installed
        for tree, environment in all_environments(self._access.context()):
            for site_packages in site_packages_folders(tree, environment):
                for folder in tree.entries(site_packages):
                    match = re.fullmatch(_DIST_INFO, folder)
                    if match:
                        distribution = Installed(match["version"].replace("_", "+"), tree, join(site_packages, folder))
                        installed.setdefault(python_name(match["name"]), []).append(distribution)
        return installed


def requires_in(metadata: str) -> Requires:
    """Returns the requirements in the text of a METADATA or PKG-INFO file, without any credentials."""
    headers, _, _ = metadata.partition("\n\n")
    values = re.findall(_REQUIRES_DIST, headers)
    return tuple(" ".join(map(without_credentials, value.split())) for value in values)


@lru_cache(maxsize=65536)
def satisfies(version: str, specifier: str) -> bool:
    """Returns whether a version, even a pre-release, is in a range. A range that cannot be parsed has every version."""
    if not specifier or specifier == f"=={version}":
        return True
    from packaging.specifiers import SpecifierSet  # slow to import, and a file of pins needs none

    try:
        return any(SpecifierSet(part).contains(version, prereleases=True) for part in specifier.split("||"))
    except ValueError:
        return True
