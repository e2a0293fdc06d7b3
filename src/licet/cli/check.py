"""Judges every lockfile at or below each path. Exit 0: nothing blocks; 1: a violation blocks; 2: could not check."""

import argparse
from importlib import import_module

from licet.cli.options import add_check_options, add_paths, settings_from
from licet.cli.output import add_output_options, emit, in_color, print_diagnostics
from licet.model.results import Report
from licet.pipeline import check

FORMATS = ("text", "json", "github", "markdown", "sarif", "html")


def configure(parser: argparse.ArgumentParser) -> None:
    add_paths(parser)
    add_check_options(parser)
    add_output_options(parser, FORMATS)


def run(arguments: argparse.Namespace) -> int:
    return report_and_exit(check(settings_from(arguments)), arguments)


def report_and_exit(report: Report, arguments: argparse.Namespace) -> int:
    renderer = import_module(f"licet.reports.{arguments.format}")
    print_diagnostics(report.diagnostics)
    emit(
        renderer.render(report, in_color(arguments)) if arguments.format == "text" else renderer.render(report),
        arguments,
    )
    return report.exit_code
