"""Verdicts on recorded projects under another policy than their own."""

import posixpath
from collections.abc import Hashable, Iterator, Sequence

from licet.expressions import Node
from licet.group.case_results import CaseResults
from licet.group.cases import ADD_AGAIN_HINT
from licet.group.reading import GroupData, StoredLockfile, StoredProject
from licet.group.records import NOT_RECORDED, LockfileDetails, Reading
from licet.group.shipping import distance, format_named, has_same_targets, hides_more, reading_of
from licet.group.verdicts import JudgedProject, Share, VerdictSource
from licet.model.diagnostics import Diagnostic, Location
from licet.model.licenses import Claim, Declaration
from licet.model.packages import Lockfile, Member
from licet.model.results import PackageResult, Verdict
from licet.model.tuples import NamedTuple
from licet.pipeline.diagnostics import outbound_diagnostics, policy_diagnostics
from licet.pipeline.own_licenses import member_licenses, outbound_license
from licet.pipeline.projects import VENDORED
from licet.pipeline.reading import fixture_folder
from licet.pipeline.unchecked import as_unchecked, by_policy, unchecked_files, unresolved_diagnostics
from licet.pipeline.verdicts import judge
from licet.policy import Policy

_FROM_BEST_TO_WORST: tuple[Verdict, ...] = ("skipped", "allowed", "review", "unresolved", "denied")


class _OwnLicenses(NamedTuple):
    outbound: Node | None
    by_member: dict[str, Node]


