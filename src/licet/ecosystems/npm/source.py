"""npm packages, whichever of npm, pnpm, Yarn and Bun locked them."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property
from typing import TYPE_CHECKING

from licet.ecosystems.common import public_hosts
from licet.ecosystems.common.document import quoted
from licet.ecosystems.common.json_manifest import license_field_claims
from licet.ecosystems.common.package_files import FoundPackage, PackageFiles
from licet.ecosystems.common.source import ChecksumMismatch, PackageSource, download
from licet.ecosystems.npm.bundled import BundledFolder, Bundles, bundled_folders, bundled_names
from licet.ecosystems.npm.config import NpmConfig
from licet.ecosystems.npm.installed import InstalledPackages
from licet.errors import LicetError, NotFound, Refused, Unavailable
from licet.fs.files import Subtree
from licet.fs.paths import join
from licet.model.licenses import Declaration
from licet.model.packages import DEFAULT_REGISTRY, Package
from licet.model.tuples import NamedTuple
from licet.network.settings import NetworkSettings
from licet.network.urls import segment
from licet.parsing.documents import parse_json
from licet.parsing.values import Table, string_at, table

if TYPE_CHECKING:
    from licet.network.client import Client
    from licet.network.server import Server

_MANIFEST = "package.json"
_LICENSE_LINE = r'"licenses?"\s*:'  # "license": "MIT"
# `1.2.3-beta`. For a git or file dependency, some lockfiles have an address in the version's place.
_VERSION_NUMBER = r"\d+\.\d+\.\d"

# A registry that lacks this many documents of single versions, and never had one, is not asked for more of them.
_MAX_MISSES = 3
_SERVED = -1


class _FetchedManifest(NamedTuple):
    fields: Table
    link: str  # of the document that it is from


class NpmSource(PackageSource):
    """The source of npm packages."""

    @cached_property
    def _config(self) -> NpmConfig:
        return NpmConfig(self.context)

    @cached_property
    def installed_packages(self) -> InstalledPackages:
        """What the package managers have installed for this lockfile."""
        return InstalledPackages(self.context)

    @cached_property
    def _bundles(self) -> Bundles:
        return Bundles(self.context.lockfile.packages)

    @cached_property
    def _carriers(self) -> set[str]:
        """The labels of the packages that are known to bundle others."""
        bundled = [package for package in self.context.lockfile.packages if package.origin.kind == "bundled"]
        return {bundle.carrier.label for bundle in map(self._bundles.bundle_of, bundled) if bundle}

    @cached_property
    def _version_documents(self) -> dict[str, int]:
        """By registry: how often it lacked the document of a version that it has, or _SERVED once it had one."""
        return {}

    def installed(self, package: Package) -> Iterator[PackageFiles]:
        """The places in which a package manager may have installed or cached a package."""
        if package.origin.kind == "bundled":
            bundle = self._bundles.bundle_of(package)
            if bundle and bundle.folder is None:
                for carrier_files in self.installed_packages.candidates(bundle.carrier):
                    yield from _bundled_copies(carrier_files, package)
        yield from self.installed_packages.candidates(package)

    def read(self, package: Package, files: PackageFiles) -> FoundPackage | None:
        """The package as the package.json among these files declares it. None if that is missing or another's."""
        origin = package.origin
        is_locked_path = origin.kind == "file" and files.shown == join(self.context.directory, origin.url or "")
        return self._read(package, files, may_be_another=not is_locked_path)

    def read_fetched(self, package: Package, files: PackageFiles) -> FoundPackage:
        """The package as its archive's own manifest declares it. That is installed, whatever the lockfile calls it."""
        found = self._read(package, files, may_be_another=False)
        if found is None:
            return super().read_fetched(package, files)
        return found

    def _read(self, package: Package, files: PackageFiles, *, may_be_another: bool) -> FoundPackage | None:
        text = files.text(_MANIFEST)
        if text is None:
            return None
        manifest = table(parse_json(text, _MANIFEST))
        if not manifest or (may_be_another and not _describes(manifest, package)):
            return None
        return files.found_with(license_field_claims(manifest), _MANIFEST, text, _LICENSE_LINE)

    def public_registry(self) -> str:
        """The address of npm's public registry."""
        return public_hosts.download_server("npm")

    def is_public(self, url: str) -> bool:
        """Whether an address is the public registry's, under its own name or Yarn's."""
        return super().is_public(url) or public_hosts.is_yarn_registry(url)

    def registry_of(self, package: Package) -> tuple[str | None, ...]:
        """Two addresses: the lockfile's registry, unless the configuration replaces it, and the configured one."""
        locked = package.origin.url
        if locked and self._config.replaces(locked):
            locked = None
        return locked, self._config.registry(package.name)

    def user_settings(self) -> NetworkSettings:
        """The registries, proxy and certificates in the user's own configuration."""
        return self._config.user_settings()

    def authorization(self, url: str, package: Package) -> str | None:
        """The token or login that the configuration has for an address."""
        return self._config.authorization(url, self.trust)

    def archive_checksums(self, package: Package) -> Sequence[str | None]:
        """The `integrity` fields. The `checksum` of Yarn 2 and later is of a zip that Yarn makes itself."""
        return [checksum for checksum in super().archive_checksums(package) if checksum and "-" in checksum]

    def from_registry(self, package: Package, client: "Client") -> FoundPackage:
        """The package as its registry declares it. Raises ChecksumMismatch if the lockfile pins other bytes.

        The tarball is read at once where the registry's document lacks the license, or a comparable checksum.
        """
        from licet.ecosystems.common import checksums  # an offline check has no use for it

        server = self.server_for(package, client)
        manifest = self._fetch_manifest(server, package)
        locked = self.archive_checksums(package)
        published = [string_at(manifest.fields, "dist", field) for field in ("integrity", "shasum")]
        is_confirmed = checksums.compare(locked, published)
        if is_confirmed is False:
            raise ChecksumMismatch(server)

        @cache
        def tarball_or_error() -> PackageFiles | LicetError:
            link = string_at(manifest.fields, "dist", "tarball")
            if not link:
                return Unavailable(f"{server.endpoint} names no archive for it")
            try:
                return download(server, link, checksums=locked)
            except LicetError as error:
                return error

        def download_tarball() -> PackageFiles:
            files = tarball_or_error()
            if isinstance(files, LicetError):
                raise files
            return files

        if bundled_names(manifest.fields) and self._may_hide_bundled(package):
            self._confirm_bundled(package, download_tarball)
        claims = license_field_claims(manifest.fields)
        if not claims or not is_confirmed:
            try:
                return self.read_fetched(package, download_tarball())
            except LicetError as error:
                # A document that is silent on the license must not overrule a lockfile that states one.
                if isinstance(error, ChecksumMismatch) or (not claims and package.declared):
                    raise
                if self.context.verify and not is_confirmed:
                    raise
                self.unconfirmed.add(package)
        return FoundPackage(Declaration(claims, "registry", url=server.shown(manifest.link)), download_tarball)

    def _may_hide_bundled(self, package: Package) -> bool:
        """Only pnpm's `bundledDependencies` field makes licet look into a package, and a change can delete it."""
        if self.context.lockfile.format != "pnpm" or package.label in self._carriers:
            return False
        return not (package.other_platform and package.scope == "dev")  # what those bundle is never read

    def _confirm_bundled(self, package: Package, files: Callable[[], PackageFiles]) -> None:
        """Under `--verify`, raises Unavailable if a package's archive holds a package that is not being judged."""
        self.unconfirmed.add(package)
        if not self.context.verify or self.context.revision:
            return
        judged = [other for other in self.context.lockfile.packages if other.origin.kind == "bundled"]
        for folder in bundled_folders(files()):
            if not any(_is_copy(folder, other) for other in judged):
                reason = f"it bundles {quoted(folder.name)}, which its entry in the lockfile does not say"
                raise Unavailable(reason, "restore the entry's `bundledDependencies`, or lock the package again")

    def pinned(self, package: Package) -> object:
        """As in the base class, with the package that carries it, and with whether what it bundles may be hidden."""
        bundle = None
        if package.origin.kind == "bundled":
            bundle = self._bundles.bundle_of(package)
        if bundle:
            return [super().pinned(package), super().pinned(bundle.carrier)]
        return [super().pinned(package), self._may_hide_bundled(package)]

    def source_key(self, package: Package) -> str | None:
        """The usual key; for a bundled package, one made from that of the package that carries it."""
        if package.origin.kind != "bundled":
            return super().source_key(package)
        bundle = self._bundles.bundle_of(package)
        if bundle is None:
            return super().source_key(_unbundled(package))
        carrier_key = super().source_key(bundle.carrier)
        if carrier_key is None:
            return None
        return f"bundled {bundle.carrier.label} {bundle.folder or '-'} {carrier_key}"

    def fetch(self, package: Package, client: "Client") -> FoundPackage:
        """The package from its origin. A bundled one is read from the archive of the package that carries it."""
        if package.origin.kind != "bundled":
            return super().fetch(package, client)
        bundle = self._bundles.bundle_of(package)
        if bundle is None:
            self.unconfirmed.add(package)
            return super().fetch(_unbundled(package), client)
        carrier_files = self.carrier_files(bundle.carrier, client)
        if bundle.folder is not None:
            tree = Subtree(carrier_files.tree, join(carrier_files.root, bundle.folder))
            return self.read_fetched(package, PackageFiles(tree, url=carrier_files.url))
        key = ("bundled folders", bundle.carrier.identity, bundle.carrier.checksum)
        for folder in client.once(key, lambda: list(bundled_folders(carrier_files))):
            if _is_copy(folder, package):
                return self.read_fetched(package, folder.files)
        raise Unavailable("the package that bundles it has no such version")

    def carrier_files(self, carrier: Package, client: "Client") -> PackageFiles:
        """The files of a package that bundles others, downloaded once in a run."""
        key = ("bundle", carrier.label, carrier.checksum, self.source_key(carrier) or self.context.lockfile.path)
        return client.once(key, lambda: self.fetch(carrier, client).files())

    def server_for(self, package: Package, client: "Client") -> "Server":
        """The server of a package's registry. Raises Unavailable unless it is trusted."""
        return self.connect(self._registry_to_ask(package), package, client)

    def _registry_to_ask(self, package: Package) -> str:
        """To npm, the public registry in a lockfile stands for the configured one."""
        locked, configured = self.registry_of(package)
        if locked is None or self.is_public(locked):
            return self.registry_address(configured)
        return self.registry_address(locked)

    def _fetch_manifest(self, server: "Server", package: Package) -> _FetchedManifest:
        """From the small document of one version where the registry has it, else from the whole packument."""
        link = packument_link(package)
        if self._version_documents.get(server.url, 0) < _MAX_MISSES:
            version_link = f"{link}/{segment(package.version)}"
            try:
                fields = server.json(version_link)
            except (NotFound, Refused):  # Nexus and Azure Artifacts have no document for one version
                fields = {}
            if _has_locked_version(fields, package):
                self._version_documents[server.url] = _SERVED
                return _FetchedManifest(fields, version_link)
        fields = table(server.json(link), "versions", package.version)
        if not fields:
            raise NotFound(f"{server.endpoint} does not have the locked version", "lock a version that it has")
        misses = self._version_documents.get(server.url, 0)
        if misses != _SERVED:
            self._version_documents[server.url] = misses + 1
        return _FetchedManifest(fields, link)


