"""Chooses where a workspace's builds start: its members, each with the features that `[ships]` asks for."""

from collections.abc import Mapping, Sequence

from licet.ecosystems.cargo.links import ALL_FEATURES
from licet.ecosystems.cargo.locked import LockedCrate
from licet.ecosystems.cargo.workspace import LocalCrate, Workspace
from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.model.diagnostics import Diagnostic, Location
from licet.model.tuples import NamedTuple


class Roots(NamedTuple):
    """Where the builds start."""

    members: Mapping[LockedCrate, Sequence[str]]  # each with the features to turn on
    strays: Sequence[LockedCrate]  # the crates that no member is known to lead to, which may ship all the same
    unifies_features: bool  # Cargo's resolver 1


def find_roots(
    document: LockfileDocument,
    workspace: Workspace,
    crates: Sequence[LockedCrate],
    local: Mapping[LockedCrate, LocalCrate],
) -> Roots:
    """Returns the roots of a lockfile. `local` has the manifest of each local crate for which one was found."""
    members = {}
    for crate, own in local.items():
        if own.role == "member":
            members[crate] = _wanted_features(document, own)
    _report_unknown_features(document, workspace)

    # A local crate without a manifest may be a member.
    strays = [crate for crate in crates if crate.is_local and crate not in local]
    queue = [*members, *strays]
    reached = set(queue)
    for crate in queue:  # the queue grows on the way
        for needed in crate.needs:
            if needed not in reached:
                reached.add(needed)
                queue.append(needed)
    strays += [crate for crate in crates if crate not in reached]
    return Roots(members, strays, workspace.unifies_features)


def _wanted_features(document: LockfileDocument, member: LocalCrate) -> list[str]:
    features = document.targets.features
    if features == "all":
        return [ALL_FEATURES]
    wanted = {"default"}
    if features != "default":
        for name in features:
            wanted.update(_switches_for(name, member))
    return sorted(wanted)


def _switches_for(name: str, member: LocalCrate) -> list[str]:
    """Returns what `feature`, `member/feature` or `dependency/feature` turns on in a member, as `--features` does."""
    owner, _, feature = name.rpartition("/")
    if owner in ("", member.name) and (feature in member.recipe.features or feature == "default"):
        return [feature]
    is_dependency = any(each.name == owner and each.folder is None for each in member.recipe.dependencies)
    if is_dependency:
        return [name]
    return []


def _report_unknown_features(document: LockfileDocument, workspace: Workspace) -> None:
    features = document.targets.features
    if isinstance(features, str) or not workspace.is_complete:
        return
    members = workspace.members
    for name in features:
        if not any(_switches_for(name, member) for member in members):
            message = f"`features` in [ships] names {quoted(name)}, which no crate of this workspace has; correct it"
            document.report(Diagnostic("invalid-policy", "warning", message, Location(document.beside("Cargo.toml"))))
