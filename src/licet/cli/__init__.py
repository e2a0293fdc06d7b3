"""The `licet` command. Each subcommand is a module here with `configure(parser)` and `run(arguments) -> exit code`."""

import argparse
import gc
import io
import os
import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from typing import NoReturn

from licet.errors import LicetError
from licet.terminal import plain
from licet.version import __version__

COMMANDS = {
    "check": "judge every lockfile at or below each path",
    "list": "list the dependencies with their licenses",
    "explain": "show how an expression or a package is judged",
    "outbound": "list the licenses that the project could ship under",
    "combinations": "count the whole-project license combinations",
    "scan": "find licenses in files, from their text",
    "lock": "write licet.lock, so that checks need no network",
    "init": "write a first policy",
    "notices": "write the attribution file",
    "group": "record and judge many projects",
    "action": "check for a GitHub workflow run",
    "hook": "check for a pre-commit run",
}
COULD_NOT_CHECK = 2
INTERRUPTED = 130
PIPE_CLOSED = 141


def run() -> NoReturn:
    """The program's entry point."""
    # A run builds its data once and makes few cycles, so collecting would only rescan it, over and over.
    gc.set_threshold(1_000_000)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    code = main(sys.argv[1:])
    gc.freeze()  # spares the collection that Python runs on its way out
    sys.exit(code)


def main(words: Sequence[str]) -> int:
    try:
        code = _dispatch(words)
        sys.stdout.flush()
    except LicetError as error:
        print(f"licet: error: {plain(str(error))}", file=sys.stderr)
        return COULD_NOT_CHECK
    except KeyboardInterrupt:
        print("licet: interrupted", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        # Python flushes stdout once more on its way out, and would complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    except MemoryError:
        print("licet: error: out of memory; check fewer lockfiles at a time", file=sys.stderr)
        return COULD_NOT_CHECK
    except Exception as error:
        if os.environ.get("LICET_DEBUG"):
            raise
        print(
            f"licet: error: nothing was checked because of a bug in licet ({plain(repr(error), 300)}); "
            "run it again with LICET_DEBUG=1 and report what it prints",
            file=sys.stderr,
        )
        return COULD_NOT_CHECK
    return code


def _dispatch(words: Sequence[str]) -> int:
    if not words or words[0] not in COMMANDS:
        _overview().parse_args(words)
        return COULD_NOT_CHECK
    command = import_module(f"licet.cli.{words[0]}")
    # Without a width, argparse imports shutil and three compression libraries to ask the terminal's.
    layout = partial(argparse.HelpFormatter, width=100)
    parser = argparse.ArgumentParser(
        f"licet {words[0]}", description=command.__doc__, formatter_class=layout, allow_abbrev=False
    )
    command.configure(parser)
    return int(command.run(parser.parse_args(words[1:])))


def _overview() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="licet", description="Checks the licenses of your dependencies.")
    parser.add_argument("--version", action="version", version=f"licet {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        commands.add_parser(name, help=summary)
    return parser
