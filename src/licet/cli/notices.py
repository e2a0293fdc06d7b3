"""Writes the attribution file for what ships. Exit 0: complete; 1: a package is denied; 2: something is missing."""

import argparse
from collections import defaultdict
from collections.abc import Iterator

from licet.analysis.attribution import Attribution, Credit, attribute
from licet.cli import exit_codes
from licet.cli.options import add_paths, add_source_options, settings_from
from licet.cli.output import add_output_options, print_diagnostics, write_report
from licet.model.diagnostics import Diagnostic
from licet.model.tuples import NamedTuple
from licet.reports import listing, messages, notices
from licet.reports.formatting import short_list

_RENDERERS = {"text": notices.as_text, "markdown": notices.as_markdown, "html": notices.as_html}
_INCOMPLETE = "incomplete"
_DENIED = "denied"
_MAX_LEFT_OUT = 3


class _Problem(NamedTuple):
    """What keeps a package's notice from being fit to ship."""

    code: str
    lacking: str
    explanation: str


def configure(parser: argparse.ArgumentParser) -> None:
    """Adds the arguments of `licet notices`."""
    add_paths(parser)
    add_source_options(parser)
    add_output_options(parser, list(_RENDERERS))


def run(arguments: argparse.Namespace) -> int:
    """Writes the attribution file, also an incomplete one, and returns the exit code."""
    attribution = attribute(settings_from(arguments))
    problems = list(_problem_diagnostics(attribution))
    print_diagnostics([*attribution.diagnostics, *_left_out_warning(attribution), *problems])
    has_unread_files = exit_codes.has_errors(attribution.diagnostics)
    if attribution.credits or not has_unread_files:
        render = _RENDERERS[arguments.format]
        write_report(render(attribution), arguments)
    if has_unread_files or any(problem.code == _INCOMPLETE for problem in problems):
        return exit_codes.COULD_NOT_CHECK
    if problems:
        return exit_codes.BLOCKED
    return exit_codes.OK


def _problem_diagnostics(attribution: Attribution) -> Iterator[Diagnostic]:
    """Yields one error for all the packages that have the same problem."""
    names_by_problem: dict[_Problem, list[str]] = defaultdict(list)
    for credit in attribution.credits:
        for problem in _problems_of(credit):
            names_by_problem[problem].append(messages.name_of(credit.result.package))
    for problem, names in names_by_problem.items():
        yield Diagnostic(problem.code, "error", f"{problem.lacking} for {listing.some(names)}: {problem.explanation}")


def _left_out_warning(attribution: Attribution) -> list[Diagnostic]:
    names = [messages.name_of(credit.result.package) for credit in attribution.credits if credit.is_elsewhere]
    if not names:
        return []
    message = (
        f"the notices are for this platform, and lack the texts of {short_list(names, _MAX_LEFT_OUT)}; "
        "for others, run it there or with a network, or list the platforms that you ship under `[ships]`"
    )
    return [Diagnostic(_INCOMPLETE, "warning", message)]


def _problems_of(credit: Credit) -> Iterator[_Problem]:
    if credit.result.is_unchecked:  # Its file has a diagnostic, which the policy's `unchecked` can make an error.
        return
    unresolved = credit.result.unresolved
    if credit.missing:
        yield _Problem(_INCOMPLETE, "no license text", f"{credit.missing.reason}; {credit.missing.hint}")
    elif unresolved and not credit.is_elsewhere:
        yield _Problem(_INCOMPLETE, "no license", f"{unresolved.reason}; {unresolved.hint}")
    if not credit.chosen and not unresolved:
        yield _Problem(_DENIED, "no permitted option", "`licet check` says why")
