"""A first policy: imported from another tool, or written from what the project uses."""

from licet.init import fresh, scope, strictness, toml_text
from licet.init.draft import Draft, ImportNote
from licet.init.importing import import_file, import_first_found
from licet.init.survey import Survey
from licet.init.undecided import undecided_licenses
from licet.model.diagnostics import Diagnostic
from licet.model.results import PackageResult
from licet.model.tuples import NamedTuple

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
    diagnostics: list[Diagnostic]  # of a check under it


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
        draft = fresh.fresh_draft([project.lockfile for project in survey.projects])
        trial = survey.check(draft)
        fresh.allow_permissive(draft, trial.results)
    else:
        draft = imported
        scope.keep_built_in_rules(draft, survey)
        trial = survey.check(draft)
    draft.left_out += files_not_imported

    strictness.opt_in(draft, survey, trial)
    comment = "Where a package has no license file, `licet notices` uses the standard text, and marks it as such."
    draft.set("standard-texts", True, comment)
    scope.suggest_exclude(draft, survey, trial)
    scope.suggest_ships(draft, survey, trial)

    # What a fresh policy allows is permissive, or fits the project's own license.
    undecided = undecided_licenses(trial.results, with_allowed=imported is not None)
    text = draft.text(closing=_undecided_comment(undecided))
    return Proposal(text, draft, undecided, trial.results, trial.diagnostics)


def _undecided_comment(undecided: list[str]) -> str:
    lines = undecided[:_MAX_UNDECIDED_IN_FILE]
    if len(undecided) > _MAX_UNDECIDED_IN_FILE:
        lines.append("and more, which `licet list` shows")
    return toml_text.comment_list(UNDECIDED_HEADING, lines)
