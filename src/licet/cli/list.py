"""Lists every dependency with its license, whatever its verdict. Exit 0: listed; 2: a file could not be read."""

from __future__ import annotations

import argparse
import os
from typing import TYPE_CHECKING

from licet.analysis.inventory import Inventory, take_inventory
from licet.cli import COULD_NOT_CHECK
from licet.cli.options import add_paths, add_source_options, settings_from
from licet.cli.output import add_output_options, emit, print_diagnostics
from licet.errors import GitError, LicetError
from licet.fs.git import run_git
from licet.pipeline import CheckedProject
from licet.pipeline.verdicts import outbound_license
from licet.policy.model import AUTO
from licet.reports import listing

if TYPE_CHECKING:
    from datetime import datetime

    from licet.reports.bom import Source

_SBOMS = ("cyclonedx", "spdx")
FORMATS = ("text", "json", "csv", *_SBOMS)


def configure(parser: argparse.ArgumentParser) -> None:
    add_paths(parser)
    add_source_options(parser)
    add_output_options(parser, FORMATS)


def run(arguments: argparse.Namespace) -> int:
    inventory = take_inventory(settings_from(arguments))
    print_diagnostics([*inventory.diagnostics, *listing.unresolved_warning(inventory.results)])
    if arguments.format in _SBOMS:
        if not inventory.is_complete or not inventory.projects:
            raise LicetError("no SBOM was written, because it would lack packages", hint="correct what is named above")
        emit(_sbom(inventory, arguments.format), arguments)
    elif inventory.projects or arguments.output is None:
        emit(_list(inventory, arguments.format), arguments)
    return 0 if inventory.is_complete else COULD_NOT_CHECK


def _list(inventory: Inventory, format: str) -> str:
    projects = [project.summary() for project in inventory.projects]
    if format == "json":
        return listing.as_json(projects, inventory.diagnostics)
    return listing.as_csv(projects) if format == "csv" else listing.as_text(projects)


def _sbom(inventory: Inventory, format: str) -> str:
    from licet.reports import bom, cyclonedx, spdx

    whole = bom.assemble([_source(project) for project in inventory.projects])
    if format == "cyclonedx":
        return cyclonedx.render(whole)
    return spdx.render(whole, _created(inventory.found[0].folder.root))


def _source(project: CheckedProject) -> Source:
    from licet.reports.bom import Source

    lockfile, policy = project.lockfile, project.policy
    own = outbound_license(policy._replace(outbound=AUTO), lockfile) or project.outbound
    return Source(lockfile.project or lockfile.path, own, policy.later, project.results)


def _created(root: str) -> datetime:
    """The time that SPDX demands, from nothing that changes between two runs."""
    from datetime import datetime, timezone

    seconds = os.environ.get("SOURCE_DATE_EPOCH") or _commit_time(root)
    try:
        return datetime.fromtimestamp(int(seconds), timezone.utc)
    except (ValueError, OverflowError, OSError):
        hint = "set it to the seconds since 1970, as `date +%s` prints them"
        raise LicetError(f"SOURCE_DATE_EPOCH is not a time: {seconds[:40]!r}", hint=hint) from None


def _commit_time(root: str) -> str:
    try:
        return run_git(root, "log", "-1", "--no-show-signature", "--format=%ct").decode().strip() or "0"
    except GitError:
        return "0"
