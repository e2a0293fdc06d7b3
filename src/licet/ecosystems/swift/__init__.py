"""Swift packages, as SwiftPM and Xcode lock them."""

from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.description import DependencyFile, Ecosystem, Format
from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import Graph
from licet.ecosystems.common.project_files import containing
from licet.ecosystems.common.semver import semver_key
from licet.ecosystems.common.source import PackageSource


def _read_lockfile(document: LockfileDocument) -> Graph:
    from licet.ecosystems.swift.lockfile import read

    return read(document)


def _source(name: str, context: ProjectContext) -> PackageSource:
    from licet.ecosystems.swift.source import SwiftSource

    return SwiftSource(name, context)


ECOSYSTEM = Ecosystem(
    name="swift",
    source=_source,
    version_key=semver_key,
    formats=(Format("swift", ("Package.resolved",), (), _read_lockfile, gaps_are_unchecked=False),),
    dependency_files=(
        DependencyFile(("Package.swift",), "run `swift package resolve`", has_dependencies=containing(".package(")),
    ),
    installed_folders=(".build", "SourcePackages"),
)
