"""Checks a commit or a push for pre-commit. Findings that were there before do not block."""

from __future__ import annotations

import argparse

from licet.cli.check import FORMATS, report_and_exit
from licet.cli.options import add_check_options, settings_from
from licet.cli.output import add_output_options
from licet.hook import check_change


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths", nargs="*", metavar="FILE", help="a lockfile, manifest or policy; with none, everything is judged"
    )
    add_check_options(parser)
    add_output_options(parser, FORMATS)


def run(arguments: argparse.Namespace) -> int:
    return report_and_exit(check_change(settings_from(arguments)), arguments)