class PolicyVerdicts(VerdictSource):
    """The verdicts that `licet check --policy` would give each project, as far as its record can tell."""

    def __init__(self, data: GroupData, policy: Policy) -> None:
        super().__init__(data)
        self._data = data
        self._policy = policy
        self._cases = CaseResults(data, policy)
        for package in data.packages.values():
            self.case_by_package[package.id] = self._cases.number(package)
        self._also: set[int] = set()  # the ids of the packages that `also` names
        if policy.ships.also:
            self._also = {each.id for each in data.packages.values() if policy.also_ships(each.to_package())}
        self._own_licenses: dict[Hashable, _OwnLicenses] = {}

    def judge(self, project: StoredProject) -> JudgedProject:
        """Returns the lockfiles that the policy does not exclude, with an error for what the record lacks."""
        policy = self._policy._replace(folder=project.top)
        named_folder = _named_folder(project)
        diagnostics = list(_lasting_diagnostics(project, policy, named_folder))
        shares = []
        for readings in _selected_lockfiles(project, policy):
            details = readings[0].details
            in_fixtures = details.reading.is_fixture or fixture_folder(details.path, named_folder) is not None
            is_fixture = policy.fixtures_are_dev and in_fixtures
            lockfile_shares = self._judge_lockfile(readings, policy, diagnostics, is_fixture=is_fixture)
            diagnostics += self._unchecked_diagnostics(lockfile_shares)
            diagnostics += self._missing_outbound_diagnostics(details)
            shares += lockfile_shares

        if policy.vendored and not any(share.lockfile.details.format == VENDORED for share in shares):
            message = f"the code that `vendored` names was not recorded; {ADD_AGAIN_HINT}"
            diagnostics.append(Diagnostic(NOT_RECORDED, "error", message))
        if not any(diagnostic.level == "error" for diagnostic in diagnostics):
            diagnostics += _nothing_judged(shares, diagnostics)
        return JudgedProject(shares, diagnostics)

    def group_diagnostics(self) -> list[Diagnostic]:
        """Returns the diagnostics about the policy itself, such as an expired exception."""
        empty_check = judge(self._policy, Lockfile(path="", format="", packages=()), [], "deny")
        return list(policy_diagnostics([empty_check], searched=(), named=False))

    def _judge_lockfile(
        self, readings: Sequence[StoredLockfile], policy: Policy, diagnostics: list[Diagnostic], *, is_fixture: bool
    ) -> list[Share]:
        """Judges that record of a lockfile which is nearest to how the policy would have it read."""
        details = readings[0].details
        wanted = Reading()
        if details.format != VENDORED:
            named = [self._data.packages[each].to_package() for each in self._named_by_also(readings[0])]
            wanted = reading_of(policy, details, named, is_fixture=is_fixture, deep=policy.deep)
        lockfile = min(readings, key=lambda each: distance(each.details.reading, wanted))
        recorded = lockfile.details.reading
        shares = self._shares(lockfile, wanted)

        missing = None
        if hides_more(recorded, wanted):
            missing = "what its recorded `[ships]` or the rule on fixtures left out"
        elif wanted.deep and not recorded.deep:
            missing = "what `deep` reads of its packages"
        elif recorded.also != wanted.also and self._may_need_also(lockfile, wanted):
            missing = "what `also` makes of its dev dependencies"
        elif not has_same_targets(recorded, wanted):
            # All is taken to ship, which changes the outcome only if something blocks.
            message = f"which of its packages this `[ships]` rules out was not recorded, so all count; {ADD_AGAIN_HINT}"
            diagnostic = Diagnostic(NOT_RECORDED, "warning", message, Location(details.path))
            if any(_blocks(share) for share in shares):
                diagnostic = diagnostic._replace(level="error")
            diagnostics.append(diagnostic)
        if missing:
            message = f"{missing} was not recorded; {ADD_AGAIN_HINT}"
            diagnostics.append(Diagnostic(NOT_RECORDED, "error", message, Location(details.path)))
        return shares

    def _named_by_also(self, lockfile: StoredLockfile) -> set[int]:
        if not self._also:
            return set()
        return self._also.intersection(self._data.package_ids(lockfile))

    def _may_need_also(self, lockfile: StoredLockfile, wanted: Reading) -> bool:
        """`also` changes nothing if all that it names ships anyway, or if the whole lockfile is dev."""
        if wanted.is_fixture:
            return False
        if lockfile.details.reading.also or wanted.dev_members:
            return True
        return any(self._data.packages[each].scope == "dev" for each in self._named_by_also(lockfile))

    def _shares(self, lockfile: StoredLockfile, wanted: Reading) -> list[Share]:
        package_ids = self._data.package_ids(lockfile)
        recorded = lockfile.details.reading
        own = self._own_licenses_of(lockfile.details)
        if wanted.is_fixture and not recorded.is_fixture:
            package_ids = [self._as_dev(package_id) for package_id in package_ids]

        dev_members = set(wanted.dev_members).difference(recorded.dev_members)
        if not dev_members and all(license == own.outbound for license in own.by_member.values()):
            case_counts = self.count_cases(package_ids)
            return [Share(lockfile, package_ids, case_counts, self._cases.under(own.outbound, case_counts))]

        ids_by_license: dict[Node | None, list[int]] = {}
        for package_id, members in zip(package_ids, self._data.members_by_position(lockfile), strict=True):
            shipping = [member for member in members if member not in dev_members]
            if members and not shipping:
                package_id = self._as_dev(package_id)
            licenses = dict.fromkeys(own.by_member.get(member, own.outbound) for member in shipping or members)
            for license in licenses or [own.outbound]:
                ids_by_license.setdefault(license, []).append(package_id)
        return self._worst_shares(lockfile, ids_by_license or {own.outbound: []})

    def _worst_shares(self, lockfile: StoredLockfile, ids_by_license: dict[Node | None, list[int]]) -> list[Share]:
        """Puts each package into the share of that member's license under which its verdict is worst."""
        results = {
            license: self._cases.under(license, self.count_cases(ids)) for license, ids in ids_by_license.items()
        }
        worst: dict[int, tuple[int, Node | None]] = {}
        for license, package_ids in ids_by_license.items():
            for package_id in package_ids:
                severity = _FROM_BEST_TO_WORST.index(results[license][self.case_by_package[package_id]].verdict)
                if package_id not in worst or severity > worst[package_id][0]:
                    worst[package_id] = (severity, license)
        shares = []
        for license, package_ids in ids_by_license.items():
            own_ids = [package_id for package_id in package_ids if worst[package_id][1] == license]
            shares.append(Share(lockfile, own_ids, self.count_cases(own_ids), results[license]))
        return shares

    def _as_dev(self, package_id: int) -> int:
        package = self._data.as_dev(package_id)
        if package.id == len(self.case_by_package):
            self.case_by_package.append(self._cases.number(package))
        return package.id

    def _own_licenses_of(self, details: LockfileDetails) -> _OwnLicenses:
        manifests = (details.ecosystem, details.own_license, details.members)
        if manifests not in self._own_licenses:
            lockfile = _without_packages(details)
            own = _OwnLicenses(outbound_license(self._policy, lockfile), member_licenses(self._policy, lockfile))
            self._own_licenses[manifests] = own
        return self._own_licenses[manifests]

    def _missing_outbound_diagnostics(self, details: LockfileDetails) -> list[Diagnostic]:
        if self._own_licenses_of(details).outbound is not None or "outbound" not in self._policy.lines:
            return []
        return list(outbound_diagnostics(judge(self._policy, _without_packages(details), [], "deny")))

    def _unchecked_diagnostics(self, shares: Sequence[Share]) -> list[Diagnostic]:
        results = []
        for share in shares:
            unchecked = {case for case in share.case_counts if share.results[case].is_unchecked}
            if not unchecked:
                continue
            for package_id in share.package_ids:
                case = self.case_by_package[package_id]
                if case in unchecked:
                    result = share.results[case]
                    package = self._data.package_in(share.lockfile, package_id)
                    results.append(
                        PackageResult(package, result.verdict, False, unresolved=result.unresolved, is_unchecked=True)
                    )
        return list(unresolved_diagnostics(results, self._policy))


