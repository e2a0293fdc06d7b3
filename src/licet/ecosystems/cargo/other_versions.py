"""The other versions of a crate, and the commands with which Cargo locks one."""

from functools import cached_property

from licet.ecosystems.cargo.dependencies import Dependency, read_recipe
from licet.ecosystems.cargo.index import indexed_releases
from licet.ecosystems.cargo.source import CargoSource
from licet.ecosystems.cargo.versions import may_accept
from licet.ecosystems.common.releases import Move, Need, Release, Releases
from licet.ecosystems.common.semver import SemanticVersion, semver_key
from licet.fs.paths import join
from licet.model.packages import Package
from licet.parsing.values import Table, string, table, tables


class CargoReleases(Releases):
    """Asks the sparse index, which has every version's dependencies but no licenses."""

    def of(self, package: Package) -> list[Release]:
        """As in the base class."""
        releases: dict[SemanticVersion, Release] = {}
        for version, entry in self._entries(package).items():
            key = semver_key(version)
            if key and key.is_release and not entry.get("yanked"):
                releases[key] = Release(version)
        return [releases[key] for key in sorted(releases)]

    def needs(self, package: Package) -> list[Need]:
        """As in the base class."""
        return [
            Need(string(each.get("package") or each.get("name")), string(each.get("req")), bool(each.get("optional")))
            for each in tables(table(self._entries(package), package.version).get("deps"))
            if each.get("kind") != "dev"
        ]

    def accepts(self, range: str, version: str) -> bool:
        """As in the base class."""
        return may_accept(range, version)

    def declared_range(self, package: Package) -> str:
        """As in the base class."""
        dependency = self._declared(package)
        if dependency is None:
            return ""
        return dependency.version_requirement

    def move(self, package: Package, version: str, *, is_in_range: bool) -> Move:
        """Changes only the lockfile where the manifest allows the version, and otherwise pins it there."""
        dependency = self._declared(package)
        if is_in_range or dependency is None or package.required_by is None:
            return self.command(["cargo", "update", "--package", package.label, "--precise", version])
        # Other members may inherit it too, and `cargo add` cannot edit that table.
        if dependency.name in self._workspace_dependencies:
            return Move(
                step=f'set {dependency.name} to "={version}" in [workspace.dependencies], and run `cargo fetch`'
            )
        words = ["cargo", "add", f"{package.name}@={version}"]
        if dependency.name != package.name:
            words.append(f"--rename={dependency.name}")
        if dependency.scope != "runtime":
            words.append(f"--{dependency.scope}")
        if dependency.target:
            words.append(f"--target={dependency.target}")
        return self.command(words, beside=package.required_by.manifest)

    def _declared(self, package: Package) -> Dependency | None:
        if not package.direct or package.required_by is None:
            return None
        manifest = self.files.data(package.required_by.manifest) or {}
        for dependency in read_recipe(manifest, "", self._workspace_dependencies).dependencies:
            if dependency.crate_name == package.name and may_accept(dependency.version_requirement, package.version):
                return dependency
        return None

    def _entries(self, package: Package) -> dict[str, Table]:
        """Returns the index's entry for each version."""
        server = self._source.index_server(package, self.client)

        def fetch() -> dict[str, Table]:
            return {string(entry.get("vers")): entry for entry in indexed_releases(server, package)}

        return self.client.once(("cargo releases", server.url, package.name), fetch)

    @cached_property
    def _workspace_dependencies(self) -> Table:
        return table(self.files.data(join(self.context.directory, "Cargo.toml")), "workspace", "dependencies")

    @cached_property
    def _source(self) -> CargoSource:
        return CargoSource("cargo", self.context)
