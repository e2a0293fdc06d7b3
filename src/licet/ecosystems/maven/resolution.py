"""Resolves each module of a build, on every machine that makes a difference to it."""

import posixpath

from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.maven.edges import Node
from licet.ecosystems.maven.effective import EffectiveModels, Gap
from licet.ecosystems.maven.machines import Machine, Only, decides_alike, machines_for, only_on
from licet.ecosystems.maven.mediation import Mediated, mediate
from licet.ecosystems.maven.pom_licenses import declaration_in
from licet.ecosystems.maven.reactor import Reactor
from licet.ecosystems.maven.repositories import Repositories
from licet.ecosystems.maven.scopes import scopes_of, widest
from licet.model.licenses import Claim
from licet.model.tuples import NamedTuple

# The properties that say which Java a module is compiled for, the one that prevails first.
_JAVA_RELEASE_PROPERTIES = ("maven.compiler.release", "maven.compiler.target", "java.version")


class Needed(NamedTuple):
    """One version of an artifact that a module needs. Paths are relative to the folder of the build's POM."""

    scope: str  # Maven's
    needs: tuple[str, ...] = ()  # each as `group:artifact:version`
    manifest: str = ""  # for a direct dependency, the POM that asks for it
    written: str = ""  # its name there; empty if that POM inherits it from a repository
    file: str = ""  # for the system scope
    only: Only = Only()


class ResolvedModule(NamedTuple):
    """What one module needs, without the other modules."""

    claims: tuple[Claim, ...]  # its own licenses, or those that it inherits
    packages: dict[str, Needed]  # by `group:artifact:version`
    gaps: dict[Gap, Only]


class Resolution(NamedTuple):
    """What a build needs."""

    modules: dict[str, ResolvedModule]  # by the paths of their POMs
    may_change: bool  # while the build's POMs stay the same, as with a range

    @property
    def gap_count(self) -> int:
        """How many gaps the modules have together."""
        return sum(len(module.gaps) for module in self.modules.values())

    @property
    def package_count(self) -> int:
        """How many packages the modules have together."""
        return sum(len(module.packages) for module in self.modules.values())


def relative(path: str, folder: str) -> str:
    """Returns a path in the repository as seen from a folder in it."""
    if not folder:
        return path or "."
    return posixpath.relpath(path or ".", folder)


def resolve(document: LockfileDocument, reactor: Reactor, repositories: Repositories) -> Resolution:
    """Returns what each module of the document's build needs, as far as that can be told."""
    models = EffectiveModels(reactor, repositories)
    machines = {path: machines_for(document.targets, _java_release(reactor, path)) for path in reactor.modules.entries}
    models.get_all(list(machines), machines[document.path][0])  # requests all their parents and BOMs together
    modules = {path: _resolve_module(path, models, machines[path]) for path in machines}
    return Resolution(modules, repositories.may_change)


def _java_release(reactor: Reactor, path: str) -> str:
    values = [reactor.properties(path).expand(f"${{{name}}}") for name in _JAVA_RELEASE_PROPERTIES]
    return next((value for value in values if value[:1].isdigit()), "")


def _resolve_module(path: str, models: EffectiveModels, machines: list[Machine]) -> ResolvedModule:
    variants: list[tuple[Mediated, list[Machine]]] = []
    for machine in machines:
        for mediated, alike in variants:
            if decides_alike(mediated.decisions, machine):
                alike.append(machine)
                break
        else:
            [model] = models.get_all([path], machine)
            variants.append((mediate(model, models, machine), [machine]))

    packages: dict[str, Needed] = {}
    package_machines: dict[str, list[Machine]] = {}
    gap_machines: dict[Gap, list[Machine]] = {}
    for mediated, alike in variants:
        for label, needed in _packages(mediated, path, models.reactor).items():
            packages[label] = _merged(packages.get(label), needed)
            package_machines.setdefault(label, []).extend(alike)
        for gap in dict.fromkeys(mediated.gaps):
            gap_machines.setdefault(gap, []).extend(alike)

    [model] = models.get_all([path], machines[0])
    lineage = model.lineage or models.reactor.lineage(path)
    return ResolvedModule(
        claims=declaration_in([loaded.pom for loaded in lineage]).claims,
        packages={
            label: needed._replace(only=only_on(package_machines[label], machines))
            for label, needed in sorted(packages.items())
        },
        gaps={gap: only_on(some, machines) for gap, some in gap_machines.items()},
    )


def _packages(mediated: Mediated, module: str, reactor: Reactor) -> dict[str, Needed]:
    """The third parties' artifacts. What a sibling module brings along is direct, and asked for by that one's POM."""
    folder = posixpath.dirname(reactor.path)
    scopes = scopes_of(mediated.nodes)
    needs: dict[Node, list[str]] = {}
    found: dict[Node, Needed] = {}
    for node in mediated.nodes:
        if node.coordinates in reactor.siblings or node.dependency.system_path.startswith("${java.home}"):
            continue
        needed = Needed(scopes[node])
        # The module's own declaration sets the scope, so no other path is a reason for it.
        edges = [edge for edge in node.edges if edge.parent is None] or node.edges
        owner = module
        for edge in edges:
            if edge.parent and edge.parent.coordinates not in reactor.siblings:
                needs.setdefault(edge.parent, []).append(str(node.coordinates))
            elif not needed.manifest:
                if edge.parent:
                    owner = reactor.siblings[edge.parent.coordinates].path
                needed = needed._replace(manifest=relative(edge.dependency.manifest or owner, folder))
                if edge.dependency.manifest:
                    needed = needed._replace(written=edge.dependency.written)
        if needed.scope == "system":
            file = node.dependency.system_path
            in_repository = reactor.path_in_repository(file, owner)
            if in_repository is not None:
                file = relative(in_repository, folder)
            needed = needed._replace(file=file)
        found[node] = needed

    packages: dict[str, Needed] = {}
    for node, needed in found.items():  # An artifact's classifiers and types are one package.
        label = str(node.coordinates)
        packages[label] = _merged(packages.get(label), needed._replace(needs=tuple(sorted(set(needs.get(node, ()))))))
    return packages


def _merged(first: Needed | None, second: Needed) -> Needed:
    if first is None:
        return second
    kept = first
    if widest(first.scope, second.scope) != first.scope:
        kept = second
    asked = next((each for each in (kept, first, second) if each.manifest), kept)
    needs = tuple(sorted({*first.needs, *second.needs}))
    return kept._replace(needs=needs, manifest=asked.manifest, written=asked.written)
