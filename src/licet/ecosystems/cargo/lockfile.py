"""Reads Cargo.lock. It records no scopes, features or platforms, so those come from the manifests."""

from collections.abc import Mapping, Sequence

from licet.ecosystems.cargo.dependencies import Dependency, name_and_version
from licet.ecosystems.cargo.gaps import report_gaps
from licet.ecosystems.cargo.links import by_name
from licet.ecosystems.cargo.locked import LockedCrate, read_crates
from licet.ecosystems.cargo.plan import Plan
from licet.ecosystems.cargo.planning import Planner
from licet.ecosystems.cargo.platforms import DESKTOPS
from licet.ecosystems.cargo.roots import find_roots
from licet.ecosystems.cargo.versions import may_accept
from licet.ecosystems.cargo.workspace import ROOT_FOLDER, LocalCrate, Workspace
from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import SCOPES, Graph, LockEntry
from licet.ecosystems.common.this_machine import this_platform
from licet.model.packages import Origin, Requirement, Scope
from licet.model.shipping import Condition


def read(document: LockfileDocument) -> Graph:
    """Returns the dependency graph of a Cargo.lock, with the members of its workspace and what they build."""
    crates = read_crates(document)
    workspace = Workspace(document)
    crates = _without_replaced(crates, workspace)
    local = _local_crates(crates, workspace)

    roots = find_roots(document, workspace, crates, local)
    own_recipes = {crate: own.recipe for crate, own in local.items()}
    planner = Planner(document, crates, roots, own_recipes, workspace.manifest_paths)
    plan = planner.plan()
    report_gaps(document, workspace, crates, local, plan)

    graph = _GraphBuilder(workspace, crates, local, plan).build()
    graph.resolution = planner.record
    return graph


def _without_replaced(crates: list[LockedCrate], workspace: Workspace) -> list[LockedCrate]:
    """Cargo.lock keeps a crate under `[replace]` beside its replacement, but only the replacement is built."""
    replaced_releases = {name_and_version(patch.name) for patch in workspace.patches}
    replacements = {}
    for crate in crates:
        if "replace" not in crate.record or (crate.name, crate.version) not in replaced_releases:
            continue
        if len(crate.needs) == 1 and "replace" not in crate.needs[0].record and crate.needs[0].name == crate.name:
            replacements[crate] = crate.needs[0]
    if replacements:
        for crate in crates:
            crate.needs = [replacements.get(needed, needed) for needed in crate.needs]
    return [crate for crate in crates if crate not in replacements]


def _local_crates(crates: Sequence[LockedCrate], workspace: Workspace) -> dict[LockedCrate, LocalCrate]:
    """Cargo.lock names no folders, so a local crate is known by its name, and where that is shared by its version."""
    manifests: dict[str, list[LocalCrate]] = {}
    for own in workspace.crates:
        manifests.setdefault(own.name, []).append(own)
    local = {}
    for name, namesakes in by_name([crate for crate in crates if crate.is_local]).items():
        for crate in namesakes:
            candidates = manifests.get(name, [])
            if len(candidates) > 1 or len(namesakes) > 1:
                candidates = [own for own in candidates if own.version == crate.version]
            if len(candidates) == 1:
                local[crate] = candidates[0]
    return local


