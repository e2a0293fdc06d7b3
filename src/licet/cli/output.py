"""Where a command's words go: the report to stdout or `--output`, all else to stderr."""

import argparse
import sys
from collections.abc import Iterable, Sequence

from licet.fs.files import write_atomically
from licet.model.diagnostics import Diagnostic
from licet.terminal import plain, wants_color


def add_output_options(parser: argparse.ArgumentParser, formats: Sequence[str]) -> None:
    """`--format`, whose default is the first, and `--output`."""
    parser.add_argument("--format", choices=formats, default=formats[0], help="default: %(default)s")
    parser.add_argument("--output", metavar="FILE", help="write to this file instead of stdout")


def in_color(arguments: argparse.Namespace) -> bool:
    return arguments.output is None and wants_color(sys.stdout)


def emit(text: str, arguments: argparse.Namespace) -> None:
    """Writes a report. Only the text format follows the console's encoding; the others are always UTF-8."""
    if arguments.output is not None:
        write_atomically(arguments.output, text)
    elif arguments.format == "text" or not hasattr(sys.stdout, "buffer"):
        sys.stdout.write(text)
    else:
        sys.stdout.flush()
        sys.stdout.buffer.write(text.encode("utf-8", "backslashreplace"))


def print_diagnostics(diagnostics: Iterable[Diagnostic]) -> None:
    for diagnostic in diagnostics:
        where = f"{diagnostic.location}: " if diagnostic.location else ""
        print(f"licet: {diagnostic.level}: {plain(where + diagnostic.message)}", file=sys.stderr)
