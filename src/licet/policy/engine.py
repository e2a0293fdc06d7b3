"""Judging with bitmasks: an option passes when it has no bit outside the policy's mask.

Each distinct expression is compiled once, and each term ruled on once per outbound option, however
many packages there are.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from licet import limits
from licet.errors import PolicyError
from licet.expressions import Node, Options, Vocabulary, expand_later, render, terms
from licet.expressions.options import EVERY_TERM
from licet.model.results import Option, Tier, Violation
from licet.policy.entries import SEVERITY
from licet.policy.model import Policy, Waiver
from licet.policy.term_rules import OutboundOption, TermResult, TermRules

_OUTBOUND_LIMIT = 64
_OVERLAP_LIMIT = 1024  # each outbound option can double the sets that counting has to add or take out


class Subject(NamedTuple):
    """All that a verdict depends on. Packages that are alike in this are judged once."""

    tree: Node
    dev: bool = False
    waivers: tuple[Waiver, ...] = ()


class Masks(NamedTuple):
    allowed: int
    passing: int  # allowed, or for review

    def tier(self, options: Options) -> Tier:
        return "allowed" if options.exist(self.allowed) else "review" if options.exist(self.passing) else "denied"


class SubjectResult(NamedTuple):
    verdict: Tier
    options: tuple[Option, ...]
    truncated: bool
    note: str | None = None


class EngineResult(NamedTuple):
    by_subject: dict[Subject, SubjectResult]
    viable: tuple[OutboundOption, ...]
    chosen: tuple[OutboundOption | None, ...]  # what the packages were judged under
    failing: dict[OutboundOption | None, list[Subject]]  # what each outbound option cannot have


class Engine:
    """One policy and one outbound license, compiled to masks. A `sibling` with the same `[later]` lends its bits."""

    def __init__(self, policy: Policy, outbound: Node | None = None, sibling: "Engine | None" = None) -> None:
        self.policy = policy
        self.vocabulary: Vocabulary = sibling.vocabulary if sibling else Vocabulary()
        self._compiled: dict[Node, tuple[Options, dict[str, int]]] = sibling._compiled if sibling else {}
        self._ruled: dict[tuple[str, tuple[Waiver, ...], OutboundOption | None], TermResult] = {}
        self.outbound = () if outbound is None else self._outbound_options(outbound)
        self._rules = TermRules(policy, self.outbound)

    def _outbound_options(self, outbound: Node) -> tuple[OutboundOption, ...]:
        masks = self.options(outbound).first(_OUTBOUND_LIMIT + 1)
        if len(masks) > _OUTBOUND_LIMIT:
            raise PolicyError(
                f"the project's license has more than {_OUTBOUND_LIMIT} options: {render(outbound)[:80]}",
                at=self.policy.lines.get("outbound"),
                hint="set `outbound` to the one that you ship under",
            )
        return tuple(self.licenses(outbound, mask) for mask in masks)

    def options(self, tree: Node) -> Options:
        return self._compile(tree)[0]

    def licenses(self, tree: Node, option: int) -> tuple[str, ...]:
        """An option's terms, in the order written."""
        return tuple(term for term, bit in self._compile(tree)[1].items() if option & bit)

    def _compile(self, tree: Node) -> tuple[Options, dict[str, int]]:
        if tree not in self._compiled:
            expanded = expand_later(tree, self.policy.later)
            bits = {term: self.vocabulary.bit(term) for term in terms(expanded)}
            self._compiled[tree] = (self.vocabulary.compile(expanded), bits)
        return self._compiled[tree]

    def term_result(self, term: str, subject: Subject, under: OutboundOption | None) -> TermResult:
        key = (term, subject.waivers, None if subject.dev else under)
        if key not in self._ruled:
            self._ruled[key] = self._rules.of(*key)
        return self._ruled[key]

    def masks(self, subject: Subject, under: OutboundOption | None) -> Masks:
        """The policy's masks for one outbound option, over the subject's terms."""
        allowed = passing = 0
        for term, bit in self._compile(subject.tree)[1].items():
            tier = self.term_result(term, subject, under).tier
            allowed |= bit if tier == "allowed" else 0
            passing |= bit if tier != "denied" else 0
        return Masks(allowed, EVERY_TERM if subject.dev and self.policy.dev == "review" else passing)

    def tier(self, subject: Subject, under: OutboundOption | None) -> Tier:
        return self.masks(subject, under).tier(self.options(subject.tree))

    def judge(self, subjects: Iterable[Subject]) -> EngineResult:
        """Judges one project's packages together, under the outbound option that serves them best."""
        counts = Counter(subjects)
        candidates: tuple[OutboundOption | None, ...] = self.outbound or (None,)
        tiers = {under: {subject: self.tier(subject, under) for subject in counts} for under in candidates}

        def cost(under: OutboundOption | None) -> list[int]:
            return [sum(n for s, n in counts.items() if tiers[under][s] == tier) for tier in ("denied", "review")]

        best = tiers[min(candidates, key=cost)]
        chosen = tuple(under for under in candidates if tiers[under] == best)
        failing = {under: [s for s, tier in tiers[under].items() if tier == "denied"] for under in candidates}
        return EngineResult(
            {subject: self._subject_result(subject, best[subject], chosen) for subject in counts},
            tuple(under for under in self.outbound if not failing[under]),
            chosen,
            failing,
        )

    def _subject_result(
        self, subject: Subject, verdict: Tier, chosen: tuple[OutboundOption | None, ...]
    ) -> SubjectResult:
        listed = self.ranked(subject, chosen, limits.LISTED_OPTIONS + 1)
        options = [self.option(subject, mask, chosen) for mask in listed[: limits.LISTED_OPTIONS]]
        options.sort(key=lambda option: SEVERITY[option.verdict])
        note = None
        if options[0].verdict != verdict:
            note = 'a dev dependency is never worse than review (dev = "review")'
        elif waived := next(self._waived(subject, options[0], chosen[0]), None):
            note = f"allowed by the exception at {waived}"
        truncated = len(listed) > limits.LISTED_OPTIONS or self.options(subject.tree).count() is None
        return SubjectResult(verdict, tuple(options), truncated, note)

    def _waived(self, subject: Subject, option: Option, under: OutboundOption | None) -> Iterator[str]:
        term_results = (self.term_result(term, subject, under) for term in option.licenses)
        return (
            str(term_result.rule)
            for term_result in term_results
            if term_result.reason == "exception" and option.verdict == "allowed"
        )

    def ranked(self, subject: Subject, chosen: Iterable[OutboundOption | None], limit: int) -> list[int]:
        """The first options' masks: those that are allowed, then those for review, then the rest."""
        strict = subject._replace(dev=False)
        masks = [self.masks(strict, None if subject.dev else under) for under in chosen]
        options, found = self.options(subject.tree), dict[int, None]()
        for within in (*(mask.allowed for mask in masks), *(mask.passing for mask in masks), EVERY_TERM):
            if len(found) < limit:
                found.update(dict.fromkeys(options.first(limit, within)))
        return list(found)[:limit]

    def option(self, subject: Subject, mask: int, chosen: Iterable[OutboundOption | None]) -> Option:
        """One option, with what blocks it under the outbound option that suits it best."""
        licenses = self.licenses(subject.tree, mask)

        def judged(under: OutboundOption | None) -> Option:
            term_results = {term: self.term_result(term, subject, under) for term in licenses}
            violations = tuple(
                Violation(term, *term_result)
                for term, term_result in term_results.items()
                if term_result.tier != "allowed"
            )
            return Option(licenses, max((r.tier for r in term_results.values()), key=SEVERITY.__getitem__), violations)

        return min(map(judged, chosen), key=lambda option: SEVERITY[option.verdict])

    def count_combinations(self, subjects: Mapping[Subject, int], level: str = "passing") -> int | None:
        """How many ways to pick one option a package are `passing`, or `allowed`, under some one outbound option.

        Packages choose independently, so it is a product for each outbound option; inclusion and exclusion
        take out what several of them share. None if that, or some expression's options, cannot be counted.
        """
        overlaps: Counter[tuple[int, ...]] = Counter()
        for under in self.outbound or (None,):
            own = tuple(getattr(self.masks(subject, under), level) for subject in subjects)
            for other, sign in list(overlaps.items()):
                overlaps[tuple(a & b for a, b in zip(own, other, strict=True))] -= sign
            overlaps[own] += 1
            if len(overlaps) > _OVERLAP_LIMIT:
                return None
        total = 0
        for masks, sign in overlaps.items():
            if sign:
                if (product := self._product(subjects, masks)) is None:
                    return None
                total += sign * product
        return total

    def count_all(self, subjects: Mapping[Subject, int]) -> int | None:
        return self._product(subjects, (EVERY_TERM,) * len(subjects))

    def _product(self, subjects: Mapping[Subject, int], masks: Iterable[int]) -> int | None:
        packages: Counter[int | None] = Counter()  # by their number of options
        for (subject, alike), mask in zip(subjects.items(), masks, strict=True):
            packages[self.options(subject.tree).count(mask)] += alike
        product = 1
        for options, alike in packages.items():
            if options is None:
                return 0 if 0 in packages else None
            product *= options**alike
        return product
