"""An expression at each stage of being judged."""

from collections.abc import Sequence
from typing import NamedTuple

from licet import limits
from licet.expressions import Node, expand_later, render, terms
from licet.expressions.tree import prefix_form, render_by_precedence
from licet.model.results import Option, PackageResult, Tier
from licet.policy import Engine, Subject
from licet.policy.term_rules import OutboundOption, TermResult


class ExplainedOption(NamedTuple):
    option: Option
    bits: str  # in binary, bit 0 last
    term_results: dict[str, TermResult]


class Explanation(NamedTuple):
    written: str
    notes: tuple[str, ...]
    normalized: str
    expanded: str
    grouped: str
    prefix: str
    terms: tuple[str, ...]  # the place of each is its bit, counted within this expression
    allowed_bits: str
    options: tuple[ExplainedOption, ...]
    option_count: int | None
    verdict: Tier
    policy: tuple[str, ...]
    outbound: tuple[str, ...]  # the options of the project's own license that it was tested against


class ExplainedPackage(NamedTuple):
    lockfile: str
    result: PackageResult
    explanation: Explanation | None  # None if it is skipped or unresolved


def explain(
    engine: Engine, subject: Subject, chosen: Sequence[OutboundOption | None], written: str, notes: Sequence[str]
) -> Explanation:
    expanded: Node = expand_later(subject.tree, engine.policy.later)
    own = terms(expanded)

    def bits(members: Sequence[str]) -> str:
        present = set(members)
        return "".join("1" if term in present else "0" for term in reversed(own))

    options = []
    for mask in engine.ranked(subject, chosen, limits.LISTED_OPTIONS):
        option = engine.option(subject, mask, chosen)
        under = next(under for under in chosen if engine.option(subject, mask, [under]) == option)
        term_results = {term: engine.term_result(term, subject, under) for term in option.licenses}
        options.append(ExplainedOption(option, bits(option.licenses), term_results))
    allowed = [
        term for term in own if any(engine.term_result(term, subject, under).tier == "allowed" for under in chosen)
    ]
    return Explanation(
        written,
        tuple(dict.fromkeys(notes)),
        render_by_precedence(subject.tree),
        render_by_precedence(expanded),
        render(expanded),
        prefix_form(expanded),
        own,
        bits(allowed),
        tuple(options),
        engine.options(subject.tree).count(),
        engine.tier(subject, chosen[0]),
        engine.policy.files,
        () if subject.dev else tuple(" AND ".join(under) for under in chosen if under),
    )
