"""Lists the packages whose newest version has another license.

Exit 0, or 1 for what --fail-on names. 2: could not check, or no package could be compared.
"""

import argparse

from licet.analysis.upgrades import find_upgrades
from licet.cli import exit_codes
from licet.cli.options import add_fail_on_option, add_org_policy_option, add_paths, add_source_options, settings_from
from licet.cli.output import add_output_options, print_diagnostics, write_report
from licet.errors import LicetError
from licet.model.results import BLOCKING
from licet.pipeline import analyse
from licet.reports.other_versions import upgrades_as_json, upgrades_as_text


def configure(parser: argparse.ArgumentParser) -> None:
    """Adds the arguments of `licet upgrades`."""
    add_paths(parser)
    add_source_options(parser)
    add_org_policy_option(parser)
    add_fail_on_option(parser, default="never")
    add_output_options(parser, ("text", "json"))


def run(arguments: argparse.Namespace) -> int:
    """Compares each package with its newest version, writes the report, and returns the exit code."""
    settings = settings_from(arguments)
    if settings.offline:
        raise LicetError("only a registry knows a package's newest version", hint="leave out --offline")
    analysis = analyse(settings)
    found = find_upgrades(analysis, settings)
    print_diagnostics([*analysis.report.diagnostics, *found.diagnostics])
    renderers = {"text": upgrades_as_text, "json": upgrades_as_json}
    write_report(renderers[arguments.format](found), arguments)
    if exit_codes.has_errors(analysis.report.diagnostics) or (found.not_compared and not found.compared):
        return exit_codes.COULD_NOT_CHECK
    if any(upgrade.verdict in BLOCKING[settings.fail_on] for upgrade in found.upgrades):
        return exit_codes.BLOCKED
    return exit_codes.OK
