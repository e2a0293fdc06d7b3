"""The `licet` command.

Each subcommand is a module here, which is imported only when it is run. Its docstring is its help text, and it has:

- `configure(parser)`, which adds its arguments;
- `run(arguments)`, which returns its exit code;
- if argparse's own parsing does not suit it, `parse_command_line(parser, words)`, which returns the arguments.
"""

import argparse
import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from importlib import import_module
from typing import NoReturn

from licet import log
from licet.cli import exit_codes
from licet.cli.output import add_verbose_option, print_message, start_log
from licet.detection.workers import Workers
from licet.errors import LicetError
from licet.terminal import plain
from licet.version import __version__

COMMANDS = {
    "check": "judge every lockfile at or below each path",
    "list": "list the dependencies with their licenses",
    "explain": "show how an expression or a package is judged",
    "outbound": "list the licenses that the project could ship under",
    "combinations": "count the whole-project license combinations",
    "fix": "find the nearest version that passes, for each blocking package",
    "upgrades": "list the packages whose newest version has another license",
    "accept": "add the narrowest exception for a package to the policy",
    "scan": "find licenses in files, from their text",
    "lock": "write licet.lock, so that checks need no network",
    "init": "write a first policy",
    "notices": "write the attribution file",
    "group": "record and judge many projects",
    "action": "check for a GitHub workflow run",
    "hook": "check for a pre-commit run",
}

# A run builds its data once and makes few cycles, so frequent garbage collection would only scan it over and over.
_ALLOCATIONS_BETWEEN_COLLECTIONS = 1_000_000
# Without a width, argparse imports shutil and three compression libraries to ask for the terminal's.
_HELP_FORMATTER = partial(argparse.HelpFormatter, width=100)
_MAX_BUG_DESCRIPTION = 300


def run() -> NoReturn:
    """Runs the command that `sys.argv` names, and exits with its code. This is the program's entry point."""
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    Workers.enabled = True
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    _exit(main(sys.argv[1:]))


def _exit(exit_code: int) -> NoReturn:
    """Exits without freeing each object and module, which takes a twentieth of a plain check.

    A run with other threads, or under a profiler or debugger, leaves in the usual way.
    """
    threading = sys.modules.get("threading")
    if (threading and threading.active_count() > 1) or sys.getprofile() or sys.gettrace():
        gc.freeze()  # spares the collection that Python runs on its way out
        sys.exit(exit_code)
    atexit._run_exitfuncs()
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError):
            stream.flush()
    os._exit(exit_code)


def main(words: Sequence[str]) -> int:
    """Runs a command line, without the program's name, and returns its exit code. A failure is one line on stderr."""
    try:
        exit_code = _dispatch(words)
        sys.stdout.flush()
    except LicetError as error:
        print_message(f"error: {error}")
        return exit_codes.COULD_NOT_CHECK
    except KeyboardInterrupt:
        print_message("interrupted")
        return exit_codes.INTERRUPTED
    except BrokenPipeError:
        # Python flushes stdout once more on its way out, and would complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return exit_codes.PIPE_CLOSED
    except MemoryError:
        print_message("error: out of memory; check fewer lockfiles at a time")
        return exit_codes.COULD_NOT_CHECK
    except Exception as error:
        if os.environ.get("LICET_DEBUG"):
            raise
        print_message(
            f"error: nothing was checked because of a bug in licet ({plain(repr(error), _MAX_BUG_DESCRIPTION)}); "
            "run it again with LICET_DEBUG=1 and report what it prints"
        )
        return exit_codes.COULD_NOT_CHECK
    log.debug("exit code %s", exit_code)
    return exit_code


def _dispatch(words: Sequence[str]) -> int:
    if not words or words[0] not in COMMANDS:
        _overview_parser().parse_args(words)  # prints the help, the version or the mistake, and exits
        return exit_codes.COULD_NOT_CHECK
    name, *command_words = words
    command = import_module(f"licet.cli.{name}")
    parser = argparse.ArgumentParser(
        f"licet {name}", description=command.__doc__, formatter_class=_HELP_FORMATTER, allow_abbrev=False
    )
    command.configure(parser)
    add_verbose_option(parser)
    if hasattr(command, "parse_command_line"):
        arguments = command.parse_command_line(parser, command_words)
    else:
        arguments = parser.parse_args(command_words)
    if "verbose" in arguments:
        start_log()
    return int(command.run(arguments))


def _overview_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="licet", description="Checks the licenses of your dependencies.")
    parser.add_argument("--version", action="version", version=f"licet {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        commands.add_parser(name, help=summary)
    return parser
