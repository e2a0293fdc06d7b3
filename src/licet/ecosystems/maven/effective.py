"""A POM as Maven sees it: with its active profiles, its parents, its properties and its imported BOMs."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

from licet.ecosystems.maven.coordinates import Coordinates
from licet.ecosystems.maven.machines import Decisions, Machine, decides_alike, passes
from licet.ecosystems.maven.models import Dependency, DependencyKey, Invocation, Section, active_profiles
from licet.ecosystems.maven.properties import Properties
from licet.ecosystems.maven.reactor import MAX_PARENTS, LoadedPom, Reactor
from licet.ecosystems.maven.repositories import Pending, Repositories
from licet.ecosystems.maven.versions import parse_range, version_key
from licet.errors import LicetError, Unavailable
from licet.model.tuples import NamedTuple

CORRECT_THE_POM = "correct the POM, or check an SBOM that Maven wrote"
_MAX_IMPORT_DEPTH = 32
_MAX_STEPS = 10_000_000
_COPIES_PER_STEP = 8  # copying an imported entry is that much cheaper than reading one

Target = Coordinates | str  # an artifact, or the path of one of the project's POMs


class Gap(NamedTuple):
    """Something whose dependencies are unknown."""

    subject: str  # `group:artifact:version`, as far as that is known
    cause: str
    hint: str


def gap_for(subject: object, error: LicetError) -> Gap:
    """Returns the gap that an error leaves."""
    return Gap(str(subject), error.message, error.hint or CORRECT_THE_POM)


class EffectiveModel(NamedTuple):
    """All that is known of a POM's dependencies."""

    lineage: list[LoadedPom]  # the POM and its parents; empty if it cannot be had
    dependencies: list[Dependency]
    managed: dict[DependencyKey, Dependency]
    relocation: Coordinates | None
    gaps: list[Gap]
    decisions: Decisions


class Budget:
    """Bounds the work on one build, since small POMs can multiply each other."""

    def __init__(self) -> None:
        self._steps = 0

    def spend(self, steps: int) -> None:
        """Counts steps. Raises Unavailable once there were too many."""
        self._steps += steps
        if self._steps > _MAX_STEPS:
            raise Unavailable(f"the build is over the limit of {_MAX_STEPS:,} steps", "name its modules one by one")


