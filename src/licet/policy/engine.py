"""Judges license expressions by a policy.

Each term has a bit, and an option is the mask of the terms that it needs. It passes when it has no bit outside the
mask of the terms that pass. Each distinct expression is compiled once, and each term judged once for each option of
the project's own license, however many packages there are. A mask has a meaning only beside its expression, since
one whose terms find no room in the shared vocabulary has bits of its own.

In this module, `under` is the option of the project's own license that a term is tested for compatibility with.
None tests it against the policy's lists alone.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal

from licet import limits
from licet.errors import PolicyError
from licet.expressions import NOASSERTION, Node, Options, Vocabulary, expand_later, render, terms
from licet.expressions.options import EVERY_TERM, Listed
from licet.model.results import Option, Tier, Violation
from licet.model.tuples import NamedTuple
from licet.policy.counting import count_within_any
from licet.policy.entries import SEVERITY
from licet.policy.model import Policy, Waiver
from licet.policy.term_rules import OutboundOption, TermResult, TermRules

_OUTBOUND_LIMIT = 64  # options of the project's own license
_QUOTED_LENGTH = 80  # characters of an expression in a message


class Subject(NamedTuple):
    """All that a package's verdict depends on. Packages with equal subjects are judged once."""

    tree: Node
    dev: bool = False
    waivers: tuple[Waiver, ...] = ()
    unclear: bool = False  # its license files have unclear text, which bears on every option


class Masks(NamedTuple):
    """The terms of one expression that a policy accepts."""

    allowed: int
    passing: int  # allowed, or for review

    def tier(self, options: Options) -> Tier:
        """Returns the tier of the best of an expression's options."""
        if options.exist(self.allowed):
            return "allowed"
        if options.exist(self.passing):
            return "review"
        return "denied"


class _PolicyMasks:
    """A policy compiled to masks over the shared vocabulary, as far as expressions have needed its terms."""

    def __init__(self) -> None:
        self.judged = 0
        self.allowed = 0
        self.passing = 0

    def add(self, bit: int, tier: Tier) -> None:
        self.judged |= bit
        if tier == "allowed":
            self.allowed |= bit
        if tier != "denied":
            self.passing |= bit


class SubjectResult(NamedTuple):
    """The verdict on one subject."""

    verdict: Tier
    options: tuple[Option, ...]  # a best one first
    truncated: bool  # whether the expression has more options than these
    note: str | None = None  # says so if an exception or the dev rule decided


class EngineResult(NamedTuple):
    """The verdicts on one project's subjects, and what they mean for the options of its own license."""

    by_subject: dict[Subject, SubjectResult]
    viable: tuple[OutboundOption, ...]  # the options under which no subject is denied
    chosen: tuple[OutboundOption | None, ...]  # the best option, and any others that give the very same verdicts
    failing: dict[OutboundOption | None, list[Subject]]  # the subjects that are denied under each option


