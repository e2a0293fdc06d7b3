"""C and C++ packages, as Conan locks them."""

from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.description import DependencyFile, Ecosystem, Format
from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import Graph
from licet.ecosystems.common.source import PackageSource


def _read_lockfile(document: LockfileDocument) -> Graph:
    from licet.ecosystems.conan.lockfile import read

    return read(document)


def _source(name: str, context: ProjectContext) -> PackageSource:
    from licet.ecosystems.conan.source import ConanSource

    return ConanSource(name, context)


ECOSYSTEM = Ecosystem(
    name="conan",
    source=_source,
    formats=(Format("conan", ("conan.lock",), manifests=(), read=_read_lockfile, gaps_are_unchecked=False),),
    dependency_files=(DependencyFile(("conanfile.txt", "conanfile.py"), "run `conan lock create .`"),),
)
