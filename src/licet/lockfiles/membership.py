"""Finds which members of a workspace need each entry of its lockfile.

A set of members is a bitmask, so that one pass over the graph serves hundreds of members.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from licet.ecosystems.common.routes import DirectDependency, Edges


class Membership:
    """`folders` has each member's folder by its key. `dev_members` are the keys of those that do not ship."""

    def __init__(
        self,
        folders: Mapping[str, str],
        dev_members: set[str],
        edges: Edges,
        direct: Mapping[str, Sequence[DirectDependency]],
    ) -> None:
        self._folders = sorted(set(folders.values()))
        self._by_mask: dict[int, tuple[str, ...]] = {}
        bits = {folder: 1 << position for position, folder in enumerate(self._folders)}

        # What a member needs for its own development is not passed on to those that depend on it.
        passed_on = dict(edges)
        for owner, dependencies in direct.items():
            passed_on[owner] = [dependency.key for dependency in dependencies if dependency.scope != "dev"]

        shipping = {key: bits[folder] for key, folder in folders.items() if key not in dev_members}
        needing = {key: bits[folder] for key, folder in folders.items()}
        for key, folder in folders.items():
            for needed in edges.get(key, ()):
                needing[needed] = needing.get(needed, 0) | bits[folder]
        order = _owners_first(passed_on, needing)
        self._shipping = _spread(shipping, passed_on, order)
        self._needing = _spread(needing, passed_on, order)

    def of(self, keys: Iterable[str]) -> tuple[str, ...]:
        """Returns the folders of the members that ship any of these keys or, if none does, of those that need one."""
        shipping = 0
        needing = 0
        for key in keys:
            shipping |= self._shipping.get(key, 0)
            needing |= self._needing.get(key, 0)
        mask = shipping or needing
        if mask not in self._by_mask:
            self._by_mask[mask] = tuple(self._folders_in(mask))
        return self._by_mask[mask]

    def _folders_in(self, mask: int) -> Iterator[str]:
        while mask:
            lowest_bit = mask & -mask
            yield self._folders[lowest_bit.bit_length() - 1]
            mask ^= lowest_bit


def _owners_first(edges: Edges, starts: Iterable[str]) -> list[str]:
    """Returns the keys that `starts` lead to, each before those that it needs, as far as cycles allow."""
    finished = []
    seen = set()
    stack = [("", iter(starts))]
    while stack:
        key, needs = stack[-1]
        for needed in needs:
            if needed not in seen:
                seen.add(needed)
                stack.append((needed, iter(edges.get(needed, ()))))
                break
        else:
            finished.append(key)
            stack.pop()
    finished.pop()  # the empty key above the starts
    finished.reverse()
    return finished


def _spread(masks: dict[str, int], edges: Edges, order: Sequence[str]) -> dict[str, int]:
    """Adds each key's mask to those of all that it leads to. Only a cycle takes more than one pass."""
    pending = set(masks)
    while pending:
        for key in order:
            if key not in pending:
                continue
            pending.remove(key)
            mask = masks[key]
            for needed in edges.get(key, ()):
                before = masks.get(needed, 0)
                if mask & ~before:
                    masks[needed] = before | mask
                    pending.add(needed)
    return masks
