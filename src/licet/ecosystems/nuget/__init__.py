""".NET packages, as NuGet locks or restores them."""

import posixpath
from typing import Any

from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.description import DependencyFile, Ecosystem, Format
from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import Graph
from licet.ecosystems.common.project_files import ProjectFiles, containing
from licet.ecosystems.common.source import PackageSource
from licet.fs.paths import join

_PROJECT_FILES = ("*.csproj", "*.fsproj", "*.vbproj")
_ADVICE = "run `dotnet restore --use-lock-file`"


def _read_lockfile(document: LockfileDocument) -> Graph:
    from licet.ecosystems.nuget.lockfile import read

    return read(document)


def _read_assets(document: LockfileDocument) -> Graph:
    from licet.ecosystems.nuget.assets import read

    return read(document)


def _read_restored_project(document: LockfileDocument) -> Graph:
    from licet.ecosystems.nuget.assets import read_for_project

    return read_for_project(document)


def _source(name: str, context: ProjectContext) -> PackageSource:
    from licet.ecosystems.nuget.source import NugetSource

    return NugetSource(name, context)


def _version_key(version: str) -> Any:
    from licet.ecosystems.nuget.versions import version_key

    return version_key(version)


def _is_restored(files: ProjectFiles, project_file: str) -> bool:
    return "project.assets.json" in files.tree.entries(join(posixpath.dirname(project_file), "obj"))


def _stands_alone(files: ProjectFiles, assets: str) -> bool:
    """Whether no project file or lockfile stands for an `obj/project.assets.json`."""
    folder = posixpath.dirname(assets)
    if posixpath.basename(folder) != "obj":
        return True
    names = files.tree.entries(posixpath.dirname(folder))
    return not any(name.endswith((".csproj", ".fsproj", ".vbproj", "packages.lock.json")) for name in names)


ECOSYSTEM = Ecosystem(
    name="nuget",
    source=_source,
    formats=(Format("nuget", ("packages.lock.json", "packages.*.lock.json"), _PROJECT_FILES, _read_lockfile),),
    dependency_files=(
        DependencyFile(
            _PROJECT_FILES,
            _ADVICE,
            has_dependencies=containing("PackageReference"),
            format=Format("nuget-assets", (), (), _read_restored_project),
            is_readable=_is_restored,
        ),
        DependencyFile(
            ("project.assets.json",),
            _ADVICE,
            has_dependencies=_stands_alone,
            format=Format("nuget-assets", (), (), _read_assets),
        ),
    ),
    aliases=("dotnet", "csharp"),
    version_key=_version_key,
    installed_folders=(".nuget",),
)
