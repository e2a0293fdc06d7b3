"""What of a policy decides how a lockfile is read: `[ships]`, the rule on fixtures, and `deep`.

The database has no lockfiles, only their packages as some policy had them read. A checkout's lockfile is recorded both
as its own policy reads it and as a policy without those keys does.
"""

from collections.abc import Iterable, Sequence
from functools import cache

from licet.ecosystems import ECOSYSTEMS
from licet.ecosystems.common.description import Format
from licet.group.records import LockfileDetails, Reading
from licet.model.packages import Package
from licet.model.shipping import Targets
from licet.policy import Policy

_WITH_FEATURES = ("cargo", "pypi")
_WITH_PLATFORMS = ("cargo", "conda", "npm", "nuget", "pypi")


@cache
def format_named(name: str) -> Format | None:
    """Returns the format of a recorded lockfile; None for an SBOM or vendored code."""
    for ecosystem in ECOSYSTEMS.values():
        for format in (*ecosystem.formats, *(file.format for file in ecosystem.dependency_files)):
            if format and format.name == name:
                return format._replace(ecosystem=ecosystem.name)
    return None


def reading_of(
    policy: Policy, details: LockfileDetails, packages: Iterable[Package], *, is_fixture: bool, deep: bool
) -> Reading:
    """Returns how a policy reads a lockfile. `packages` has at least those of its packages that `also` names."""
    reading = Reading(
        dev_members=tuple(member.folder for member in details.members if policy.is_dev_member(member.folder)),
        is_fixture=is_fixture,
        deep=deep,
    )
    if policy.ships.also:
        labels = {package.label for package in packages if policy.also_ships(package)}
        reading = reading._replace(also=tuple(sorted(labels)))
    targets = policy.ships.targets
    if targets == Targets():
        return reading
    features: Sequence[str] | None = targets.features
    if features == "all":
        features = None
    elif features == "default":
        features = ()
    return with_targets(reading, details, [str(platform) for platform in targets.platforms], targets.python, features)


def with_targets(
    reading: Reading,
    details: LockfileDetails,
    platforms: Sequence[str],
    python: Sequence[str],
    features: Sequence[str] | None,
) -> Reading:
    """Returns a reading with those targets that can bear on a lockfile. `features` is None for all."""
    format = format_named(details.format)
    if format is None:
        return reading
    if format.ecosystem in _WITH_PLATFORMS and (details.has_platform_builds or format.ecosystem != "npm"):
        reading = reading._replace(platforms=tuple(sorted(set(platforms))))
    if format.ecosystem == "pypi":
        reading = reading._replace(python=tuple(sorted(set(python))))
    if format.ecosystem in _WITH_FEATURES and features is not None:
        reading = reading._replace(features=tuple(sorted(set(features))))
    return reading


def has_same_targets(recorded: Reading, wanted: Reading) -> bool:
    """Returns whether two readings are for the same platforms, Pythons and features."""
    return (recorded.platforms, recorded.python, recorded.features) == (
        wanted.platforms,
        wanted.python,
        wanted.features,
    )


def hides_more(recorded: Reading, wanted: Reading) -> bool:
    """Returns whether a recorded reading may skip a package, or count it as dev, that the wanted one does not."""
    return (
        not _includes(recorded.platforms or None, wanted.platforms or None)
        or not _includes(recorded.python or None, wanted.python or None)
        or not _includes(recorded.features, wanted.features)
        or not _includes(wanted.dev_members, recorded.dev_members)
        or (recorded.is_fixture and not wanted.is_fixture)
    )


def distance(recorded: Reading, wanted: Reading) -> tuple[bool, ...]:
    """Returns a sort key that puts first the recorded reading that serves best for the wanted one."""
    return (
        hides_more(recorded, wanted),
        wanted.deep and not recorded.deep,
        not has_same_targets(recorded, wanted),
        recorded.also != wanted.also,
        recorded.deep != wanted.deep,
        recorded != wanted,
    )


def _includes(larger: Sequence[str] | None, smaller: Sequence[str] | None) -> bool:
    """None stands for all."""
    if larger is None:
        return True
    return smaller is not None and set(larger).issuperset(smaller)
