"""Records the packages of one lockfile of a checkout, with their licenses as they are before any policy applies."""

from collections.abc import Sequence
from typing import NamedTuple

from licet.expressions import parse
from licet.expressions.tree import Operator
from licet.group.records import (
    FileDigest,
    ListExpressions,
    PackageRecord,
    StoredLicense,
    StoredResult,
    clarification_of,
    may_be_a_list,
    stored_evidence,
    stored_license,
    stored_result,
)
from licet.model.licenses import Unresolved
from licet.model.packages import Package
from licet.model.results import LicenseStatement, PackageResult
from licet.pipeline import FoundProject
from licet.pipeline.licenses import License, ProjectLicenses
from licet.policy import BUILT_IN
from licet.resolver import Resolver

_LEFT_OUT = StoredResult("skipped", note="the policy leaves out its lockfile")
_NOT_LOOKED_UP = Unresolved(
    "the policy that it was recorded under kept it from being looked up",
    "leave it out in this policy too, or add the project again with this --policy",
)


class _LicenseWithStatements(NamedTuple):
    license: StoredLicense
    statements: tuple[LicenseStatement, ...]


class PackageRecorder:
    """Looks up what a policy hid of one lockfile's licenses. What it ignores or excludes costs no request.

    Its dictionaries are keyed by the `id` of a package, which is quicker to hash than the package.
    """

    def __init__(self, resolver: Resolver, project: FoundProject) -> None:
        self._resolver = resolver
        self._project = project

    def record_results(self, results: Sequence[PackageResult]) -> list[PackageRecord]:
        """Returns a record for each result of checking the lockfile."""
        policy = self._project.policy
        hidden = [result.package for result in results if _may_depend_on_policy(result)]
        looked_up = self._look_up([package for package in hidden if policy.ignores(package)], remote=False)
        looked_up |= self._look_up([package for package in hidden if not policy.ignores(package)], remote=True)
        digests = self._file_digests([result for result in results if result.verdict != "skipped"])

        records = []
        for result in results:
            key = id(result.package)
            if key in looked_up:
                license = looked_up[key].license
                statements = looked_up[key].statements
            else:
                license = _license_in(result)
                statements = result.licenses
            if key in digests:
                license = license._replace(digests=tuple(dict.fromkeys([*digests[key], *license.digests])))
            records.append(PackageRecord(result.package, license, stored_result(result), stored_evidence(statements)))
        return records

    def record_left_out(self) -> list[PackageRecord]:
        """Returns a record, as skipped, for each package of a lockfile that the check did not judge."""
        packages = self._project.lockfile.packages
        looked_up = self._look_up(packages, remote=False)
        records = []
        for package in packages:
            found = looked_up[id(package)]
            records.append(PackageRecord(package, found.license, _LEFT_OUT, stored_evidence(found.statements)))
        return records

    def _look_up(self, packages: Sequence[Package], *, remote: bool) -> dict[int, _LicenseWithStatements]:
        """`remote` allows requests."""
        looked_up = {}
        for package, license in zip(packages, self._licenses(packages, None, remote), strict=True):
            looked_up[id(package)] = _with_statements(license, remote)

        with_lists = [package for package in packages if may_be_a_list(looked_up[id(package)].statements)]
        under_and = self._licenses(with_lists, "and", remote)
        under_or = self._licenses(with_lists, "or", remote)
        for package, all_apply, any_applies in zip(with_lists, under_and, under_or, strict=True):
            lists = ListExpressions(all=_expression_of(all_apply), any=_expression_of(any_applies))
            if lists.all != lists.any:
                found = looked_up[id(package)]
                looked_up[id(package)] = _LicenseWithStatements(found.license._replace(lists=lists), found.statements)
        return looked_up

    def _licenses(self, packages: Sequence[Package], list_operator: Operator | None, remote: bool) -> list[License]:
        """The packages' licenses with no clarification, and with `list_operator`, if any, as the `[lists]` setting."""
        lists = {}
        if list_operator:
            lists = {package.ecosystem: list_operator for package in packages}
        policy = self._project.policy._replace(clarifications=BUILT_IN.clarifications, lists=lists)
        # Its diagnostics are dropped: only a clarification would cause one.
        licenses = ProjectLicenses(self._resolver, self._project._replace(policy=policy), [])
        return licenses.of(packages, remote=remote)

    def _file_digests(self, results: Sequence[PackageResult]) -> dict[int, list[FileDigest]]:
        """Of the files that a clarification is pinned to, or may come to be. The check has fetched them already."""
        project = self._project
        packages_by_pins: dict[tuple[str, ...], list[Package]] = {}
        for result in results:
            clarifications = project.policy.clarifications.matching(result.package)
            pinned_paths = tuple(clarification.file for clarification in clarifications if clarification.file)
            if pinned_paths or (result.expression and parse(result.expression).needs_text):
                packages_by_pins.setdefault(pinned_paths, []).append(result.package)

        digests = {}
        for pinned_paths, packages in packages_by_pins.items():
            answers = self._resolver.license_files(project.folder, project.lockfile, packages, also=pinned_paths)
            for package, files in zip(packages, answers, strict=True):
                sha256_by_path: dict[str, str | None] = dict.fromkeys(pinned_paths)
                if not isinstance(files, Unresolved):
                    sha256_by_path.update({file.path: file.sha256 for file in files})
                digests[id(package)] = [FileDigest(path, sha256) for path, sha256 in sha256_by_path.items()]
        return digests


def _may_depend_on_policy(result: PackageResult) -> bool:
    """Whether a result's license may be missing, or another, because of the policy that it was checked under."""
    return result.verdict == "skipped" or clarification_of(result) is not None or may_be_a_list(result.licenses)


def _license_in(result: PackageResult) -> StoredLicense:
    if result.expression is None:
        return StoredLicense(unresolved=result.unresolved)
    return stored_license(result.expression, result.licenses)


def _with_statements(license: License, remote: bool) -> _LicenseWithStatements:
    if not isinstance(license, Unresolved):
        return _LicenseWithStatements(stored_license(license.expression, license.statements), license.statements)
    if remote:
        return _LicenseWithStatements(StoredLicense(unresolved=license), statements=())
    return _LicenseWithStatements(StoredLicense(unresolved=_NOT_LOOKED_UP), statements=())


def _expression_of(license: License) -> str | None:
    if isinstance(license, Unresolved):
        return None
    return license.expression
