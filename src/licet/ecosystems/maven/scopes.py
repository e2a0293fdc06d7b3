"""Maven's scope of each artifact in a module's graph."""

from collections import deque

from licet.ecosystems.maven.edges import Edge, Node
from licet.model.packages import Scope

# Each of Maven's scopes with licet's. An artifact that is needed in several has the first.
LICET_SCOPES: dict[str, Scope] = {
    "compile": "runtime",
    "runtime": "runtime",
    "provided": "build",
    "test": "dev",
    "system": "runtime",
}
_RANKS = {scope: rank for rank, scope in enumerate(LICET_SCOPES)}


def widest(first: str, second: str) -> str:
    """Returns the scope of an artifact that is needed in two."""
    return min(first, second, key=_RANKS.__getitem__)


def scopes_of(nodes: list[Node]) -> dict[Node, str]:
    """Returns each node's scope: the one that the module itself declares, else the widest that any path gives it."""
    scopes: dict[Node, str] = {}
    children: dict[Node, list[tuple[Edge, Node]]] = {}
    for node in nodes:
        direct = [edge for edge in node.edges if edge.parent is None]
        if node.dependency.scope == "system":
            scopes[node] = "system"
        elif direct:
            scopes[node] = _declared(direct[0])
        else:
            for edge in node.edges:
                if edge.parent:
                    children.setdefault(edge.parent, []).append((edge, node))

    # A scope only ever widens, so a node is queued once for each scope at most.
    queue = deque(scopes)
    while queue:
        parent = queue.popleft()
        for edge, child in children.get(parent, ()):
            derived = _derived(scopes[parent], edge)
            scope = widest(derived, scopes.get(child, derived))
            if scope != scopes.get(child):
                scopes[child] = scope
                queue.append(child)
    return scopes


def _declared(edge: Edge) -> str:
    """A scope that Maven does not know may ship."""
    if edge.dependency.scope in LICET_SCOPES:
        return edge.dependency.scope
    return "compile"


def _derived(parent_scope: str, edge: Edge) -> str:
    declared = _declared(edge)
    if edge.has_managed_scope or declared == "system" or parent_scope in ("compile", "system"):
        return declared
    return parent_scope
