"""Writes licet.lock, a snapshot of the licenses that lockfiles lack, so that checks need no network.

Exit 0: the file is current. 1: with --check, it is not. 2: a lockfile is unreadable or a package unresolved.
"""

import argparse
import os
import posixpath
from collections.abc import Sequence

from licet.cli.options import add_paths
from licet.cli.output import print_diagnostics
from licet.fs.files import Folder, is_within, join
from licet.model.diagnostics import Diagnostic
from licet.model.packages import Package
from licet.pipeline import FoundProject, find_projects
from licet.pipeline.projects import VENDORED
from licet.resolver import Resolver
from licet.resolver.locking import SnapshotUpdate
from licet.resolver.snapshot import NAME, nearest_snapshot_path
from licet.terminal import counted, plain

_LISTED = 10


def configure(parser: argparse.ArgumentParser) -> None:
    add_paths(parser)
    parser.add_argument("--policy", metavar="FILE", help="instead of the licet.toml nearest to each lockfile")
    parser.add_argument("--offline", action="store_true", help="use only installed files and the store")
    parser.add_argument("--verify", action="store_true", help="ask the registry again for the entries already there")
    parser.add_argument("--check", action="store_true", help="write nothing; exit 1 if licet.lock is not current")


def run(arguments: argparse.Namespace) -> int:
    paths = arguments.paths or ["."]
    found = find_projects(paths, arguments.policy)
    offline = arguments.offline or (arguments.check and not arguments.verify)
    updates: dict[tuple[str, str], SnapshotUpdate] = {}
    with Resolver(offline=offline, verify=arguments.verify) as resolver:
        for project in found.projects:
            if project.lockfile.format != VENDORED:
                path = _snapshot_path(project, paths)
                if (key := (project.folder.root, path)) not in updates:
                    updates[key] = SnapshotUpdate(resolver, project.folder, path)
                updates[key].add(project.lockfile, _wanted(project), project.policy.threshold)
    diagnostics: list[Diagnostic] = [*found.diagnostics, *resolver.diagnostics]
    stale = False
    for update in updates.values():
        update.drop_removed(
            [folder for folder in (_folder_in(update.folder, path) for path in paths) if folder is not None]
        )
        if arguments.check:
            stale |= _report_staleness(update)
        else:
            _write(update)
            diagnostics += update.failures()
    print_diagnostics(diagnostics)
    return 1 if stale else 2 if any(diagnostic.level == "error" for diagnostic in diagnostics) else 0


def _wanted(project: FoundProject) -> dict[Package, list[str]]:
    """The packages that a check asks sources about, each with the files that its clarifications are pinned to."""
    wanted = {}
    for package in project.lockfile.packages:
        pins = [each.file for each in project.policy.clarifications.matching(package)]
        if not project.policy.skips(package) and (not pins or pins[0]):
            wanted[package] = [file for file in pins if file]
    return wanted


def _snapshot_path(project: FoundProject, paths: Sequence[str]) -> str:
    """The licet.lock that serves a lockfile; where none does, a new one in the outermost folder that was named."""
    folder, lockfile = project.folder, project.lockfile.path
    named = {_folder_in(folder, path) for path in paths}
    beside = posixpath.dirname(lockfile)
    return nearest_snapshot_path(folder, lockfile) or join(
        [beside, *filter(named.__contains__, folder.upwards(beside))][-1], NAME
    )


def _folder_in(tree: Folder, path: str) -> str | None:
    real = os.path.realpath(path)
    return tree.path_of(real) if os.path.isdir(real) and is_within(real, tree.root) else None


def _write(update: SnapshotUpdate) -> None:
    changes = len(update.changes())
    if changes or not update.exists:
        update.write()
        print(plain(f"{update.path}: {counted(update.entry_count, 'package')}, {counted(changes, 'change')}"))
    else:
        print(plain(f"{update.path} is current: {counted(update.entry_count, 'package')}"))


def _report_staleness(update: SnapshotUpdate) -> bool:
    changes = [*update.changes(), *update.missing()]
    if not changes:
        print(plain(f"{update.path} is current: {counted(update.entry_count, 'package')}"))
        return False
    print(plain(f"{update.path} is not current; run `licet lock` and commit the file"))
    for change in changes[:_LISTED]:
        print(f"  {plain(change)}")
    if len(changes) > _LISTED:
        print(f"  and {len(changes) - _LISTED:,} more")
    return True
