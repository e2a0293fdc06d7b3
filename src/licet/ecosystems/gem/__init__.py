"""Ruby gems, as Bundler locks them."""

from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.description import DependencyFile, Ecosystem, Format
from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import Graph
from licet.ecosystems.common.source import PackageSource


def _read_lockfile(document: LockfileDocument) -> Graph:
    from licet.ecosystems.gem.lockfile import read

    return read(document)


def _source(name: str, context: ProjectContext) -> PackageSource:
    from licet.ecosystems.gem.source import GemSource

    return GemSource(name, context)


ECOSYSTEM = Ecosystem(
    name="gem",
    source=_source,
    formats=(
        Format(
            "bundler",
            ("Gemfile.lock", "gems.locked"),
            manifests=("Gemfile", "gems.rb", "*.gemspec"),
            read=_read_lockfile,
            gaps_are_unchecked=False,
        ),
    ),
    dependency_files=(DependencyFile(("Gemfile",), "run `bundle lock`"),),
    aliases=("gems", "ruby", "rubygems"),
    installed_folders=(".bundle",),
)
