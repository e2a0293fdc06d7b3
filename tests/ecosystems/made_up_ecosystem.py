"""A whole ecosystem, `zq`, which test_table.py adds to a copy of licet.

Its lockfile has a line of `name version` for each package. A package's manifest is a file called `licenses`, with one
license on each line: in `zq_packages/NAME/` once it is installed, and at `NAME/VERSION/` in a registry.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from licet.ecosystems.common.description import DependencyFile, Ecosystem, Format
from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.ecosystems.common.package_files import FoundPackage, PackageFiles
from licet.ecosystems.common.source import PackageSource, download
from licet.fs.paths import join
from licet.model.licenses import Claim, Declaration
from licet.model.packages import Package

if TYPE_CHECKING:
    from licet.network.client import Client


def read_lockfile(document: LockfileDocument) -> Graph:
    graph = Graph()
    for number, line in enumerate(document.text.splitlines(), 1):
        name, version = line.split()
        graph.add(LockEntry(name, version, number), name)
        graph.require(name, "runtime")
    return graph


def claims_in(manifest: str) -> tuple[Claim, ...]:
    return tuple(Claim("license", line) for line in manifest.splitlines())


class ZqSource(PackageSource):
    def installed(self, package: Package) -> Iterator[PackageFiles]:
        files = self.context.package_files(join(self.context.directory, "zq_packages", package.name))
        if files:
            yield files

    def read(self, package: Package, files: PackageFiles) -> FoundPackage | None:
        manifest = files.text("licenses")
        if manifest is None:
            return None
        return files.found_with(claims_in(manifest), "licenses")

    def from_registry(self, package: Package, client: "Client") -> FoundPackage:
        server = self.connect(self.registry_address(package.origin.url), package, client)
        release = f"./{package.name}/{package.version}"
        manifest = server.read(f"{release}/licenses").decode()
        declared = Declaration(claims_in(manifest), "registry", url=server.shown(f"{release}/licenses"))
        return FoundPackage(declared, files=lambda: download(server, f"{release}/files.tgz"))


ECOSYSTEM = Ecosystem(
    name="zq",
    source=ZqSource,
    # Without this row, licet knows Gopkg.lock as a dependency file that it cannot read.
    formats=(Format("zq", ("zq.lock", "Gopkg.lock"), manifests=("zq.txt",), read=read_lockfile),),
    dependency_files=(DependencyFile(("zq.txt",), "run `zq lock`"),),
    installed_folders=("zq_packages",),
)
