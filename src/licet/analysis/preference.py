"""Chooses the option under which a package is used, where its license offers several."""

from licet.expressions.options import EVERY_TERM
from licet.expressions.tree import split_term
from licet.pipeline import CheckedProject
from licet.policy import Policy, Subject
from licet.policy.entries import SEVERITY


def preferred_option(project: CheckedProject, subject: Subject) -> tuple[str, ...]:
    """Returns the terms of the option that the policy prefers, or none if the subject is denied.

    Of the options in the best tier, that is the one whose least preferred license ranks highest. With
    `allow = ["MIT", "ISC", "Zlib"]`, `(MIT AND Zlib) OR ISC` gives `ISC`.
    """
    engine = project.engine
    options = engine.options(subject.tree)
    masks = engine.masks(subject, project.engine_result.chosen[0])
    if options.exist(masks.allowed):
        usable = masks.allowed
    elif options.exist(masks.passing):
        usable = masks.passing
    else:
        return ()

    # Give up each term, the least preferred first, if an option remains. That is exact however many options there are.
    by_preference = sorted(engine.licenses(subject.tree, EVERY_TERM), key=lambda term: _rank(project.policy, term))
    for term in reversed(by_preference):
        without_term = usable & ~engine.bit(subject.tree, term)
        if options.exist(without_term):
            usable = without_term
    return engine.licenses(subject.tree, usable)


def _rank(policy: Policy, term: str) -> int:
    """Returns the place of the first entry that covers a term, counting through `prefer`, `allow` and `review`."""
    entries = [*policy.prefer, *sorted(policy.entries, key=lambda entry: SEVERITY[entry.tier])]
    license, _ = split_term(term)
    for place, entry in enumerate(entries):
        if entry.tier != "denied" and (entry.covers(term) or entry.covers(license)):
            return place
    return len(entries)
