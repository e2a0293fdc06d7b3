"""The exit codes of the commands."""

from collections.abc import Iterable

from licet.model.diagnostics import Diagnostic

OK = 0
BLOCKED = 1  # a violation blocks, or the command's own test failed
COULD_NOT_CHECK = 2
INTERRUPTED = 130  # what a shell reports for SIGINT
PIPE_CLOSED = 141  # and for SIGPIPE


def has_errors(diagnostics: Iterable[Diagnostic]) -> bool:
    """Returns whether one of the diagnostics is an error, which makes a command exit with COULD_NOT_CHECK."""
    return any(diagnostic.level == "error" for diagnostic in diagnostics)
