"""Judges every lockfile at or below each path. Exit 0: nothing blocks; 1: a violation blocks; 2: could not check."""

import argparse
from importlib import import_module

from licet.cli.options import add_check_options, add_paths, settings_from
from licet.cli.output import add_output_options, in_color, print_diagnostics, write_report
from licet.model.results import Report
from licet.pipeline import Settings, check

FORMATS = ("text", "json", "github", "markdown", "sarif", "html")  # each is a module of licet.reports


def configure(parser: argparse.ArgumentParser) -> None:
    """Adds the arguments of `licet check`."""
    add_paths(parser)
    add_check_options(parser)
    add_output_options(parser, FORMATS)


def run(arguments: argparse.Namespace) -> int:
    """Checks the paths, writes the report, and returns its exit code."""
    # Code scanning closes each alert that an upload lacks, so SARIF needs the unchanged packages too.
    settings = settings_from(arguments)._replace(resolve_all=arguments.format == "sarif")
    report = check(settings)
    show_report(report, arguments, settings)
    return report.exit_code


def show_report(report: Report, arguments: argparse.Namespace, settings: Settings | None = None) -> None:
    """Prints a report's diagnostics, and writes the report in the chosen format. Only that renderer is imported.

    The commands that the text report suggests repeat the paths and flags of `settings`.
    """
    renderer = import_module(f"licet.reports.{arguments.format}")
    print_diagnostics(report.diagnostics)
    if arguments.format == "text":
        write_report(renderer.render(report, in_color(arguments), settings), arguments)
    else:
        write_report(renderer.render(report), arguments)
