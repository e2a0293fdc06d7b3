"""Finds what a lockfile needs only under some condition, such as a platform or a feature."""

from collections.abc import Callable, Iterable, Mapping

from licet.ecosystems.common.routes import Edges
from licet.model.shipping import Condition


class Conditions:
    """The conditions on a graph's entries, by key, and on its edges, by the keys at both ends."""

    def __init__(self, on_entries: Mapping[str, Condition], on_edges: Mapping[tuple[str, str], Condition]) -> None:
        self._on_entries = on_entries
        self._on_edges = on_edges

    def failing(self, holds: Callable[[Condition], bool]) -> "Conditions":
        """Returns only the conditions that do not hold."""
        return Conditions(
            {key: condition for key, condition in self._on_entries.items() if not holds(condition)},
            {edge: condition for edge, condition in self._on_edges.items() if not holds(condition)},
        )

    def __bool__(self) -> bool:
        return bool(self._on_entries or self._on_edges)

    def on(self, owner: str, needed: str) -> Condition | None:
        """Returns the condition on an edge, or on the entry that it leads to."""
        return self._on_entries.get(needed) or self._on_edges.get((owner, needed))

    def only_behind(self, edges: Edges, starts: Iterable[str]) -> dict[str, Condition]:
        """Returns each key that `starts` lead to only past one of these conditions, with the first on its way."""
        reached = self._reached(edges, starts)
        behind = {key: condition for key, condition in self._on_entries.items() if key not in reached}
        for (owner, needed), condition in sorted(self._on_edges.items()):
            if owner in reached and needed not in reached:
                behind.setdefault(needed, condition)
        queue = sorted(behind)
        for key in queue:  # the queue grows on the way
            for needed in edges.get(key, ()):
                if needed not in reached and needed not in behind:
                    behind[needed] = behind[key]
                    queue.append(needed)
        return behind

    def _reached(self, edges: Edges, starts: Iterable[str]) -> set[str]:
        owners_with_conditions = {owner for owner, _ in self._on_edges}
        reached: set[str] = set()
        level = set(starts).difference(self._on_entries)
        while level:
            reached |= level
            following: set[str] = set()
            for owner in level:
                needs = edges.get(owner, ())
                if owner in owners_with_conditions:
                    needs = [needed for needed in needs if (owner, needed) not in self._on_edges]
                following.update(needs)
            level = following.difference(reached, self._on_entries)
        return reached
