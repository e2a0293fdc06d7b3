"""Go modules, as go.mod lists them."""

from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.description import Ecosystem, Format
from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import Graph
from licet.ecosystems.common.semver import semver_key
from licet.ecosystems.common.source import PackageSource


def _read_go_mod(document: LockfileDocument) -> Graph:
    from licet.ecosystems.golang.go_mod import read

    return read(document)


def _source(name: str, context: ProjectContext) -> PackageSource:
    from licet.ecosystems.golang.source import GolangSource

    return GolangSource(name, context)


ECOSYSTEM = Ecosystem(
    name="golang",
    source=_source,
    version_key=semver_key,
    formats=(Format("go", ("go.mod",), ("go.sum", "go.work"), _read_go_mod, gaps_are_unchecked=False),),
    aliases=("go",),
    vendor_marks=("modules.txt",),
)
