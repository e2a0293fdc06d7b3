"""Reads the dependencies that a Cargo.toml declares."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from licet.ecosystems.common.document import Manifest
from licet.fs.paths import join
from licet.model.packages import Requirement, Scope
from licet.parsing.values import Table, string, table

_SCOPE_BY_SECTION: dict[str, Scope] = {
    "dependencies": "runtime",
    "build-dependencies": "build",
    "build_dependencies": "build",
    "dev-dependencies": "dev",
    "dev_dependencies": "dev",
}

# A version requirement that names one version: `0.8`, `^1.2`, `=1.2.3`, but not `>=1, <3`.
_SIMPLE_REQUIREMENT = re.compile(r"[\^~=]?\s*(?P<version>\d+(?:\.\d+){0,2})")
# What separates the parts of `1.2.3-beta+linux`.
_VERSION_SEPARATOR = re.compile(r"[.+-]")


class Dependency(NamedTuple):
    """One entry of a manifest's dependency sections."""

    crate_name: str
    requirement: Requirement  # its name differs from `crate_name` where the dependency is renamed
    scope: Scope
    version_requirement: str
    folder: str | None  # of a path dependency, relative to the workspace's root

    def may_accept(self, version: str) -> bool:
        """Returns False only if the version requirement is a simple one that rules this version out."""
        simple = _SIMPLE_REQUIREMENT.fullmatch(self.version_requirement.strip())
        if not simple:
            return True
        # Versions are compatible if they agree on their first part that is not zero.
        for required, locked in zip(simple["version"].split("."), _VERSION_SEPARATOR.split(version), strict=False):
            if required != "0" or locked != "0":
                return required == locked
        return True


def declared_dependencies(manifest: Manifest, folder: str, workspace_dependencies: Table) -> list[Dependency]:
    """Returns the dependencies of a manifest, for every target.

    `folder` is the manifest's, relative to the workspace's root. `workspace_dependencies` is the
    `[workspace.dependencies]` table that it may inherit from.
    """
    dependencies: list[Dependency] = []
    for target in (manifest.data, *table(manifest.data, "target").values()):
        for section, scope in _SCOPE_BY_SECTION.items():
            dependencies += _read_section(table(target, section), scope, manifest, folder, workspace_dependencies)
    return dependencies


def patches(root: Manifest, workspace_dependencies: Table) -> list[Dependency]:
    """Returns the crates that a root manifest puts in the place of others, under `[patch]` and `[replace]`."""
    dependencies: list[Dependency] = []
    for section in (*table(root.data, "patch").values(), root.data.get("replace")):
        dependencies += _read_section(table(section), "runtime", root, "", workspace_dependencies)
    return dependencies


def _read_section(
    section: Table, scope: Scope, manifest: Manifest, folder: str, workspace_dependencies: Table
) -> Iterator[Dependency]:
    for name, value in section.items():
        base_folder = folder
        if table(value).get("workspace"):  # zq.workspace = true
            value = workspace_dependencies.get(name)
            base_folder = ""
        fields: Table = table(value) or {"version": value}  # zq = "1.0"

        dependency_folder = None
        if "path" in fields:
            dependency_folder = join(base_folder, string(fields["path"]))
        yield Dependency(
            crate_name=string(fields.get("package")) or name,
            requirement=Requirement(manifest.path, name),
            scope=scope,
            version_requirement=string(fields.get("version")),
            folder=dependency_folder,
        )