def packument_link(package: Package) -> str:
    """The link from a registry to the document of all a package's versions, as npm spells it for `@scope/name`."""
    return "./" + segment(package.name).replace("%2F", "%2f")


def _unbundled(package: Package) -> Package:
    """npm fetches an `inBundle` entry from the registry if no package around it can carry it."""
    if package.installed_at:
        return package._replace(origin=DEFAULT_REGISTRY)
    return package


def _bundled_copies(carrier_files: PackageFiles, package: Package) -> list[PackageFiles]:
    return [folder.files for folder in bundled_folders(carrier_files) if _is_copy(folder, package)]


def _is_copy(folder: BundledFolder, package: Package) -> bool:
    name = string_at(folder.manifest, "name") or folder.name
    return name == package.name and (string_at(folder.manifest, "version") or "") == package.version


def _describes(manifest: Table, package: Package) -> bool:
    """Whether a package.json is that of the locked package."""
    if package.origin.kind in ("registry", "bundled"):
        return manifest.get("name", package.name) == package.name and _has_locked_version(manifest, package)
    # A git or file dependency may be called anything in the project, and need not state a version.
    if "version" not in manifest or not re.match(_VERSION_NUMBER, package.version):
        return True
    return _has_locked_version(manifest, package)


def _has_locked_version(manifest: Table, package: Package) -> bool:
    """npm drops a leading `v` and the build metadata when it publishes, so `v1.0.0+2` is locked as `1.0.0`."""
    stated = (string_at(manifest, "version") or "").strip().lstrip("=v")
    if not stated:
        return False
    without_build = stated.partition("+")[0]
    return package.version in (stated, without_build)
