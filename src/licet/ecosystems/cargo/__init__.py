"""Rust crates, as Cargo locks them."""

from typing import TYPE_CHECKING

from licet.ecosystems.cargo import coverage
from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.description import DependencyFile, Ecosystem, Format
from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import Graph
from licet.ecosystems.common.semver import semver_key
from licet.ecosystems.common.source import PackageSource
from licet.model.licenses import ListRule

if TYPE_CHECKING:
    from licet.ecosystems.common.releases import Releases
    from licet.network.client import Client


def _read_lockfile(document: LockfileDocument) -> Graph:
    from licet.ecosystems.cargo.lockfile import read

    return read(document)


def _source(name: str, context: ProjectContext) -> PackageSource:
    from licet.ecosystems.cargo.source import CargoSource

    return CargoSource(name, context)


def _releases(context: ProjectContext, client: "Client") -> "Releases":
    from licet.ecosystems.cargo.other_versions import CargoReleases

    return CargoReleases(context, client)


def _line_of(text: str, path: str, name: str) -> int | None:
    from licet.ecosystems.cargo.manifest import dependency_line

    return dependency_line(text, path, name)


ECOSYSTEM = Ecosystem(
    name="cargo",
    source=_source,
    releases=_releases,
    version_key=semver_key,
    formats=(Format("cargo", ("Cargo.lock",), ("Cargo.toml",), _read_lockfile, gaps_are_unchecked=False),),
    dependency_files=(
        DependencyFile(
            ("Cargo.toml",),
            "run `cargo generate-lockfile`",
            has_dependencies=coverage.has_dependencies,
            is_locked_by=coverage.is_locked_by,
            line_of=_line_of,
        ),
    ),
    aliases=("crate", "crates", "rust"),
    list_rule=ListRule("or"),
    installed_folders=(".cargo",),
    installed_marks=(".cargo-checksum.json",),
)
