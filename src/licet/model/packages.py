"""Packages and lockfiles, as the lockfile readers return them.

Everything here is immutable. These are named tuples rather than dataclasses, because a run builds one per package,
and importing `dataclasses` alone costs a tenth of a whole check. The module does without
`from __future__ import annotations`, which would make `typing` compile every field's type on import.
"""

from typing import Any, Literal

from licet.model.diagnostics import Diagnostic, Location
from licet.model.licenses import Conclusion, Declaration
from licet.model.shipping import Platform
from licet.model.tuples import NamedTuple

Scope = Literal["runtime", "build", "dev"]


class Origin(NamedTuple):
    """Where a package's files come from, as the lockfile tells it. Part of the package's identity.

    kind:
        `registry`: `url` is the registry's base address; None means the package manager's default.
        `git`: `url` is the repository, `revision` the locked commit.
        `archive`: `url` is a file on some host.
        `file`: `url` is the path of an archive or folder, relative to the lockfile.
        `bundled`: shipped inside another package, so no registry vouches for it.
    No `url` holds credentials: readers strip them.
    """

    kind: Literal["registry", "git", "archive", "file", "bundled"] = "registry"
    url: str | None = None
    revision: str | None = None
    subdirectory: str | None = None
    name: str | None = None  # what the project calls this registry; credentials are looked up by it


DEFAULT_REGISTRY = Origin()


class Chain:
    """The packages that lead to one package, as a list linked backwards so that deep graphs stay linear."""

    __slots__ = ("depth", "first", "label", "parent")

    def __init__(self, label: str, parent: "Chain | None" = None) -> None:
        self.label = label
        self.parent = parent
        self.depth: int = 1
        self.first: str = label  # of the direct dependency
        if parent is not None:
            self.depth = parent.depth + 1
            self.first = parent.first

    def labels(self, limit: int = 64) -> list[str]:
        """Returns at most `limit` labels, from the direct dependency down: `["a@1", "(70 more)", "y@2", "z@1"]`."""
        if self.depth <= limit:
            return self._last_labels(self.depth)
        last = self._last_labels(limit - 2)  # leaves room for the first, and for the count
        left_out = self.depth - len(last) - 1
        return [self.first, f"({left_out} more)", *last]

    def _last_labels(self, count: int) -> list[str]:
        labels: list[str] = []
        link: Chain | None = self
        while link is not None and len(labels) < count:
            labels.append(link.label)
            link = link.parent
        labels.reverse()
        return labels


class Requirement(NamedTuple):
    """The manifest in which the project asks for a direct dependency, and the name that it uses there."""

    manifest: str
    name: str


class Artifact(NamedTuple):
    """A file that an installer may fetch for a package, beyond what its `checksum` tells: a wheel, an sdist, a copy."""

    address: str  # without credentials; a bare file name if the lockfile has no more, or empty if it has none
    checksum: str | None = None


class Member(NamedTuple):
    """A member of a workspace. The workspace's root is one too."""

    folder: str  # as reports show paths; `.` for the top
    name: str | None = None
    own_license: Declaration | None = None


class Package(NamedTuple):
    """A third-party package of one lockfile. `ecosystem` is its purl type; `location` the line that names it."""

    ecosystem: str
    name: str  # as its ecosystem spells it: `@scope/name`, `group:artifact`; Python names are normalized
    version: str
    location: Location
    origin: Origin = DEFAULT_REGISTRY
    scope: Scope = "runtime"
    direct: bool = False
    via: Chain | None = None  # from a direct dependency down to this package's parent
    required_by: Requirement | None = None  # of the direct dependency: this package, or the first of `via`
    declared: Declaration | None = None  # the lockfile's own license field
    concluded: Conclusion | None = None  # an SBOM's
    checksum: str | None = None  # as the lockfile writes it
    installed_at: tuple[str, ...] = ()  # folders that the lockfile says it is installed in, relative to the lockfile
    artifacts: tuple[Artifact, ...] = ()
    members: tuple[str, ...] = ()  # the folders of the workspace members that ship it, or else that need it
    is_platform_build: bool = False  # it is itself made for some platforms only, as `@zq/core-linux-x64` is
    other_platform: str | None = None  # why an install on this machine leaves it out: "it is only for aix"
    not_shipped: str | None = None  # why no build that ships has it: "no feature turns it on"
    is_on_request: bool = False  # `other_platform` is about an extra or a group, which an install here could bring

    @property
    def label(self) -> str:
        """`name@version`."""
        return f"{self.name}@{self.version}"

    @property
    def identity(self) -> tuple[str, str, str, Origin]:
        """A key that is equal for the same package in any lockfile."""
        return self.ecosystem, self.name, self.version, self.origin


class Lockfile(NamedTuple):
    """One project's dependencies, once per name, version and origin."""

    path: str
    format: str
    packages: tuple[Package, ...]
    diagnostics: tuple[Diagnostic, ...] = ()
    ecosystem: str | None = None  # the project's own; None for an SBOM
    project: str | None = None  # the project's name, if its manifest or the lockfile gives one
    own_license: Declaration | None = None  # the project's, from its manifest
    version: str | None = None  # the project's
    members: tuple[Member, ...] = ()  # empty unless it is a workspace
    covers: tuple[str, ...] = ()  # other dependency files that were judged as a part of this one
    versions_from: str | None = None  # for a file that does not lock them: "the installed environment"
    gaps_are_unchecked: bool = False  # see `Format`
    resolution: Any = None  # a JSON value for licet.lock: what the reader had to ask sources to work out
    platforms: tuple[Platform, ...] = ()  # those that ship; empty for all
    edges: tuple[tuple[int, ...], ...] = ()  # if asked for: the positions of each package's own dependencies