class _GraphBuilder:
    """Turns the locked crates and their plan into a graph."""

    def __init__(
        self, workspace: Workspace, crates: Sequence[LockedCrate], local: Mapping[LockedCrate, LocalCrate], plan: Plan
    ) -> None:
        self._workspace = workspace
        self._crates = crates
        self._local = local
        self._plan = plan
        self._graph = Graph(workspace.project)
        self._not_here = _not_installed_here(plan)
        self._added: dict[str, list[LockedCrate]] = {}
        by_id = {crate.id: crate for crate in crates}
        for owner, needed in plan.added:
            if needed in by_id:
                self._added.setdefault(owner, []).append(by_id[needed])

    def build(self) -> Graph:
        member_keys = self._add_members()
        for crate in self._crates:
            own = self._local.get(crate)
            if not crate.is_local:
                self._add_package(crate, crate.version, crate.origin)
            elif own and own.role == "patch":
                self._add_package(crate, own.version or crate.version, Origin("file", own.folder))
            elif own and own.folder in member_keys:
                self._add_own_dependencies(crate, member_keys[own.folder])
            else:
                self._graph.add_own(crate.key)
                # The dependencies of a crate that is known to be no member count only where it is needed.
                owner = None
                if own and own.role == "path":
                    owner = crate.key
                self._add_own_dependencies(crate, owner)
        return self._graph

    def _add_members(self) -> dict[str, str]:
        """Returns the key of each member by its folder. A package that is alone has no members."""
        members = self._workspace.members
        if all(member.folder == ROOT_FOLDER for member in members):
            return {}
        lock_keys: dict[str, list[str]] = {member.folder: [] for member in members}
        for crate, own in self._local.items():
            if own.role == "member":
                lock_keys[own.folder].append(crate.key)
        keys = {}
        for member in members:
            project = self._workspace.project_of(member)
            keys[member.folder] = self._graph.add_member(member.folder, project, *lock_keys[member.folder])
        return keys

    def _add_package(self, crate: LockedCrate, version: str, origin: Origin) -> None:
        needs = [self._edge_key(crate, needed) for needed in self._needs(crate)]
        scope = self._plan.scopes.get(crate.id)
        entry = LockEntry(crate.name, version, crate.line, origin, scope=scope, needs=needs, checksum=crate.checksum)
        self._graph.add(entry, crate.key)

    def _add_own_dependencies(self, crate: LockedCrate, owner: str | None) -> None:
        own = self._local.get(crate)
        declarations: dict[str, list[Dependency]] = {}
        if own:
            for dependency in own.recipe.dependencies:
                declarations.setdefault(dependency.crate_name, []).append(dependency)
        for needed in self._needs(crate):
            scope = self._plan.own_scopes.get((crate.id, needed.id), "runtime")
            requirement = None
            if own and needed.name in declarations:
                declared = _likeliest(declarations[needed.name], needed.version, scope)
                requirement = Requirement(own.manifest.path, declared.name)
                scope = max(scope, declared.scope, key=SCOPES.index)  # the plan has none for an edge that is not built
            self._graph.require(self._edge_key(crate, needed), scope, requirement, by=owner)

    def _needs(self, crate: LockedCrate) -> list[LockedCrate]:
        return crate.needs + self._added.get(crate.id, [])

    def _edge_key(self, crate: LockedCrate, needed: LockedCrate) -> str:
        reason = self._plan.unbuilt.get((crate.id, needed.id))
        condition = self._not_here.get(needed.id)
        if reason and condition:  # Another crate needs it, on another platform. That is why it is not here.
            condition = condition._replace(ships=False)
        elif reason:
            condition = Condition(reason, ships=False)
        return self._graph.when(condition, needed.key)


def _likeliest(declarations: Sequence[Dependency], version: str, scope: Scope) -> Dependency:
    """Of the declarations of one crate, those that accept its version count, and of those the one that ships most."""
    accepting = [each for each in declarations if may_accept(each.version_requirement, version)]
    return min(accepting or declarations, key=lambda each: (each.scope != scope, SCOPES.index(each.scope)))


def _not_installed_here(plan: Plan) -> dict[str, Condition]:
    """Returns, by id, the condition on each crate that a build on this machine does not download."""
    here = this_platform()._replace(libc=None)
    if here not in DESKTOPS:
        return {}
    conditions = {}
    for crate, platforms in plan.only_on.items():
        if str(here) not in platforms.split():
            conditions[crate] = Condition(f"it is only for {_in_words(platforms.split())}", holds_here=False)
    return conditions


def _in_words(platforms: Sequence[str]) -> str:
    """Turns `darwin-arm64`, `windows-x64` and `windows-arm64` into "darwin-arm64, windows"."""
    words = []
    for desktop in DESKTOPS:
        if all(str(other) in platforms for other in DESKTOPS if other.os == desktop.os):
            words.append(desktop.os)
        elif str(desktop) in platforms:
            words.append(str(desktop))
    return ", ".join(dict.fromkeys(words)) or "other platforms"