class Engine:
    """Judges by one policy, for a project whose own license is `outbound`.

    It shares its bits and compiled expressions with a `sibling`, whose policy must have the same `[later]`.
    `vocabulary` has the bits of stored masks. Raises PolicyError if `outbound` has too many options.
    """

    def __init__(
        self,
        policy: Policy,
        outbound: Node | None = None,
        sibling: "Engine | None" = None,
        *,
        vocabulary: Vocabulary | None = None,
    ) -> None:
        self.policy = policy
        self.vocabulary: Vocabulary = vocabulary or Vocabulary()
        self._with_own_bits: set[Node] = set()
        self._options: dict[Node, Options] = {}
        self._bits: dict[Node, dict[str, int]] = {}
        if sibling is not None:
            self.vocabulary = sibling.vocabulary
            self._options = sibling._options
            self._bits = sibling._bits
            self._with_own_bits = sibling._with_own_bits

        self.outbound: tuple[OutboundOption, ...] = ()
        if outbound is not None:
            self.outbound = self._outbound_options(outbound)
        self._rules = TermRules(policy, self.outbound)
        self._term_results: dict[tuple[str, tuple[Waiver, ...], OutboundOption | None], TermResult] = {}
        self._policy_masks: dict[OutboundOption | None, _PolicyMasks] = {}

    def _outbound_options(self, outbound: Node) -> tuple[OutboundOption, ...]:
        masks = self.options(outbound).first(_OUTBOUND_LIMIT + 1)
        if len(masks) > _OUTBOUND_LIMIT:
            raise PolicyError(
                f"the project's license has more than {_OUTBOUND_LIMIT} options: {render(outbound)[:_QUOTED_LENGTH]}",
                at=self.policy.lines.get("outbound"),
                hint="set `outbound` to the one that you ship under",
            )
        return tuple(self.licenses(outbound, mask) for mask in masks)

    @property
    def candidates(self) -> tuple[OutboundOption | None, ...]:
        """All that the packages can be judged under: the options of the project's own license, or else None."""
        return self.outbound or (None,)

    def options(self, tree: Node) -> Options:
        """Returns the options of an expression, with each or-later license expanded to its versions."""
        if tree not in self._options:
            self._compile(tree)
        return self._options[tree]

    def licenses(self, tree: Node, option: int) -> tuple[str, ...]:
        """Returns the terms of an expression that are in the mask `option`, in the order written."""
        return tuple(term for term, bit in self._bits_of(tree).items() if option & bit)

    def bit(self, tree: Node, term: str) -> int:
        """Returns the mask of one of an expression's terms."""
        return self._bits_of(tree)[term]

    def load_options(self, tree: Node, masks: Sequence[int]) -> None:
        """Takes an expression's options from stored masks over the vocabulary, unless `[later]` gives it others.

        Raises ValueError for masks that cannot be its options.
        """
        expanded = expand_later(tree)
        own_terms = terms(expanded)
        if expanded != expand_later(tree, self.policy.later) or not self.vocabulary.has_room_for(own_terms):
            return
        bits = {term: self.vocabulary.bit(term) for term in own_terms}
        others = ~sum(bits.values())
        if not masks or any(mask <= 0 or mask & others for mask in masks):
            raise ValueError("an option needs no term, or one that the expression does not have")
        self._bits[tree] = bits
        self._options[tree] = Listed(masks)

    def _bits_of(self, tree: Node) -> dict[str, int]:
        if tree not in self._bits:
            self._compile(tree)
        return self._bits[tree]

    def _compile(self, tree: Node) -> None:
        expanded = expand_later(tree, self.policy.later)
        own_terms = terms(expanded)
        vocabulary = self.vocabulary
        if not vocabulary.has_room_for(own_terms):
            vocabulary = Vocabulary()
            self._with_own_bits.add(tree)
        self._bits[tree] = {term: vocabulary.bit(term) for term in own_terms}
        self._options[tree] = vocabulary.compile(expanded)

    def term_result(self, term: str, subject: Subject, under: OutboundOption | None) -> TermResult:
        """Returns the tier of one term of a subject, and the reason."""
        if subject.dev:
            under = None  # What does not ship need not be compatible.
        key = (term, subject.waivers, under)
        if key not in self._term_results:
            self._term_results[key] = self._rules.of(term, subject.waivers, under)
        return self._term_results[key]

    def masks(self, subject: Subject, under: OutboundOption | None) -> Masks:
        """Returns which of a subject's terms are allowed, and which pass. With `dev = "review"`, all dev terms pass."""
        masks = self._masks_of_terms(subject, under)
        if subject.dev and self.policy.dev == "review":
            return Masks(allowed=masks.allowed, passing=EVERY_TERM)
        return masks

    def _masks_of_terms(self, subject: Subject, under: OutboundOption | None) -> Masks:
        bits = self._bits_of(subject.tree)
        if subject.dev:
            under = None
        if subject.waivers or subject.tree in self._with_own_bits:
            compiled = _PolicyMasks()  # for this subject alone
        elif under in self._policy_masks:
            compiled = self._policy_masks[under]
        else:
            compiled = self._policy_masks[under] = _PolicyMasks()

        own_terms = sum(bits.values())
        if own_terms & ~compiled.judged:
            for term, bit in bits.items():
                compiled.add(bit, self.term_result(term, subject, under).tier)
        allowed = compiled.allowed & own_terms
        passing = compiled.passing & own_terms
        if subject.unclear and self.policy.unclear != "allowed":
            allowed = 0
            if self.policy.unclear == "denied":
                passing = 0
        return Masks(allowed, passing)

    def tier(self, subject: Subject, under: OutboundOption | None) -> Tier:
        """Returns the tier of a subject's best option."""
        return self.masks(subject, under).tier(self.options(subject.tree))

    def judge(self, subjects: Iterable[Subject]) -> EngineResult:
        """Judges one project's packages together. `subjects` has one item a package, or is a Counter of them.

        They are judged under the option of the project's own license that denies the fewest packages, and of
        those, sends the fewest to review.
        """
        counts = Counter(subjects)
        tiers = self._tiers(counts)
        chosen = _best_candidates(tiers, counts)
        failing = {under: [each for each, tier in tiers[under].items() if tier == "denied"] for under in tiers}
        best = tiers[chosen[0]]
        return EngineResult(
            by_subject={subject: self._subject_result(subject, verdict, chosen) for subject, verdict in best.items()},
            viable=tuple(under for under in self.outbound if not failing[under]),
            chosen=chosen,
            failing=failing,
        )

    def choose(self, counts: Counter[Subject]) -> tuple[OutboundOption | None, ...]:
        """Returns only the `chosen` of what `judge` returns."""
        return _best_candidates(self._tiers(counts), counts)

    def _tiers(self, subjects: Counter[Subject]) -> dict[OutboundOption | None, dict[Subject, Tier]]:
        return {under: {subject: self.tier(subject, under) for subject in subjects} for under in self.candidates}

    def _subject_result(
        self, subject: Subject, verdict: Tier, chosen: tuple[OutboundOption | None, ...]
    ) -> SubjectResult:
        masks = self.ranked(subject, chosen, limits.LISTED_OPTIONS + 1)
        truncated = len(masks) > limits.LISTED_OPTIONS or self.options(subject.tree).count() is None
        options = [self.option(subject, mask, chosen) for mask in masks[: limits.LISTED_OPTIONS]]
        options.sort(key=_severity)
        note = self._note(subject, verdict, best=options[0], under=chosen[0])
        return SubjectResult(verdict, tuple(options), truncated, note)

    def _note(self, subject: Subject, verdict: Tier, best: Option, under: OutboundOption | None) -> str | None:
        """Returns a sentence if the dev rule or an exception, and not the lists, gave a subject its verdict."""
        if best.verdict != verdict:
            return 'a dev dependency is never worse than review (dev = "review")'
        if verdict == "allowed":
            for term in best.licenses:
                result = self.term_result(term, subject, under)
                if result.reason == "exception":
                    return f"allowed by the exception at {result.rule}"
        return None

    def ranked(self, subject: Subject, chosen: Iterable[OutboundOption | None], limit: int) -> list[int]:
        """Returns the masks of up to `limit` of a subject's options: the allowed, then those for review, then the rest.

        An option ranks by the best tier that it has under any of `chosen`.
        """
        accepted = [self._masks_of_terms(subject, under) for under in chosen]
        best_first = [masks.allowed for masks in accepted]
        best_first += [masks.passing for masks in accepted]
        best_first.append(EVERY_TERM)

        options = self.options(subject.tree)
        found: dict[int, None] = {}  # an ordered set
        for usable in best_first:
            if len(found) >= limit:
                break
            found.update(dict.fromkeys(options.first(limit, usable)))
        return list(found)[:limit]

    def option(self, subject: Subject, mask: int, chosen: Iterable[OutboundOption | None]) -> Option:
        """Returns one option with its verdict and violations, under whichever of `chosen` suits it best."""
        licenses = self.licenses(subject.tree, mask)
        return min((self._option_under(subject, licenses, under) for under in chosen), key=_severity)

    def _option_under(self, subject: Subject, licenses: tuple[str, ...], under: OutboundOption | None) -> Option:
        verdict: Tier = "allowed"
        violations = []
        for term in licenses:
            result = self.term_result(term, subject, under)
            if result.tier != "allowed":
                violations.append(Violation(term, result.tier, result.reason, result.message, result.rule))
            if SEVERITY[result.tier] > SEVERITY[verdict]:
                verdict = result.tier
        tier = self.policy.unclear
        if subject.unclear and tier != "allowed":
            message = "its license files have text that may add a term"
            violations.append(Violation(NOASSERTION, tier, "unclear", message, self.policy.lines.get("unclear")))
            verdict = max(verdict, tier, key=SEVERITY.__getitem__)
        return Option(licenses, verdict, tuple(violations))

    def count_combinations(
        self, subjects: Mapping[Subject, int], level: Literal["passing", "allowed"] = "passing"
    ) -> int | None:
        """Returns how many ways to pick one option a package reach `level` under some one outbound option.

        `subjects` has the number of packages with each subject. Returns None if the ways cannot be counted.
        """
        alternatives = []
        for under in self.candidates:
            accepted = [self.masks(subject, under) for subject in subjects]
            if level == "allowed":
                alternatives.append(tuple(masks.allowed for masks in accepted))
            else:
                alternatives.append(tuple(masks.passing for masks in accepted))
        return count_within_any(self._groups(subjects), alternatives)

    def count_all(self, subjects: Mapping[Subject, int]) -> int | None:
        """As `count_combinations`, whatever their verdict."""
        unrestricted = (EVERY_TERM,) * len(subjects)
        return count_within_any(self._groups(subjects), [unrestricted])

    def _groups(self, subjects: Mapping[Subject, int]) -> list[tuple[Options, int]]:
        return [(self.options(subject.tree), packages) for subject, packages in subjects.items()]


def _best_candidates(
    tiers: Mapping[OutboundOption | None, Mapping[Subject, Tier]], counts: Counter[Subject]
) -> tuple[OutboundOption | None, ...]:
    """The first candidate with the fewest denied packages, and then the fewest for review; and those with its tiers."""

    def cost(verdicts: Mapping[Subject, Tier]) -> tuple[int, int]:
        packages = {"allowed": 0, "review": 0, "denied": 0}
        for subject, tier in verdicts.items():
            packages[tier] += counts[subject]
        return packages["denied"], packages["review"]

    best = min(tiers.values(), key=cost)
    return tuple(under for under, verdicts in tiers.items() if verdicts == best)


def _severity(option: Option) -> int:
    return SEVERITY[option.verdict]
