"""What a reader may ask for when a file alone does not tell the packages, as with a pom.xml or Cargo's features."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Protocol

from licet.ecosystems.common.context import ProjectContext
from licet.model.packages import Package

if TYPE_CHECKING:
    from licet.network.client import Client


class SourceAccess(Protocol):
    """The run's sources, for the reader of one file. The resolver provides it."""

    def context(self, packages: Sequence[Package] = ()) -> ProjectContext:
        """Returns what a `PackageSource` is made from, for the file with these packages."""

    def client(self) -> "Client | None":
        """Returns the run's HTTP client, or None if licet is offline."""

    def verifies(self) -> bool:
        """Returns whether the run has `--verify`."""

    def recorded(self) -> Any:
        """Returns the `Graph.resolution` that `licet lock` recorded for the file, or None.

        It is JSON from the repository, of any shape, and may be for an earlier state of the file. Under `--verify`
        it is None unless the base has the same licet.lock.
        """

    def is_unchanged(self, paths: Iterable[str]) -> bool:
        """Returns whether the run has a base, and each of these files is the same there as in the work tree."""

    def recall(self, keys: Collection[str]) -> dict[str, Any]:
        """Returns the JSON value that the store has for each of these keys."""

    def remember(self, values: Mapping[str, Any]) -> None:
        """Stores what a registry said and will always say, such as one version's dependencies.

        A key must name the ecosystem, the package and its `source_key`. Call it and `recall` from the main thread.
        """

    def remember_short_cuts(self, values: Mapping[str, Any]) -> None:
        """As `remember`, for values that only save time. They are dropped if the store is missing or read-only."""

    def has_stored_license(self, package: Package, source_key: str) -> bool:
        """Returns whether the store has what a package's registry states, so that its license takes no request."""


class Memory(Protocol):
    """What keeps JSON values from one run to the next."""

    def metadata(self, keys: Collection[str]) -> dict[str, Any]:
        """Returns the value for each of these keys that it has."""

    def add_metadata(self, values: Mapping[str, Any]) -> None:
        """Keeps values by their keys."""
