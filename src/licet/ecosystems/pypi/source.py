"""Python packages, whichever tool locked them."""

from collections.abc import Iterable, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING

from licet.ecosystems.common import public_hosts
from licet.ecosystems.common.package_files import FoundPackage, PackageFiles
from licet.ecosystems.common.source import PackageSource
from licet.ecosystems.pypi.claims import python_claims
from licet.ecosystems.pypi.config import PythonConfig
from licet.ecosystems.pypi.installed import Environments
from licet.ecosystems.pypi.metadata import read_distribution, same_version
from licet.errors import NotFound, Refused, Unavailable
from licet.model.licenses import Declaration
from licet.model.packages import Package
from licet.network.settings import NetworkSettings
from licet.network.urls import segment
from licet.parsing.values import items, string_at, table

if TYPE_CHECKING:
    from licet.network.client import Client
    from licet.network.server import Server


class PypiSource(PackageSource):
    """The source of Python packages."""

    @cached_property
    def _config(self) -> PythonConfig:
        return PythonConfig(self.context)

    @cached_property
    def _environments(self) -> Environments:
        return Environments(self.context)

    @cached_property
    def _simple_api_only(self) -> set[str]:
        """The indexes that turned out to have no JSON API."""
        return set()

    def installed(self, package: Package) -> Iterable[PackageFiles]:
        """A package's distributions in the project's environments."""
        return self._environments.candidates(package)

    def read(self, package: Package, files: PackageFiles) -> FoundPackage | None:
        """The package as the metadata among these files declares it. None if that is missing or another's."""
        return read_distribution(package, files)

    def public_registry(self) -> str:
        """The address of Python's public simple index."""
        return public_hosts.python_index()

    def is_public(self, url: str) -> bool:
        """Whether an address is the public index's, now or formerly."""
        return super().is_public(url) or public_hosts.is_former_python_index(url)

    def registry_of(self, package: Package) -> tuple[str | None, ...]:
        """The addresses of the indexes that a package may come from, in order."""
        return self._config.indexes(package)

    def user_settings(self) -> NetworkSettings:
        """The indexes, proxy and certificates in the user's own configuration."""
        return self._config.user_settings()

    def authorization(self, url: str, package: Package) -> str | None:
        """The login that the configuration has for an index's address."""
        return self._config.authorization(url, package, self.trust)

    def archive_checksums(self, package: Package) -> Sequence[str | None]:
        """The checksums that the lockfile has of a package's archive."""
        of_file = [artifact.checksum for artifact in package.artifacts if artifact.address == package.origin.url]
        return [*super().archive_checksums(package), *of_file]

    def pinned(self, package: Package) -> object:
        """As in the base class, with the platforms that ship, which choose the wheel."""
        pinned = super().pinned(package)
        if pinned is None or not self.context.lockfile.platforms:
            return pinned
        return [pinned, self.context.lockfile.platforms]

    def fetch(self, package: Package, client: "Client") -> FoundPackage:
        """As in the base class. An entry that names no index may list further files, which must agree."""
        found = super().fetch(package, client)
        if package.artifacts and not self.context.verify:
            self.unconfirmed.add(package)
        if package.origin.kind != "archive" or not self.context.verify:
            return found
        from licet.ecosystems.pypi.confirmation import further_files, unconfirmed

        for artifact in further_files(package, self.trust):
            other = package._replace(origin=package.origin._replace(url=artifact.address), checksum=None)
            if super().fetch(other, client).declared.claims != found.declared.claims:
                raise unconfirmed(artifact, "states another license than the first")
        return found

    def from_registry(self, package: Package, client: "Client") -> FoundPackage:
        """The package from the first of its indexes that has it. Only one that lacks it lets the next be asked."""
        from licet.ecosystems.pypi.simple import may_ask_next_index  # loads the HTTP client

        *earlier, last = self.registry_of(package)
        for index in earlier:
            server = self.index_server(index, package, client)
            try:
                return self._from_index(index, server, package)
            except Unavailable as error:
                if not may_ask_next_index(error, server):
                    raise
        return self._from_index(last, self.index_server(last, package, client), package)

    def index_server(self, index: str | None, package: Package, client: "Client") -> "Server":
        """The server of one of a package's indexes. Raises Unavailable unless it is trusted."""
        return self.connect(self.registry_address(index), package, client)

    def _from_index(self, index: str | None, server: "Server", package: Package) -> FoundPackage:
        """Through the JSON API where there is one, since that takes one small request; else through the simple API."""
        from licet.ecosystems.pypi import simple

        is_mirror = not package.origin.url or self.is_public(package.origin.url)
        is_mirror = is_mirror and not self.is_public(server.url)
        platforms = self.context.lockfile.platforms
        lookup = partial(
            simple.lookup, server, package, platforms=platforms, is_mirror=is_mirror, verify=self.context.verify
        )
        if not self._may_have_json_api(index, server):
            return lookup()
        to_confirm = package
        if not self.context.verify:
            to_confirm = package._replace(artifacts=())
        try:
            declared = _declared_in_json_api(server, to_confirm, is_mirror=is_mirror)
        except (NotFound, Refused):
            found = lookup()
            self._simple_api_only.add(server.url)  # it has the package, so what it lacks is the API
            return found
        if declared is None:
            return lookup()
        return FoundPackage(declared, files=lambda: lookup(with_files=True).files())

    def _may_have_json_api(self, index: str | None, server: "Server") -> bool:
        """Only the public index is expected to, and what the user puts in its place."""
        if index is not None and not self.is_public(index):
            return False
        return server.url.endswith("/simple/") and server.url not in self._simple_api_only


def _declared_in_json_api(server: "Server", package: Package, *, is_mirror: bool) -> Declaration | None:
    """What the release's JSON declares, if it also vouches for the locked files. Mirrors drop some of its fields."""
    from licet.ecosystems.pypi.confirmation import is_vouched_for
    from licet.ecosystems.pypi.project_page import files_in_release

    link = f"../pypi/{segment(package.name)}/{segment(package.version)}/json"
    release = server.json(link)
    files = [file._replace(page_url=server.url) for file in files_in_release(release)]
    if not is_vouched_for(package, files, is_mirror=is_mirror):
        return None
    info = table(release, "info")
    claims = python_claims(info.get("license_expression"), info.get("license"), items(info, "classifiers"))
    version = string_at(info, "version") or package.version
    if not claims or not same_version(version, package.version):
        return None
    return Declaration(claims, "registry", url=server.shown(link))
