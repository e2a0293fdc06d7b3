"""Pods, as CocoaPods locks them."""

from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.description import DependencyFile, Ecosystem, Format
from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import Graph
from licet.ecosystems.common.source import PackageSource


def _read_lockfile(document: LockfileDocument) -> Graph:
    from licet.ecosystems.cocoapods.lockfile import read

    return read(document)


def _source(name: str, context: ProjectContext) -> PackageSource:
    from licet.ecosystems.cocoapods.source import CocoapodsSource

    return CocoapodsSource(name, context)


ECOSYSTEM = Ecosystem(
    name="cocoapods",
    source=_source,
    formats=(Format("cocoapods", ("Podfile.lock",), (), _read_lockfile, gaps_are_unchecked=False),),
    dependency_files=(DependencyFile(("Podfile",), "run `pod install`"),),
    installed_folders=("Pods",),
)
