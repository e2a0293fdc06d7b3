"""npm packages, as npm, pnpm, Yarn and Bun lock them."""

from typing import TYPE_CHECKING

from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.description import DependencyFile, Ecosystem, Format
from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import Graph
from licet.ecosystems.common.semver import semver_key
from licet.ecosystems.common.source import PackageSource
from licet.ecosystems.npm import coverage
from licet.model.licenses import ListRule

if TYPE_CHECKING:
    from licet.ecosystems.common.releases import Releases
    from licet.network.client import Client


def _read_package_lock(document: LockfileDocument) -> Graph:
    from licet.ecosystems.npm.package_lock import read

    return read(document)


def _read_pnpm_lock(document: LockfileDocument) -> Graph:
    from licet.ecosystems.npm.pnpm_lock import read

    return read(document)


def _read_yarn_lock(document: LockfileDocument) -> Graph:
    from licet.ecosystems.npm.yarn_lock import read

    return read(document)


def _read_bun_lock(document: LockfileDocument) -> Graph:
    from licet.ecosystems.npm.bun_lock import read

    return read(document)


def _read_installed_tree(document: LockfileDocument) -> Graph:
    from licet.ecosystems.npm.installed_tree import read

    return read(document)


def _source(name: str, context: ProjectContext) -> PackageSource:
    from licet.ecosystems.npm.source import NpmSource

    return NpmSource(name, context)


def _releases(context: ProjectContext, client: "Client") -> "Releases":
    from licet.ecosystems.npm.other_versions import NpmReleases

    return NpmReleases(context, client)


def _line_of(text: str, path: str, name: str) -> int | None:
    from licet.ecosystems.npm.package_json import dependency_line

    return dependency_line(text, path, name)


ECOSYSTEM = Ecosystem(
    name="npm",
    source=_source,
    releases=_releases,
    version_key=semver_key,
    formats=(
        Format(
            "npm",
            ("package-lock.json", "npm-shrinkwrap.json"),
            ("package.json",),
            _read_package_lock,
            gaps_are_unchecked=False,
        ),
        Format(
            "pnpm",
            ("pnpm-lock.yaml",),
            ("package.json", "pnpm-workspace.yaml"),
            _read_pnpm_lock,
            gaps_are_unchecked=False,
        ),
        Format("yarn", ("yarn.lock",), ("package.json",), _read_yarn_lock, gaps_are_unchecked=False),
        Format("bun", ("bun.lock",), ("package.json",), _read_bun_lock, gaps_are_unchecked=False),
    ),
    dependency_files=(
        DependencyFile(
            ("package.json",),
            "run `npm install --package-lock-only`, or install with pnpm, yarn or bun",
            has_dependencies=coverage.has_dependencies,
            is_locked_by=coverage.is_locked_by,
            line_of=_line_of,
            format=Format("node_modules", (), (), _read_installed_tree),
            is_readable=coverage.is_installed,
        ),
        DependencyFile(("bun.lockb",), "run `bun install --save-text-lockfile --lockfile-only`"),
    ),
    aliases=("node", "pnpm", "yarn"),
    # npm defines its array of licenses as a choice, but not a slash inside one string.
    list_rule=ListRule("or", slash_is_list=False),
    superseded=(("package-lock.json", "npm-shrinkwrap.json"),),
    installed_folders=("node_modules", "bower_components", "jspm_packages", ".pnpm-store", ".yarn", ".next"),
)
