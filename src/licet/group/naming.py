"""What a project is called, and whether a path is a project that is recorded already."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Mapping
from pathlib import PurePath
from typing import NamedTuple

from licet.ecosystems.common.origins import without_credentials
from licet.errors import GitError, LicetError
from licet.fs.files import repository_root
from licet.fs.git import run_git
from licet.lockfiles import is_lockfile
from licet.model.diagnostics import Location

# File names that say what a file is, and not whose it is.
_COMMON_STEMS = ("report", "licet", "licet-report", "licet_report", "licet.report", "licenses", "sbom", "bom")


class Source(NamedTuple):
    """Where a project was read from."""

    path: str  # with links resolved
    remote: str | None = None  # a digest of a clone's origin and the path within the clone

    def is_same(self, other: Source) -> bool:
        return self.remote == other.remote if self.remote and other.remote else self.path == other.path


def source_of(path: str, *, is_report: bool) -> Source:
    """A report says nothing of the repository that it lies in, so only its path counts."""
    real = os.path.realpath(path)
    root = None if is_report else repository_root(real)
    try:
        origin = run_git(root, "config", "--get", "remote.origin.url").decode("utf-8", "replace") if root else ""
    except GitError:
        origin = ""
    place = f"{without_credentials(origin.strip()).removesuffix('.git')} {os.path.relpath(real, root or real)}"
    return Source(storable(real), hashlib.sha256(storable(place).encode()).hexdigest() if origin else None)


def storable(text: str) -> str:
    """SQLite takes no lone surrogate, which JSON and file names can hold."""
    return text if text.isascii() else text.encode("utf-8", "backslashreplace").decode()


def names_for(path: str) -> list[str]:
    """Ever longer names: the folder's or the file's own, then with each folder above it."""
    real = PurePath(storable(os.path.realpath(path)))
    parts = list(real.parts[1:]) or ["root"]
    if not os.path.isdir(path) and len(parts) > 1:
        if is_lockfile(real.name):
            parts[-2:] = ["/".join(parts[-2:])]
        else:
            parts[-1:] = [] if real.stem.lower() in _COMMON_STEMS else [real.stem]
    return ["/".join(parts[-length:]) for length in range(1, len(parts) + 1)]


def choose_name(path: str, source: Source, recorded: Mapping[str, Source], just_added: set[str]) -> str:
    """The name that the project has already, else its shortest free one.

    Two clones of one repository that are added in one go are two projects.
    """
    names = names_for(path)
    for name in names:
        other = recorded.get(name)
        if other and other.is_same(source) and (name not in just_added or other.path == source.path):
            return name
    for name in names:
        if name not in recorded:
            return name
    raise LicetError(f"another project is called {names[0]}", at=Location(path), hint="give this one a --name")
