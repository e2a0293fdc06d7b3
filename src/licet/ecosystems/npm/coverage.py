"""Whether a package.json needs a lockfile, and which one stands for it."""

import posixpath

from licet.ecosystems.common import member_folders
from licet.ecosystems.common.project_files import ProjectFiles, folder_below, is_beside, is_beside_or_mentioned
from licet.ecosystems.npm.workspaces import all_patterns, npm_patterns, pnpm_patterns, pnpm_settings
from licet.fs.paths import join


def has_dependencies(files: ProjectFiles, path: str) -> bool:
    """Returns whether the package.json at `path` asks for any package. One that cannot be read may."""
    manifest = files.data(path)
    if manifest is None:
        return True
    sections = [key for key in manifest if key.lower().endswith("dependencies")]
    if any(manifest[section] for section in sections):
        return True
    # The root of an installed workspace is read for its members.
    folder = posixpath.dirname(path)
    return _has_node_modules(files, folder) and bool(all_patterns(files.tree, folder, manifest))


def is_installed(files: ProjectFiles, path: str) -> bool:
    """Returns whether the package.json at `path` has a node_modules beside it, or in the workspace that it is in."""
    own_folder, *folders_above = files.tree.upwards(posixpath.dirname(path))
    if _has_node_modules(files, own_folder):
        return True
    for folder in folders_above:
        root = join(folder, "package.json")
        if _has_node_modules(files, folder):
            patterns = all_patterns(files.tree, folder, files.data(root) or {})
            if member_folders.matches(patterns, folder_below(path, root)):
                return True
    return False


def _has_node_modules(files: ProjectFiles, folder: str) -> bool:
    """One with nothing but a tool's cache, such as `.vite`, is no install."""
    names = files.tree.entries(join(folder, "node_modules"))
    return any(name in (".pnpm", ".bun") or not name.startswith(".") for name in names)


def is_locked_by(files: ProjectFiles, manifest: str, lockfile: str) -> bool:
    """Returns whether a package.json is the lockfile's own, a workspace member's or a path dependency's."""
    if is_beside(files, manifest, lockfile):
        return True
    folder = posixpath.dirname(lockfile)
    if lockfile.endswith("pnpm-lock.yaml"):  # pnpm does not read `workspaces`
        if is_beside_or_mentioned(files, manifest, lockfile):
            return True
        patterns = pnpm_patterns(pnpm_settings(files.tree, folder))
        return member_folders.matches(patterns, folder_below(manifest, lockfile))
    root = files.data(join(folder, "package.json")) or {}
    if member_folders.matches(npm_patterns(root), folder_below(manifest, lockfile)):
        return True
    return is_beside_or_mentioned(files, manifest, lockfile)
