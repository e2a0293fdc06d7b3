"""Records a checkout: its verdicts, and also what its policy hid, so that another policy can judge that too."""

import os

from licet.errors import LicetError
from licet.fs.files import Folder, tree_around
from licet.group.checkout_packages import PackageRecorder
from licet.group.records import LockfileDetails, LockfileRecord, ProjectRecord, StoredDiagnostics, lasting_diagnostics
from licet.lockfiles import Discovery, discover, is_lockfile, read_lockfile
from licet.model.results import Report
from licet.pipeline import FoundProject, Settings, analyse
from licet.pipeline.projects import VENDORED
from licet.policy import BUILT_IN
from licet.resolver import Resolver

# These do not last for a checkout, because the lockfiles that the check did not get to are read and recorded anyway.
_SUPERSEDED_CODES = ("no-lockfile", "invalid-policy")


def record_checkout(path: str, settings: Settings) -> ProjectRecord:
    """Checks the folder or lockfile at `path`, and returns its record.

    What cannot be read is among the record's diagnostics. Raises LicetError for a file that licet does not know.
    """
    analysis = analyse(settings._replace(paths=(path,)))
    report = analysis.report
    if not analysis.found:
        _refuse_unknown_file(path, report)

    tree = tree_around(path)
    discovery = _discover(tree, path)
    lasting = list(discovery.notices)
    for diagnostic in lasting_diagnostics(report.diagnostics):
        if diagnostic.code not in _SUPERSEDED_CODES:
            lasting.append(diagnostic)

    lockfiles = []
    with Resolver(offline=settings.offline, verify=settings.verify, deep=settings.deep) as resolver:
        for project, checked in zip(analysis.found, analysis.judged, strict=True):
            packages = PackageRecorder(resolver, project).record_results(checked.results)
            lockfiles.append(LockfileRecord(_details(project, left_out=False), packages))

        judged_paths = {project.lockfile.path for project in analysis.found}
        for left_out_path in sorted(set(discovery.lockfiles) - judged_paths):
            try:
                project = FoundProject(tree, read_lockfile(tree, left_out_path), BUILT_IN)
                packages = PackageRecorder(resolver, project).record_left_out()
            except LicetError as error:
                lasting.append(error.diagnostic())
                continue
            lockfiles.append(LockfileRecord(_details(project, left_out=True), packages))
            lasting += project.lockfile.diagnostics
    lasting += resolver.diagnostics

    diagnostics = StoredDiagnostics(recorded=report.diagnostics, lasting=tuple(dict.fromkeys(lasting)))
    return ProjectRecord(lockfiles, diagnostics, tree.top)


def _refuse_unknown_file(path: str, report: Report) -> None:
    """Raises the check's first error if the path is neither a folder nor named like a lockfile."""
    if os.path.isdir(path) or is_lockfile(os.path.basename(path)):
        return
    for diagnostic in report.diagnostics:
        if diagnostic.level == "error":
            raise LicetError(diagnostic.message, at=diagnostic.location)


def _discover(tree: Folder, path: str) -> Discovery:
    """Every lockfile at the path, whatever a policy excludes."""
    if os.path.isdir(path):
        return discover(tree, tree.path_of(os.path.realpath(path)))
    return Discovery([tree.path_of_file(path)], notices=[], manifests=[], members={})


def _details(project: FoundProject, *, left_out: bool) -> LockfileDetails:
    lockfile = project.lockfile
    details = LockfileDetails(lockfile.path, lockfile.format, lockfile.ecosystem, left_out=left_out)
    if lockfile.own_license:
        details = details._replace(own_license=lockfile.own_license.claims)
    if lockfile.format == VENDORED:
        details = details._replace(vendored=project.policy.vendored)
    return details
