"""Counts the ways to pick one option for every package, and lists the first. Exits as `check` does."""

import argparse

from licet.analysis.combinations import combinations
from licet.cli.options import add_paths, add_source_options, settings_from
from licet.cli.output import add_output_options, emit, print_diagnostics
from licet.errors import LicetError
from licet.pipeline import analyse
from licet.reports.combinations import as_json, as_text

_MOST = 10_000


def configure(parser: argparse.ArgumentParser) -> None:
    add_paths(parser)
    parser.add_argument("--limit", type=int, default=5, metavar="N", help="how many to list (default: %(default)s)")
    add_source_options(parser)
    add_output_options(parser, ("text", "json"))


def run(arguments: argparse.Namespace) -> int:
    if not 0 <= arguments.limit <= _MOST:
        raise LicetError(f"--limit cannot be {arguments.limit}", hint=f"give a number from 0 to {_MOST:,}")
    analysis = analyse(settings_from(arguments))
    print_diagnostics(analysis.report.diagnostics)
    if projects := [combinations(judged, arguments.limit) for judged in analysis.judged]:
        emit((as_json if arguments.format == "json" else as_text)(projects), arguments)
    return analysis.report.exit_code
