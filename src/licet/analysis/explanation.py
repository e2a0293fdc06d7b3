"""Records each stage of judging an expression, for `licet explain`."""

from collections.abc import Iterable, Sequence

from licet import limits
from licet.expressions import expand_later, render, terms
from licet.expressions.tree import prefix_form, render_by_precedence
from licet.model.results import Option, PackageResult, Tier
from licet.model.tuples import NamedTuple
from licet.policy import Engine, Subject
from licet.policy.term_rules import OutboundOption, TermResult


class ExplainedOption(NamedTuple):
    """One option, with its mask and the result for each of its terms."""

    option: Option
    bits: str  # in binary, bit 0 last
    term_results: dict[str, TermResult]


class Explanation(NamedTuple):
    """The stages of judging one expression, such as `mit & isc | GPL-3.0+`. The fields are the keys of the JSON."""

    written: str
    notes: tuple[str, ...]  # why a part is NOASSERTION
    normalized: str  # MIT AND ISC OR GPL-3.0-or-later
    expanded: str  # MIT AND ISC OR GPL-3.0-only
    grouped: str  # (MIT AND ISC) OR GPL-3.0-only
    prefix: str  # OR(AND(MIT, ISC), GPL-3.0-only)
    terms: tuple[str, ...]  # the place of each is its bit, counted within this expression
    allowed_bits: str
    options: tuple[ExplainedOption, ...]
    option_count: int | None  # None if they cannot be counted
    verdict: Tier
    policy: tuple[str, ...]  # its files
    outbound: tuple[str, ...]  # the options of the project's own license that it was tested against


class ExplainedPackage(NamedTuple):
    """A package's result in one lockfile, with the stages that led to it."""

    lockfile: str
    result: PackageResult
    explanation: Explanation | None  # None if it is skipped or unresolved


def explain(
    engine: Engine, subject: Subject, chosen: Sequence[OutboundOption | None], written: str, notes: Sequence[str]
) -> Explanation:
    """Returns the stages of judging a subject under the `chosen` options of the project's own license.

    `written` is the text that the subject's expression was parsed from, and `notes` are the parser's.
    """
    expanded = expand_later(subject.tree, engine.policy.later)
    all_terms = terms(expanded)

    options = []
    for mask in engine.ranked(subject, chosen, limits.LISTED_OPTIONS):
        option = engine.option(subject, mask, chosen)
        # The outbound option that gave it this verdict, and so the reason for each term.
        deciding = next(under for under in chosen if engine.option(subject, mask, [under]) == option)
        term_results = {term: engine.term_result(term, subject, deciding) for term in option.licenses}
        options.append(ExplainedOption(option, _in_binary(option.licenses, all_terms), term_results))

    allowed_terms: list[str] = []
    for under in chosen:
        allowed_terms += engine.licenses(subject.tree, engine.masks(subject, under).allowed)

    outbound: tuple[str, ...] = ()
    if not subject.dev:
        outbound = tuple(" AND ".join(under) for under in chosen if under)

    return Explanation(
        written=written,
        notes=tuple(dict.fromkeys(notes)),
        normalized=render_by_precedence(subject.tree),
        expanded=render_by_precedence(expanded),
        grouped=render(expanded),
        prefix=prefix_form(expanded),
        terms=all_terms,
        allowed_bits=_in_binary(allowed_terms, all_terms),
        options=tuple(options),
        option_count=engine.options(subject.tree).count(),
        verdict=engine.tier(subject, chosen[0]),
        policy=engine.policy.files,
        outbound=outbound,
    )


def _in_binary(some_terms: Iterable[str], all_terms: Sequence[str]) -> str:
    """Returns the mask of some terms with one digit for each term, the first last: `001` for MIT of MIT, ISC, Zlib."""
    present = set(some_terms)
    return "".join(str(int(term in present)) for term in reversed(all_terms))
