"""The declarations and artifacts in a module's graph, and Maven's rules for a single declaration."""

from licet.ecosystems.maven.coordinates import Coordinates
from licet.ecosystems.maven.effective import EffectiveModel
from licet.ecosystems.maven.models import Dependency, DependencyKey
from licet.model.tuples import NamedTuple

# The types that are jars, each with the classifier that it implies.
_JAR_TYPES = {
    "test-jar": "tests",
    "ejb-client": "client",
    "java-source": "sources",
    "javadoc": "javadoc",
    "ejb": "",
    "maven-plugin": "",
}


class Edge(NamedTuple):
    """A declaration that the walk has reached."""

    parent: "Node | None"  # None for the module itself
    dependency: Dependency  # as the module's management has changed it
    has_managed_scope: bool = False


class Node:
    """The winning version of an artifact. `edges` are all its declarations, the losing ones too."""

    def __init__(self, dependency: Dependency, exclusions: frozenset[tuple[str, str]]) -> None:
        self.dependency = dependency
        self.coordinates = dependency.coordinates
        self.exclusions = exclusions  # of the whole path to it
        self.edges: list[Edge] = []


def artifact_key(dependency: Dependency) -> DependencyKey:
    """What two declarations share if they are of the same file, in whichever version."""
    if dependency.type not in _JAR_TYPES:
        return dependency.key
    return dependency.group, dependency.artifact, "jar", dependency.classifier or _JAR_TYPES[dependency.type]


def relocation_target(node: Node, model: EffectiveModel | None) -> Coordinates | None:
    """Returns where a node's POM says that the artifact has moved to, else None."""
    if model is None or model.relocation is None:
        return None
    target = Coordinates(*(new or old for new, old in zip(model.relocation, node.coordinates, strict=True)))
    if target == node.coordinates:
        return None
    return target


def is_passed_on(dependency: Dependency, parent: Node | None) -> bool:
    """Returns whether the module gets a dependency that it declares itself, or that `parent` does."""
    if parent is None:
        return True
    if dependency.scope in ("test", "provided") or dependency.optional.lower() == "true":
        return False
    patterns = [(group, artifact) for group in (dependency.group, "*") for artifact in (dependency.artifact, "*")]
    return parent.exclusions.isdisjoint(patterns)


def managed_edge(parent: Node | None, dependency: Dependency, management: dict[DependencyKey, Dependency]) -> Edge:
    """The module's management overrules what other POMs declare. To its own declarations it adds exclusions."""
    managed = management.get(artifact_key(dependency))
    if managed is None:
        return Edge(parent, dependency)
    dependency = dependency._replace(exclusions=dependency.exclusions + managed.exclusions)
    if parent is None:
        return Edge(parent, dependency)
    dependency = dependency._replace(
        version=managed.version or dependency.version,
        scope=managed.scope or dependency.scope,
        optional=managed.optional or dependency.optional,
        system_path=managed.system_path or dependency.system_path,
    )
    return Edge(parent, dependency, has_managed_scope=bool(managed.scope))
