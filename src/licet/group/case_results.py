"""Judges cases by one policy, from the option masks that the database has for their expressions."""

from collections import Counter
from collections.abc import Hashable

from licet.expressions import Node, parse
from licet.group.cases import Case, LicensedCase, case_of
from licet.group.masks import damaged_masks_error
from licet.group.reading import GroupData, StoredPackage
from licet.group.records import StoredResult, stored_result
from licet.group.verdicts import ResultsByCase
from licet.pipeline.package_results import judged_result
from licet.policy import Engine, EngineResult, Policy, Subject


class CaseResults:
    """Numbers the cases of a database's packages under a policy, and gives their results."""

    def __init__(self, data: GroupData, policy: Policy) -> None:
        self._data = data
        self._policy = policy
        self._engine = Engine(policy, vocabulary=data.vocabulary)
        self._stored_masks = {stored.expression: stored.masks for stored in data.expressions.values()}
        self._named_prefixes = _named_prefixes(policy)
        self._cases: list[Case] = []
        self._number_by_case: dict[Case, int] = {}
        self._number_by_license: dict[Hashable, int] = {}  # for packages that the policy does not name
        self._by_outbound: dict[Node | None, _OutboundResults] = {}

    def number(self, package: StoredPackage) -> int:
        """Returns the number of a package's case. Raises sqlite3.Error if its masks are damaged."""
        if package.name.startswith(self._named_prefixes):
            return self._number_case(package)
        # No entry of the policy can be for this package by name, so these three settle its case.
        key = (package.license_id, package.ecosystem, package.scope)
        number = self._number_by_license.get(key)
        if number is None:
            number = self._number_by_license[key] = self._number_case(package)
        return number

    def under(self, outbound: Node | None, case_counts: Counter[int]) -> ResultsByCase:
        """Returns results for the cases of packages that ship together under an own license."""
        if outbound not in self._by_outbound:
            engine = Engine(self._policy, outbound, sibling=self._engine)
            self._by_outbound[outbound] = _OutboundResults(engine, self._cases)
        return self._by_outbound[outbound].for_packages(case_counts)

    def _number_case(self, package: StoredPackage) -> int:
        case = case_of(self._policy, package.to_package(), self._data.license(package.license_id))
        if case not in self._number_by_case:
            self._number_by_case[case] = len(self._cases)
            self._cases.append(case)
            if isinstance(case, LicensedCase):
                self._load_masks(case.license.expression)
        return self._number_by_case[case]

    def _load_masks(self, expression: str) -> None:
        """The engine compiles an expression itself only if it has no masks, as one that a clarification makes."""
        masks = self._stored_masks.pop(expression, None)
        if masks is not None:
            try:
                self._engine.load_options(parse(expression).tree, masks)
            except ValueError:
                raise damaged_masks_error(expression) from None


class _OutboundResults:
    """The results for the lockfiles and members that have one outbound license.

    A case's verdict depends on the other packages only through the outbound options that the engine chooses for them
    all. So the results are kept for each such choice, and a lockfile costs one choice among the few cases that can
    sway it.
    """

    def __init__(self, engine: Engine, cases: list[Case]) -> None:
        self._engine = engine
        self._cases = cases  # by number
        self._seen: set[int] = set()
        self._swaying: set[int] = set()
        self._results_by_choice: dict[Hashable, dict[int, StoredResult]] = {}

    def for_packages(self, case_counts: Counter[int]) -> ResultsByCase:
        """Returns the results under the outbound options that suit packages with these cases best."""
        for number in case_counts.keys() - self._seen:
            self._seen.add(number)
            if self._depends_on_outbound_option(self._cases[number]):
                self._swaying.add(number)
        swaying = Counter({number: case_counts[number] for number in self._swaying.intersection(case_counts)})
        choice = self._engine.choose(self._subjects(swaying))
        results = self._results_by_choice.setdefault(choice, {})

        new_numbers = [number for number in case_counts if number not in results]
        if new_numbers:
            # The swaying cases go along, so that the engine makes the same choice again.
            engine_result = self._engine.judge(self._subjects(swaying | Counter(new_numbers)))
            for number in new_numbers:
                results[number] = self._result_of(self._cases[number], engine_result)
        return results

    def _depends_on_outbound_option(self, case: Case) -> bool:
        if not isinstance(case, LicensedCase) or len(self._engine.outbound) <= 1:
            return False
        tiers = {self._engine.tier(case.subject, option) for option in self._engine.outbound}
        return len(tiers) > 1

    def _subjects(self, case_counts: Counter[int]) -> Counter[Subject]:
        subjects: Counter[Subject] = Counter()
        for number, count in case_counts.items():
            case = self._cases[number]
            if isinstance(case, LicensedCase):
                subjects[case.subject] += count
        return subjects

    def _result_of(self, case: Case, engine_result: EngineResult) -> StoredResult:
        if isinstance(case, StoredResult):
            return case
        judged = engine_result.by_subject[case.subject]
        return stored_result(judged_result(self._engine.policy, case.package, case.license, judged, "deny"))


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
