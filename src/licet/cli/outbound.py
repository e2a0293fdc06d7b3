"""Lists the licenses that the project could ship under. Exit 1 if there is none, or if --why-not's is ruled out."""

import argparse

from licet.analysis.outbound import prospects
from licet.cli.options import add_paths, add_source_options, settings_from
from licet.cli.output import add_output_options, emit, print_diagnostics
from licet.pipeline import analyse
from licet.policy.keys import read_outbound
from licet.reports.outbound import as_json, as_text


def configure(parser: argparse.ArgumentParser) -> None:
    add_paths(parser)
    parser.add_argument("--why-not", metavar="LICENSE", help="name the packages that stand in this license's way")
    add_source_options(parser)
    add_output_options(parser, ("text", "json"))


def run(arguments: argparse.Namespace) -> int:
    wanted = None if arguments.why_not is None else read_outbound(arguments.why_not, None)
    analysis = analyse(settings_from(arguments))
    # This command is how one finds the license that `outbound = "auto"` misses.
    diagnostics = [diagnostic for diagnostic in analysis.report.diagnostics if diagnostic.code != "no-outbound"]
    print_diagnostics(diagnostics)
    projects = [prospects(judged, wanted) for judged in analysis.judged]
    if projects:
        emit((as_json if arguments.format == "json" else as_text)(projects, wanted is not None), arguments)
    if any(diagnostic.level == "error" for diagnostic in diagnostics):
        return 2
    if any(all(candidate.tier == "denied" for candidate in project.candidates) for project in projects):
        return 1
    return 2 if any(project.unresolved for project in projects) else 0
