"""Conda packages, as pixi locks them."""

from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.description import DependencyFile, Ecosystem, Format
from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import Graph
from licet.ecosystems.common.project_files import ProjectFiles, containing, folder_below, is_beside
from licet.ecosystems.common.source import PackageSource


def _read_lockfile(document: LockfileDocument) -> Graph:
    from licet.ecosystems.conda.pixi_lock import read

    return read(document)


def _source(name: str, context: ProjectContext) -> PackageSource:
    from licet.ecosystems.conda.source import CondaSource

    return CondaSource(name, context)


def _is_locked_by(files: ProjectFiles, manifest: str, lockfile: str) -> bool:
    """A package that is built from a folder is locked as `conda: FOLDER` or `conda_source: NAME @ FOLDER`."""
    if is_beside(files, manifest, lockfile):
        return True
    folder = folder_below(manifest, lockfile)
    text = files.text(lockfile) or ""
    return f" {folder}\n" in text or f" ./{folder}\n" in text


ECOSYSTEM = Ecosystem(
    name="conda",
    source=_source,
    formats=(Format("pixi", ("pixi.lock",), ("pixi.toml", "pyproject.toml"), _read_lockfile),),
    dependency_files=(
        DependencyFile(("pixi.toml",), "run `pixi lock`", containing("dependencies"), _is_locked_by),
        DependencyFile(
            ("environment.yml", "environment.yaml"),
            "run `pixi init --import FILE`, then `pixi lock`",
            has_dependencies=containing("dependencies"),
        ),
    ),
    aliases=("anaconda", "pixi"),
    installed_folders=(".pixi",),
)
