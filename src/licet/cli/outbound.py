"""Lists the licenses that the project could ship under. Exit 1 if there is none, or if --why-not's is ruled out."""

import argparse

from licet.analysis.outbound import outbound_options
from licet.cli import exit_codes
from licet.cli.options import add_paths, add_source_options, settings_from
from licet.cli.output import add_output_options, print_diagnostics, write_report
from licet.pipeline import analyse
from licet.policy.keys import read_outbound
from licet.reports.outbound import as_json, as_text

_RENDERERS = {"text": as_text, "json": as_json}


def configure(parser: argparse.ArgumentParser) -> None:
    """Adds the arguments of `licet outbound`."""
    add_paths(parser)
    parser.add_argument("--why-not", metavar="LICENSE", help="name the packages that stand in this license's way")
    add_source_options(parser)
    add_output_options(parser, list(_RENDERERS))


def run(arguments: argparse.Namespace) -> int:
    """Writes each project's possible licenses, and returns the exit code."""
    wanted = None
    if arguments.why_not is not None:
        wanted = read_outbound(arguments.why_not, None)
    analysis = analyse(settings_from(arguments))
    # This command is how one finds the license that `outbound = "auto"` misses.
    diagnostics = [diagnostic for diagnostic in analysis.report.diagnostics if diagnostic.code != "no-outbound"]
    print_diagnostics(diagnostics)
    projects = [outbound_options(project, wanted) for project in analysis.judged]
    if projects:
        render = _RENDERERS[arguments.format]
        write_report(render(projects, wanted is not None), arguments)

    if exit_codes.has_errors(diagnostics):
        return exit_codes.COULD_NOT_CHECK
    for project in projects:
        if all(candidate.tier == "denied" for candidate in project.candidates):
            return exit_codes.BLOCKED
    if any(project.unresolved for project in projects):
        return exit_codes.COULD_NOT_CHECK
    return exit_codes.OK
