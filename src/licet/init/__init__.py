"""A first policy: imported from another tool, or written from what the project uses."""

from typing import NamedTuple

from licet.init import fresh, toml_text
from licet.init.draft import Draft, ImportNote
from licet.init.importing import import_file, import_first_found
from licet.init.survey import Survey
from licet.init.undecided import undecided_licenses
from licet.model.results import PackageResult

__all__ = ["UNDECIDED_HEADING", "Proposal", "Survey", "propose"]

# The heading above `Proposal.decisions`.
UNDECIDED_HEADING = "To decide. Replace each, or record it in `allow`, [[exceptions]] or [[clarifications]]:"
_MAX_UNDECIDED_IN_FILE = 20


class Proposal(NamedTuple):
    """A policy for `licet init` to write, and what to tell the user about it."""

    text: str  # the content of the policy file
    draft: Draft
    decisions: list[str]  # a line on each license that the user has yet to decide on
    results: list[PackageResult]  # the verdicts under this policy


def propose(survey: Survey, *, source: str | None = None, importing: bool = True) -> Proposal:
    """Returns a first policy for the surveyed projects.

    It is imported from the file `source`; else, with `importing`, from the first configuration that is found; else it
    is written afresh. Raises LicetError for a configuration that cannot be imported.
    """
    imported: Draft | None = None
    files_not_imported: list[ImportNote] = []
    if source is not None:
        imported = import_file(survey, source)
    elif importing:
        imported, files_not_imported = import_first_found(survey)

    if imported is None:
        draft = fresh.fresh_draft(survey.own_licenses())
        results = survey.results(draft)
        fresh.allow_permissive(draft, results)
    else:
        draft = imported
        results = survey.results(draft)
    draft.left_out += files_not_imported

    undecided = undecided_licenses(results)
    text = draft.text(closing=_undecided_comment(undecided))
    return Proposal(text, draft, decisions=undecided, results=results)


def _undecided_comment(undecided: list[str]) -> str:
    lines = undecided[:_MAX_UNDECIDED_IN_FILE]
    if len(undecided) > _MAX_UNDECIDED_IN_FILE:
        lines.append("and more, which `licet list` shows")
    return toml_text.comment_list(UNDECIDED_HEADING, lines)
