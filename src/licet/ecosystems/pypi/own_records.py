"""For lockfiles whose installer goes by each entry's own marker, whatever the edges between the entries say."""

from collections.abc import Collection

from licet.ecosystems.common.graph import Graph
from licet.ecosystems.common.routes import PROJECT


def keep_shipping(graph: Graph, keys: Collection[str]) -> None:
    """Sees to it that no condition rules out the entries with these unique keys. Call it once the graph is complete.

    An entry that only such conditions lead to loses the edges to it, and so starts a route of its own.
    """
    graph.resolve_keys()
    cut_edges = {edge for edge, condition in graph.conditions.items() if not condition.ships}
    cut_entries = {key for key, entry in graph.entries.items() if entry.condition and not entry.condition.ships}
    if not cut_edges and not cut_entries:
        return

    edges = {key: entry.needs for key, entry in graph.entries.items()}
    for owner, dependencies in graph.direct.items():
        edges[owner] = [dependency.key for dependency in dependencies]
    needed = {key for needs in edges.values() for key in needs}
    starts = edges.keys() - needed - graph.features - cut_entries
    queue = [PROJECT, *starts]
    reached = set(queue)
    for owner in queue:  # the queue grows on the way
        for key in edges.get(owner, ()):
            if key not in reached and key not in cut_entries and (owner, key) not in cut_edges:
                reached.add(key)
                queue.append(key)

    hidden = set(keys) - reached
    if not hidden:
        return
    for entry in graph.entries.values():
        entry.needs = [key for key in entry.needs if key not in hidden]
    for owner, dependencies in graph.direct.items():
        graph.direct[owner] = [dependency for dependency in dependencies if dependency.key not in hidden]
    graph.conditions = {edge: condition for edge, condition in graph.conditions.items() if edge[1] not in hidden}
