"""What `--verbose` shows: the files that were read, the sources that were asked, and their answers."""

import sys

from licet.terminal import plain

LOGGER = "licet"


def debug(message: str, *values: object) -> None:
    """Logs one line, with `%s` for each value. The caller leaves credentials out.

    Importing `logging` slows a plain check measurably, and until something has imported it no handler can be listening.
    """
    if "logging" in sys.modules:
        import logging

        logger = logging.getLogger(LOGGER)
        if logger.isEnabledFor(logging.DEBUG):
            logger.debug("%s", plain(message % values), stacklevel=2)


def show_on_stderr() -> None:
    """Turns the log on for the rest of the run."""
    import logging

    logger = logging.getLogger(LOGGER)
    logger.setLevel(logging.DEBUG)
    if not logger.handlers:
        handler = logging.StreamHandler()
        handler.setFormatter(logging.Formatter("licet: debug: %(message)s"))
        logger.addHandler(handler)
