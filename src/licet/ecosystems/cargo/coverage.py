"""Decides whether a Cargo.toml needs a lockfile, and whether a Cargo.lock covers it."""

import posixpath

from licet.ecosystems.common import member_folders
from licet.ecosystems.common.project_files import ProjectFiles, folder_below, is_beside
from licet.fs.paths import join
from licet.parsing.values import string, strings, table


def has_dependencies(files: ProjectFiles, path: str) -> bool:
    """Returns whether a Cargo.toml asks for any crate, on any target. A file that cannot be read may."""
    manifest = files.data(path)
    if manifest is None:
        return True
    for section in (manifest, *table(manifest, "target").values()):
        for key, dependencies in table(section).items():
            if key.endswith("dependencies") and dependencies:
                return True
    return False


def is_locked_by(files: ProjectFiles, manifest: str, lockfile: str) -> bool:
    """Returns whether a Cargo.toml is the lockfile's own, a workspace member's or a path dependency's."""
    return (
        is_beside(files, manifest, lockfile)
        or _is_workspace_member(files, manifest, lockfile)
        or _is_path_dependency(files, manifest, lockfile)
    )


def _is_workspace_member(files: ProjectFiles, manifest: str, lockfile: str) -> bool:
    root_manifest = files.data(join(posixpath.dirname(lockfile), "Cargo.toml"))
    workspace = table(root_manifest, "workspace")
    patterns = strings(workspace.get("members"))
    patterns += [f"!{pattern}" for pattern in strings(workspace.get("exclude"))]
    return member_folders.matches(patterns, folder_below(manifest, lockfile))


def _is_path_dependency(files: ProjectFiles, manifest: str, lockfile: str) -> bool:
    """Cargo.lock names no folders, but a local crate has an entry with no source."""
    name = string(table(files.data(manifest), "package").get("name"))
    lockfile_text = files.text(lockfile) or ""
    _, *texts_after_name = lockfile_text.split(f'name = "{name}"\n')
    for text in texts_after_name:
        # An entry's source comes before the `[` of its dependencies, or of the next entry.
        fields, _, _ = text.partition("[")
        if "source" not in fields:
            return True
    return False
