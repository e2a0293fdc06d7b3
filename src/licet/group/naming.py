"""What a project is called, and whether a path is a project that is recorded already."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Mapping
from pathlib import PurePath

from licet.ecosystems.common.origins import without_credentials
from licet.errors import GitError, LicetError
from licet.fs.files import repository_root
from licet.fs.git import run_git
from licet.group.database import storable
from licet.lockfiles import is_lockfile
from licet.model.diagnostics import Location
from licet.model.tuples import NamedTuple

# File names that say what a file is, and not whose it is.
_GENERIC_STEMS = ("report", "licet", "licet-report", "licet_report", "licet.report", "licenses", "sbom", "bom")


class ProjectIdentity(NamedTuple):
    """Where a project was read from."""

    path: str  # with links resolved
    remote: str | None = None  # a digest of a clone's origin and the path within the clone

    def is_same(self, other: ProjectIdentity) -> bool:
        """Whether both are one project: by their remotes if both have one, else by their paths."""
        if self.remote and other.remote:
            return self.remote == other.remote
        return self.path == other.path


def identify(path: str, *, is_report: bool) -> ProjectIdentity:
    """Returns the identity of the checkout, lockfile or JSON report at `path`."""
    real_path = os.path.realpath(path)
    if is_report:  # it says nothing of the repository that it lies in
        return ProjectIdentity(storable(real_path))
    return ProjectIdentity(storable(real_path), _remote_digest(real_path))


def _remote_digest(real_path: str) -> str | None:
    root = repository_root(real_path)
    if not root:
        return None
    try:
        output = run_git(root, "config", "--get", "remote.origin.url").decode("utf-8", "replace")
    except GitError:
        return None
    if not output:
        return None
    url = without_credentials(output.strip()).removesuffix(".git")
    place = f"{url} {os.path.relpath(real_path, root)}"
    return hashlib.sha256(storable(place).encode()).hexdigest()


def candidate_names(path: str) -> list[str]:
    """Returns ever longer names for the project at `path`, each with one more of the folders above it.

    The first is `shop` for `src/shop`, `ci/shop.json` and `shop/report.json`, and `shop/uv.lock` for that lockfile.
    """
    real_path = PurePath(storable(os.path.realpath(path)))
    parts = list(real_path.parts[1:]) or ["root"]  # without the leading `/` or drive
    if not os.path.isdir(path) and len(parts) > 1:
        file_name = parts.pop()
        if is_lockfile(file_name):
            parts[-1] += f"/{file_name}"
        elif real_path.stem.lower() not in _GENERIC_STEMS:
            parts.append(real_path.stem)
    return ["/".join(parts[-length:]) for length in range(1, len(parts) + 1)]


def choose_name(
    path: str, identity: ProjectIdentity, recorded: Mapping[str, ProjectIdentity], just_added: set[str]
) -> str:
    """Returns the name under which the project at `path` is `recorded` already, else its shortest free one.

    `just_added` has the names that this run has recorded. Raises LicetError if every name is taken.
    """
    names = candidate_names(path)
    for name in names:
        other = recorded.get(name)
        if other is None or not other.is_same(identity):
            continue
        # Two clones of one repository that are added in one run are two projects.
        is_other_clone = name in just_added and other.path != identity.path
        if not is_other_clone:
            return name
    for name in names:
        if name not in recorded:
            return name
    raise LicetError(f"another project is called {names[0]}", at=Location(path), hint="give this one a --name")
