"""A policy, and which packages and paths its entries are for."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from types import MappingProxyType
from typing import Generic, Literal, NamedTuple, TypeVar

from licet.expressions import Node
from licet.expressions.later import Later
from licet.expressions.tree import Operator
from licet.fs.globs import path_or_parent_matches
from licet.model.diagnostics import Location
from licet.model.packages import Package
from licet.model.results import Tier
from licet.policy.entries import ListEntry, wildcard_match
from licet.policy.versions import VersionRange

AUTO = "auto"
T = TypeVar("T")


class PackagePattern(NamedTuple):
    """A purl in which `*` is a wildcard, and optionally a range of versions."""

    text: str
    ecosystem: str
    name: str
    version: str | None = None
    versions: VersionRange | None = None

    @property
    def specificity(self) -> tuple[bool, int, bool, bool]:
        """Higher for a whole name than for a wildcard, and then for one version than for a range or for all."""
        is_pinned = self.version is not None and "*" not in self.version
        return "*" not in self.name, len(self.name.replace("*", "")), is_pinned, bool(self.version or self.versions)

    def matches(self, package: Package) -> bool:
        return (
            wildcard_match(self.name, package.name)
            and wildcard_match(self.ecosystem, package.ecosystem)
            and (self.version is None or wildcard_match(self.version, package.version))
            and (self.versions is None or package.version in self.versions)
        )


class ByPackage(Generic[T]):
    """Items in their order, filed under the start of the name that their pattern asks for."""

    def __init__(self, items: Iterable[T], pattern_of: Callable[[T], PackagePattern]) -> None:
        self._items = tuple(items)
        self._by_start: dict[str, list[tuple[int, PackagePattern]]] = {}
        for position, pattern in enumerate(map(pattern_of, self._items)):
            # A name without a wildcard is filed with an end mark, so that no longer name finds it.
            self._by_start.setdefault(f"{pattern.name}\0".partition("*")[0], []).append((position, pattern))
        self._lengths = {len(start) for start in self._by_start if not start.endswith("\0")}

    def __iter__(self) -> Iterator[T]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def matching(self, package: Package) -> list[T]:
        if not self._items:
            return []
        starts = {f"{package.name}\0", *(package.name[:length] for length in self._lengths)}
        filed = sorted(each for start in starts for each in self._by_start.get(start, ()))
        return [self._items[position] for position, pattern in filed if pattern.matches(package)]


class Waiver(NamedTuple):
    """An `[[exceptions]]` table. (In SPDX, "exception" is taken by what follows `WITH`.)"""

    package: PackagePattern
    allow: tuple[ListEntry, ...]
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
    entries: tuple[ListEntry, ...] = ()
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
    prefer: tuple[ListEntry, ...] = ()
    waivers: ByPackage[Waiver] = by_package(())
    clarifications: ByPackage[Clarification] = by_package(())  # the first that matches a package holds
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
        """Returns whether a pattern of `exclude` matches a lockfile's path, or a folder above it."""
        if self.folder:
            if not path.startswith(f"{self.folder}/"):
                return False
            path = path.removeprefix(f"{self.folder}/")
        # Read as a set of characters, `app/[slug]` would also take `app/s` out of the check.
        return any(path_or_parent_matches(pattern, path, sets=False) for pattern in self.exclude)


BUILT_IN = Policy(
    entries=(
        ListEntry("category:permissive", "allowed"),
        ListEntry("category:public-domain", "allowed"),
        ListEntry("category:weak-copyleft", "review"),
    ),
    unlisted="denied",
    dev="review",
    outbound=AUTO,
    copyleft_where_it_fits=True,
)
