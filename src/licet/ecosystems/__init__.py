"""The table of ecosystems. Discovery, the notices on unchecked files, the resolver and the policy all follow it.

Each folder here holds all that licet knows of one ecosystem, and describes it in its `ECOSYSTEM`. To add an
ecosystem, add its folder and a row to `_ROWS`.
"""

from licet.ecosystems import cargo, cocoapods, composer, conan, conda, gem, golang, maven, npm, nuget, pypi, swift
from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.description import Ecosystem
from licet.ecosystems.common.source import NoSource, PackageSource

_ROWS = (
    npm.ECOSYSTEM,
    cargo.ECOSYSTEM,
    pypi.ECOSYSTEM,
    composer.ECOSYSTEM,
    golang.ECOSYSTEM,
    maven.ECOSYSTEM,
    gem.ECOSYSTEM,
    cocoapods.ECOSYSTEM,
    conan.ECOSYSTEM,
    swift.ECOSYSTEM,
    nuget.ECOSYSTEM,
    conda.ECOSYSTEM,
)
ECOSYSTEMS: dict[str, Ecosystem] = {row.name: row for row in _ROWS}


def source_for(ecosystem: str, context: ProjectContext) -> PackageSource:
    """The source of one project's packages of a purl type. An SBOM may name a type that has no row, and so none."""
    if ecosystem not in ECOSYSTEMS:
        return NoSource(ecosystem, context)
    return ECOSYSTEMS[ecosystem].source(ecosystem, context)
