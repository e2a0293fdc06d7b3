"""Which lockfiles a file bears on, policies aside."""

import posixpath
from collections.abc import Iterable
from fnmatch import fnmatchcase

from licet.lockfiles import FORMATS, is_lockfile
from licet.lockfiles.formats import format_of
from licet.pipeline.projects import is_below

_SNAPSHOT = "licet.lock"
_MANIFESTS = tuple(name for row in FORMATS for name in row.manifests)


def is_read_by_checks(path: str) -> bool:
    return is_lockfile(path) or path.endswith(".toml") or _is_one_of(path, (*_MANIFESTS, _SNAPSHOT))


def is_sbom(path: str) -> bool:
    """The hook's pattern names no other JSON, so this is a file that the user added to it."""
    return path.endswith(".json") and not is_read_by_checks(path)


def is_affected(lockfile: str, names: Iterable[str]) -> bool:
    """A workspace has its manifests below the lockfile, and sometimes one above."""
    row, folder = format_of(lockfile), posixpath.dirname(lockfile)
    companions = (*(row.manifests if row else ()), _SNAPSHOT)
    return any(
        name == lockfile
        or ((is_below(name, folder) or is_below(folder, posixpath.dirname(name))) and _is_one_of(name, companions))
        for name in names
    )


def _is_one_of(path: str, patterns: Iterable[str]) -> bool:
    return any(fnmatchcase(posixpath.basename(path), pattern) for pattern in patterns)
