"""Picks one version and one scope of each artifact that a module needs, as Maven 3 does.

The nearest declaration wins, and of two at the same depth the first. So the graph is walked a level at a time, and
only the winners' POMs are read. A range overrules that: a walk that finds a winner outside one is repeated.
"""

from licet.ecosystems.maven.coordinates import Coordinates
from licet.ecosystems.maven.edges import Edge, Node, artifact_key, is_passed_on, managed_edge, relocation_target
from licet.ecosystems.maven.effective import CORRECT_THE_POM, EffectiveModel, EffectiveModels, Gap, gap_for
from licet.ecosystems.maven.machines import Decisions, Machine
from licet.ecosystems.maven.models import Dependency, DependencyKey
from licet.ecosystems.maven.versions import VersionRange, parse_range, version_key
from licet.errors import LicetError, Unavailable
from licet.model.tuples import NamedTuple

_MAX_WALKS = 16
_MAX_RELOCATIONS = 8
_SELF_CONTAINED_TYPES = ("war", "ear", "rar", "par")  # Maven does not follow their dependencies

_Ranges = dict[DependencyKey, set[VersionRange]]


class Mediated(NamedTuple):
    """What one module needs on one machine."""

    nodes: list[Node]  # the nearest first
    gaps: list[Gap]
    decisions: Decisions


def mediate(module: EffectiveModel, models: EffectiveModels, machine: Machine) -> Mediated:
    """Returns a module's dependencies, with a gap for each whose own are unknown."""
    managed: dict[DependencyKey, Dependency] = {}
    for entry in module.managed.values():
        managed.setdefault(artifact_key(entry), entry)
    ranges: _Ranges = {}
    conflicts: dict[DependencyKey, Gap] = {}
    decisions = dict(module.decisions)
    for _ in range(_MAX_WALKS):
        walk = _Walk(models, machine, managed, ranges, decisions)
        walk.run(module)
        gaps = [*module.gaps, *walk.gaps, *conflicts.values()]
        # Ranges that no declared version satisfies fail Maven's build. The nearest version is judged all the same.
        conflicts |= walk.conflicts()
        found = {key: each for key, each in walk.found_ranges.items() if key not in conflicts}
        is_settled = all(each <= found.get(key, set()) for key, each in ranges.items()) and walk.satisfies(found)
        if is_settled or walk.is_cut_short:
            return Mediated(walk.nodes, gaps, decisions)
        ranges = found
    gaps += [Gap(f"{group}:{artifact}", "its ranges do not settle", CORRECT_THE_POM) for group, artifact, *_ in ranges]
    return Mediated(walk.nodes, gaps, decisions)


