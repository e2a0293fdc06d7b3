"""Whether a package.json needs a lockfile, and which one stands for it."""

import posixpath

from licet.ecosystems.common import member_folders
from licet.ecosystems.common.project_files import ProjectFiles, folder_below, is_beside, is_beside_or_mentioned
from licet.ecosystems.npm.workspaces import npm_patterns
from licet.fs.paths import join


def has_dependencies(files: ProjectFiles, path: str) -> bool:
    """Returns whether the package.json at `path` asks for any package. One that cannot be read may."""
    manifest = files.data(path)
    if manifest is None:
        return True
    sections = [key for key in manifest if key.lower().endswith("dependencies")]
    return any(manifest[section] for section in sections)


def is_locked_by(files: ProjectFiles, manifest: str, lockfile: str) -> bool:
    """Returns whether a package.json is the lockfile's own, a workspace member's or a path dependency's."""
    if is_beside(files, manifest, lockfile):
        return True
    if not lockfile.endswith("pnpm-lock.yaml"):  # pnpm does not read `workspaces`
        root = files.data(join(posixpath.dirname(lockfile), "package.json")) or {}
        if member_folders.matches(npm_patterns(root), folder_below(manifest, lockfile)):
            return True
    return is_beside_or_mentioned(files, manifest, lockfile)
