"""Finds, for each blocking package, the nearest version that passes, and prints the command. It changes no file.

Exit 0: nothing blocks, or each package has a fix. 1: one has none. 2: could not check.
"""

import argparse

from licet.analysis.fixes import find_fixes
from licet.cli import exit_codes
from licet.cli.options import add_check_options, add_paths, settings_from
from licet.cli.output import add_output_options, print_diagnostics, write_report
from licet.errors import LicetError
from licet.pipeline import analyse
from licet.reports.other_versions import fixes_as_json, fixes_as_text


def configure(parser: argparse.ArgumentParser) -> None:
    """Adds the arguments of `licet fix`, which are those of `check`."""
    add_paths(parser)
    add_check_options(parser)
    add_output_options(parser, ("text", "json"))


def run(arguments: argparse.Namespace) -> int:
    """Checks the paths, writes the fixes, and returns the exit code."""
    settings = settings_from(arguments)._replace(with_edges=True)
    analysis = analyse(settings)
    print_diagnostics(analysis.report.diagnostics)
    is_blocked = any(result.blocking for result in analysis.report.results)
    has_errors = exit_codes.has_errors(analysis.report.diagnostics)
    if has_errors and not is_blocked:
        return exit_codes.COULD_NOT_CHECK
    if settings.offline and is_blocked:
        raise LicetError("only a registry knows a package's other versions", hint="leave out --offline")

    fixes = find_fixes(analysis, settings)
    renderers = {"text": fixes_as_text, "json": fixes_as_json}
    write_report(renderers[arguments.format](fixes), arguments)
    if has_errors:
        return exit_codes.COULD_NOT_CHECK
    if any(fix.to is None for fix in fixes):
        return exit_codes.BLOCKED
    return exit_codes.OK
