"""Judges every lockfile at or below each path. Exit 0: nothing blocks; 1: a violation blocks; 2: could not check."""

import argparse
from importlib import import_module

from licet.cli.options import add_check_options, add_paths, settings_from
from licet.cli.output import add_output_options, in_color, print_diagnostics, write_report
from licet.model.results import Report
from licet.pipeline import check

FORMATS = ("text", "json", "github", "markdown", "sarif", "html")  # each is a module of licet.reports


def configure(parser: argparse.ArgumentParser) -> None:
    """Adds the arguments of `licet check`."""
    add_paths(parser)
    add_check_options(parser)
    add_output_options(parser, FORMATS)


def run(arguments: argparse.Namespace) -> int:
    """Checks the paths, writes the report, and returns its exit code."""
    # Code scanning closes each alert that an upload lacks, so SARIF needs the unchanged packages too.
    report = check(settings_from(arguments)._replace(resolve_all=arguments.format == "sarif"))
    show_report(report, arguments)
    return report.exit_code


def show_report(report: Report, arguments: argparse.Namespace) -> None:
    """Prints a report's diagnostics, and writes the report in the chosen format. Only that renderer is imported."""
    renderer = import_module(f"licet.reports.{arguments.format}")
    print_diagnostics(report.diagnostics)
    if arguments.format == "text":
        write_report(renderer.render(report, in_color(arguments)), arguments)
    else:
        write_report(renderer.render(report), arguments)
