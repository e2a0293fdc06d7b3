"""Where a command's output goes: the report to stdout or `--output`, and all else to stderr."""

import argparse
import sys
from collections.abc import Iterable, Sequence

from licet import log
from licet.fs.disk import write_atomically
from licet.model.diagnostics import Diagnostic
from licet.reports.folding import fold_warnings
from licet.terminal import plain, wants_color
from licet.version import __version__


def add_output_options(parser: argparse.ArgumentParser, formats: Sequence[str]) -> None:
    """Adds `--output`, and `--format` with these choices, of which the first is the default."""
    parser.add_argument("--format", choices=formats, default=formats[0], help="default: %(default)s")
    parser.add_argument("--output", metavar="FILE", help="write to this file instead of stdout")


def add_verbose_option(parser: argparse.ArgumentParser) -> None:
    """Adds `--verbose`. It has no default, with which a subcommand's parser would overwrite its parent's value."""
    parser.add_argument(
        "--verbose",
        action="store_true",
        default=argparse.SUPPRESS,
        help="log to stderr the files read, the sources asked and each request",
    )


def start_log() -> None:
    """Turns the `--verbose` log on, and opens it with the versions that a bug report needs."""
    log.show_on_stderr()
    python = sys.version_info
    log.debug("licet %s, Python %s.%s.%s, %s", __version__, python.major, python.minor, python.micro, sys.platform)


def in_color(arguments: argparse.Namespace) -> bool:
    """Returns whether the report goes to a terminal that shows color."""
    return arguments.output is None and wants_color(sys.stdout)


def write_report(text: str, arguments: argparse.Namespace) -> None:
    """Writes a report to `--output` or stdout. Only the text format follows the console's encoding, not UTF-8."""
    if arguments.output is not None:
        write_atomically(arguments.output, text)
    elif arguments.format == "text" or not hasattr(sys.stdout, "buffer"):
        sys.stdout.write(text)
    else:
        sys.stdout.flush()
        sys.stdout.buffer.write(text.encode("utf-8", "backslashreplace"))


def print_message(text: str) -> None:
    """Prints one line to stderr, after the program's name. The text may be untrusted."""
    print(plain(f"licet: {text}"), file=sys.stderr)


def print_diagnostics(diagnostics: Iterable[Diagnostic]) -> None:
    """Prints diagnostics to stderr, as in `licet: warning: Cargo.lock:12: message`. `--verbose` folds none."""
    if not log.is_enabled():
        diagnostics = fold_warnings(list(diagnostics), "--verbose shows them all")
    for diagnostic in diagnostics:
        print_message(f"{diagnostic.level}: {with_location(diagnostic)}")


def with_location(diagnostic: Diagnostic) -> str:
    """Returns a diagnostic's message, after its location if it has one."""
    if diagnostic.location is None:
        return diagnostic.message
    return f"{diagnostic.location}: {diagnostic.message}"
