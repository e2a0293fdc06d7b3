"""Checks a commit or a push for pre-commit. Findings that were there before do not block."""

import argparse
import os
from collections.abc import Sequence

from licet.cli.check import FORMATS, show_report
from licet.cli.options import add_check_options, settings_from
from licet.cli.output import add_output_options
from licet.hook import check_change
from licet.pipeline.affected import is_read_by_checks


def configure(parser: argparse.ArgumentParser) -> None:
    """Adds the arguments of `licet hook`."""
    parser.add_argument(
        "paths", nargs="*", metavar="FILE", help="a lockfile, manifest or policy; with none, everything is judged"
    )
    add_check_options(parser)
    add_output_options(parser, FORMATS)


def parse_command_line(parser: argparse.ArgumentParser, words: Sequence[str]) -> argparse.Namespace:
    """Returns the arguments. pre-commit puts no `--` before the file names, and one may be `--policy=x.toml`."""
    return parser.parse_intermixed_args([_escape_file_name(word) for word in words])


def run(arguments: argparse.Namespace) -> int:
    """Checks the change, writes the report, and returns its exit code."""
    report = check_change(settings_from(arguments))
    show_report(report, arguments)
    return report.exit_code


def _escape_file_name(word: str) -> str:
    if word.startswith("-") and is_read_by_checks(word) and os.path.lexists(word):
        return f"./{word}"
    return word
