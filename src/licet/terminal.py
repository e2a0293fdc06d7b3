"""Helpers for writing to a terminal or a log: escaping untrusted text, plurals, color, and a progress bar."""

from __future__ import annotations

import os
import re
import sys
import time
from typing import TextIO

# Control characters, line separators, direction overrides and lone surrogates.
_UNPRINTABLE = "[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff]"
_ELLIPSIS = "..."

_BAR_WIDTH = 24
_SECONDS_BEFORE_BAR = 0.2
_SECONDS_BETWEEN_DRAWS = 0.1


def plain(text: str, limit: int | None = None) -> str:
    """Returns untrusted text as one line that neither a terminal nor an Actions runner reads as a command.

    A text of more than `limit` characters is cut to that length first.
    """
    if limit and len(text) > limit:
        text = text[: limit - len(_ELLIPSIS)] + _ELLIPSIS
    if not text.isprintable():
        text = re.sub(_UNPRINTABLE, _escape, text)
    # The runner obeys `::command::` at the start of a line, and `##[command]` anywhere in it.
    if "::" in text and text.lstrip().startswith("::"):
        text = text.replace("::", ":\\:", 1)
    return text.replace("##[", "##\\[")


def _escape(character: re.Match[str]) -> str:
    return character.group().encode("unicode_escape").decode()


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """Returns a count with its noun: `1 package`, `2,000 packages`. `plural` is for nouns that take no plain `s`."""
    if count != 1:
        noun = plural or f"{noun}s"
    return f"{count:,} {noun}"


def wants_color(stream: TextIO) -> bool:
    """Returns whether the stream is a terminal on which the user has not turned color off."""
    return _is_capable_terminal(stream) and not os.environ.get("NO_COLOR")


def _is_capable_terminal(stream: TextIO) -> bool:
    return stream.isatty() and os.environ.get("TERM") != "dumb"


class Progress:
    """A bar on stderr, drawn only on a terminal and only once the work has taken a moment. Use it with `with`."""

    enabled = True  # for the whole run

    def __init__(self, title: str, total: int) -> None:
        self.title = title
        self.total = total
        self.done = 0
        self._is_visible = self.enabled and _is_capable_terminal(sys.stderr)
        self._next_draw = time.monotonic() + _SECONDS_BEFORE_BAR
        self._drawn_width = 0

    def __enter__(self) -> Progress:
        return self

    def __exit__(self, *_: object) -> None:
        if self._drawn_width:
            print("\r" + " " * self._drawn_width + "\r", end="", file=sys.stderr, flush=True)

    def advance(self, steps: int = 1) -> None:
        """Counts steps as done, and draws the bar again if that is due."""
        self.done += steps
        if self._is_visible and time.monotonic() >= self._next_draw:
            self._draw()

    def _draw(self) -> None:
        bar = "#" * (_BAR_WIDTH * self.done // max(self.total, 1))
        line = f"{self.title} [{bar:<{_BAR_WIDTH}}] {self.done}/{self.total}"
        print(f"\r{line}", end="", file=sys.stderr, flush=True)
        self._drawn_width = len(line)
        self._next_draw = time.monotonic() + _SECONDS_BETWEEN_DRAWS
