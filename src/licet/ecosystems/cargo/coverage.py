"""Whether a Cargo.toml needs a lockfile, and which one stands for it."""

import posixpath

from licet.ecosystems.common import member_folders
from licet.ecosystems.common.project_files import ProjectFiles, folder_below, is_beside
from licet.fs.files import join
from licet.parsing.values import string, strings, table


def has_dependencies(files: ProjectFiles, path: str) -> bool:
    """Whether a Cargo.toml asks for any crate, on any target. One that cannot be read may."""
    manifest = files.data(path)
    if manifest is None:
        return True
    for holder in (manifest, *table(manifest, "target").values()):
        if any(value for key, value in table(holder).items() if key.endswith("dependencies")):
            return True
    return False


def is_locked_by(files: ProjectFiles, manifest: str, lockfile: str) -> bool:
    """Whether a Cargo.toml is the lockfile's own, a workspace member's or a path dependency's."""
    if is_beside(files, manifest, lockfile):
        return True
    workspace = table(files.data(join(posixpath.dirname(lockfile), "Cargo.toml")), "workspace")
    excluded = [f"!{pattern}" for pattern in strings(workspace.get("exclude"))]
    if member_folders.matches(strings(workspace.get("members")) + excluded, folder_below(manifest, lockfile)):
        return True
    # Cargo.lock names no folders, but a crate of the project has an entry with no source.
    name = string(table(files.data(manifest), "package").get("name"))
    entries = (files.text(lockfile) or "").split(f'name = "{name}"\n')[1:]
    return any("source" not in entry.partition("[")[0] for entry in entries)
