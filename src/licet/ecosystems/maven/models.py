"""What one POM says about dependencies, as written: without its parents, and with its properties not filled in."""

from collections.abc import Callable, Mapping

from licet.ecosystems.maven.coordinates import Coordinates
from licet.ecosystems.maven.machines import MachineTest
from licet.model.tuples import NamedTuple
from licet.parsing.xml import Element

DependencyKey = tuple[str, str, str, str]  # group, artifact, type and classifier


class Dependency(NamedTuple):
    """A `<dependency>`. What it does not state is empty."""

    group: str
    artifact: str
    version: str
    type: str
    classifier: str
    scope: str
    optional: str
    system_path: str
    exclusions: tuple[tuple[str, str], ...]  # each a group and an artifact, which may be `*`
    manifest: str  # the path of the POM that has it, if that is one of the project's
    written: str  # `group:artifact`, as that POM spells it

    @property
    def name(self) -> str:
        """`group:artifact`."""
        return f"{self.group}:{self.artifact}"

    @property
    def coordinates(self) -> Coordinates:
        """The group, artifact and version."""
        return Coordinates(self.group, self.artifact, self.version)

    @property
    def key(self) -> DependencyKey:
        """What a child POM, a profile or `<dependencyManagement>` knows the dependency by."""
        return self.group, self.artifact, self.type, self.classifier


class DeclaredRepository(NamedTuple):
    """A `<repository>` that has releases."""

    id: str
    url: str


class Section(NamedTuple):
    """What both a project and a profile can have."""

    properties: dict[str, str]
    dependencies: list[Dependency]
    managed: list[Dependency]
    modules: list[str]
    repositories: list[DeclaredRepository]


class Profile(NamedTuple):
    """A `<profile>`. It is active if it has conditions, and all of them hold."""

    id: str
    section: Section
    by_default: bool
    machine: MachineTest | None
    property_name: str  # `!name` for one that must be unset
    property_value: str  # `!value` for any other value
    existing_file: str
    missing_file: str


class Model(NamedTuple):
    """One POM."""

    coordinates: Coordinates  # with the parent's group and version, where it has none of its own
    parent: Coordinates | None
    parent_path: str  # empty if the parent is only looked for in repositories
    section: Section
    profiles: list[Profile]
    relocation: Coordinates | None  # only the parts that change
    packaging: str


class Invocation(NamedTuple):
    """How Maven is taken to be run on a POM. The default is for one from a repository."""

    properties: Mapping[str, str] = {}  # from -D
    profiles: frozenset[str] = frozenset()  # from -P; `!id` turns one off
    has_file: Callable[[str], bool] | None = None  # given a path as a profile writes it


def read_model(project: Element, manifest: str = "") -> Model:
    """Returns the model of a `<project>`. `manifest` is its path, if it is one of the project's own files."""
    own = coordinates_in(project)
    parent = None
    parent_path = "../pom.xml"
    for element in project.all("parent")[:1]:
        parent = coordinates_in(element)
        own = Coordinates(own.group or parent.group, own.artifact, own.version or parent.version)
        if element.all("relativePath"):
            parent_path = element.value("relativePath")
    relocation = None
    for element in project.all("distributionManagement", "relocation")[:1]:
        relocation = coordinates_in(element)
    profiles = [_read_profile(element, manifest) for element in project.all("profiles", "profile")]
    packaging = project.value("packaging") or "jar"
    return Model(own, parent, parent_path, _read_section(project, manifest), profiles, relocation, packaging)


def coordinates_in(element: Element) -> Coordinates:
    """Returns the group, artifact and version that an element states. Each may be empty."""
    return Coordinates(element.value("groupId"), element.value("artifactId"), element.value("version"))


def active_profiles(model: Model, invocation: Invocation, passes: Callable[[MachineTest], bool]) -> list[Profile]:
    """Returns a POM's active profiles. Those that are active by default give way to any other in the same POM."""
    allowed = [profile for profile in model.profiles if f"!{profile.id}" not in invocation.profiles]
    active = [each for each in allowed if each.id in invocation.profiles or _is_active(each, invocation, passes)]
    return active or [profile for profile in allowed if profile.by_default]


def _is_active(profile: Profile, invocation: Invocation, passes: Callable[[MachineTest], bool]) -> bool:
    outcomes = []
    if profile.machine:
        outcomes.append(passes(profile.machine))
    if profile.property_name:
        value = invocation.properties.get(profile.property_name.lstrip("!"), "")
        if profile.property_value:
            outcomes.append((value == profile.property_value.lstrip("!")) != profile.property_value.startswith("!"))
        else:
            outcomes.append(bool(value) != profile.property_name.startswith("!"))
    if profile.existing_file or profile.missing_file:
        if invocation.has_file is None:  # a POM from a repository has no folder
            return False
        exists = invocation.has_file(profile.existing_file or profile.missing_file)
        outcomes.append(exists == bool(profile.existing_file))
    return bool(outcomes) and all(outcomes)


def _read_section(element: Element, manifest: str) -> Section:
    properties = {child.tag: child.text for block in element.all("properties") for child in block.children}
    dependencies = [_read_dependency(each, manifest) for each in element.all("dependencies", "dependency")]
    managed = element.all("dependencyManagement", "dependencies", "dependency")
    modules = element.all("modules", "module") + element.all("subprojects", "subproject")
    repositories = [
        DeclaredRepository(each.value("id"), each.value("url"))
        for each in element.all("repositories", "repository")
        if each.value("releases", "enabled") != "false"
    ]
    return Section(
        properties,
        list({dependency.key: dependency for dependency in dependencies}.values()),  # of duplicates, the last counts
        [_read_dependency(each, manifest) for each in managed],
        [module.text for module in modules],
        repositories,
    )


def _read_dependency(element: Element, manifest: str) -> Dependency:
    fields = {child.tag: child.text for child in element.children}
    group = fields.get("groupId", "")
    artifact = fields.get("artifactId", "")
    exclusions = [(each.value("groupId"), each.value("artifactId")) for each in element.all("exclusions", "exclusion")]
    return Dependency(
        group,
        artifact,
        version=fields.get("version", ""),
        type=fields.get("type") or "jar",
        classifier=fields.get("classifier", ""),
        scope=fields.get("scope", ""),
        optional=fields.get("optional", ""),
        system_path=fields.get("systemPath", ""),
        exclusions=tuple(exclusions),
        manifest=manifest,
        written=f"{group}:{artifact}",
    )


def _read_profile(element: Element, manifest: str) -> Profile:
    def condition(*tags: str) -> str:
        return element.value("activation", *tags)

    system = [condition("os", tag).lower() for tag in ("family", "name", "arch")]
    machine = None
    if condition("jdk") or any(system) or condition("os", "version"):  # any version of a system may be the one
        machine = MachineTest(condition("jdk"), *system)
    return Profile(
        id=element.value("id"),
        section=_read_section(element, manifest),
        by_default=condition("activeByDefault").lower() == "true",
        machine=machine,
        property_name=condition("property", "name"),
        property_value=condition("property", "value"),
        existing_file=condition("file", "exists"),
        missing_file=condition("file", "missing"),
    )
