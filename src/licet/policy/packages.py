"""Tells which packages an entry of a policy is for."""

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from licet.ecosystems import ECOSYSTEMS
from licet.model.packages import Package
from licet.model.tuples import NamedTuple
from licet.policy.wildcards import wildcard_match

if TYPE_CHECKING:
    from licet.policy.versions import VersionRange

T = TypeVar("T")


class PackagePattern(NamedTuple):
    """A purl in which `*` is a wildcard, such as `pkg:npm/@acme/*`, and optionally a range of versions."""

    text: str  # as the policy writes it
    ecosystem: str
    name: str
    version: str | None = None  # from the purl
    versions: "VersionRange | None" = None  # from the key `versions`

    @property
    def specificity(self) -> tuple[bool, int, bool, bool]:
        """A sort key: higher for a whole name than for a wildcard, then for one version than for a range or for all."""
        is_whole_name = "*" not in self.name
        fixed_characters = len(self.name.replace("*", ""))
        is_one_version = self.version is not None and "*" not in self.version
        limits_versions = bool(self.version or self.versions)
        return is_whole_name, fixed_characters, is_one_version, limits_versions

    def matches(self, package: Package) -> bool:
        """Returns whether a package has this name, ecosystem and version. Letter case counts."""
        return (
            wildcard_match(self.name, package.name)
            and wildcard_match(self.ecosystem, package.ecosystem)
            and (self.version is None or self._is_version(self.version, package))
            and (self.versions is None or self.versions.includes(package.version, _version_key(package)))
        )

    @staticmethod
    def _is_version(written: str, package: Package) -> bool:
        """Go's `v1.2.0` may be written without its `v`, as every other ecosystem writes it."""
        return wildcard_match(written, package.version) or wildcard_match(f"v{written}", package.version)


def _version_key(package: Package) -> Callable[[str], Any] | None:
    if package.ecosystem not in ECOSYSTEMS:
        return None
    return ECOSYSTEMS[package.ecosystem].version_key


class PackageIndex(Generic[T]):
    """A list of items, each for the packages that a pattern matches. It finds a package's items without trying all."""

    def __init__(self, pairs: Iterable[tuple[PackagePattern, T]]) -> None:
        self._patterns: list[PackagePattern] = []
        self._items: list[T] = []
        # Positions in those lists: by the whole name, or for a name with a wildcard by what stands before it.
        self._by_name: dict[str, list[int]] = {}
        self._by_prefix: dict[str, list[int]] = {}
        for position, (pattern, item) in enumerate(pairs):
            self._patterns.append(pattern)
            self._items.append(item)
            prefix, wildcard, _ = pattern.name.partition("*")
            if wildcard:
                self._by_prefix.setdefault(prefix, []).append(position)
            else:
                self._by_name.setdefault(pattern.name, []).append(position)
        self._prefix_lengths = {len(prefix) for prefix in self._by_prefix}

    def __iter__(self) -> Iterator[T]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def matching(self, package: Package) -> list[T]:
        """Returns the items whose pattern matches a package, in their order."""
        if not self._items:
            return []
        candidates = set(self._by_name.get(package.name, ()))
        for length in self._prefix_lengths:
            candidates.update(self._by_prefix.get(package.name[:length], ()))
        return [self._items[position] for position in sorted(candidates) if self._patterns[position].matches(package)]


def package_set(patterns: Iterable[PackagePattern]) -> PackageIndex[PackagePattern]:
    """Returns an index whose items are the patterns themselves."""
    return PackageIndex((pattern, pattern) for pattern in patterns)