class _Walk:
    """One walk from a module. A version wins only if it is within all of its artifact's `ranges`."""

    def __init__(
        self,
        models: EffectiveModels,
        machine: Machine,
        managed: dict[DependencyKey, Dependency],
        ranges: _Ranges,
        decisions: Decisions,
    ) -> None:
        self._models = models
        self._machine = machine
        self._managed = managed
        self._ranges = ranges
        self._decisions = decisions
        self._winners: dict[DependencyKey, Node] = {}
        self._passed_over: dict[DependencyKey, list[Edge]] = {}  # outside the ranges, while there is no winner yet
        self._moves: dict[Coordinates, Coordinates] = {}
        self.nodes: list[Node] = []
        self.gaps: list[Gap] = []
        self.found_ranges: _Ranges = {}
        self.is_cut_short = False

    def run(self, module: EffectiveModel) -> None:
        level = [managed_edge(None, dependency, self._managed) for dependency in module.dependencies]
        try:
            while level:
                level = self._visit(level)
                self._models.budget.spend(len(level))
        except LicetError as error:
            self.is_cut_short = True
            self.gaps.append(gap_for(level[0].dependency.name, error))

    def satisfies(self, ranges: _Ranges) -> bool:
        """Returns whether each winner is within its artifact's ranges."""
        winners = [(self._winners[key], each) for key, each in ranges.items() if key in self._winners]
        return all(versions.includes(node.coordinates.version) for node, each in winners for versions in each)

    def conflicts(self) -> dict[DependencyKey, Gap]:
        """Returns a gap for each artifact whose ranges rule out every declaration of it."""
        conflicts = {}
        for key, edges in self._passed_over.items():
            if self._ranges[key] <= self.found_ranges.get(key, set()):
                texts = " and ".join(sorted(versions.text for versions in self._ranges[key]))
                cause = f"no version is within {texts}"
                conflicts[key] = Gap(edges[0].dependency.name, cause, "set its version in <dependencyManagement>")
        return conflicts

    def _visit(self, level: list[Edge]) -> list[Edge]:
        """Settles one level's declarations, and returns those of the new winners."""
        candidates = self._candidates(level)
        wanted = [each.coordinates for each in candidates.values() if each.dependency.scope != "system"]
        self._models.get_all(wanted, self._machine)
        next_level = []
        contested = {artifact_key(node.dependency): position for position, node in candidates.items()}
        for position, edge in enumerate(level):
            key = artifact_key(edge.dependency)
            if key in self._winners:
                self._add_loser(edge, self._winners[key])
                continue
            node = candidates.get(position)
            if position > contested.get(key, position):  # The candidate before it has dropped out.
                node = self._node(edge)
            if node:
                next_level += self._settle(edge, node)
            elif key in self._ranges:
                self._passed_over.setdefault(key, []).append(edge)
        return next_level

    def _add_loser(self, edge: Edge, winner: Node) -> None:
        """A loser still bears on the scope. Its POM is not read, so only a known relocation is followed."""
        target = self._moves.get(edge.dependency.coordinates)
        if target:
            edge = self._moved(edge, target)
            if not is_passed_on(edge.dependency, edge.parent):
                return
        winner.edges.append(edge)

    def _candidates(self, level: list[Edge]) -> dict[int, Node]:
        """The first acceptable declaration of each artifact that has no winner yet, by its position in the level."""
        candidates: dict[int, Node] = {}
        positions: dict[DependencyKey, int] = {}
        for position, edge in enumerate(level):
            key = artifact_key(edge.dependency)
            versions = parse_range(edge.dependency.version)
            if versions:
                self.found_ranges.setdefault(key, set()).add(versions)
            rival = positions.get(key)
            if key in self._winners or (rival is not None and level[rival].parent is not edge.parent):
                continue
            node = self._node(edge)
            if node is None:
                continue
            if rival is not None:  # Of two declarations in one POM, the higher version wins.
                if version_key(node.coordinates.version) <= version_key(candidates[rival].coordinates.version):
                    continue
                del candidates[rival]
            positions[key] = position
            candidates[position] = node
        return candidates

    def _node(self, edge: Edge) -> Node | None:
        """The node for the highest version that a declaration and the ranges allow. None if there is none."""
        dependency = edge.dependency
        try:
            versions = self._versions(dependency)
        except LicetError as error:
            self.gaps.append(gap_for(f"{dependency.name}:{dependency.version}".rstrip(":"), error))
            return None
        for versions_allowed in self._ranges.get(artifact_key(dependency), ()):
            versions = list(filter(versions_allowed.includes, versions))
        if not versions:
            return None
        exclusions: frozenset[tuple[str, str]] = frozenset()
        if edge.parent:
            exclusions = edge.parent.exclusions
        if dependency.exclusions:
            exclusions = exclusions.union(dependency.exclusions)
            self._models.budget.spend(len(exclusions))
        return Node(dependency._replace(version=max(versions, key=version_key)), exclusions)

    def _versions(self, dependency: Dependency) -> list[str]:
        """The versions that a declaration allows. Raises a LicetError if there is none, or they cannot be told."""
        if not dependency.group or not dependency.artifact:
            raise Unavailable("it lacks a group or an artifact", CORRECT_THE_POM)
        if not dependency.version:
            raise Unavailable("no POM that licet could read gives its version", CORRECT_THE_POM)
        if "${" in dependency.name + dependency.version:
            raise Unavailable("no POM that licet could read sets that property", "set it in .mvn/maven.config")
        allowed = parse_range(dependency.version)
        if allowed and allowed.only_version:
            return [allowed.only_version]
        if allowed is None and dependency.version not in ("LATEST", "RELEASE"):
            return [dependency.version]

        name = (dependency.group, dependency.artifact)
        own = [each.version for each in self._models.reactor.siblings if (each.group, each.artifact) == name]
        if allowed and any(map(allowed.includes, own)):
            return list(filter(allowed.includes, own))
        versions = self._models.repositories.versions(*name)
        self._models.budget.spend(len(versions))
        if allowed:
            versions = list(filter(allowed.includes, versions))
        elif dependency.version == "RELEASE":
            versions = [version for version in versions if not version.endswith("-SNAPSHOT")]
        if not versions:
            raise Unavailable("no version is in that range", CORRECT_THE_POM)
        return versions

    def _settle(self, edge: Edge, node: Node) -> list[Edge]:
        """Makes a node the winner, or the artifact that it has moved to. Returns the winner's own declarations."""
        keys = [artifact_key(node.dependency)]
        model = self._model(node)
        for _ in range(_MAX_RELOCATIONS):
            target = relocation_target(node, model)
            if target is None:
                break
            self._moves[node.coordinates] = target
            edge = self._moved(edge, target)
            if not is_passed_on(edge.dependency, edge.parent):  # Maven asks again, now with the managed scope.
                return []
            keys.append(artifact_key(edge.dependency))
            successor = self._winners.get(keys[-1]) or self._node(edge)
            if successor is None:
                self.gaps.append(Gap(str(node.coordinates), "it has moved to no usable version", CORRECT_THE_POM))
                return []
            node = successor
            model = self._model(node)
        else:
            self.gaps.append(Gap(str(node.coordinates), "its relocations form a loop", CORRECT_THE_POM))

        is_new = not node.edges
        node.edges.append(edge)
        for key in keys:  # Maven takes the old and the new name for one artifact.
            self._winners[key] = node
            node.edges += self._passed_over.pop(key, [])
        if not is_new:
            return []
        self.nodes.append(node)
        if model is None:
            return []
        self.gaps += model.gaps
        if node.dependency.type in _SELF_CONTAINED_TYPES:
            return []
        self._models.budget.spend(len(model.dependencies) + len(model.gaps))
        return [managed_edge(node, each, self._managed) for each in model.dependencies if is_passed_on(each, node)]

    def _model(self, node: Node) -> EffectiveModel | None:
        if node.dependency.scope == "system":  # a file, which has no POM
            return None
        [model] = self._models.get_all([node.coordinates], self._machine)
        self._decisions.update(model.decisions)
        return model

    def _moved(self, edge: Edge, target: Coordinates) -> Edge:
        """The declaration that a relocation turns this one into. A new name is managed afresh."""
        dependency = edge.dependency._replace(group=target.group, artifact=target.artifact, version=target.version)
        if dependency.name == edge.dependency.name:
            return edge._replace(dependency=dependency)
        return managed_edge(edge.parent, dependency, self._managed)
