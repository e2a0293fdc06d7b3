"""Records the packages of one lockfile of a checkout, with their licenses as they are before any policy applies."""

from collections.abc import Sequence

from licet.expressions import parse, render
from licet.expressions.tree import Operator
from licet.group.records import (
    FileDigest,
    ListExpressions,
    PackageRecord,
    StoredLicense,
    StoredResult,
    clarification_of,
    license_in,
    may_be_a_list,
    stored_evidence,
    stored_license,
    stored_result,
)
from licet.model.licenses import Contradicted, Unresolved
from licet.model.packages import Package
from licet.model.results import LicenseStatement, PackageResult
from licet.model.tuples import NamedTuple
from licet.pipeline import FoundProject
from licet.pipeline.licenses import License, ProjectLicenses, ResolvedLicense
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
        hidden = [result.package for result in results if self._may_depend_on_policy(result)]
        found = self._look_up_as_permitted(hidden, remote=True)
        for result in results:
            if id(result.package) not in found:
                found[id(result.package)] = _LicenseWithStatements(license_in(result), result.licenses)
        self._add_digests(found, [result.package for result in results if result.verdict != "skipped"])
        return [_record(result.package, found[id(result.package)], stored_result(result)) for result in results]

    def record_left_out(self, *, remote: bool) -> list[PackageRecord]:
        """Returns a record, as skipped, for each package of a lockfile that the check did not judge in this reading.

        `remote` allows requests.
        """
        packages = self._project.lockfile.packages
        found = self._look_up_as_permitted(packages, remote=remote)
        if remote:
            self._add_digests(found, [package for package in packages if not self._project.policy.skips(package)])
        return [_record(package, found[id(package)], _LEFT_OUT) for package in packages]

    def _may_depend_on_policy(self, result: PackageResult) -> bool:
        """Whether a result may not tell its package's license, because of the policy that it was checked under."""
        if self._resolver.verify and result.is_finding:  # A denied package may be unverified too.
            return True
        return result.verdict == "skipped" or clarification_of(result) is not None or may_be_a_list(result.licenses)

    def _look_up_as_permitted(self, packages: Sequence[Package], *, remote: bool) -> dict[int, _LicenseWithStatements]:
        """What does not ship is not looked up, and what is ignored only on this machine."""
        found = {}
        ignored = []
        others = []
        for package in packages:
            if package.not_shipped:
                found[id(package)] = _LicenseWithStatements(StoredLicense(not_shipped=package.not_shipped), ())
            elif self._project.policy.ignores(package):
                ignored.append(package)
            else:
                others.append(package)
        return found | self._look_up(ignored, remote=False) | self._look_up(others, remote=remote)

    def _look_up(self, packages: Sequence[Package], *, remote: bool) -> dict[int, _LicenseWithStatements]:
        """`remote` allows requests."""
        looked_up = {}
        for package, license in zip(packages, self._licenses(packages, None, remote), strict=True):
            if isinstance(license, ResolvedLicense):
                looked_up[id(package)] = _LicenseWithStatements(_stored(license), license.statements)
                continue
            unresolved = StoredLicense(unresolved=_NOT_LOOKED_UP)
            if remote:
                is_unchecked = self._project.lockfile.gaps_are_unchecked
                unresolved = StoredLicense(
                    None,
                    license,
                    is_unchecked=is_unchecked,
                    other_platform=package.other_platform,
                    is_on_request=package.is_on_request,
                )
            looked_up[id(package)] = _LicenseWithStatements(unresolved, statements=())

        with_lists = [package for package in packages if may_be_a_list(looked_up[id(package)].statements)]
        under_and = self._licenses(with_lists, "and", remote)
        under_or = self._licenses(with_lists, "or", remote)
        for package, all_apply, any_applies in zip(with_lists, under_and, under_or, strict=True):
            lists = ListExpressions(all=_own_expression(all_apply), any=_own_expression(any_applies))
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

    def _add_digests(self, found: dict[int, _LicenseWithStatements], packages: Sequence[Package]) -> None:
        """Of the files that a clarification is pinned to, or may come to be. The check has fetched them already."""
        project = self._project
        packages_by_pins: dict[tuple[str, ...], list[Package]] = {}
        for package in packages:
            clarifications = project.policy.clarifications.matching(package)
            pinned_paths = tuple(clarification.file for clarification in clarifications if clarification.file)
            expression = found[id(package)].license.expression
            if pinned_paths or (expression and parse(expression).needs_text):
                packages_by_pins.setdefault(pinned_paths, []).append(package)

        for pinned_paths, alike in packages_by_pins.items():
            answers = self._resolver.license_files(project.folder, project.lockfile, alike, also=pinned_paths)
            for package, files in zip(alike, answers, strict=True):
                license, statements = found[id(package)]
                digests = [*license.digests, *(FileDigest(path, None) for path in pinned_paths)]
                if not isinstance(files, Unresolved):
                    for file in files:
                        digests += [FileDigest(file.path, sha256) for sha256 in (file.sha256, *file.other_sha256s)]
                license = license._replace(digests=tuple(dict.fromkeys(digests)))
                found[id(package)] = _LicenseWithStatements(license, statements)


def _record(package: Package, found: _LicenseWithStatements, result: StoredResult) -> PackageRecord:
    return PackageRecord(package, found.license, result, stored_evidence(found.statements))


def _stored(license: ResolvedLicense) -> StoredLicense:
    own = None
    if license.parts:
        own = _own_expression(license)
    return stored_license(license.expression, license.statements)._replace(
        own=own,
        parts=license.parts,
        unclear=license.unclear,
        is_plain_list=license.is_plain_list,
        unverified=license.unverified,
        is_contradicted=isinstance(license.unverified, Contradicted),
    )


def _own_expression(license: License) -> str | None:
    if isinstance(license, Unresolved):
        return None
    return render(license.own or license.tree)
