"""PHP packages, as Composer locks them."""

from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.description import DependencyFile, Ecosystem, Format
from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import Graph
from licet.ecosystems.common.project_files import is_beside_or_mentioned
from licet.ecosystems.common.source import PackageSource
from licet.ecosystems.composer import manifest
from licet.model.licenses import ListRule


def _read_lockfile(document: LockfileDocument) -> Graph:
    from licet.ecosystems.composer.lockfile import read

    return read(document)


def _source(name: str, context: ProjectContext) -> PackageSource:
    from licet.ecosystems.composer.source import ComposerSource

    return ComposerSource(name, context)


ECOSYSTEM = Ecosystem(
    name="composer",
    source=_source,
    formats=(Format("composer", ("composer.lock",), ("composer.json",), _read_lockfile, gaps_are_unchecked=False),),
    dependency_files=(
        DependencyFile(
            ("composer.json",),
            "run `composer update --no-install`",
            has_dependencies=manifest.has_dependencies,
            is_locked_by=is_beside_or_mentioned,
            line_of=manifest.dependency_line,
        ),
    ),
    aliases=("packagist", "php"),
    # Composer defines its array of licenses as a choice, but not a slash inside one string.
    list_rule=ListRule("or", slash_is_list=False),
    vendor_marks=("autoload.php",),
)
