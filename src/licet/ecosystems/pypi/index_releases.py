"""Asks the indexes which versions of a package there are, and what each needs. Nothing is built.

A run asks for each page once, so a change and its base see the same versions.
"""

import re
from collections.abc import Sequence

from packaging.version import Version

from licet.ecosystems.common.package_files import PackageFiles
from licet.ecosystems.pypi import simple
from licet.ecosystems.pypi.markers import Python, all_of, can_hold, python_variables
from licet.ecosystems.pypi.platforms import fits_platform, fits_python
from licet.ecosystems.pypi.project_page import DistributionFile, version_in_file_name
from licet.ecosystems.pypi.releases import Requires, requires_in, satisfies
from licet.ecosystems.pypi.source import PypiSource
from licet.ecosystems.pypi.version_ranges import python_marker
from licet.errors import NotFound, Unavailable
from licet.fs.paths import join
from licet.model.packages import Package
from licet.model.shipping import Platform
from licet.model.tuples import NamedTuple
from licet.network.client import Client
from licet.network.server import Server
from licet.parsing.documents import parse_toml
from licet.parsing.values import strings, table

# From version 2.2 of the metadata, an sdist says which fields a build may change (PEP 643).
_RELIABLE_METADATA = r"(?im)^Metadata-Version: *2\.[2-9]"
_DYNAMIC_REQUIREMENTS = r"(?im)^Dynamic: *Requires-Dist"
_PRERELEASE = r"(?i)[0-9][._-]?(?:a|b|c|rc|pre|dev)"  # in `>=1.0rc1`


class _Listed(NamedTuple):
    server: Server
    file: DistributionFile


class IndexReleases:
    """The indexes of one file. A `Package` says which to ask. Methods raise Unavailable, and may run in any thread."""

    def __init__(self, source: PypiSource, client: Client, platform: Platform, python: Python) -> None:
        self._source = source
        self._client = client
        self._platform = platform
        self._python = python
        self._listings: dict[str, dict[Version, list[_Listed]]] = {}

    def versions(self, package: Package, specifiers: Sequence[str], *, prereleases: bool) -> list[str]:
        """Returns the versions that pip would try on the target, the best first."""
        python = python_variables(self._python)
        versions = []
        for version, files in self._matching(package, specifiers):
            for file in files:
                if self._fits(file) and can_hold(python_marker(file.requires_python), python):
                    versions.append(version)
                    break
        return _without_prereleases(versions, specifiers, prereleases)

    def versions_elsewhere(self, package: Package, specifiers: Sequence[str]) -> list[tuple[str, str]]:
        """Returns the versions for any target, the best first, each with a marker for the Pythons that it supports."""
        markers = {}
        for version, files in self._matching(package, specifiers):
            markers[version] = python_marker(files[0].requires_python)
        versions = _without_prereleases(list(markers), specifiers, prereleases=False)
        return [(text, markers[Version(text)]) for text in versions]

    def requires(self, package: Package) -> Requires:
        """Returns what a release needs, by the file that the target would install or else by any other."""
        try:
            listed = self._listing(package).get(Version(package.version))
        except ValueError:
            listed = None
        if not listed:
            raise NotFound("its index does not have that version", "ask for a version that it has")

        def order(each: _Listed) -> tuple[object, ...]:
            return not each.file.name.endswith(".whl"), not self._fits(each.file), *simple.download_order(each.file)

        server, file = min(listed, key=order)
        return self._client.once(("pypi requires", file.url), lambda: _read_requires(server, file))

    def _fits(self, file: DistributionFile) -> bool:
        return fits_platform(file.name, self._platform) and fits_python(file.name, self._python)

    def _matching(self, package: Package, specifiers: Sequence[str]) -> list[tuple[Version, list[DistributionFile]]]:
        """A yanked file counts only for a version that is asked for exactly (PEP 592)."""
        is_exact = any(each.startswith("==") and "*" not in each for each in specifiers)
        matching = []
        for version, listed in self._listing(package).items():
            if all(satisfies(str(version), specifier) for specifier in specifiers):
                files = [each.file for each in listed if is_exact or not each.file.is_yanked]
                if files:
                    matching.append((version, files))
        return matching

    def _listing(self, package: Package) -> dict[Version, list[_Listed]]:
        """Returns the files of all the package's indexes together, as pip takes them, by version, the newest first."""
        if package.name not in self._listings:
            by_version: dict[Version, list[_Listed]] = {}
            for listed in self._files(package):
                try:
                    version = Version(version_in_file_name(listed.file.name, package.name) or "")
                except ValueError:
                    continue
                by_version.setdefault(version, []).append(listed)
            self._listings[package.name] = {
                version: by_version[version] for version in sorted(by_version, reverse=True)
            }
        return self._listings[package.name]

    def _files(self, package: Package) -> list[_Listed]:
        files = []
        absence = None
        for index in self._source.registry_of(package):
            server = self._source.index_server(index, package, self._client)
            try:
                files += [_Listed(server, file) for file in self._page(server, package.name)]
            except Unavailable as error:
                if not simple.may_ask_next_index(error, server):
                    raise
                absence = error
        if absence and not files:
            raise absence
        return files

    def _page(self, server: Server, name: str) -> list[DistributionFile]:
        return self._client.once(("pypi page", server.url, name), lambda: simple.project_files(server, name))


def _without_prereleases(versions: list[Version], specifiers: Sequence[str], prereleases: bool) -> list[str]:
    """They count if they are asked for, or if there is nothing else."""
    if not prereleases and not any(re.search(_PRERELEASE, specifier) for specifier in specifiers):
        versions = [version for version in versions if not version.is_prerelease] or versions
    return [str(version) for version in versions]


def _read_requires(server: Server, file: DistributionFile) -> Requires:
    if not file.name.endswith(".whl"):
        return _static_requires(simple.download_file(server, file))
    served = simple.metadata_file(server, file)
    if served is not None and re.search(r"(?im)^Name:", served[1]):
        return requires_in(served[1])
    files = simple.download_file(server, file)
    for name in files.tree.entries(""):
        if name.endswith(".dist-info"):
            text = files.text(join(name, "METADATA"))
            if text is not None:
                return requires_in(text)
    raise Unavailable(f"the wheel from {server.endpoint} holds no metadata", "ask for another version")


def _static_requires(sdist: PackageFiles) -> Requires:
    metadata = sdist.text("PKG-INFO") or ""
    if re.search(_RELIABLE_METADATA, metadata) and not re.search(_DYNAMIC_REQUIREMENTS, metadata):
        return requires_in(metadata)

    project = table(parse_toml(sdist.text("pyproject.toml") or "", "pyproject.toml"), "project")
    if not project or {"dependencies", "optional-dependencies"}.intersection(strings(project.get("dynamic"))):
        raise Unavailable(
            "it has only an sdist with no static metadata, and licet builds nothing",
            "install the dependencies, or lock them",
        )
    requires = strings(project.get("dependencies"))
    for extra, texts in table(project, "optional-dependencies").items():
        for text in strings(texts):
            requirement, _, marker = text.partition(";")
            requires.append(f"{requirement} ; {all_of(marker.strip(), f'extra == {extra!r}')}")
    return requires_in("".join(f"Requires-Dist: {text}\n" for text in requires))
