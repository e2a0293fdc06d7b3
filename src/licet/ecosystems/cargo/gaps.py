"""Reports what a Cargo.lock lacks: entries that were cut off, and dependencies that were never locked."""

from collections.abc import Mapping, Sequence

from licet.ecosystems.cargo.links import by_name, links_of
from licet.ecosystems.cargo.locked import LockedCrate
from licet.ecosystems.cargo.plan import Plan
from licet.ecosystems.cargo.workspace import LocalCrate, Workspace
from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.model.diagnostics import Diagnostic, Location


def report_gaps(
    document: LockfileDocument,
    workspace: Workspace,
    crates: Sequence[LockedCrate],
    local: Mapping[LockedCrate, LocalCrate],
    plan: Plan,
) -> None:
    """Adds a diagnostic to the document for each gap. `local` has the manifests that were found for local crates."""
    locked = by_name(crates)
    _report_unlocked_members(document, workspace, crates, locked)
    members = {crate.id for crate, own in local.items() if own.role == "member"}
    for crate, own in local.items():
        if crate.id in members:
            _report_unlocked_dependencies(document, crate, own, locked)
    lines = {crate.id: crate.line for crate in crates}
    for owner, name in plan.unlocked:
        if owner not in members:
            document.report_outdated(Location(document.path, lines.get(owner)), name)

    found_names = {own.name for own in workspace.crates}
    unread = [crate for crate in crates if crate.is_local and crate.name not in found_names]
    if crates[-1] in unread and _is_cut_off(workspace, crates):
        last = unread.pop()
        document.report_incomplete(last.line, f"{quoted(last.name)} has no source")
    _report_unread(document, workspace, crates, unread)


def _report_unlocked_members(
    document: LockfileDocument,
    workspace: Workspace,
    crates: Sequence[LockedCrate],
    locked: Mapping[str, Sequence[LockedCrate]],
) -> None:
    local_names = {crate.name for crate in crates if crate.is_local}
    for member in workspace.members:
        if member.name in local_names:
            continue
        at = Location(member.manifest.path)
        if local_names:
            document.report_outdated(at, member.name)
        else:  # the file was cut off before the project's own entry
            document.report_dangling(None, member.name)
        for dependency in member.recipe.dependencies:
            if dependency.crate_name not in locked:
                document.report_outdated(at, dependency.crate_name)


def _report_unlocked_dependencies(
    document: LockfileDocument, crate: LockedCrate, member: LocalCrate, locked: Mapping[str, Sequence[LockedCrate]]
) -> None:
    """Cargo locks every dependency of a member, whatever its features and platforms."""
    at = Location(member.manifest.path)
    for link in links_of(crate, member.recipe, locked):
        name = link.dependency.crate_name
        if link.crate is None and name in locked:
            document.report_outdated(at, f"{name} {link.dependency.version_requirement}")
        elif link.crate is None:
            document.report_outdated(at, name)
        elif not link.is_locked:
            message = f"{quoted(name)} is needed, but {document.path} has it only for other crates; update the lockfile"
            document.report(Diagnostic("outdated-lockfile", "warning", message, at))


def _is_cut_off(workspace: Workspace, crates: Sequence[LockedCrate]) -> bool:
    """A file that is cut off just before its last `source` has no dangling reference: the crate only looks local."""
    last = crates[-1]
    is_patched = any(patch.crate_name == last.name for patch in workspace.patches)
    if is_patched or not last.record.keys() <= {"name", "version"}:
        return False
    # While a manifest is missing, what only local crates need may well be a path dependency.
    return any(last in crate.needs for crate in crates if workspace.is_complete or not crate.is_local)


def _report_unread(
    document: LockfileDocument, workspace: Workspace, crates: Sequence[LockedCrate], unread: Sequence[LockedCrate]
) -> None:
    """Reports each crate without a source that may be a third party's, but whose folder cannot be read."""
    patched_names = {patch.crate_name for patch in workspace.patches}
    needed = {needed for crate in crates for needed in crate.needs}
    for crate in unread:
        at = Location(document.path, crate.line)
        if crate.name in patched_names:
            cause = f"{quoted(crate.name)} is patched to a folder that licet cannot read"
            document.report_unchecked(at, cause, "put that folder in the repository, or check out its submodule")
        elif workspace.is_complete and crate in needed:
            cause = f"{quoted(crate.name)} has no source, and no manifest names its folder"
            document.report_unchecked(at, cause, "update the lockfile")
