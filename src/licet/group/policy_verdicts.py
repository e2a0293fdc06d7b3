"""Verdicts on recorded projects under another policy than their own."""

from collections import Counter
from collections.abc import Hashable, Sequence

from licet.expressions import Node
from licet.group.cases import ADD_AGAIN_HINT, Case, LicensedCase, case_of
from licet.group.reading import GroupData, StoredPackage, StoredProject
from licet.group.records import LockfileDetails, StoredResult
from licet.group.verdicts import ResultsByCase, SelectedLockfiles, VerdictSource
from licet.model.diagnostics import Diagnostic
from licet.model.licenses import Declaration
from licet.model.packages import Lockfile
from licet.pipeline import CheckedProject
from licet.pipeline.diagnostics import outbound_diagnostics, policy_diagnostics
from licet.pipeline.projects import VENDORED
from licet.pipeline.verdicts import judge
from licet.policy import EngineResult, Policy, Subject


class _OutboundResults:
    """The results for the lockfiles that have one outbound license.

    A case's verdict depends on the lockfile's other packages only through the outbound options that the engine
    chooses for them all. So the results are kept for each such choice, and a lockfile costs one run of the engine on
    the few cases that can sway it.
    """

    def __init__(self, empty_check: CheckedProject, cases: Sequence[Case]) -> None:
        self.empty_check = empty_check  # of a lockfile with this outbound license and no packages
        self._engine = empty_check.engine
        self._cases = cases  # by number
        self._sways_choice: dict[int, bool] = {}
        self._results_by_choice: dict[Hashable, dict[int, StoredResult]] = {}

    def for_lockfile(self, case_counts: Counter[int]) -> ResultsByCase:
        """Returns the results under the outbound options that suit a lockfile with these cases best."""
        for number in case_counts.keys() - self._sways_choice.keys():
            self._sways_choice[number] = self._depends_on_outbound_option(self._cases[number])
        swaying = Counter({number: count for number, count in case_counts.items() if self._sways_choice[number]})
        choice = self._run_engine(swaying).chosen
        results = self._results_by_choice.setdefault(choice, {})

        new_numbers = case_counts.keys() - results.keys()
        if new_numbers:
            # The swaying cases go along, so that the engine makes the same choice again.
            engine_result = self._run_engine(swaying | Counter(new_numbers))
            for number in new_numbers:
                results[number] = _result_of(self._cases[number], engine_result)
        return results

    def _depends_on_outbound_option(self, case: Case) -> bool:
        if not isinstance(case, LicensedCase):
            return False
        tiers = {self._engine.tier(case.subject, option) for option in self._engine.outbound}
        return len(tiers) > 1

    def _run_engine(self, case_counts: Counter[int]) -> EngineResult:
        subjects: Counter[Subject] = Counter()
        for number, count in case_counts.items():
            case = self._cases[number]
            if isinstance(case, LicensedCase):
                subjects[case.subject] += count
        return self._engine.judge(subjects)


def _result_of(case: Case, engine_result: EngineResult) -> StoredResult:
    if isinstance(case, StoredResult):
        return case
    subject_result = engine_result.by_subject[case.subject]
    return StoredResult(
        verdict=subject_result.verdict,
        expression=case.expression,
        options=subject_result.options,
        options_truncated=subject_result.truncated,
        note=subject_result.note,
        clarification=case.clarification,
    )


