"""Which lockfiles a changed file affects, policies aside."""

import posixpath
from collections.abc import Iterable
from fnmatch import fnmatchcase

from licet.lockfiles import FORMATS, is_lockfile
from licet.lockfiles.formats import format_of
from licet.pipeline.projects import is_below
from licet.resolver.snapshot import NAME as SNAPSHOT_NAME

_MANIFEST_NAMES = [name for lockfile_format in FORMATS for name in lockfile_format.manifests]


def is_read_by_checks(path: str) -> bool:
    """Returns whether a file is, by its name, a lockfile, a manifest, licet.lock or what could be a policy."""
    return is_lockfile(path) or path.endswith(".toml") or _has_name(path, [*_MANIFEST_NAMES, SNAPSHOT_NAME])


def is_sbom(path: str) -> bool:
    """Returns whether a file that pre-commit passed is an SBOM: JSON that the hook's own pattern does not name."""
    return path.endswith(".json") and not is_read_by_checks(path)


def is_affected(lockfile: str, paths: Iterable[str]) -> bool:
    """Returns whether one of the paths is the lockfile, or a manifest or licet.lock that may belong to it."""
    companion_names = [SNAPSHOT_NAME]
    lockfile_format = format_of(lockfile)
    if lockfile_format:
        companion_names += lockfile_format.manifests
    folder = posixpath.dirname(lockfile)
    for path in paths:
        if path == lockfile:
            return True
        # A workspace has its manifests below the lockfile, and sometimes one above.
        is_related = is_below(path, folder) or is_below(folder, posixpath.dirname(path))
        if is_related and _has_name(path, companion_names):
            return True
    return False


def _has_name(path: str, patterns: Iterable[str]) -> bool:
    name = posixpath.basename(path)
    return any(fnmatchcase(name, pattern) for pattern in patterns)
