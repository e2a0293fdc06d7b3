"""Pairs each package with those of the base that it is compared with."""

import re
from collections.abc import Callable, Hashable, Sequence

from licet.model.packages import Origin, Package
from licet.model.tuples import NamedTuple

_YARN_CHECKSUM = r"(?P<cache_key>\w+/|)[0-9a-f]{128}"  # from Yarn 2 on; `10c0/0a1b...` from Yarn 4


class Ancestry(NamedTuple):
    """The packages of the base that one package is compared with: itself if the base has it, else its other versions.

    Packages are given by their position in the base's lockfile.
    """

    key: Hashable  # equal for the packages that have the same `ancestors`
    ancestors: Sequence[int]  # empty for a package that was added
    same: int | None  # the package with the same name, version, origin and files
    is_untouched: bool  # the lockfile also states no other license for it, and it has not begun to ship


def find_ancestries(
    packages: Sequence[Package], base_packages: Sequence[Package], origin_of: Callable[[Package], Origin]
) -> list[Ancestry]:
    """Returns the ancestry of each of `packages` among `base_packages`.

    `origin_of` gives a package's origin without the public registry's address.
    """
    by_identity = {package.identity: position for position, package in enumerate(base_packages)}
    by_lineage: dict[Hashable, list[int]] = {}
    by_release: dict[Hashable, list[int]] = {}
    for position, package in enumerate(base_packages):
        by_lineage.setdefault(_lineage(package), []).append(position)
        by_release.setdefault((package.ecosystem, package.name, package.version), []).append(position)

    ancestries = []
    for package in packages:
        same = by_identity.get(package.identity)
        if same is None:
            for position in by_release.get((package.ecosystem, package.name, package.version), ()):
                if origin_of(base_packages[position]) == origin_of(package):
                    same = position
                    break
        if same is None or _has_other_files(base_packages[same], package):
            lineage = _lineage(package)
            ancestry = Ancestry(key=lineage, ancestors=by_lineage.get(lineage, ()), same=None, is_untouched=False)
        else:
            is_untouched = _is_untouched(base_packages[same], package)
            ancestry = Ancestry(key=same, ancestors=(same,), same=same, is_untouched=is_untouched)
        ancestries.append(ancestry)
    return ancestries


def began_to_ship(old: Package, new: Package) -> bool:
    """Returns whether a package ships now and did not at the base: it was a dev dependency, or was not built."""
    if new.not_shipped:
        return False
    return bool(old.not_shipped) or (old.scope == "dev" and new.scope != "dev")


def _lineage(package: Package) -> Hashable:
    """Returns what a package's versions have in common. A fork in git is another package; a move to a mirror is not."""
    if package.origin.kind == "git":
        return package.ecosystem, package.name, package.origin.url
    return package.ecosystem, package.name, None


def _has_other_files(old: Package, new: Package) -> bool:
    """Returns whether an installer could fetch other files for the same name, version and origin."""
    if new.artifacts != old.artifacts and not set(old.artifacts).issuperset(new.artifacts):
        return True
    if old.checksum == new.checksum or not old.checksum or not new.checksum:
        return False
    return _yarn_cache_key(old) == _yarn_cache_key(new)


def _yarn_cache_key(package: Package) -> str | None:
    """Yarn's releases take their checksums of different bytes, so a move between them changes no package."""
    checksum = re.fullmatch(_YARN_CHECKSUM, package.checksum or "")
    if checksum and package.location.path.endswith("yarn.lock"):
        return checksum["cache_key"]
    return None


def _is_untouched(old: Package, new: Package) -> bool:
    if began_to_ship(old, new):
        return False
    if new.declared is None:  # npm drops the field from entries that it does not otherwise change
        return True
    return old.declared is not None and old.declared.claims == new.declared.claims
