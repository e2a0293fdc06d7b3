"""The SBOMs of `licet list`: gathers what their renderers need beside the packages."""

import os
from datetime import datetime, timezone

from licet.analysis.inventory import Inventory
from licet.errors import GitError, LicetError
from licet.fs.git import run_git
from licet.pipeline import CheckedProject
from licet.pipeline.own_licenses import outbound_license
from licet.policy.model import AUTO
from licet.reports import bom, cyclonedx, spdx

_EPOCH = "0"
_MAX_QUOTED_LENGTH = 40


def render_sbom(inventory: Inventory, format: str) -> str:
    """Returns one SBOM of all the inventory's projects, in the format `cyclonedx` or `spdx`."""
    document = bom.assemble([_bom_source(project) for project in inventory.projects])
    if format == "cyclonedx":
        return cyclonedx.render(document)
    return spdx.render(document, _creation_time(inventory.found[0].folder.root))


def _bom_source(project: CheckedProject) -> bom.Source:
    lockfile = project.lockfile
    manifest_license = outbound_license(project.policy._replace(outbound=AUTO), lockfile)
    name = lockfile.project or lockfile.path
    return bom.Source(name, manifest_license or project.outbound, project.policy.later, project.results)


def _creation_time(root: str) -> datetime:
    """SPDX demands a time. It comes from SOURCE_DATE_EPOCH or the last commit, so that two runs write the same file."""
    seconds = os.environ.get("SOURCE_DATE_EPOCH") or _commit_time(root)
    try:
        return datetime.fromtimestamp(int(seconds), timezone.utc)
    except (ValueError, OverflowError, OSError):
        hint = "set it to the seconds since 1970, as `date +%s` prints them"
        raise LicetError(f"SOURCE_DATE_EPOCH is not a time: {seconds[:_MAX_QUOTED_LENGTH]!r}", hint=hint) from None


def _commit_time(root: str) -> str:
    try:
        output = run_git(root, "log", "-1", "--no-show-signature", "--format=%ct")
    except GitError:
        return _EPOCH
    return output.decode().strip() or _EPOCH
