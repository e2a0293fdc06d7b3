"""A first policy: imported from another tool, or written from what the project uses."""

from typing import NamedTuple

from licet.results import Outcome
from licet.starter import fresh, peers
from licet.starter.draft import Draft, Remark, listed
from licet.starter.survey import Survey

__all__ = ["Proposal", "Survey", "propose"]

DECISIONS = "To decide. Replace each, or record it in `allow`, [[exceptions]] or [[clarifications]]:"
_MOST_DECISIONS = 20  # in the policy file


class Proposal(NamedTuple):
    text: str
    draft: Draft
    decisions: list[str]
    outcomes: list[Outcome]


def propose(survey: Survey, *, source: str | None = None, importing: bool = True) -> Proposal:
    """`source` is the configuration to import, in place of the one that is found."""
    imported: Draft | None = None
    passed_over: list[Remark] = []
    if source is not None:
        imported = peers.import_named(survey, source)
    elif importing:
        imported, passed_over = peers.import_found(survey)
    draft = imported or fresh.fresh_draft(survey.own_licenses())
    draft.left_out += passed_over
    outcomes = survey.outcomes(draft)
    if imported is None:
        fresh.name_licenses_in_use(draft, outcomes)
    decisions = fresh.decisions(outcomes)
    more = ["and more, which `licet list` shows"] if len(decisions) > _MOST_DECISIONS else []
    return Proposal(draft.text(listed(DECISIONS, decisions[:_MOST_DECISIONS] + more)), draft, decisions, outcomes)
