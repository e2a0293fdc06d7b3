"""The packages that a policy's entries name, and finding the entries for one package among thousands."""

from collections.abc import Callable, Iterable, Iterator
from typing import Generic, NamedTuple, TypeVar

from licet.model import Package
from licet.policy.entries import wildcard_match
from licet.policy.versions import VersionRange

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
