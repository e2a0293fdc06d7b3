"""Writing to a terminal or a log: text that stays text, color, and a progress bar."""

from __future__ import annotations

import os
import re
import sys
import time
from typing import TextIO

# Control characters, line separators, direction overrides and lone surrogates.
_UNPRINTABLE = "[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff]"


def plain(text: str, limit: int | None = None) -> str:
    """Untrusted text as one line that no terminal, and no Actions runner, reads as a command."""
    if limit and len(text) > limit:
        text = text[: limit - 3] + "..."
    if not text.isprintable():
        text = re.sub(_UNPRINTABLE, lambda match: ascii(match[0])[1:-1], text)
    if text.lstrip().startswith("::"):
        text = text.replace("::", ":\\:", 1)
    return text.replace("##[", "##\\[")


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """`1 package`, `2,000 packages`."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def wants_color(stream: TextIO) -> bool:
    return stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


class Progress:
    """A bar on stderr, drawn only on a terminal and only once the work has taken a moment. Use it with `with`."""

    WIDTH = 24

    def __init__(self, title: str, total: int) -> None:
        self.title, self.total, self.done = title, total, 0
        self._visible = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
        self._next_draw = time.monotonic() + 0.2
        self._drawn = 0

    def __enter__(self) -> Progress:
        return self

    def advance(self, steps: int = 1) -> None:
        self.done += steps
        if self._visible and time.monotonic() >= self._next_draw:
            self._next_draw = time.monotonic() + 0.1
            bar = "#" * (self.WIDTH * self.done // max(self.total, 1))
            line = f"{self.title} [{bar:<{self.WIDTH}}] {self.done}/{self.total}"
            self._drawn = len(line)
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    def __exit__(self, *_: object) -> None:
        if self._drawn:
            print("\r" + " " * self._drawn + "\r", end="", file=sys.stderr, flush=True)
