"""Checks a commit or a push for pre-commit. Findings that were there before do not block."""

import argparse
import os

from licet.cli.check import FORMATS, report_and_exit
from licet.cli.options import add_check_options, settings_from
from licet.cli.output import add_output_options
from licet.hook import check_change
from licet.hook.selection import is_read_by_checks


def configure(parser: argparse.ArgumentParser) -> None:
    """Takes the words unparsed: pre-commit puts no `--` before the names, and one may be `--policy=x.toml`."""
    parser.prefix_chars = "\0"
    parser.add_argument("words", nargs="*")


def run(unparsed: argparse.Namespace) -> int:
    parser = argparse.ArgumentParser(prog="licet hook", description=__doc__, allow_abbrev=False)
    parser.add_argument(
        "paths", nargs="*", metavar="FILE", help="a lockfile, manifest or policy; with none, everything is judged"
    )
    add_check_options(parser)
    add_output_options(parser, FORMATS)
    arguments = parser.parse_intermixed_args(list(map(_unlike_a_flag, unparsed.words)))
    return report_and_exit(check_change(settings_from(arguments)), arguments)


def _unlike_a_flag(word: str) -> str:
    return f"./{word}" if word.startswith("-") and is_read_by_checks(word) and os.path.lexists(word) else word
