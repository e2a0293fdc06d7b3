"""Recording a checkout: its verdicts, and also what its policy hid, so that another policy can judge that too."""

from __future__ import annotations

import os
from collections.abc import Sequence

from licet.errors import LicetError
from licet.expressions import parse
from licet.expressions.tree import Operator
from licet.fs.files import Folder, tree_around
from licet.group.records import (
    Digest,
    Facts,
    ListReadings,
    LockfileFacts,
    Record,
    StoredDiagnostics,
    StoredResult,
    Use,
    decision_of,
    evidence_of,
    facts_of,
    lasting,
    may_be_a_list,
)
from licet.lockfiles import Discovery, discover, is_lockfile, read_lockfile
from licet.model.diagnostics import Diagnostic
from licet.model.licenses import Unresolved
from licet.model.packages import Package
from licet.model.results import LicenseStatement, PackageResult
from licet.pipeline import FoundProject, Settings, analyse
from licet.pipeline.licenses import License, ProjectLicenses
from licet.pipeline.projects import VENDORED
from licet.policy import BUILT_IN
from licet.resolver import Resolver

# For a checkout these are told again by reading each lockfile that the check did not get to.
_RETOLD = ("no-lockfile", "invalid-policy")
_LEFT_OUT = StoredResult("skipped", note="the policy leaves out its lockfile")
_NOT_LOOKED_UP = Unresolved(
    "the policy that it was recorded under kept it from being looked up",
    "leave it out in this policy too, or add the project again with this --policy",
)


def record_checkout(path: str, settings: Settings) -> Record:
    """What cannot be read is among the record's remarks. Raises LicetError for a file that licet does not know."""
    report, found, judged = analyse(settings._replace(paths=(path,)))
    errors = [each for each in report.diagnostics if each.level == "error"]
    if errors and not found and not os.path.isdir(path) and not is_lockfile(os.path.basename(path)):
        raise LicetError(errors[0].message, at=errors[0].location)
    tree = tree_around(path)
    present, notices = _discover(tree, path)
    remarks = [*notices, *(each for each in lasting(report.diagnostics) if each.code not in _RETOLD)]
    with Resolver(offline=settings.offline, verify=settings.verify, deep=settings.deep) as resolver:
        lockfiles = [
            (_facts_of_lockfile(project), _Lookup(resolver, project).uses(verdicts.results))
            for project, verdicts in zip(found, judged, strict=True)
        ]
        for left_out in sorted(set(present) - {project.lockfile.path for project in found}):
            try:
                project = FoundProject(tree, read_lockfile(tree, left_out), BUILT_IN)
                uses = _Lookup(resolver, project).left_out()
                lockfiles.append((_facts_of_lockfile(project)._replace(left_out=True), uses))
                remarks += project.lockfile.diagnostics
            except LicetError as error:
                remarks.append(error.diagnostic())
    remarks += resolver.diagnostics
    return Record(lockfiles, StoredDiagnostics(report.diagnostics, tuple(dict.fromkeys(remarks))), tree.top)


def _discover(tree: Folder, path: str) -> Discovery:
    if os.path.isdir(path):
        return discover(tree, tree.path_of(os.path.realpath(path)))
    return Discovery([tree.path_of_file(path)], [])


def _facts_of_lockfile(project: FoundProject) -> LockfileFacts:
    lockfile = project.lockfile
    own = lockfile.own_license.claims if lockfile.own_license else None
    vendored = project.policy.vendored if lockfile.format == VENDORED else ()
    return LockfileFacts(lockfile.path, lockfile.format, lockfile.ecosystem, own, vendored)


_Found = tuple[Facts, tuple[LicenseStatement, ...]]


class _Lookup:
    """One lockfile's licenses as its packages state them. What a policy ignores or excludes costs no request."""

    def __init__(self, resolver: Resolver, project: FoundProject) -> None:
        self._resolver, self._project = resolver, project

    def uses(self, results: Sequence[PackageResult]) -> list[Use]:
        policy = self._project.policy
        hidden = [result.package for result in results if self._depends_on_policy(result)]
        found = self._look_up([package for package in hidden if policy.ignores(package)], remote=False)
        found |= self._look_up([package for package in hidden if not policy.ignores(package)], remote=True)
        digests = self._digests([result for result in results if result.verdict != "skipped"])
        uses = []
        for result in results:
            facts, statements = found.get(id(result.package)) or (_facts(result), result.licenses)
            if more := digests.get(id(result.package)):
                facts = facts._replace(digests=tuple(dict.fromkeys((*more, *facts.digests))))
            uses.append(Use(result.package, facts, decision_of(result), evidence_of(statements)))
        return uses

    def left_out(self) -> list[Use]:
        packages = self._project.lockfile.packages
        found = self._look_up(packages, remote=False).values()
        return [Use(p, facts, _LEFT_OUT, evidence_of(said)) for p, (facts, said) in zip(packages, found, strict=True)]

    @staticmethod
    def _depends_on_policy(result: PackageResult) -> bool:
        is_clarified = decision_of(result).clarification is not None
        return result.verdict == "skipped" or is_clarified or may_be_a_list(result.licenses)

    def _look_up(self, packages: Sequence[Package], *, remote: bool) -> dict[int, _Found]:
        """By each package's `id`, in order."""
        found: dict[int, _Found] = {}
        for package, license in zip(packages, self._licenses(packages, None, remote), strict=True):
            if isinstance(license, Unresolved):
                found[id(package)] = Facts(unresolved=license if remote else _NOT_LOOKED_UP), ()
            else:
                found[id(package)] = facts_of(license.expression, license.statements), license.statements
        listing = [package for package in packages if may_be_a_list(found[id(package)][1])]
        readings = (self._licenses(listing, "and", remote), self._licenses(listing, "or", remote))
        for package, *both in zip(listing, *readings, strict=True):
            facts, statements = found[id(package)]
            lists = ListReadings(*(None if isinstance(each, Unresolved) else each.expression for each in both))
            if lists.all != lists.any:
                found[id(package)] = facts._replace(lists=lists), statements
        return found

    def _licenses(self, packages: Sequence[Package], several: Operator | None, remote: bool) -> list[License]:
        lists = {package.ecosystem: several for package in packages} if several else {}
        neutral = self._project.policy._replace(clarifications=BUILT_IN.clarifications, lists=lists)
        unheard: list[Diagnostic] = []  # only a clarification has something to say here
        return ProjectLicenses(self._resolver, self._project._replace(policy=neutral), unheard).of(
            packages, remote=remote
        )

    def _digests(self, results: Sequence[PackageResult]) -> dict[int, list[Digest]]:
        """Of the files that a clarification is pinned to, or may come to be. The check has fetched them already."""
        folder, lockfile, policy = self._project
        asked: dict[tuple[str, ...], list[Package]] = {}
        for result in results:
            pins = tuple(c.file for c in policy.clarifications.matching(result.package) if c.file)
            if pins or (result.expression and parse(result.expression).needs_text):
                asked.setdefault(pins, []).append(result.package)
        digests = {}
        for pins, packages in asked.items():
            answers = self._resolver.license_files(folder, lockfile, packages, also=pins)
            for package, files in zip(packages, answers, strict=True):
                had = {} if isinstance(files, Unresolved) else {file.path: file.sha256 for file in files}
                digests[id(package)] = [Digest(file, had.get(file)) for file in dict.fromkeys((*pins, *had))]
        return digests


def _facts(result: PackageResult) -> Facts:
    if result.expression is None:
        return Facts(unresolved=result.unresolved)
    return facts_of(result.expression, result.licenses)
