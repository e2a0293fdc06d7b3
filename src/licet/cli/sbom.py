"""The SBOMs of `licet list`: gathers what their renderers need beside the packages."""

import os
from datetime import datetime, timezone

from licet.analysis.inventory import Inventory
from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.public_origins import PublicOrigins
from licet.errors import GitError, LicetError
from licet.fs.git import run_git
from licet.pipeline import CheckedProject, FoundProject
from licet.pipeline.own_licenses import outbound_license
from licet.policy.model import AUTO
from licet.reports import bom, cyclonedx, spdx

_EPOCH = "0"
_MAX_QUOTED_LENGTH = 40


def render_sbom(inventory: Inventory, format: str, *, is_whole: bool = True) -> str:
    """Returns one SBOM of all the inventory's projects, in the format `cyclonedx` or `spdx`.

    `is_whole` is unset for an inventory from which packages were left out.
    """
    pairs = zip(inventory.found, inventory.projects, strict=True)
    document = bom.assemble([_bom_source(found, project) for found, project in pairs])
    if not is_whole:
        document = document._replace(has_whole_graph=False)
    if format == "cyclonedx":
        return cyclonedx.render(document)
    return spdx.render(document, _creation_time(inventory.found[0].folder.root))


def _bom_source(found: FoundProject, project: CheckedProject) -> bom.Source:
    lockfile = project.lockfile
    manifest_license = outbound_license(project.policy._replace(outbound=AUTO), lockfile)
    origins = PublicOrigins(ProjectContext(found.folder, lockfile))
    results = []
    for result in project.results:
        package = result.package._replace(origin=origins.origin_of(result.package))
        results.append(result._replace(package=package))
    return bom.Source(
        name=lockfile.project or lockfile.path,
        version=lockfile.version,
        license=manifest_license or project.outbound,
        later=project.policy.later,
        results=results,
        edges=lockfile.edges,
    )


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
