"""`group add` and `group remove`: each is one transaction."""

import os
from collections.abc import Iterator, Sequence
from itertools import chain

from licet.errors import LicetError
from licet.group import database
from licet.group.checkouts import record_checkout
from licet.group.ci_reports import record_report
from licet.group.naming import ProjectIdentity, candidate_names, choose_name, identify
from licet.group.records import ProjectRecord
from licet.group.writing import GroupWriter
from licet.model.diagnostics import Diagnostic, Location
from licet.model.tuples import NamedTuple
from licet.pipeline import Settings
from licet.policy.entries import did_you_mean
from licet.terminal import Progress


class AddedProject(NamedTuple):
    """What `group add` tells the user about one project."""

    name: str
    replaced: bool
    packages: int  # in the lockfiles that were judged
    diagnostics: tuple[Diagnostic, ...]


class _UnnamedProject(NamedTuple):
    path: str  # as the user gave it
    identity: ProjectIdentity
    record: ProjectRecord


def add_projects(file: str, settings: Settings, name: str | None = None) -> list[AddedProject]:
    """Records each of the settings' paths as one project in the database `file`, which is made if it is missing.

    `name` names the project of a single path. If this raises LicetError, the database is as it was.
    """
    if name is not None and (len(settings.paths) > 1 or not name.strip()):
        raise LicetError("--name takes a name for one path", hint="add the projects one at a time, each with its name")
    for path in settings.paths:
        if not os.path.exists(path):
            raise LicetError("there is no such file or folder", at=Location(path), hint="check the path")

    projects = _read_projects(settings)
    first = next(projects)  # read before the database is made or locked
    added: dict[str, AddedProject] = {}
    with database.writing(file, create=True) as connection:
        writer = GroupWriter(connection)
        for project in chain([first], projects):
            diagnostics = list(project.record.diagnostics.recorded)
            if name:
                project_name = database.storable(name)
            else:
                project_name = choose_name(project.path, project.identity, writer.projects, just_added=set(added))
                diagnostics += _naming_diagnostics(writer, project, project_name)
            if project_name not in added:  # one project may be given twice
                added[project_name] = AddedProject(
                    name=project_name,
                    replaced=project_name in writer.projects,
                    packages=_count_judged_packages(project.record),
                    diagnostics=tuple(diagnostics),
                )
            writer.put(project_name, project.identity, project.record)
        writer.finish()
    return list(added.values())


def _read_projects(settings: Settings) -> Iterator[_UnnamedProject]:
    with Progress("Recording projects", len(settings.paths)) as progress:
        for path in settings.paths:
            record = record_report(path)
            identity = identify(path, is_report=record is not None)
            if record is None:
                record = record_checkout(path, settings)
            yield _UnnamedProject(path, identity, record)
            progress.advance()


def _count_judged_packages(record: ProjectRecord) -> int:
    return sum(len(lockfile.packages) for lockfile in record.lockfiles if not lockfile.details.left_out)


def _naming_diagnostics(writer: GroupWriter, project: _UnnamedProject, name: str) -> Iterator[Diagnostic]:
    """Says so if the name that licet chose may not be the one that the user meant."""
    if name in writer.projects:
        old_packages = writer.package_names(name)
        new_packages = {record.package.name for lockfile in project.record.lockfiles for record in lockfile.packages}
        if old_packages and new_packages and old_packages.isdisjoint(new_packages):
            message = (
                "it has no package in common with what it replaces; if they are two projects, add each with a --name"
            )
            yield Diagnostic("replaced-by-other", "warning", message)
        return
    shortest = candidate_names(project.path)[0]
    if name != shortest:
        message = f"{shortest} is the project from {writer.projects[shortest].path}; to replace that one, use --name"
        yield Diagnostic("name-taken", "notice", message)


def remove_projects(file: str, names: Sequence[str]) -> None:
    """Removes the named projects from the database `file`. Raises LicetError, and removes none, if one is not there."""
    with database.writing(file, create=False) as connection:
        writer = GroupWriter(connection)
        for name in dict.fromkeys(names):
            if name not in writer.projects:
                hint = "it has no project at all"
                if writer.projects:
                    hint = did_you_mean(name, writer.projects)
                raise LicetError(f"there is no project {name!r}", at=Location(file), hint=hint)
            writer.remove(name)
        writer.finish()
