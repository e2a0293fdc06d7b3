"""`group add` and `group remove`: each is one transaction."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from licet.errors import LicetError
from licet.group import database
from licet.group.checkouts import record_checkout
from licet.group.ci_reports import record_report
from licet.group.naming import Source, choose_name, names_for, source_of, storable
from licet.group.records import Record
from licet.group.writing import Writer
from licet.model.diagnostics import Diagnostic, Location
from licet.pipeline import Settings
from licet.policy.entries import did_you_mean
from licet.terminal import Progress


class Added(NamedTuple):
    name: str
    replaced: bool
    packages: int
    diagnostics: tuple[Diagnostic, ...]


def add_projects(file: str, settings: Settings, name: str | None = None) -> list[Added]:
    """Records each of the settings' paths as one project. If it raises LicetError, the database is as it was."""
    if name is not None and (len(settings.paths) > 1 or not name.strip()):
        raise LicetError("--name takes a name for one path", hint="add the projects one at a time, each with its name")
    for path in settings.paths:
        if not os.path.exists(path):
            raise LicetError("there is no such file or folder", at=Location(path), hint="check the path")
    records = _records(settings)
    first = next(records)  # read before the database is made or locked
    added: dict[str, Added] = {}
    with database.writing(file, create=True) as connection:
        writer = Writer(connection)
        for path, source, record in chain([first], records):
            chosen = storable(name) if name else choose_name(path, source, writer.sources, set(added))
            remarks = () if name else tuple(_naming_remarks(writer, path, chosen, record))
            count = sum(len(uses) for lockfile, uses in record.lockfiles if not lockfile.left_out)
            added.setdefault(chosen, Added(chosen, chosen in writer.sources, count, record.remarks.recorded + remarks))
            writer.put(chosen, source, record)
        writer.finish()
    return list(added.values())


def _records(settings: Settings) -> Iterator[tuple[str, Source, Record]]:
    with Progress("Recording projects", len(settings.paths)) as progress:
        for path in settings.paths:
            report = record_report(path)
            yield path, source_of(path, is_report=report is not None), report or record_checkout(path, settings)
            progress.advance()


def _naming_remarks(writer: Writer, path: str, name: str, record: Record) -> Iterator[Diagnostic]:
    if name not in writer.sources:
        if (usual := names_for(path)[0]) != name:
            message = f"{usual} is the project from {writer.sources[usual].path}; to replace that one, use --name"
            yield Diagnostic("name-taken", "notice", message)
        return
    before = writer.package_names(name)
    now = {use.package.name for _, uses in record.lockfiles for use in uses}
    if before and now and before.isdisjoint(now):
        message = "it has no package in common with what it replaces; if they are two projects, add each with a --name"
        yield Diagnostic("replaced-by-other", "warning", message)


def remove_projects(file: str, names: Sequence[str]) -> None:
    with database.writing(file, create=False) as connection:
        writer = Writer(connection)
        for name in dict.fromkeys(names):
            if name not in writer.sources:
                hint = did_you_mean(name, writer.sources) if writer.sources else "it has no project at all"
                raise LicetError(f"there is no project {name!r}", at=Location(file), hint=hint)
            writer.remove(name)
        writer.finish()
