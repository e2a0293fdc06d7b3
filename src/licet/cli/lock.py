"""Writes licet.lock, a snapshot of the licenses that lockfiles lack, so that checks need no network.

Exit 0: the file is current. 1: with --check, it is not. 2: a lockfile is unreadable or a package unresolved.
"""

import argparse
import os
import posixpath
from collections.abc import Mapping, Sequence

from licet.cli import exit_codes
from licet.cli.options import add_paths, add_policy_option
from licet.cli.output import print_diagnostics
from licet.ecosystems.common.snapshot_paths import NAME, nearest_snapshot_path
from licet.fs.files import Folder
from licet.fs.paths import is_within, join
from licet.model.packages import Package
from licet.pipeline import FoundProject, find_projects
from licet.pipeline.projects import VENDORED
from licet.pipeline.reading import ProjectReader
from licet.resolver import Resolver
from licet.resolver.locking import SnapshotUpdate
from licet.terminal import counted, plain

_MAX_LISTED_CHANGES = 10


def configure(parser: argparse.ArgumentParser) -> None:
    """Adds the arguments of `licet lock`."""
    add_paths(parser)
    add_policy_option(parser)
    parser.add_argument("--offline", action="store_true", help="use only installed files and the store")
    parser.add_argument("--verify", action="store_true", help="ask the registry again for the entries already there")
    parser.add_argument("--check", action="store_true", help="write nothing; exit 1 if licet.lock is not current")


def run(arguments: argparse.Namespace) -> int:
    """Updates or checks each licet.lock that serves the paths' lockfiles, and returns the exit code."""
    paths = arguments.paths or ["."]
    offline = arguments.offline or (arguments.check and not arguments.verify)
    with Resolver(offline=offline, verify=arguments.verify) as resolver:
        # A lockfile's entries are written together, so a workspace member cannot be named.
        reader = ProjectReader(resolver, refresh_policies=True)
        found = find_projects(paths, arguments.policy, reader=reader, by_member=False)
        updates = _prepare_updates(found.projects, paths, resolver, reader.remote_policies.texts)

    diagnostics = [*found.diagnostics, *resolver.diagnostics]
    exit_code = exit_codes.OK
    for update in updates:
        if arguments.check:
            changes = [*update.changes(only_required=True), *update.missing()]
            _print_check_result(update, changes)
            if changes:
                exit_code = exit_codes.BLOCKED
        else:
            _write(update)
            diagnostics += update.failures()
    print_diagnostics(diagnostics)
    if exit_code == exit_codes.OK and exit_codes.has_errors(diagnostics):
        return exit_codes.COULD_NOT_CHECK
    return exit_code


def _prepare_updates(
    projects: Sequence[FoundProject], paths: Sequence[str], resolver: Resolver, policy_texts: Mapping[str, str]
) -> list[SnapshotUpdate]:
    """Returns an update for each licet.lock. One file may serve several of the projects."""
    updates: dict[tuple[str, str], SnapshotUpdate] = {}
    for project in projects:
        if project.lockfile.format == VENDORED:
            continue
        snapshot_path = _snapshot_path(project, paths)
        key = (project.folder.root, snapshot_path)
        if key not in updates:
            updates[key] = SnapshotUpdate(resolver, project.folder, snapshot_path)
        updates[key].add(
            project.lockfile, _pinned_files_by_package(project), project.policy.threshold, deep=project.policy.deep
        )
        for address in policy_texts.keys() & project.policy.files:
            updates[key].add_policy(address, policy_texts[address])
    for update in updates.values():
        update.drop_removed(_named_folders(update.folder, paths))
    return list(updates.values())


def _pinned_files_by_package(project: FoundProject) -> dict[Package, list[str]]:
    """Returns the packages that a check asks sources about, each with the files its clarifications are pinned to."""
    pinned_files = {}
    for package in project.lockfile.packages:
        if project.policy.skips(package):
            continue
        files = [clarification.file for clarification in project.policy.clarifications.matching(package)]
        if files and not files[0]:  # the first clarification has no pin, so it always applies
            continue
        pinned_files[package] = [file for file in files if file]
    return pinned_files


def _snapshot_path(project: FoundProject, paths: Sequence[str]) -> str:
    """Returns the licet.lock that serves a lockfile, or else a new one in the outermost named folder that holds it."""
    existing = nearest_snapshot_path(project.folder, project.lockfile.path)
    if existing:
        return existing
    named_folders = _named_folders(project.folder, paths)
    lockfile_folder = posixpath.dirname(project.lockfile.path)
    outermost = lockfile_folder
    for folder in project.folder.upwards(lockfile_folder):
        if folder in named_folders:
            outermost = folder
    return join(outermost, NAME)


def _named_folders(tree: Folder, paths: Sequence[str]) -> list[str]:
    """Returns the tree paths of those of the command's paths that are folders in this tree."""
    on_disk = [os.path.realpath(path) for path in paths]
    return [tree.path_of(path) for path in on_disk if os.path.isdir(path) and is_within(path, tree.root)]


def _write(update: SnapshotUpdate) -> None:
    changes = update.changes()
    if update.exists and not changes:
        _print_current(update)
        return
    update.write()
    print(plain(f"{update.path}: {counted(update.entry_count, 'package')}, {counted(len(changes), 'change')}"))


def _print_check_result(update: SnapshotUpdate, changes: Sequence[str]) -> None:
    if not changes:
        _print_current(update)
        return
    print(plain(f"{update.path} is not current; run `licet lock` and commit the file"))
    for change in changes[:_MAX_LISTED_CHANGES]:
        print(f"  {plain(change)}")
    if len(changes) > _MAX_LISTED_CHANGES:
        print(f"  and {len(changes) - _MAX_LISTED_CHANGES:,} more")


def _print_current(update: SnapshotUpdate) -> None:
    print(plain(f"{update.path} is current: {counted(update.entry_count, 'package')}"))
