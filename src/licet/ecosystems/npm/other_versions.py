"""The other versions of an npm package, and the commands with which npm, pnpm, Yarn and Bun lock one."""

import posixpath
from functools import cached_property

from licet.ecosystems.common.json_manifest import license_field_claims
from licet.ecosystems.common.releases import Move, Need, Release, Releases
from licet.ecosystems.common.semver import SemanticVersion, semver_key
from licet.ecosystems.npm import ranges
from licet.ecosystems.npm.package_json import dependencies, split_label
from licet.ecosystems.npm.source import NpmSource, packument_link
from licet.errors import NotFound, Refused
from licet.fs.paths import join
from licet.model.licenses import Declaration
from licet.model.packages import Package
from licet.parsing.values import Table, string, table

_ADD = {
    "npm": ("npm", "install", "--save-exact"),
    "pnpm": ("pnpm", "add", "--save-exact"),
    "yarn": ("yarn", "add", "--exact"),
    "bun": ("bun", "add", "--exact"),
}
_AS_DEV = {"npm": "--save-dev", "pnpm": "--save-dev", "yarn": "--dev", "bun": "--dev"}


class NpmReleases(Releases):
    """Asks for each package's packument, which has the license and the dependencies of every version."""

    def of(self, package: Package) -> list[Release]:
        """As in the base class. A deprecated version counts as withdrawn."""
        releases: dict[SemanticVersion, Release] = {}
        for version, manifest in self._manifests(package).items():
            key = semver_key(version)
            if key and key.is_release and not table(manifest).get("deprecated"):
                releases[key] = _release(version, table(manifest))
        return [releases[key] for key in sorted(releases)]

    def newest(self, package: Package) -> Release | None:
        """Returns the version with the tag `latest`. Its document is far smaller than the packument."""
        try:
            manifest = self._source.server_for(package, self.client).json(f"{packument_link(package)}/latest")
        except (NotFound, Refused):
            manifest = {}
        key = semver_key(string(manifest.get("version")))
        if key and key.is_release:
            return _release(manifest["version"], manifest)
        return super().newest(package)

    def needs(self, package: Package) -> list[Need]:
        """As in the base class, with peers."""
        manifest = table(self._manifests(package), package.version)
        needs = []
        for section in ("dependencies", "optionalDependencies", "peerDependencies"):
            for name, specifier in table(manifest, section).items():
                is_optional_peer = bool(table(manifest, "peerDependenciesMeta", name).get("optional"))
                needs.append(_need(name, string(specifier))._replace(is_optional=is_optional_peer))
        return needs

    def accepts(self, range: str, version: str) -> bool:
        """As in the base class."""
        return ranges.accepts(range, version)

    def declared_range(self, package: Package) -> str:
        """As in the base class."""
        for dependency in dependencies(self._own_manifest(package)):
            if package.direct and package.required_by and dependency.name == package.required_by.name:
                return _need(dependency.name, dependency.specifier).range
        return ""

    def move(self, package: Package, version: str, *, is_in_range: bool) -> Move:
        """Pins a direct dependency, since a range would let the next update undo it. Overrides any other."""
        if not package.direct:
            return self.force(package, version)
        words = list(_ADD[self._manager])
        spec = f"{package.name}@{version}"
        manifest_path = join(self.context.directory, "package.json")
        if package.required_by:
            manifest_path, name = package.required_by
            if name != package.name:
                spec = f"{name}@npm:{spec}"
            sections = [each for each in dependencies(self._own_manifest(package)) if each.name == name]
            if sections and sections[0].specifier.startswith("catalog:"):
                return Move(step=f"set {name} to {version} in the workspace's catalog, and install")
            if sections and sections[0].scope == "dev":
                words.append(_AS_DEV[self._manager])
        if self.context.lockfile.members and posixpath.dirname(manifest_path) == self.context.directory:
            words += self._flags_for_the_root()
        return self.command([*words, spec], beside=manifest_path)

    def force(self, package: Package, version: str) -> Move:
        """Returns how to override the locked version."""
        if self._manager == "pnpm":
            override = f'"{package.label}": {version}'
            return Move(step=f"add `{override}` to `overrides` in pnpm-workspace.yaml, and run `pnpm install`")
        # Only npm can confine an override to the ranges that have the locked version.
        keys = {"npm": f"overrides[{package.label}]", "bun": f"overrides[{package.name}]"}
        key = keys.get(self._manager, f"resolutions[{package.name}]")
        install = [self._manager, "install"]
        if self._manager == "npm":  # `npm install` may keep a locked version that an override has replaced
            install = ["npm", "update", package.name]
        return self.command(["npm", "pkg", "set", f"{key}={version}"], install)

    def _flags_for_the_root(self) -> list[str]:
        if self._manager == "pnpm":
            return ["--workspace-root"]
        if self._manager == "yarn" and "__metadata" not in (self.files.text(self.context.lockfile.path) or ""):
            return ["--ignore-workspace-root-check"]
        return []

    def _own_manifest(self, package: Package) -> Table:
        if package.required_by is None:
            return {}
        return self.files.data(package.required_by.manifest) or {}

    def _manifests(self, package: Package) -> Table:
        """Returns the manifest of each version."""
        server = self._source.server_for(package, self.client)
        link = packument_link(package)
        return self.client.once(("packument", server.url, link), lambda: table(server.json(link), "versions"))

    @cached_property
    def _manager(self) -> str:
        if self.context.lockfile.format in _ADD:
            return self.context.lockfile.format
        return "npm"

    @cached_property
    def _source(self) -> NpmSource:
        return NpmSource("npm", self.context)


def _release(version: str, manifest: Table) -> Release:
    claims = license_field_claims(manifest)
    if not claims:  # Some registries leave the field out, so the archive must be read.
        return Release(version)
    return Release(version, Declaration(claims, "registry"))


def _need(name: str, specifier: str) -> Need:
    if specifier.startswith("npm:"):  # "nick": "npm:real@^1"
        return Need(*split_label(specifier.removeprefix("npm:")))
    return Need(name, specifier)
