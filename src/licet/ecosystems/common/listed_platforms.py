"""The condition on a package that a lockfile lists under some platforms only."""

from collections.abc import Mapping, Sequence

from licet.ecosystems.common.this_machine import this_platform
from licet.model.shipping import Condition, Platform, Targets
from licet.terminal import plain

_MAX_NAMES_LENGTH = 120


def only_for(platforms: Mapping[str, Platform | None], targets: Targets) -> Condition | None:
    """Returns the condition for these platforms, by the lockfile's names for them. None stands for an unknown one.

    There is no condition if the package may both ship and be installed here.
    """
    ships = not targets.platforms or _may_be_among(platforms, targets.platforms)
    holds_here = _may_be_among(platforms, [this_platform()])
    if ships and holds_here:
        return None
    names = plain(", ".join(sorted(platforms)), _MAX_NAMES_LENGTH)
    return Condition(f"it is only for {names}", ships, holds_here)


def _may_be_among(listed: Mapping[str, Platform | None], others: Sequence[Platform]) -> bool:
    for platform in listed.values():
        if platform is None or any((platform.os, platform.cpu) == (other.os, other.cpu) for other in others):
            return True
    return False
