"""Adds the bundled packages that a lockfile leaves out. Few projects have any, so the sources are imported late."""

from collections.abc import Mapping, Sequence

from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import Graph


def add_bundled(
    document: LockfileDocument,
    graph: Graph,
    carriers: Mapping[str, Sequence[str]],
    stand_ins: Mapping[str, Sequence[str]] | None = None,
) -> None:
    """Adds the packages in each carrier's own `node_modules`. Those that cannot be read are reported as unchecked.

    `carriers` has the bundled names by the carrier's unique key. `stand_ins` has, by the same key, the entries that
    Bun locks for those names from the registry; they are judged where the carrier cannot be read.
    """
    if not carriers:
        return
    from licet.ecosystems.npm.graph_sources import GraphSources, report_unread

    stand_ins = stand_ins or {}
    if document.access:
        GraphSources(document, graph, document.access).add_bundled(carriers, stand_ins)
        return
    for key, names in carriers.items():
        if key not in stand_ins:
            report_unread(document, graph.entries[key], names, "no source was asked")