class EffectiveModels:
    """Builds each effective model once for all the machines on which it is the same."""

    def __init__(self, reactor: Reactor, repositories: Repositories) -> None:
        self.reactor = reactor
        self.repositories = repositories
        self.budget = Budget()
        self._built: dict[Target, list[EffectiveModel]] = {}
        self._waiting: set[Target] = set()  # for a pending POM
        self._importers: list[Target] = []

    def get_all(self, targets: Sequence[Target], machine: Machine) -> list[EffectiveModel]:
        """Returns the models of these POMs, whose parents and BOMs are requested together."""
        while True:
            models = []
            for target in targets:
                with suppress(Pending):
                    models.append(self._get(target, machine))
            if len(models) == len(targets):
                return models
            self.repositories.load_pending()
            self._waiting.clear()

    def _get(self, target: Target, machine: Machine) -> EffectiveModel:
        if isinstance(target, Coordinates) and target in self.reactor.siblings:
            target = self.reactor.siblings[target].path
        for model in self._built.get(target, ()):
            if decides_alike(model.decisions, machine):
                return model
        if target in self._waiting:
            raise Pending
        if target in self._importers or len(self._importers) > _MAX_IMPORT_DEPTH:
            cause = f"its imports form a loop, or are over the limit of {_MAX_IMPORT_DEPTH} levels"
            return _unknown(Gap(str(target), cause, CORRECT_THE_POM))
        self._importers.append(target)
        try:
            model = self._build(target, machine)
        except Pending:
            self._waiting.add(target)
            raise
        except LicetError as error:
            model = _unknown(gap_for(target, error))
        finally:
            self._importers.pop()
        self._built.setdefault(target, []).append(model)
        return model

    def _build(self, target: Target, machine: Machine) -> EffectiveModel:
        if isinstance(target, Coordinates):
            own = self.repositories.pom(target)
            invocation = Invocation()
        else:
            own = self.reactor.load(target)
            invocation = self.reactor.invocation(target)
        lineage, gaps = self._lineage(own)

        # 1. Each POM's profiles prevail over it, and it prevails over its parent.
        sections: list[Section] = []
        dependencies: list[Dependency] = []
        managed: list[Dependency] = []
        for loaded in lineage:
            profiles = active_profiles(loaded.model, invocation, lambda test: passes(test, machine))
            added = [profile.section for profile in profiles]
            sections += [*reversed(added), loaded.model.section]
            with_profiles = _overridden(loaded.model.section.dependencies, [each.dependencies for each in added])
            dependencies = _inherited(dependencies, with_profiles)
            with_profiles = _overridden(loaded.model.section.managed, [each.managed for each in added])
            managed = _inherited(managed, with_profiles)
            self.budget.spend(1 + len(loaded.model.profiles) + len(with_profiles) + len(dependencies))

        # 2. Properties are filled in after that, so a child's value counts in its parent's text too.
        self.budget.spend(sum(len(dependency.exclusions) for dependency in dependencies + managed))
        properties = Properties(own.model, sections, invocation.properties)
        dependencies = [properties.expand_dependency(dependency) for dependency in dependencies]
        managed = [properties.expand_dependency(dependency) for dependency in managed]
        relocation = None
        if own.model.relocation:
            relocation = Coordinates(*map(properties.expand, own.model.relocation))
        self.budget.spend(len(properties.used))

        # 3. Imported BOMs add to what is managed, which then completes the dependencies.
        model = EffectiveModel(lineage, [], {}, relocation, gaps, _decisions(lineage, properties, machine))
        self._add_managed(model, managed, machine)
        model.dependencies.extend(_completed(each, model.managed.get(each.key)) for each in dependencies)
        return model

    def _lineage(self, own: LoadedPom) -> tuple[list[LoadedPom], list[Gap]]:
        """The POM with the parents that can be had, and the gap that the first of the others leaves."""
        lineage = [own]
        while True:
            child = lineage[-1]
            wanted = child.model.parent
            if wanted is None:
                return lineage, []
            if len(lineage) > MAX_PARENTS:
                cause = f"its parents form a loop, or are over the limit of {MAX_PARENTS}"
                return lineage, [Gap(str(wanted), cause, CORRECT_THE_POM)]
            try:
                lineage.append(self.reactor.parent_of(child) or self._find_parent(child, wanted))
            except LicetError as error:
                return lineage, [gap_for(wanted, error)]

    def _find_parent(self, child: LoadedPom, wanted: Coordinates) -> LoadedPom:
        if child.path:
            wanted = Coordinates(*map(self.reactor.properties(child.path).expand, wanted))
        wanted = self._newest(wanted)
        return self.reactor.siblings.get(wanted) or self.repositories.pom(wanted)

    def _newest(self, wanted: Coordinates) -> Coordinates:
        """For a parent or BOM that is given by a range, the newest version in it."""
        versions = parse_range(wanted.version)
        if versions is None:
            return wanted
        if versions.only_version:
            return wanted._replace(version=versions.only_version)
        matching = list(filter(versions.includes, self.repositories.versions(wanted.group, wanted.artifact)))
        if not matching:
            raise Unavailable("no version is in that range", CORRECT_THE_POM)
        return wanted._replace(version=max(matching, key=version_key))

    def _add_managed(self, model: EffectiveModel, entries: list[Dependency], machine: Machine) -> None:
        """What the POM and its parents manage prevails over all imports, and an import over those after it."""
        imports = []
        own = []
        for entry in entries:
            if entry.scope == "import" and entry.type == "pom":
                imports.append(entry.coordinates)
            else:
                own.append(entry)
        if not imports:
            own.reverse()  # Of duplicates, Maven takes the first, unless there are imports.
        model.managed.update((entry.key, entry) for entry in own)

        is_pending = False
        for wanted in imports:
            try:
                bom = self._get(self._newest(wanted), machine)
            except Pending:
                is_pending = True
                continue
            except LicetError as error:
                bom = _unknown(gap_for(wanted, error))
            self.budget.spend(1 + len(bom.gaps) + len(bom.managed) // _COPIES_PER_STEP)
            for key, entry in bom.managed.items():
                model.managed.setdefault(key, entry)
            model.gaps.extend(bom.gaps)
            model.decisions.update(bom.decisions)
        if is_pending:
            raise Pending
        model.gaps[:] = dict.fromkeys(model.gaps)


def _unknown(gap: Gap) -> EffectiveModel:
    return EffectiveModel([], [], {}, None, [gap], {})


def _overridden(entries: list[Dependency], of_profiles: Iterable[list[Dependency]]) -> list[Dependency]:
    """A profile's entry takes the place of one with the same key."""
    added = [entry for each in of_profiles for entry in each]
    if not added:
        return entries
    return list({entry.key: entry for entry in entries + added}.values())


def _inherited(entries: list[Dependency], of_parent: list[Dependency]) -> list[Dependency]:
    """A parent's entries come after the child's, which decides between versions at the same depth."""
    if not entries or not of_parent:
        return entries or of_parent
    merged = {entry.key: entry for entry in entries}
    for entry in of_parent:
        merged.setdefault(entry.key, entry)
    return list(merged.values())


def _completed(dependency: Dependency, managed: Dependency | None) -> Dependency:
    """A dependency takes what it does not state from its own POM's management, but never `optional`."""
    if managed is None:
        return dependency
    return dependency._replace(
        version=dependency.version or managed.version,
        scope=dependency.scope or managed.scope,
        system_path=dependency.system_path or managed.system_path,
        exclusions=dependency.exclusions or managed.exclusions,
    )


def _decisions(lineage: list[LoadedPom], properties: Properties, machine: Machine) -> Decisions:
    """The tests of the JDK or OS that bear on the dependencies. Most such profiles only set up plugins."""

    def matters(section: Section) -> bool:
        return bool(section.dependencies or section.managed or section.properties.keys() & properties.used.keys())

    decisions = {}
    for loaded in lineage:
        profiles = loaded.model.profiles
        can_displace = any(profile.by_default and matters(profile.section) for profile in profiles)
        for profile in profiles:
            if profile.machine and (can_displace or matters(profile.section)):
                decisions[profile.machine] = passes(profile.machine, machine)
    return decisions
