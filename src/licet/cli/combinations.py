"""Counts the ways to pick one option for every package, and lists the first. Exits as `check` does."""

import argparse

from licet.analysis.combinations import combinations
from licet.cli.options import add_paths, add_source_options, settings_from
from licet.cli.output import add_output_options, print_diagnostics, write_report
from licet.errors import LicetError
from licet.pipeline import analyse
from licet.reports.combinations import as_json, as_text

_RENDERERS = {"text": as_text, "json": as_json}
_MAX_LIMIT = 10_000


def configure(parser: argparse.ArgumentParser) -> None:
    """Adds the arguments of `licet combinations`."""
    add_paths(parser)
    parser.add_argument("--limit", type=int, default=5, metavar="N", help="how many to list (default: %(default)s)")
    add_source_options(parser)
    add_output_options(parser, list(_RENDERERS))


def run(arguments: argparse.Namespace) -> int:
    """Writes each project's combinations, and returns the exit code that `check` would."""
    if not 0 <= arguments.limit <= _MAX_LIMIT:
        raise LicetError(f"--limit cannot be {arguments.limit}", hint=f"give a number from 0 to {_MAX_LIMIT:,}")
    analysis = analyse(settings_from(arguments))
    print_diagnostics(analysis.report.diagnostics)
    projects = [combinations(project, arguments.limit) for project in analysis.judged]
    if projects:
        render = _RENDERERS[arguments.format]
        write_report(render(projects), arguments)
    return analysis.report.exit_code
