"""A first policy: imported from another tool, or written from what the project uses."""

from typing import NamedTuple

from licet.init import fresh, peers
from licet.init.draft import Draft, Remark, listed
from licet.init.survey import Survey
from licet.model.results import PackageResult

__all__ = ["Proposal", "Survey", "propose"]

DECISIONS = "To decide. Replace each, or record it in `allow`, [[exceptions]] or [[clarifications]]:"
_MOST_DECISIONS = 20  # in the policy file


class Proposal(NamedTuple):
    text: str
    draft: Draft
    decisions: list[str]
    results: list[PackageResult]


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
    results = survey.results(draft)
    if imported is None:
        fresh.name_licenses_in_use(draft, results)
    decisions = fresh.decisions(results)
    more = ["and more, which `licet list` shows"] if len(decisions) > _MOST_DECISIONS else []
    return Proposal(draft.text(listed(DECISIONS, decisions[:_MOST_DECISIONS] + more)), draft, decisions, results)
