"""Records a checkout: its verdicts, and also what its policy hid, so that another policy can judge that too."""

import os
import posixpath
from collections.abc import Iterator, Sequence

from licet import limits
from licet.errors import LicetError
from licet.fs.files import Folder, Tree, tree_around
from licet.group.checkout_packages import PackageRecorder
from licet.group.records import (
    LockfileDetails,
    LockfileRecord,
    ProjectRecord,
    StoredDiagnostics,
    StoredMember,
    lasting_diagnostics,
)
from licet.group.shipping import reading_of
from licet.lockfiles import is_lockfile
from licet.lockfiles.selection import Selection
from licet.model.diagnostics import Diagnostic
from licet.model.licenses import Claim, Declaration
from licet.model.packages import Lockfile
from licet.model.results import Report
from licet.pipeline import FoundProject, FoundProjects, Settings, analyse, find_projects
from licet.pipeline.projects import VENDORED
from licet.pipeline.reading import ProjectReader
from licet.pipeline.unchecked import UNCHECKED
from licet.policy import Policy
from licet.resolver import Resolver

# These do not last for a checkout, because its files are found again as if it had no policy.
_SUPERSEDED_CODES = ("no-lockfile", "invalid-policy", UNCHECKED)
_HIDING_NOTHING = Policy()


class _WithoutPolicies(Tree):
    """An empty tree to look for a repository's policies in, since one of them may be broken."""

    def __init__(self, folder: Folder) -> None:
        self.top = folder.top

    def read_bytes(self, path: str, limit: int = limits.LOCKFILE) -> bytes | None:
        return None

    def entries(self, folder: str) -> dict[str, bool]:
        return {}


class _SecondReader(ProjectReader):
    """Reads only what a check has not read in the same way. A file that the check left out costs no request."""

    def __init__(self, resolver: Resolver, local: Resolver, checked: Sequence[FoundProject]) -> None:
        super().__init__(resolver)
        self._local = ProjectReader(local)
        self._checked = {project.lockfile.path: project for project in checked}

    def read(self, folder: Folder, path: str, selection: Selection, revision: Tree | None = None) -> Lockfile:
        if path not in self._checked:
            return self._local.read(folder, path, selection)
        if self._checked[path].selection == selection:
            return self._checked[path].lockfile
        return super().read(folder, path, selection)


def record_checkout(path: str, settings: Settings) -> ProjectRecord:
    """Checks the folder or lockfile at `path`, and returns its record.

    What cannot be read is among the record's diagnostics. Raises LicetError for a file that licet does not know.
    """
    analysis = analyse(settings._replace(paths=(path,)))
    report = analysis.report
    if not analysis.found:
        _refuse_unknown_file(path, report)

    lockfiles = []
    with Resolver(offline=settings.offline, verify=settings.verify, deep=settings.deep) as resolver:
        with Resolver(offline=True) as local:
            reader = _SecondReader(resolver, local, analysis.found)
            whole = find_projects(
                [path], None, _WithoutPolicies, reader=reader, in_place_of=lambda policy, tree: _HIDING_NOTHING
            )
        lasting = _lasting(report, whole)
        not_checked = {project.lockfile.path: project for project in whole.projects}

        for project, checked in zip(analysis.found, analysis.judged, strict=True):
            details = _details(project, settings, left_out=False)
            lockfiles.append(
                LockfileRecord(details, PackageRecorder(resolver, project).record_results(checked.results))
            )
            recorded = {details.reading}
            for other in _other_readings(project, not_checked.pop(project.lockfile.path, project)):
                details = _details(other, settings, left_out=True)
                if details.reading not in recorded:
                    recorded.add(details.reading)
                    packages = PackageRecorder(resolver, other).record_left_out(remote=True)
                    lockfiles.append(LockfileRecord(details, packages))

        for project in not_checked.values():
            try:
                packages = PackageRecorder(resolver, project).record_left_out(remote=False)
            except LicetError as error:
                lasting.append(error.diagnostic())
                continue
            lockfiles.append(LockfileRecord(_details(project, settings, left_out=True), packages))
    lasting += resolver.diagnostics

    tree = tree_around(path)
    diagnostics = StoredDiagnostics(report.diagnostics, tuple(dict.fromkeys(lasting)), _named_folder(tree, path))
    return ProjectRecord(lockfiles, diagnostics, tree.top)


def _refuse_unknown_file(path: str, report: Report) -> None:
    """Raises the check's first error if the path is neither a folder nor named like a lockfile."""
    if os.path.isdir(path) or is_lockfile(os.path.basename(path)):
        return
    for diagnostic in report.diagnostics:
        if diagnostic.level == "error":
            raise LicetError(diagnostic.message, at=diagnostic.location)


def _named_folder(tree: Folder, path: str) -> str:
    if os.path.isdir(path):
        return tree.path_of(os.path.realpath(path))
    return posixpath.dirname(tree.path_of_file(path))


def _lasting(report: Report, whole: FoundProjects) -> list[Diagnostic]:
    """What there is to say of the files under a policy that hides nothing, and what the check said of packages."""
    lasting = [each for each in whole.diagnostics if (each.code, each.level) != ("no-lockfile", "error")]
    # The check's policy may have reworded a fixture's fault.
    reported = {(each.code, each.location) for each in lasting}
    for diagnostic in lasting_diagnostics(report.diagnostics):
        if diagnostic.code not in _SUPERSEDED_CODES and (diagnostic.code, diagnostic.location) not in reported:
            lasting.append(diagnostic)
    return lasting


def _other_readings(checked: FoundProject, whole: FoundProject) -> Iterator[FoundProject]:
    """Yields a checked project without its policy's `[ships]` and rule on fixtures, without its `deep`, and both."""
    if checked.lockfile.format == VENDORED:
        return
    unrestricted = whole._replace(policy=checked.policy._replace(ships=_HIDING_NOTHING.ships))
    yield unrestricted
    if checked.policy.deep:
        for project in (checked, unrestricted):
            yield project._replace(policy=project.policy._replace(deep=False))


def _details(project: FoundProject, settings: Settings, *, left_out: bool) -> LockfileDetails:
    lockfile = project.lockfile
    details = LockfileDetails(
        lockfile.path,
        lockfile.format,
        lockfile.ecosystem,
        own_license=_claims(lockfile.own_license),
        left_out=left_out,
        members=tuple(StoredMember(member.folder, _claims(member.own_license)) for member in lockfile.members),
        has_platform_builds=any(package.is_platform_build for package in lockfile.packages),
    )
    if lockfile.format == VENDORED:
        return details._replace(vendored=project.policy.vendored)
    policy = project.policy
    is_fixture = project.selection.is_fixture
    reading = reading_of(policy, details, lockfile.packages, is_fixture=is_fixture, deep=settings.deep or policy.deep)
    return details._replace(reading=reading)


def _claims(declaration: Declaration | None) -> tuple[Claim, ...] | None:
    if declaration is None:
        return None
    return declaration.claims
