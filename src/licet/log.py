"""What `--verbose` shows: the files that were read, the sources that were asked, and their answers.

Every line passes through `redact`, so no caller can put a credential into a CI log by mistake. Importing `logging`
slows a plain check measurably, so that is left to `--verbose`, or to the program that uses licet as a library.
"""

import os
import re
import sys
from functools import cache
from typing import TYPE_CHECKING

from licet.terminal import Progress, plain

if TYPE_CHECKING:
    import logging

LOGGER = "licet"
HIDDEN = "***"
_DEBUG = 10  # logging.DEBUG

# Anything shorter is too easy to guess to be a credential, and too likely to occur by chance.
_SHORTEST_SECRET = 8
# NPM_TOKEN, POETRY_HTTP_BASIC_ACME_PASSWORD, npm_config__auth; but not GIT_AUTHOR_NAME
_SECRET_VARIABLE = r"TOKEN|SECRET|KEY|PASS|CREDENTIAL|AUTH(?!OR_)"
# What follows the scheme in https://user:password@host:8443/path?query#fragment
_ADDRESS = r"://(?:[^\s/?#]*@)?(?P<host>[^\s/?#]*)(?P<path>[^\s?#]*)\S*"
# What stands between the words of @scope%2fname-1.0.tgz
_PUNCTUATION = r"%[0-9A-Fa-f]{2}|[\W_]"
# simple, Django, 12, base64, 0rc1; but not x7Kq2mPz or 9f3a1c07
_WORD_OR_NUMBER = r"\d{0,2}[A-Z]?[a-z]{0,16}\d{0,4}"


def is_enabled() -> bool:
    """Returns whether lines are being logged, so that a caller can skip the work of describing something."""
    if "logging" not in sys.modules:  # then no handler can be listening
        return False
    return _logger().isEnabledFor(_DEBUG)


@cache
def _logger() -> "logging.Logger":
    import logging

    return logging.getLogger(LOGGER)


def debug(message: str, *values: object) -> None:
    """Logs one line, in which each `%s` stands for a value. An address needs a space between it and what follows."""
    if not is_enabled():
        return
    line = plain(redact(message % values))
    _logger().debug("%s", line, stacklevel=2)


def show_on_stderr() -> None:
    """Turns the log on for the rest of the run, and turns off progress bars, which would be drawn into its lines."""
    import logging

    Progress.enabled = False
    logger = logging.getLogger(LOGGER)
    logger.setLevel(logging.DEBUG)
    if not logger.handlers:
        handler = logging.StreamHandler()
        handler.setFormatter(logging.Formatter("licet: debug: %(message)s"))
        logger.addHandler(handler)


def redact(text: str) -> str:
    """Returns the text without the values of secret variables, and without what may be a credential in an address."""
    # The longest first, since one secret may be a part of another.
    for secret in sorted(_secret_values(), key=len, reverse=True):
        text = text.replace(secret, HIDDEN)
    return re.sub(_ADDRESS, _redact_address, text)


def _secret_values() -> list[str]:
    secrets = []
    for name, value in os.environ.items():
        secret = value.strip()
        if len(secret) >= _SHORTEST_SECRET and re.search(_SECRET_VARIABLE, name.upper()):
            secrets.append(secret)
    return secrets


def _redact_address(address: re.Match[str]) -> str:
    """Drops the login, the query and the fragment. Some registries take a token as a segment of the path."""
    segments = []
    for segment in address["path"].split("/"):
        if _may_be_token(segment):
            segments.append(HIDDEN)
        else:
            segments.append(segment)
    return "://" + address["host"] + "/".join(segments)


def _may_be_token(segment: str) -> bool:
    if len(segment) < _SHORTEST_SECRET:
        return False
    return not all(re.fullmatch(_WORD_OR_NUMBER, piece) for piece in re.split(_PUNCTUATION, segment))
