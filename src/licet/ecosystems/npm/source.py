"""npm packages, whichever of npm, pnpm, Yarn and Bun locked them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any

from licet.ecosystems.common.json_manifest import license_field_claims
from licet.ecosystems.common.package_files import FoundPackage, PackageFiles
from licet.ecosystems.common.public_hosts import public_host
from licet.ecosystems.common.source import PackageSource, download
from licet.ecosystems.npm.config import NpmConfig
from licet.ecosystems.npm.installed import InstalledPackages
from licet.errors import NotFound, Refused, Unavailable
from licet.fs.files import Subtree, join
from licet.model.licenses import Declaration
from licet.model.packages import Package
from licet.network.settings import NetworkSettings
from licet.network.urls import host_of, segment
from licet.parsing.documents import parse_json
from licet.parsing.values import string_at, table

if TYPE_CHECKING:
    from licet.network.client import Client
    from licet.network.server import Server


class NpmSource(PackageSource):
    @cached_property
    def _config(self) -> NpmConfig:
        return NpmConfig(self.context)

    @cached_property
    def _installed(self) -> InstalledPackages:
        return InstalledPackages(self.context)

    @cached_property
    def _without_versions(self) -> set[str]:
        """The registries that turned out to serve whole packuments only."""
        return set()

    def installed(self, package: Package) -> Iterable[PackageFiles]:
        return self._installed.candidates(package)

    def read(self, package: Package, contents: PackageFiles) -> FoundPackage | None:
        if (text := contents.text("package.json")) is None:
            return None
        manifest = table(parse_json(text, "package.json"))
        if not manifest or not _describes(manifest, package):
            return None
        return contents.found_with(license_field_claims(manifest), "package.json", text, r'"licenses?"\s*:')

    def public_registry(self) -> str:
        return f"https://{public_host('npm', downloads=True)}/"

    def is_public(self, url: str) -> bool:
        return super().is_public(url) or _is_yarn_alias(host_of(url))

    def registry_of(self, package: Package) -> tuple[str | None, ...]:
        named = package.origin.url
        if named and self._config.replaces(named):
            named = None
        return named, self._config.registry(package.name)

    def user_settings(self) -> NetworkSettings:
        return self._config.user_settings()

    def authorization(self, url: str, package: Package) -> str | None:
        return self._config.authorization(url, self.trust)

    def registry_for(self, package: Package) -> str:
        """To npm, the public registry in a lockfile stands for the configured one."""
        named, configured = self.registry_of(package)
        return self.registry_address(configured if named is None or self.is_public(named) else named)

    def from_registry(self, package: Package, client: Client) -> FoundPackage:
        server = self.connect(self.registry_for(package), package, client)
        manifest, link = self._manifest(server, package)

        def contents() -> PackageFiles:
            if not (tarball := string_at(manifest, "dist", "tarball")):
                raise Unavailable(f"{server.endpoint} names no archive for it")
            return download(server, tarball)

        return FoundPackage(Declaration(license_field_claims(manifest), "registry", url=server.shown(link)), contents)

    def source_key(self, package: Package) -> str | None:
        if package.origin.kind == "bundled" and (bundle := self._bundle_of(package)):
            carrier, folder = bundle
            source = super().source_key(carrier)
            return source and f"bundled {carrier.label} {folder} {source}"
        return super().source_key(package)

    def fetch(self, package: Package, client: Client) -> FoundPackage:
        """A bundled package is read from the archive of the package that carries it."""
        if package.origin.kind != "bundled" or not (bundle := self._bundle_of(package)):
            return super().fetch(package, client)
        carrier, folder = bundle
        key = ("bundle", carrier.label, self.source_key(carrier) or self.context.lockfile.path)
        outer = client.once(key, lambda: self.fetch(carrier, client).files())
        return self.read_fetched(package, PackageFiles(Subtree(outer.tree, join(outer.root, folder)), url=outer.url))

    def _bundle_of(self, package: Package) -> tuple[Package, str] | None:
        """The package that carries a bundled one, and the folder in it."""
        for path in package.installed_at:
            outer = path
            while outer := outer.rpartition("/node_modules/")[0]:
                if carrier := self._carriers.get(outer):
                    return carrier, path[len(outer) + 1 :]
        return None

    @cached_property
    def _carriers(self) -> dict[str, Package]:
        packages = (package for package in self.context.lockfile.packages if package.origin.kind != "bundled")
        return {path: package for package in packages for path in package.installed_at}

    def _manifest(self, server: Server, package: Package) -> tuple[dict[str, Any], str]:
        name = "./" + segment(package.name).replace("%2F", "%2f")
        if server.url not in self._without_versions:
            link = f"{name}/{segment(package.version)}"
            try:
                manifest = server.json(link)
            except (NotFound, Refused):  # Nexus and Azure Artifacts have no document for one version
                manifest = {}
            if _same_version(manifest, package):
                return manifest, link
        manifest = table(server.json(name), "versions", package.version)
        if not manifest:
            raise NotFound(f"{server.endpoint} does not have the locked version", "lock a version that it has")
        self._without_versions.add(server.url)
        return manifest, name


def _describes(manifest: dict[str, Any], package: Package) -> bool:
    """A git or file dependency may be called anything in the project, and need not state a version."""
    if package.origin.kind in ("registry", "bundled"):
        return manifest.get("name", package.name) == package.name and _same_version(manifest, package)
    return (
        "version" not in manifest or not re.match(r"\d+\.\d+\.\d", package.version) or _same_version(manifest, package)
    )


def _same_version(manifest: dict[str, Any], package: Package) -> bool:
    """npm drops a leading `v` and the build metadata when it publishes."""
    stated = (string_at(manifest, "version") or "").strip().lstrip("=v")
    return bool(stated) and package.version in (stated, stated.partition("+")[0])


def _is_yarn_alias(host: str) -> bool:
    if "yarn" not in host:
        return False
    from packageurl.contrib.url2purl import purl_router

    return f"https?://{host}/.*" in purl_router.route_map
