"""How an entry of a yarn.lock is found: by a descriptor, `name@range`, of which its head lists all that lead to it."""

from collections.abc import Iterable

from licet.ecosystems.common.document import Manifest
from licet.ecosystems.npm.package_json import split_label
from licet.parsing.values import table


def keys_of(descriptors: list[str]) -> set[str]:
    """An entry's keys in the graph: its descriptors, and their names alone."""
    return {*descriptors, *(split_label(descriptor)[0] for descriptor in descriptors)}


class Descriptors:
    def __init__(self, descriptors: Iterable[str], manifest: Manifest | None) -> None:
        self._known = keys_of(list(descriptors))
        self._overrides = " ".join(table(manifest.data, "resolutions")) if manifest else None

    def __contains__(self, key: str) -> bool:
        return key in self._known

    def key(self, name: str, wanted: str) -> tuple[str, bool]:
        """The key of a dependency, and whether the lockfile accounts for it.

        Where `resolutions`, a catalog or a plugin has replaced the range, any locked version may be the one.
        """
        # Yarn 2 and 3 write a range without its protocol, except in an entry's head.
        for key in (f"{name}@{wanted}", f"{name}@npm:{wanted}"):
            if key in self._known:
                return key, True
        may_be_replaced = self._overrides is None or name in self._overrides or ":" in wanted.removeprefix("npm:")
        return name, may_be_replaced and name in self._known
