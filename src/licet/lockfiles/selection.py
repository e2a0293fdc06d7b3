"""Which part of a lockfile a run is about, and which of it counts as shipping."""

from collections.abc import Callable

from licet.model.packages import Package
from licet.model.shipping import Targets
from licet.model.tuples import NamedTuple


class Selection(NamedTuple):
    """What the policy's `[ships]` and the named paths say of one lockfile. The default takes all of it as it is."""

    targets: Targets = Targets()
    named: tuple[str, ...] = ()  # only the members at or below these folders; empty for all
    is_dev_member: Callable[[str], bool] | None = None  # given a member's folder
    also_ships: Callable[[Package], bool] | None = None  # given a dev dependency
    is_fixture: bool = False  # nothing in it ships
    with_edges: bool = False  # fill in `Lockfile.edges`

    def names(self, folder: str) -> bool:
        """Returns whether a member's folder is selected."""
        return not self.named or any(folder == named or folder.startswith(f"{named}/") for named in self.named)