def _named_folder(project: StoredProject) -> str:
    """Only a test folder below the one that was checked holds fixtures. A report does not say which that was."""
    if project.diagnostics.named_folder is not None:
        return project.diagnostics.named_folder
    folders = [posixpath.dirname(lockfile.details.path).split("/") for lockfile in project.lockfiles]
    shared = []
    for names in zip(*folders, strict=False):
        if len(set(names)) > 1:
            break
        shared.append(names[0])
    return "/".join(shared)


def _selected_lockfiles(project: StoredProject, policy: Policy) -> list[list[StoredLockfile]]:
    """Returns the records of each lockfile that counts, with the vendored code last."""
    by_path: dict[str, list[StoredLockfile]] = {}
    vendored = []
    for lockfile in project.lockfiles:
        details = lockfile.details
        if details.format != VENDORED:
            if not policy.excludes(details.path):
                by_path.setdefault(details.path, []).append(lockfile)
        elif policy.vendored and set(details.vendored) == set(policy.vendored):
            vendored.append([lockfile])
    return [*by_path.values(), *vendored]


def _lasting_diagnostics(project: StoredProject, policy: Policy, named_folder: str) -> Iterator[Diagnostic]:
    for diagnostic in project.diagnostics.lasting:
        if diagnostic.location is not None:
            path = diagnostic.location.path
            if policy.excludes(path):
                continue
            if policy.fixtures_are_dev and diagnostic.code != NOT_RECORDED and fixture_folder(path, named_folder):
                diagnostic = as_unchecked(diagnostic, path)
        yield by_policy(diagnostic, policy)


def _nothing_judged(shares: Sequence[Share], diagnostics: Sequence[Diagnostic]) -> Iterator[Diagnostic]:
    """Yields an error if no package was judged, for want of a lockfile or because all are unchecked."""
    for share in shares:
        format = format_named(share.lockfile.details.format)
        if format is None or not format.gaps_are_unchecked:
            return
        if any(not share.results[case].is_unchecked for case in share.case_counts):
            return
    if unchecked_files(diagnostics):
        message = "no package could be judged; see the warnings on the unchecked files"
        yield Diagnostic("nothing-checked", "error", message)
    elif not shares:
        message = "no lockfile was recorded, or the policy's `exclude` leaves out every one; add one, or narrow it"
        yield Diagnostic("no-lockfile", "error", message)


def _blocks(share: Share) -> bool:
    results = [share.results[case] for case in share.case_counts]
    return any(result.verdict in ("denied", "unresolved") and not result.is_unchecked for result in results)


def _without_packages(details: LockfileDetails) -> Lockfile:
    members = tuple(Member(member.folder, own_license=_declaration(member.own_license)) for member in details.members)
    own_license = _declaration(details.own_license)
    return Lockfile(
        details.path, details.format, packages=(), ecosystem=details.ecosystem, own_license=own_license, members=members
    )


def _declaration(claims: tuple[Claim, ...] | None) -> Declaration | None:
    if claims is None:
        return None
    return Declaration(claims, "manifest")
