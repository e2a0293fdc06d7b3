"""A policy, as plain data."""

from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import Literal, NamedTuple, TypeVar

from licet.expressions import Node
from licet.expressions.later import Later
from licet.expressions.tree import Operator
from licet.model import Location, Package
from licet.policy.entries import Entry, wildcard_match
from licet.policy.packages import ByPackage, PackagePattern
from licet.results import Tier

AUTO = "auto"


class Waiver(NamedTuple):
    """An `[[exceptions]]` table. (In SPDX, "exception" is taken by what follows `WITH`.)"""

    package: PackagePattern
    allow: tuple[Entry, ...]
    at: Location
    reason: str | None = None
    expires: str | None = None  # the last day on which it applies, as YYYY-MM-DD
    expired: bool = False


class Clarification(NamedTuple):
    package: PackagePattern
    raw: str
    tree: Node
    at: Location
    file: str | None = None
    sha256: str | None = None


_ForPackages = TypeVar("_ForPackages", Waiver, Clarification)


def by_package(tables: Iterable[_ForPackages]) -> ByPackage[_ForPackages]:
    return ByPackage(tables, lambda table: table.package)


def package_set(patterns: Iterable[PackagePattern]) -> ByPackage[PackagePattern]:
    return ByPackage(patterns, lambda pattern: pattern)


class Policy(NamedTuple):
    files: tuple[str, ...] = ()  # its own, then those it extends; empty for the built-in policy
    folder: str = ""  # what `exclude` and `vendored` are relative to
    entries: tuple[Entry, ...] = ()
    unlisted: Tier = "allowed"
    unknown: Tier = "denied"
    unresolved: Literal["fail", "review"] = "fail"
    dev: Literal["check", "review", "skip"] = "check"
    ignore: ByPackage[PackagePattern] = package_set(())
    exclude: tuple[str, ...] = ()
    vendored: tuple[str, ...] = ()
    outbound: Node | None = None  # AUTO reads the manifest
    linking: Literal["library", "combined"] = "library"
    copyleft_where_it_fits: bool = False  # the built-in rule for strong copyleft that no entry names
    threshold: float = 0.85
    prefer: tuple[Entry, ...] = ()
    waivers: ByPackage[Waiver] = by_package(())
    clarifications: tuple[Clarification, ...] = ()  # the first that matches a package holds
    can_use: Mapping[str, tuple[str, ...]] = MappingProxyType({})
    later: Later = MappingProxyType({})
    lists: Mapping[str, Operator] = MappingProxyType({})
    lines: Mapping[str, Location] = MappingProxyType({})  # where each single-valued key was set

    def ignores(self, package: Package) -> bool:
        return bool(self.ignore.matching(package))

    def skips(self, package: Package) -> bool:
        """Whether a package is neither looked up nor judged."""
        return (self.dev == "skip" and package.scope == "dev") or self.ignores(package)

    def waivers_for(self, package: Package) -> tuple[Waiver, ...]:
        matching = self.waivers.matching(package)
        return tuple(waiver for waiver in matching if not waiver.expired) if matching else ()

    def excludes(self, path: str) -> bool:
        """Whether a pattern names a lockfile, or a folder above it."""
        prefix = f"{self.folder}/" if self.folder else ""
        parts = path.removeprefix(prefix).split("/")
        return path.startswith(prefix) and any(_leads(pattern.split("/"), parts) for pattern in self.exclude)


def _leads(pattern: list[str], parts: list[str]) -> bool:
    """Whether a pattern matches the start of a path. `**` is any number of folders."""
    matched = {0}
    for piece in pattern:
        if piece == "**":
            matched = set(range(min(matched, default=len(parts) + 1), len(parts) + 1))
        else:
            matched = {count + 1 for count in matched if count < len(parts) and wildcard_match(piece, parts[count])}
    return bool(matched)


BUILT_IN = Policy(
    entries=(
        Entry("category:permissive", "allowed"),
        Entry("category:public-domain", "allowed"),
        Entry("category:weak-copyleft", "review"),
    ),
    unlisted="denied",
    dev="review",
    outbound=AUTO,
    copyleft_where_it_fits=True,
)