class PolicyVerdicts(VerdictSource):
    """The verdicts that `licet check --policy` would give each project, as far as its record can tell."""

    def __init__(self, data: GroupData, policy: Policy) -> None:
        self._data = data
        self._policy = policy
        self._named_prefixes = _named_prefixes(policy)
        self._cases: list[Case] = []
        self._number_by_case: dict[Case, int] = {}
        self._number_by_license: dict[Hashable, int] = {}  # for packages that the policy does not name
        self._results_by_outbound: dict[Node | None, _OutboundResults] = {}
        self._results_by_manifest: dict[Hashable, _OutboundResults] = {}

    def select_lockfiles(self, project: StoredProject) -> SelectedLockfiles:
        """Returns the lockfiles that the policy does not exclude, with an error for what the record lacks."""
        policy = self._policy._replace(folder=project.top)
        lockfiles = []
        vendored = []
        for lockfile in project.lockfiles:
            if lockfile.details.format != VENDORED:
                if not policy.excludes(lockfile.details.path):
                    lockfiles.append(lockfile)
            elif policy.vendored and set(lockfile.details.vendored) == set(policy.vendored):
                vendored.append(lockfile)
        lockfiles += vendored

        diagnostics = []
        for diagnostic in project.diagnostics.lasting:
            if diagnostic.location is None or not policy.excludes(diagnostic.location.path):
                diagnostics.append(diagnostic)
        if policy.vendored and not vendored:
            message = f"the code that `vendored` names was not recorded; {ADD_AGAIN_HINT}"
            diagnostics.append(Diagnostic("not-recorded", "error", message))
        if not lockfiles and not any(diagnostic.level == "error" for diagnostic in diagnostics):
            message = "no lockfile was recorded, or the policy's `exclude` leaves out every one; add one, or narrow it"
            diagnostics.append(Diagnostic("no-lockfile", "error", message))
        for lockfile in lockfiles:
            diagnostics += self._missing_outbound_diagnostics(lockfile.details)
        return SelectedLockfiles(lockfiles, diagnostics)

    def case_number(self, package: StoredPackage) -> int:
        """Returns the number of the package's case under the policy."""
        if package.name.startswith(self._named_prefixes):
            return self._number_case(package)
        # No entry of the policy can be for this package by name, so these three settle its case.
        key = (package.license_id, package.ecosystem, package.scope)
        if key not in self._number_by_license:
            self._number_by_license[key] = self._number_case(package)
        return self._number_by_license[key]

    def results(self, lockfile: LockfileDetails, case_counts: Counter[int]) -> ResultsByCase:
        """Returns the results of the cases under the policy and the lockfile's outbound license."""
        return self._outbound_results(lockfile).for_lockfile(case_counts)

    def group_diagnostics(self) -> list[Diagnostic]:
        """Returns the diagnostics about the policy itself, such as an expired exception."""
        empty_check = judge(self._policy, Lockfile(path="", format="", packages=()), [], "deny")
        return list(policy_diagnostics([empty_check], searched=(), named=False))

    def _number_case(self, package: StoredPackage) -> int:
        case = case_of(self._policy, package.to_package(), self._data.license(package.license_id))
        if case not in self._number_by_case:
            self._number_by_case[case] = len(self._cases)
            self._cases.append(case)
        return self._number_by_case[case]

    def _outbound_results(self, lockfile: LockfileDetails) -> _OutboundResults:
        """One for each outbound license, however manifests spell it."""
        manifest = (lockfile.ecosystem, lockfile.own_license)
        if manifest not in self._results_by_manifest:
            empty_check = judge(self._policy, _without_packages(lockfile), [], "deny")
            if empty_check.outbound not in self._results_by_outbound:
                self._results_by_outbound[empty_check.outbound] = _OutboundResults(empty_check, self._cases)
            self._results_by_manifest[manifest] = self._results_by_outbound[empty_check.outbound]
        return self._results_by_manifest[manifest]

    def _missing_outbound_diagnostics(self, lockfile: LockfileDetails) -> list[Diagnostic]:
        empty_check = self._outbound_results(lockfile).empty_check
        if empty_check.outbound is not None:
            return []
        return list(outbound_diagnostics(empty_check._replace(lockfile=_without_packages(lockfile))))


def _named_prefixes(policy: Policy) -> tuple[str, ...]:
    """How the name of each package that the policy singles out starts: `@acme/` for `pkg:npm/@acme/*`."""
    patterns = list(policy.ignore)
    patterns += [waiver.package for waiver in policy.waivers]
    patterns += [clarification.package for clarification in policy.clarifications]
    prefixes = set()
    for pattern in patterns:
        prefix, _wildcard, _rest = pattern.name.partition("*")
        prefixes.add(prefix)
    return tuple(prefixes)


def _without_packages(details: LockfileDetails) -> Lockfile:
    own_license = None
    if details.own_license is not None:
        own_license = Declaration(details.own_license, "manifest")
    return Lockfile(details.path, details.format, packages=(), ecosystem=details.ecosystem, own_license=own_license)
